add_library(tline_commands OBJECT
  check.c convert.c data_summary.c dispersion.c fit.c json.c list.c main.c messages.c options.c plot.c
  progress.c run.c sparams.c summary.c sweep.c tdr.c values.c)
tline_may_include(tline_commands cli)
target_link_libraries(tline_commands PUBLIC tline::tline)

function(tline_add_program name ranks)
  add_executable(${name} ${ranks})
  tline_may_include(${name} cli)
  target_link_libraries(${name} PRIVATE tline_commands ${ARGN})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  install(TARGETS ${name})
endfunction()

tline_add_program(tline ranks_absent.c)
if(TLINE_MPI)
  find_package(MPI COMPONENTS C)
endif()
if(TLINE_MPI AND MPI_C_FOUND)
  tline_add_program(tline-mpi ranks_mpi.c MPI::MPI_C Threads::Threads)
  add_dependencies(tline tline-mpi)
endif()

# The program finds the plotter by its path from the program's own folder.
file(RELATIVE_PATH data_from_program
     ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/tline)
target_compile_definitions(tline_commands PRIVATE TL_DATA_FROM_PROGRAM="${data_from_program}")
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/scripts ${PROJECT_BINARY_DIR}/share/tline SYMBOLIC)

install(FILES ${PROJECT_SOURCE_DIR}/scripts/plot.py DESTINATION ${CMAKE_INSTALL_DATADIR}/tline)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/scripts/tline_plot
        DESTINATION ${CMAKE_INSTALL_DATADIR}/tline PATTERN __pycache__ EXCLUDE)
