add_library(tline_io STATIC
  sheet.c table.c table_column.c text_file.c units.c yaml_tree.c
  case/blanks.c case/branches.c
  case/cable.c case/case_digest.c case/case_file.c case/catalogue.c case/line.c case/lumped.c
  case/materials.c case/microstrip.c
  case/notes.c case/parameters.c case/permittivity_table.c case/reader.c case/recorded.c
  case/recording.c case/rlgc.c case/sections.c case/source.c case/stations.c case/sweep_ranges.c
  case/terminals.c
  data/campbell.c data/columns.c data/data_file.c data/handi_trase.c data/result_file.c
  data/row_trace.c data/scattering.c data/scopes.c data/touchstone.c data/touchstone_scan.c
  output/checkpoint_file.c
  output/csv_writer.c output/data_writer.c output/fitted_case.c output/layout.c
  output/netcdf_file.c output/netcdf_writer.c output/output.c output/staged_file.c
  output/sweep_file.c output/text_writer.c)
tline_may_include(tline_io io models)
target_link_libraries(tline_io PRIVATE tline_models PkgConfig::NETCDF PkgConfig::YAML
                      Threads::Threads)

# The catalogue goes into the library as an array of bytes, so that it needs no file at run time.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS case/catalogue.yaml)
file(READ case/catalogue.yaml catalogue HEX)
string(REGEX REPLACE "(..)" "0x\\1,\n" catalogue "${catalogue}")
file(CONFIGURE OUTPUT generated/catalogue_bytes.inc CONTENT "${catalogue}")
target_include_directories(tline_io PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
