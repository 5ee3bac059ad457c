add_library(tline_models STATIC
  arena.c case.c dispersion.c error.c ladder.c line.c material.c metal.c result.c sampling.c
  section.c segment.c words.c
  fit/cable.c fit/least_squares.c fit/permittivity.c fit/poles.c
  special/bessel.c special/erfcx.c
  waveform/bell.c waveform/prbs.c waveform/recorded.c waveform/surge.c waveform/trapezoid.c
  waveform/waveform.c)
tline_may_include(tline_models models)
target_compile_definitions(tline_models PRIVATE TL_VERSION="${PROJECT_VERSION}")
target_compile_options(tline_models PRIVATE -fopenmp-simd)
target_link_libraries(tline_models PUBLIC m)
