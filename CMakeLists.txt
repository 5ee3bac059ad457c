cmake_minimum_required(VERSION 3.20)
project(tline VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Time-domain simulation of dispersive transmission lines")

option(TLINE_WERROR "Treat compiler warnings as errors" OFF)
option(TLINE_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(TLINE_MPI "Let sweeps run on MPI ranks, if MPI is found" ON)
option(TLINE_TESTS "Build the tests, which need cmocka and Python" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

find_package(OpenMP REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(GSL REQUIRED IMPORTED_TARGET gsl)
pkg_check_modules(NETCDF REQUIRED IMPORTED_TARGET netcdf)
pkg_check_modules(YAML REQUIRED IMPORTED_TARGET yaml-0.1)

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes
                    -Wmissing-prototypes -Wvla -fno-math-errno -fno-semantic-interposition)
# Complex division need not guard against overflow: the case reader bounds every value.
add_compile_options($<$<C_COMPILER_ID:GNU>:-fcx-limited-range>)
if(TLINE_WERROR)
  add_compile_options(-Werror)
endif()
if(TLINE_SANITIZE)
  set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  add_compile_options(${sanitizers} -fno-omit-frame-pointer)
  add_link_options(${sanitizers})
endif()

# Dependencies point one way: cli -> {io, solver} -> models. Headers are included by their path from
# the root, and each layer's include path holds links to only the folders that it may use.
function(tline_may_include target)
  set(view ${PROJECT_BINARY_DIR}/views/${target})
  file(MAKE_DIRECTORY ${view})
  foreach(folder IN LISTS ARGN)
    file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${view}/${folder} SYMBOLIC)
  endforeach()
  target_include_directories(${target} PRIVATE ${view} ${PROJECT_SOURCE_DIR}/include)
endfunction()

# An inner loop is written once, and built for each instruction set. See solver/simd.h.
set(isas baseline)
set(avx2_flags -mavx2 -mfma)
set(avx512_flags -mavx512f)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  list(APPEND isas avx2 avx512)
  add_compile_definitions(TL_X86_KERNELS)
endif()
function(tline_add_for_each_isa target)
  foreach(isa IN LISTS isas)
    add_library(${target}_${isa} OBJECT EXCLUDE_FROM_ALL ${ARGN})
    target_include_directories(${target}_${isa} PRIVATE $<TARGET_PROPERTY:${target},INCLUDE_DIRECTORIES>)
    target_compile_definitions(${target}_${isa} PRIVATE TL_ISA=${isa})
    target_compile_options(${target}_${isa} PRIVATE -ffp-contract=fast ${${isa}_flags})
    target_sources(${target} PRIVATE $<TARGET_OBJECTS:${target}_${isa}>)
  endforeach()
endfunction()

add_subdirectory(models)
add_subdirectory(io)
add_subdirectory(solver)

# The library as programs see it: every layer, and only the public header.
add_library(tline_library INTERFACE)
add_library(tline::tline ALIAS tline_library)
target_include_directories(tline_library INTERFACE include)
target_link_libraries(tline_library INTERFACE tline_io tline_solver tline_models)

add_subdirectory(cli)
add_subdirectory(examples/api)
add_subdirectory(validation)
if(TLINE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
