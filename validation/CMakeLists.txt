add_library(plain_loop STATIC EXCLUDE_FROM_ALL kernels/model_line.c kernels/plain_loop.c)
target_include_directories(plain_loop PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(plain_loop PUBLIC tline::tline)

add_executable(kernel_timer EXCLUDE_FROM_ALL kernels/kernel_timer.c)
target_link_libraries(kernel_timer PRIVATE plain_loop OpenMP::OpenMP_C)
tline_add_for_each_isa(kernel_timer kernels/limits.c)
