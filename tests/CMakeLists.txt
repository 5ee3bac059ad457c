pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

add_library(test_support STATIC
  support/draws.c support/random_coupled.c support/random_layers.c support/random_line.c
  support/random_tree.c support/support.c)
target_include_directories(test_support PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(test_support PUBLIC tline::tline PkgConfig::CMOCKA PkgConfig::GSL)

# The sanitizers look for faults of memory, which a few random lines show as well as many.
set(random_count 20)
set(coupled_count 20)
set(first_coupled_seed 1)
set(table_count 8)
if(TLINE_SANITIZE)
  set(random_count 10)
  set(coupled_count 8)
  set(first_coupled_seed 2) # seed 1 would take most of a minute
  set(table_count 3)
endif()

function(tline_add_test path)
  get_filename_component(name ${path} NAME_WE)
  add_executable(${name} ${path})
  target_link_libraries(${name} PRIVATE test_support plain_loop)
  add_test(NAME ${name} COMMAND ${name} ${ARGN})
endfunction()

tline_add_test(models/test_fits.c)
tline_add_test(models/test_metal.c)
tline_add_test(models/test_waveform.c)
tline_add_test(io/test_units.c)
tline_add_test(io/test_case_file.c)
tline_add_test(solver/test_bundles.c)
tline_add_test(solver/test_cables.c)
tline_add_test(solver/test_closed_forms.c)
tline_add_test(solver/test_coupled.c)
tline_add_test(solver/test_fdtd.c)
tline_add_test(solver/test_centroids.c)
tline_add_test(solver/test_run.c)
tline_add_test(property/test_physics.c)
tline_add_test(property/random_lines.c ${random_count})
add_test(NAME random_coupled_lines
         COMMAND random_lines ${coupled_count} ${first_coupled_seed} coupled)
add_test(NAME random_layered_lines COMMAND random_lines ${random_count} 1 layered)
add_test(NAME random_trees COMMAND random_lines ${random_count} 1 trees)
add_test(NAME random_lines_with_tables COMMAND random_lines ${table_count} 2 tables)
# Lines whose errors hide from a plain prediction: 584 in its corners, the others at single points of
# their snapshots.
if(NOT TLINE_SANITIZE)
  foreach(seed 285 584 606 882)
    add_test(NAME layered_line_${seed} COMMAND random_lines 1 ${seed} layered)
  endforeach()
endif()
add_test(NAME api_example COMMAND peak_voltage)
add_test(NAME api_threads COMMAND two_threads)

# Debian's Python packages belong to its own interpreter, which may not be the first on PATH.
find_program(TLINE_PYTHON python3 HINTS /usr/bin REQUIRED)
file(GLOB modules CONFIGURE_DEPENDS cli/test_*.py)
if(TLINE_SANITIZE) # the plots are slow, and run little C
  list(FILTER modules EXCLUDE REGEX test_plot)
endif()
foreach(module IN LISTS modules)
  get_filename_component(name ${module} NAME_WE)
  add_test(NAME cli_${name} COMMAND ${TLINE_PYTHON} -B -m unittest --verbose ${name}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/cli)
  set_tests_properties(cli_${name} PROPERTIES
    ENVIRONMENT "TLINE=$<TARGET_FILE:tline>;TLINE_SANITIZED=${TLINE_SANITIZE};CMAKE=${CMAKE_COMMAND}")
endforeach()

# The studies add nothing for the sanitizers to find.
if(NOT TLINE_SANITIZE)
  add_test(NAME validation COMMAND ${TLINE_PYTHON} -B -m suite --quick --program $<TARGET_FILE:tline>
           --output ${PROJECT_BINARY_DIR}/validation)
  set_tests_properties(validation PROPERTIES
    ENVIRONMENT "PYTHONPATH=${PROJECT_SOURCE_DIR}/scripts:${PROJECT_SOURCE_DIR}/validation")
endif()

# The longest start first, so that no core idles at the end.
set_tests_properties(cli_test_fit cli_test_nonlinear test_fdtd PROPERTIES COST 40)
if(NOT TLINE_SANITIZE)
  set_tests_properties(cli_test_plot validation PROPERTIES COST 100)
endif()
