add_executable(tline
  check.c dispersion.c json.c list.c main.c messages.c options.c progress.c run.c summary.c)
tline_may_include(tline cli)
target_link_libraries(tline PRIVATE tline::tline)
set_target_properties(tline PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
