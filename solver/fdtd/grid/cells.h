/* How one stretch of a segment is cut into cells. */
#ifndef TL_SOLVER_FDTD_GRID_CELLS_H
#define TL_SOLVER_FDTD_GRID_CELLS_H

#include "solver/fdtd/grid/grid.h"

/** Fewer cells than this could not be interpolated well, and would gain nothing by leapfrogging. */
enum { TL_LEAST_EXPLICIT_CELLS = 3 };

/** An explicit piece's delay exceeds its count of steps by at least this fraction of one. At a
 *  Courant number of exactly 1, the grid's highest frequency can grow. */
#define TL_COURANT_MARGIN 1e-3

/** The part of a segment between probes. */
typedef struct {
    size_t item;
    double offset, length; /**< [m] */
} tl_span;

/** The spans of all segments, in order; NULL when out of memory. */
tl_span *tl_cut_at_probes(const tl_case *sim, tl_arena *arena, size_t *count);

/** Cut a span into cells. *delay is its delay in steps if the piece is explicit, and otherwise 0.
 *  Returns false when out of memory. */
bool tl_cut_into_cells(const tl_grid_spec *spec, const tl_span *span, double time_step,
                       tl_arena *arena, tl_piece *out, double *delay);

#endif
