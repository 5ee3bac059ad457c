/* The explicit cells that matter at each step. Nothing crosses more than one of them in a step, so
 * those that the source has not reached are exactly zero, and those too far from every probe to
 * reach one by the end cannot change the result. */
#ifndef TL_SOLVER_FDTD_GRID_CONE_H
#define TL_SOLVER_FDTD_GRID_CONE_H

#include "solver/fdtd/grid/grid.h"

/** Positions count explicit cells from the source. */
typedef struct {
    size_t steps, cells, implicit_cells;
    size_t first_watched, last_watched;
    size_t head_start; /**< all the cells of a tree, whose positions are no distances; else 0 */
    double explicit_cell_cost; /**< on average, in updates of a cell without poles */
    double implicit_cost;      /**< of all those cells in one step, likewise */
} tl_cone;

tl_cone tl_cone_of(const tl_grid_spec *spec, const tl_grid *grid);

/** The positions, from *first to *last inclusive, that matter in any of the steps from first_step
 *  to before end_step. If none does, *first is past *last. */
void tl_cone_range(const tl_cone *cone, size_t first_step, size_t end_step, size_t *first,
                   size_t *last);

/** About how many cell updates the whole march takes. */
double tl_cone_updates(const tl_cone *cone);

/** The work of the first steps, in updates of an explicit cell. */
double tl_cone_cost(const tl_cone *cone, size_t steps);

#endif
