/* Half a leapfrog step of the telegrapher's equations. The series and shunt ladders are duals, so
 * one update advances I under Z(s) I = -dV/dz, and V under Y(s) V = -dI/dz.
 *
 * With x the field, m its mean over the step, and h_k the poles' histories (terms.h), all over the
 * ladder's total gain:
 *
 *   m = keep x - drive (other[k + 1] - other[k]) - sum_k h_k
 *   x' = 2 m - x              h_k' = decay_k h_k + feed_k m
 *
 * Staggering: Yee, IEEE Trans. Antennas Propag. 14, 302 (1966).
 *
 * The build compiles this file once for each instruction set, naming the function TL_KERNEL.
 */
#include "solver/fdtd/march/kernel.h"

#if defined(__AVX512F__)
enum { LANES = 8 };
#elif defined(__AVX__)
enum { LANES = 4 };
#else
enum { LANES = 2 };
#endif

typedef double vector __attribute__((vector_size(LANES * sizeof(double)), may_alias));
typedef vector unaligned_vector __attribute__((aligned(sizeof(double))));

static inline __attribute__((always_inline)) void advance(const tl_field *field,
                                                          const tl_term *restrict poles,
                                                          size_t pole_count, const double *other,
                                                          size_t first_block, size_t end_block)
{
    enum { VECTORS = TL_BLOCK / LANES };
    const double keep = field->keep, drive = field->drive;
    double *const values = field->values, *const histories = field->histories;
    for (size_t block = first_block; block < end_block; block++) {
        vector *const x = (vector *)(values + block * TL_BLOCK);
        vector *const h = (vector *)(histories + block * pole_count * TL_BLOCK);
        vector means[VECTORS];
#pragma GCC unroll 4
        for (size_t v = 0; v < VECTORS; v++) {
            const double *const near = other + block * TL_BLOCK + v * LANES;
            const vector slope =
                *(const unaligned_vector *)(near + 1) - *(const unaligned_vector *)near;
            if (pole_count == 0)
                x[v] = (2 * keep - 1) * x[v] - 2 * drive * slope;
            means[v] = keep * x[v] - drive * slope;
        }
        if (pole_count == 0)
            continue;
#pragma GCC unroll 4
        for (size_t p = 0; p < pole_count; p++) {
#pragma GCC unroll 4
            for (size_t v = 0; v < VECTORS; v++)
                means[v] -= h[p * VECTORS + v];
        }
#pragma GCC unroll 4
        for (size_t v = 0; v < VECTORS; v++)
            x[v] = 2 * means[v] - x[v];
#pragma GCC unroll 4
        for (size_t p = 0; p < pole_count; p++) {
            const double decay = poles[p].decay, feed = poles[p].feed;
#pragma GCC unroll 4
            for (size_t v = 0; v < VECTORS; v++)
                h[p * VECTORS + v] = decay * h[p * VECTORS + v] + feed * means[v];
        }
    }
}

void TL_KERNEL(const tl_field *field, const double *other, size_t first_block, size_t end_block)
{
    /* With a constant count, the loops over poles unroll and the coefficients stay in registers. */
    switch (field->pole_count) {
    case 0:
        advance(field, field->poles, 0, other, first_block, end_block);
        break;
    case 1:
        advance(field, field->poles, 1, other, first_block, end_block);
        break;
    case 2:
        advance(field, field->poles, 2, other, first_block, end_block);
        break;
    case 3:
        advance(field, field->poles, 3, other, first_block, end_block);
        break;
    default:
        advance(field, field->poles, field->pole_count, other, first_block, end_block);
    }
}
