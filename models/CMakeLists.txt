add_library(tline_models STATIC
  arena.c case.c coupling.c data.c dispersion.c error.c geometry.c ladder.c limits.c line.c material.c
  matrix.c metal.c nonlinear.c result.c sampling.c section.c segment.c sweep.c words.c
  fit/cable.c fit/least_squares.c fit/permittivity.c fit/poles.c
  microstrip/air_lines.c microstrip/circuit.c microstrip/moments.c microstrip/statics.c
  special/bessel.c special/erfcx.c special/gsl_quiet.c
  waveform/bell.c waveform/prbs.c waveform/recorded.c waveform/surge.c waveform/trapezoid.c
  waveform/waveform.c)
tline_may_include(tline_models models)
target_compile_definitions(tline_models PRIVATE TL_VERSION="${PROJECT_VERSION}")
target_link_libraries(tline_models PUBLIC m PRIVATE PkgConfig::GSL OpenMP::OpenMP_C)
