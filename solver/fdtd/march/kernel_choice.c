/* Choosing a kernel for the processor at hand. */
#include "solver/fdtd/march/kernel.h"

#include <string.h>

const tl_kernel *tl_kernel_at(size_t index)
{
#ifdef TL_X86_KERNELS
    if (__builtin_cpu_supports("avx512f") && index-- == 0)
        return &tl_kernel_avx512;
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && index-- == 0)
        return &tl_kernel_avx2;
#endif
    return index == 0 ? &tl_kernel_baseline : NULL;
}

const tl_kernel *tl_kernel_find(const char *name)
{
    for (size_t k = 0;; k++) {
        const tl_kernel *kernel = tl_kernel_at(k);
        if (!kernel || !name || strcmp(kernel->name, name) == 0)
            return kernel;
    }
}
