/* The places at which a grid's error is predicted: the probes, and some of the snapshots' points.
 */
#ifndef TL_SOLVER_FDTD_PLAN_WATCH_H
#define TL_SOLVER_FDTD_PLAN_WATCH_H

#include "solver/fdtd/grid/grid.h"

typedef struct {
    size_t count; /**< the probes come first */
    tl_place *places;
    tl_stencil *stencils;
} tl_watch;

/** The count that a watch will have. */
size_t tl_watch_count(const tl_grid_spec *spec);

/** Returns false when out of memory. */
bool tl_watch_choose(const tl_grid_spec *spec, const tl_grid *grid, tl_arena *arena, tl_watch *out);

/** The largest kinks of any snapshot point's stencil. Those are errors that a few places do not
 *  show, since they vary from point to point. */
void tl_watch_kinks(const tl_grid_spec *spec, const tl_grid *grid, double *kinks);

#endif
