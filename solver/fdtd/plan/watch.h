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

/** In a stack the error changes from point to point, in ways that no stencil foretells; and there
 *  may be many branches. These are the snapshots' points there, to be surveyed; the count is 0 if
 *  there are none. Returns false when out of memory. */
bool tl_watch_survey(const tl_grid_spec *spec, const tl_grid *grid, tl_arena *arena, tl_watch *out);

/** Give a chosen watch's last places to the surveyed ones with the largest errors, which are in
 *  pairs of voltage and current. */
void tl_watch_adopt_worst(tl_watch *watch, const tl_watch *surveyed, const double *errors);

#endif
