#include "validation/kernels/limits.h"

#include "solver/simd.h"

/* Enough independent sums to fill every pipeline, and few enough for the registers. */
enum { SUMS = TL_WIDTH == 8 ? 24 : 14, VECTORS = 16384 / sizeof(tl_vector) };

TL_INLINE double compute(size_t rounds, size_t multiplied)
{
    volatile double unknown = 0.5;
    const tl_vector factor = unknown - (tl_vector){0};
    tl_vector sums[SUMS];
    for (size_t k = 0; k < SUMS; k++)
        sums[k] = factor + (double)k;
    for (size_t n = 0; n < rounds * VECTORS / SUMS; n++) {
#pragma GCC unroll 24
        for (size_t k = 0; k < SUMS; k++)
            sums[k] = k < multiplied ? sums[k] * factor + factor : sums[k] + factor;
    }
    for (size_t k = 0; k < SUMS; k++)
        *(volatile tl_vector *)&sums[0] += sums[k];
    return (double)(rounds * VECTORS * TL_WIDTH);
}

TL_INLINE double move(size_t rounds, limit_kind kind)
{
    volatile tl_vector memory[VECTORS] = {0};
    for (size_t n = 0; n < rounds; n++) {
#pragma GCC unroll 16
        for (size_t k = 0; k < VECTORS; k++) {
            if (kind == LOADS)
                (void)memory[k];
            else
                memory[k] = (double)n - (tl_vector){0};
        }
    }
    return (double)(rounds * VECTORS * TL_WIDTH);
}

double TL_JOIN(limit_loop_, TL_ISA)(limit_kind kind, size_t rounds)
{
    if (kind == MULTIPLY_ADDS)
        return compute(rounds, SUMS);
    if (kind == MIXED_ARITHMETIC)
        return compute(rounds, SUMS / 2);
    return kind == LOADS ? move(rounds, LOADS) : move(rounds, STORES);
}
