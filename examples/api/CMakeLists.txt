# This also builds on its own, against an installed tline.
cmake_minimum_required(VERSION 3.20)
project(tline_examples LANGUAGES C)
if(NOT TARGET tline::tline)
  find_package(tline 0.1 REQUIRED)
endif()
find_package(Threads REQUIRED)

foreach(name peak_voltage two_threads)
  add_executable(${name} ${name}.c)
  target_link_libraries(${name} PRIVATE tline::tline Threads::Threads m)
endforeach()
