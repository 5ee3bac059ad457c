/* The kernel's coefficients, from the ladders of a cell. Every dt is in [s]. */
#ifndef TL_SOLVER_FDTD_MARCH_COEFFICIENTS_H
#define TL_SOLVER_FDTD_MARCH_COEFFICIENTS_H

#include "models/ladder.h"
#include "solver/fdtd/march/kernel.h"

/** How many a field of one lane has. */
static inline size_t tl_coefficient_count(size_t pole_count)
{
    return 2 + 2 * pole_count;
}

/** Those of one lane, stride apart in out. */
void tl_find_coefficients(const tl_ladder *ladder, double dt, size_t stride, double *out);

/** Give a field that has its lanes and conductors its counts and coefficients. Returns false when
 *  out of memory. */
bool tl_find_wide_coefficients(const tl_matrix_ladder *cell, double dt, tl_arena *arena,
                               tl_field *field);

#endif
