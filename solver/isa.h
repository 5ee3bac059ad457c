/* The instruction sets that the inner loops are built for; see simd.h. */
#ifndef TL_SOLVER_ISA_H
#define TL_SOLVER_ISA_H

#include <stddef.h>

#ifdef TL_X86_KERNELS

/** The names of a thing's builds, from the plainest up. */
#define TL_EACH_ISA(prefix) prefix##baseline, prefix##avx2, prefix##avx512

/** How many of them this processor runs. */
static inline size_t tl_isa_count(void)
{
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma"))
        return 1;
    return __builtin_cpu_supports("avx512f") ? 3 : 2;
}

#else

#define TL_EACH_ISA(prefix) prefix##baseline

static inline size_t tl_isa_count(void)
{
    return 1;
}

#endif

#endif
