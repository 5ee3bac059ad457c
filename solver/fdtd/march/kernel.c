/* Half a leapfrog step of the telegrapher's equations. The series and shunt ladders are duals, so
 * one update advances I under Z(s) I = -dV/dz, and V under Y(s) V = -dI/dz.
 *
 * With x the field, slope the rise of the other field across its cell, and w_k the history of a
 * pole (coefficients.c derives this from the trapezoidal rule):
 *
 *   x' = keep x + drive slope + recall sum_k weight_k w_k           w_k' = decay_k w_k + x
 *
 * With several lanes, x is a vector, and keep, drive and recall are matrices; with one, recall
 * is 1. Each value is loaded once and stored once, and each pole takes two multiply-adds.
 *
 * Staggering: Yee, IEEE Trans. Antennas Propag. 14, 302 (1966).
 */
#include "solver/fdtd/march/kernel.h"

#include "models/matrix.h"
#include "solver/simd.h"

enum { ROWS = TL_BLOCK / TL_WIDTH, MOST_UNROLLED_POLES = 10 };

/* The rows that are advanced together, which must all fit in the registers. */
TL_INLINE size_t rows_at_once(const tl_field *field)
{
    return field->lanes > 1 || ROWS < 4 ? 2 : 4;
}

/* Coefficient k for one row of a block. */
TL_INLINE tl_vector coefficient(const tl_field *field, const double *restrict shared, bool varies,
                                const tl_vector *row, size_t k)
{
    return varies ? row[(tl_field_slabs(field) + k) * ROWS] : shared[k] - (tl_vector){0};
}

/* One row of the other field's slab, counted such that a slope is a row less the one before. The
 * row past a slab's last is its first, moved on by a column into the next block; and likewise
 * before its first. */
TL_INLINE tl_vector neighbours(const tl_field *field, const tl_vector *other, size_t row)
{
    const size_t next_block = field->stride / TL_WIDTH;
    if (field->is_current && row == ROWS)
        return TL_SHUFFLE(tl_load_once(other), other[next_block], TL_FROM_SECOND_VALUE);
    if (!field->is_current && row == 0)
        return TL_SHUFFLE((other - next_block)[ROWS - 1], tl_load_once(other + ROWS - 1),
                          TL_FROM_LAST_VALUE);
    return tl_load_once(other + row - !field->is_current);
}

/* Advance the rows of a block from first on. */
TL_INLINE void advance_rows(const tl_field *field, const double *restrict shared, bool varies,
                            tl_vector *restrict block, const tl_vector *restrict other,
                            size_t first)
{
    const size_t lanes = field->lanes, entries = lanes * lanes, rows = rows_at_once(field);
    const size_t keep = 0, drive = entries, terms = 2 * entries;
    const size_t recall = terms + 2 * (field->pole_count + (field->integrals > 0));
    tl_vector *const x = block + first, *w = x + lanes * ROWS;
    tl_vector now[TL_MOST_LANES][4], next[TL_MOST_LANES][4];

    TL_UNROLLED_FOR (size_t from = 0; from < lanes; from++) {
        TL_UNROLLED_FOR (size_t n = 0; n < rows; n++) {
            const tl_vector slope = neighbours(field, other + from * ROWS, first + n + 1) -
                                    neighbours(field, other + from * ROWS, first + n);
            now[from][n] = tl_load_once(x + from * ROWS + n);
            TL_UNROLLED_FOR (size_t to = 0; to < lanes; to++) {
                const size_t entry = to * lanes + from;
                const tl_vector kept = coefficient(field, shared, varies, x + n, keep + entry);
                next[to][n] = from == 0 ? kept * now[0][n] : next[to][n] + kept * now[from][n];
                next[to][n] += coefficient(field, shared, varies, x + n, drive + entry) * slope;
            }
        }
    }

    TL_UNROLLED_FOR (size_t from = 0; from < lanes; from++) {
        const bool has_poles = from < field->conductors;
        const size_t begin = has_poles ? 0 : field->pole_count;
        const size_t end = field->pole_count + (!has_poles && field->integrals > 0);
        tl_vector own[4] = {0}, *const sum = lanes == 1 ? next[0] : own;
        TL_UNROLLED_FOR (size_t k = begin; k < end; k++, w += ROWS) {
            TL_UNROLLED_FOR (size_t n = 0; n < rows; n++) {
                const tl_vector history = tl_load_once(w + n);
                sum[n] += coefficient(field, shared, varies, x + n, terms + 2 * k + 1) * history;
                w[n] = coefficient(field, shared, varies, x + n, terms + 2 * k) * history +
                       now[from][n];
            }
        }
        if (lanes == 1 || begin == end)
            continue;
        TL_UNROLLED_FOR (size_t to = 0; to < lanes; to++) {
            TL_UNROLLED_FOR (size_t n = 0; n < rows; n++)
                next[to][n] += shared[recall + to * lanes + from] * sum[n];
        }
    }

    TL_UNROLLED_FOR (size_t to = 0; to < lanes; to++) {
        TL_UNROLLED_FOR (size_t n = 0; n < rows; n++)
            x[to * ROWS + n] = next[to][n];
    }
}

/* The rest of the file turns the field's members into constants, one after the other. The loops
 * above then unroll, and as many coefficients as fit stay in registers. */

typedef struct {
    const double *other;
    size_t first_block, end_block;
} task;

TL_INLINE void advance_blocks(tl_field field, const double *restrict shared, bool varies,
                              bool is_current, task t)
{
    field.is_current = is_current;
    for (size_t at = t.first_block * field.stride; at < t.end_block * field.stride;
         at += field.stride) {
        TL_UNROLLED_FOR (size_t row = 0; row < ROWS; row += rows_at_once(&field))
            advance_rows(&field, shared, varies, (tl_vector *)(field.slabs + at),
                         (const tl_vector *)(t.other + at), row);
    }
}

TL_INLINE void with_shape(tl_field field, size_t lanes, size_t pole_count, const double *shared,
                          bool varies, task t)
{
    field.lanes = lanes;
    field.pole_count = pole_count;
    field.conductors = lanes == 1 ? 1 : field.conductors;
    field.integrals = lanes == 1 ? 0 : field.integrals;
    if (field.is_current)
        advance_blocks(field, shared, varies, true, t);
    else
        advance_blocks(field, shared, varies, false, t);
}

/* No store can change a copy of the coefficients, so they need not be loaded again. */
TL_INLINE void with_poles(const tl_field *field, size_t pole_count, task t)
{
    double copy[2 + 2 * MOST_UNROLLED_POLES];
#pragma GCC unroll 32
    for (size_t k = 0; k < 2 + 2 * pole_count; k++)
        copy[k] = field->coefficients[k];
    with_shape(*field, 1, pole_count, copy, false, t);
}

TL_INLINE void with_lanes(tl_field field, size_t lanes, task t)
{
    if (field.pole_count == 0 && field.integrals == 0)
        with_shape(field, lanes, 0, field.coefficients, false, t);
    else
        with_shape(field, lanes, field.pole_count, field.coefficients, false, t);
}

#define CASE_OF_POLES(count)                                                                       \
    case count:                                                                                    \
        with_poles(field, count, t);                                                               \
        break

#define CASE_OF_LANES(count)                                                                       \
    case count:                                                                                    \
        with_lanes(*field, count, t);                                                              \
        break

static __attribute__((noinline)) void advance_lanes(const tl_field *field, task t)
{
    switch (field->lanes) {
        CASE_OF_LANES(2);
        CASE_OF_LANES(3);
        CASE_OF_LANES(4);
        CASE_OF_LANES(5);
    default:
        with_shape(*field, field->lanes, field->pole_count, field->coefficients, false, t);
    }
}

static void advance(const tl_field *field, const double *other, size_t first_block,
                    size_t end_block)
{
    const task t = {other, first_block, end_block};
    if (field->lanes > 1) {
        advance_lanes(field, t);
        return;
    }
    if (!field->coefficients) {
        with_shape(*field, 1, field->pole_count, NULL, true, t);
        return;
    }
    switch (field->pole_count) {
        CASE_OF_POLES(0);
        CASE_OF_POLES(1);
        CASE_OF_POLES(2);
        CASE_OF_POLES(3);
        CASE_OF_POLES(4);
        CASE_OF_POLES(5);
        CASE_OF_POLES(6);
        CASE_OF_POLES(7);
        CASE_OF_POLES(8);
        CASE_OF_POLES(9);
        CASE_OF_POLES(10);
    default:
        with_shape(*field, 1, field->pole_count, field->coefficients, false, t);
    }
}

const tl_kernel TL_JOIN(tl_kernel_, TL_ISA) = {TL_QUOTE(TL_ISA), TL_WIDTH, advance};
