/* A junction of either kind, and the explicit cells that follow it. */
#ifndef TL_SOLVER_FDTD_MARCH_STRETCH_H
#define TL_SOLVER_FDTD_MARCH_STRETCH_H

#include "solver/fdtd/march/junction.h"
#include "solver/fdtd/march/kernel.h"
#include "solver/fdtd/march/wide_junction.h"

typedef struct {
    tl_junction junction;          /**< has only its count of cells, if there is a wide one */
    tl_wide_junction *wide;        /**< NULL where all has a single lane */
    struct tl_hub *hub;            /**< that solves the junction, or NULL */
    const tl_grid *grid;           /**< of its line */
    size_t first_piece, end_piece; /**< of the junction */
    size_t cells;
    size_t first_cell; /**< counted over all explicit pieces */
    size_t first_block, end_block;
    /** Current k lies between voltages k and k + 1, half a step before them. The junctions own the
     *  voltages 0 and `cells`. */
    tl_field voltage, current;
    /** The first lane at the source's end, and at the load's; the others follow slab by slab. */
    double *end_voltages[2];
    const double *end_currents[2];
} tl_stretch;

/** Whether the stretch before it is on the same line. */
static inline bool tl_stretch_follows(const tl_stretch *stretch)
{
    return stretch->first_piece > 0;
}

/** What a cell of the junction adds on each lane in the next step: a drop of voltage [V] on its
 *  series side, or of current [A] on its shunt side. An advance overwrites it. */
double *tl_stretch_histories(const tl_stretch *stretch, size_t cell, tl_side side);

/** The mean V [V] or I [A] at a port of the junction; NULL for a lane that the port lacks. */
const double *tl_stretch_port(const tl_stretch *stretch, size_t port, size_t kind, size_t lane);

/** Find the junction's ports from the currents beside it. If it advances, its histories and the
 *  voltages that it owns move on a step. */
void tl_stretch_solve(tl_stretch *stretch, bool advances);

#endif
