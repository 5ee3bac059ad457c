add_library(tline_models STATIC
  arena.c case.c erfcx.c error.c ladder.c line.c material.c result.c sampling.c section.c
  waveform.c words.c)
tline_may_include(tline_models models)
target_compile_definitions(tline_models PRIVATE TL_VERSION="${PROJECT_VERSION}")
target_link_libraries(tline_models PUBLIC m)
