# What `cmake --install` and CPack bring beside the programs and the plotter.
include(CMakePackageConfigHelpers)

# The shared library exports the functions that the public headers declare, and nothing else.
file(GLOB headers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/include/tline/*.h)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${headers})
set(symbols "")
foreach(header IN LISTS headers)
  file(READ ${header} text)
  string(REGEX MATCHALL "tl_[a-z_]+\\(" names "${text}")
  list(APPEND symbols ${names})
endforeach()
list(REMOVE_DUPLICATES symbols)
string(REPLACE "(" "" symbols "${symbols}")
file(CONFIGURE OUTPUT symbols.map CONTENT "{ global: ${symbols}; local: *; };\n")

file(CONFIGURE OUTPUT shared.c CONTENT "#include <tline/tline.h>\n")
add_library(tline_shared SHARED ${CMAKE_CURRENT_BINARY_DIR}/shared.c)
target_link_libraries(tline_shared PRIVATE tline_library)
target_link_options(tline_shared PRIVATE
  "LINKER:--version-script=${CMAKE_CURRENT_BINARY_DIR}/symbols.map")
foreach(symbol IN LISTS symbols)
  target_link_options(tline_shared PRIVATE "LINKER:--require-defined=${symbol}")
endforeach()
target_include_directories(tline_shared INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(tline_shared PROPERTIES
  OUTPUT_NAME tline EXPORT_NAME tline VERSION ${PROJECT_VERSION} SOVERSION 0
  LINK_DEPENDS ${CMAKE_CURRENT_BINARY_DIR}/symbols.map)
install(TARGETS tline_shared EXPORT tline)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/tline TYPE INCLUDE)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/tline)
install(EXPORT tline NAMESPACE tline:: FILE tlineConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(tlineConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/tlineConfigVersion.cmake DESTINATION ${package_folder})

# The paths count from the file itself, so that they hold under any prefix.
file(RELATIVE_PATH headers_from_libraries
     ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(tline.pc.in tline.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/tline.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

add_custom_command(OUTPUT tline.1
  COMMAND sh ${CMAKE_CURRENT_SOURCE_DIR}/manual.sh $<TARGET_FILE:tline> > tline.1
  DEPENDS tline manual.sh VERBATIM)
add_custom_target(manual ALL DEPENDS tline.1)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/tline.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES completion.bash RENAME tline
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)

# The manual links to cases, headers and the catalogue, which keep their places beside it.
set(examples_pattern FILES_MATCHING REGEX "\\.(yaml|c|csv|dat|s2p|txt)$")
install(DIRECTORY ${PROJECT_SOURCE_DIR}/examples DESTINATION ${CMAKE_INSTALL_DATADIR}/tline
        ${examples_pattern})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs ${PROJECT_SOURCE_DIR}/include TYPE DOC)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/validation/cases DESTINATION ${CMAKE_INSTALL_DOCDIR}/validation)
install(FILES ${PROJECT_SOURCE_DIR}/io/case/catalogue.yaml DESTINATION ${CMAKE_INSTALL_DOCDIR}/io/case)
install(FILES ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/LICENSE TYPE DOC)
file(RELATIVE_PATH examples_from_manual
     ${CMAKE_INSTALL_FULL_DOCDIR} ${CMAKE_INSTALL_FULL_DATADIR}/tline/examples)
file(CREATE_LINK ${examples_from_manual} ${CMAKE_CURRENT_BINARY_DIR}/examples SYMBOLIC)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/examples TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The tline project")
set(CPACK_PACKAGE_DESCRIPTION
    "tline marches pulses along cables, soil probes and microstrip to a stated\ntolerance, and reads and fits TDR and network measurements.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "python3, python3-numpy, python3-xarray, python3-netcdf4, python3-matplotlib, python3-pil")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, netcdf-bin, openmpi-bin")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_SOURCE_DIR}/triggers)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)
