add_executable(tline
  check.c convert.c data_summary.c dispersion.c fit.c json.c list.c main.c messages.c options.c plot.c
  progress.c run.c sparams.c summary.c tdr.c values.c)
tline_may_include(tline cli)
target_link_libraries(tline PRIVATE tline::tline)
set_target_properties(tline PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# The program finds the plotter by its path from the program's own folder.
include(GNUInstallDirs)
file(RELATIVE_PATH data_from_program
     ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/tline)
target_compile_definitions(tline PRIVATE TL_DATA_FROM_PROGRAM="${data_from_program}")
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/scripts ${PROJECT_BINARY_DIR}/share/tline SYMBOLIC)

install(TARGETS tline)
install(FILES ${PROJECT_SOURCE_DIR}/scripts/plot.py DESTINATION ${CMAKE_INSTALL_DATADIR}/tline)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/scripts/tline_plot
        DESTINATION ${CMAKE_INSTALL_DATADIR}/tline PATTERN __pycache__ EXCLUDE)
