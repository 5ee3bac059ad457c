/* The voltages that launch a microstrip's fundamental modes and no others: the source's own,
 * filtered by the modes' shapes. That filter leads as well as lags, so it is applied beforehand, by
 * FFT. */
#ifndef TL_SOLVER_FDTD_MARCH_LAUNCH_H
#define TL_SOLVER_FDTD_MARCH_LAUNCH_H

#include "solver/fdtd/grid/grid.h"

/** [step][hidden lane] [V], for the line that the grid was built from; NULL when out of memory. */
double *tl_launch_voltages(const tl_case *sim, const tl_line *line, const tl_grid *grid,
                           int threads, tl_arena *arena);

/** The memory [bytes] that this takes. */
double tl_launch_bytes(const tl_grid *grid);

#endif
