add_executable(peak_voltage peak_voltage.c)
target_link_libraries(peak_voltage PRIVATE tline::tline)
