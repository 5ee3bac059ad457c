add_library(plain_loop STATIC EXCLUDE_FROM_ALL plain_loop.c)
target_include_directories(plain_loop PUBLIC ${PROJECT_SOURCE_DIR})
target_compile_options(plain_loop PRIVATE -fno-tree-vectorize)
target_link_libraries(plain_loop PUBLIC tline::tline)

add_executable(kernel_benchmark EXCLUDE_FROM_ALL kernel_benchmark.c)
target_link_libraries(kernel_benchmark PRIVATE plain_loop OpenMP::OpenMP_C)
