/* One step of some blocks: the kernel, the junctions, and what the histories keep. */
#ifndef TL_SOLVER_FDTD_MARCH_STEP_H
#define TL_SOLVER_FDTD_MARCH_STEP_H

#include "models/constants.h"
#include "solver/fdtd/march/sweep.h"

typedef struct {
    size_t first, end;
} tl_blocks;

/** The part of some blocks that a stretch holds, counted from the stretch's start. */
static inline tl_blocks tl_blocks_within(const tl_stretch *stretch, tl_blocks blocks)
{
    return (tl_blocks){tl_max_size(blocks.first, stretch->first_block) - stretch->first_block,
                       tl_min_size(blocks.end, stretch->end_block) - stretch->first_block};
}

/** One of a sweep's steps: of the currents in some blocks, the first of which is in a stretch, and
 *  then of the voltages in others, which start no earlier. */
void tl_step(const tl_sweep *sweep, size_t step, tl_stretch *stretch, tl_blocks currents,
             tl_blocks voltages);

#endif
