/* Half a leapfrog step of the telegrapher's equations. The series and shunt ladders are duals, so
 * one update advances I under Z(s) I = -dV/dz, and V under Y(s) V = -dI/dz.
 *
 * With x the field, m its mean over the step, and h_k the poles' histories (terms.h), all over the
 * ladder's total gain:
 *
 *   m = keep x - drive (other[k + 1] - other[k]) - sum_k h_k
 *   x' = 2 m - x              h_k' = decay_k h_k + feed_k m
 *
 * With several lanes, x and m are vectors, and keep, drive and the sum's weights are matrices.
 *
 * Staggering: Yee, IEEE Trans. Antennas Propag. 14, 302 (1966).
 *
 * The build compiles this file once for each instruction set, naming the function TL_KERNEL.
 */
#include "solver/fdtd/march/kernel.h"

#include "models/matrix.h"

#if defined(__AVX512F__)
enum { WIDTH = 8 };
#elif defined(__AVX__)
enum { WIDTH = 4 };
#else
enum { WIDTH = 2 };
#endif

typedef double vector __attribute__((vector_size(WIDTH * sizeof(double)), may_alias));
typedef vector unaligned_vector __attribute__((aligned(sizeof(double))));

static inline __attribute__((always_inline)) void advance(const tl_field *field,
                                                          const tl_term *restrict poles,
                                                          size_t pole_count, const double *other,
                                                          size_t first_block, size_t end_block)
{
    enum { VECTORS = TL_BLOCK / WIDTH };
    const double keep = field->keep, drive = field->drive;
    double *const values = field->values, *const histories = field->histories;
    for (size_t block = first_block; block < end_block; block++) {
        vector *const x = (vector *)(values + block * TL_BLOCK);
        vector *const h = (vector *)(histories + block * pole_count * TL_BLOCK);
        vector means[VECTORS];
#pragma GCC unroll 4
        for (size_t v = 0; v < VECTORS; v++) {
            const double *const near = other + block * TL_BLOCK + v * WIDTH;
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

/* The cells of one vector, starting at cell k, whose histories start at h. */
static inline __attribute__((always_inline)) void
advance_lanes(const tl_field *field, size_t lanes, const double *other, size_t k, vector *h)
{
    enum { NEXT = TL_BLOCK / WIDTH };
    const tl_field_lanes wide = field->wide;
    const size_t poles = field->pole_count;
    const size_t recalled = wide.integrals > 0 ? lanes : poles > 0 ? wide.conductors : 0;
    vector means[TL_MOST_LANES];
#pragma GCC unroll 5
    for (size_t r = 0; r < lanes; r++)
        means[r] = (vector){0};
    const vector *history = h;
    for (size_t c = 0; c < lanes; c++) {
        const double *const near = other + c * wide.stride + k;
        const vector slope =
            *(const unaligned_vector *)(near + 1) - *(const unaligned_vector *)near;
        const vector x = *(vector *)(field->values + c * wide.stride + k);
#pragma GCC unroll 5
        for (size_t r = 0; r < lanes; r++)
            means[r] += wide.keep[r * lanes + c] * x - wide.drive[r * lanes + c] * slope;
    }
    for (size_t c = 0; c < recalled; c++) {
        vector sum = {0};
        for (size_t p = 0; p < (c < wide.conductors ? poles : 1); p++, history += NEXT)
            sum += *history;
#pragma GCC unroll 5
        for (size_t r = 0; r < lanes; r++)
            means[r] -= wide.recall[r * lanes + c] * sum;
    }
#pragma GCC unroll 5
    for (size_t r = 0; r < lanes; r++) {
        vector *const x = (vector *)(field->values + r * wide.stride + k);
        *x = 2 * means[r] - *x;
        for (size_t p = 0; r < wide.conductors && p < poles; p++, h += NEXT)
            *h = field->poles[p].decay * *h + field->poles[p].feed * means[r];
        if (r >= wide.conductors && wide.integrals > 0) {
            *h += wide.integral_feed * means[r];
            h += NEXT;
        }
    }
}

static inline __attribute__((always_inline)) void advance_wide(const tl_field *field, size_t lanes,
                                                               const double *other,
                                                               size_t first_block, size_t end_block)
{
    const size_t histories = field->wide.conductors * field->pole_count + field->wide.integrals;
    for (size_t k = first_block * TL_BLOCK; k < end_block * TL_BLOCK; k += WIDTH)
        advance_lanes(
            field, lanes, other, k,
            (vector *)(field->histories + k / TL_BLOCK * histories * TL_BLOCK + k % TL_BLOCK));
}

static void advance_any_wide(const tl_field *field, const double *other, size_t first_block,
                             size_t end_block)
{
    switch (field->wide.lanes) {
    case 2:
        advance_wide(field, 2, other, first_block, end_block);
        break;
    case 3:
        advance_wide(field, 3, other, first_block, end_block);
        break;
    case 4:
        advance_wide(field, 4, other, first_block, end_block);
        break;
    case 5:
        advance_wide(field, 5, other, first_block, end_block);
        break;
    default:
        advance_wide(field, field->wide.lanes, other, first_block, end_block);
    }
}

void TL_KERNEL(const tl_field *field, const double *other, size_t first_block, size_t end_block)
{
    if (field->wide.lanes > 1) {
        advance_any_wide(field, other, first_block, end_block);
        return;
    }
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
