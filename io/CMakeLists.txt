add_library(tline_io STATIC
  text_file.c units.c yaml_tree.c
  case/case_file.c case/line.c case/materials.c case/parameters.c case/reader.c case/recording.c
  case/sections.c case/source.c
  output/csv_writer.c output/netcdf_writer.c output/output.c output/staged_file.c)
tline_may_include(tline_io io models)
target_link_libraries(tline_io PRIVATE tline_models PkgConfig::NETCDF PkgConfig::YAML)
