/* One step of some blocks: the kernel, the junctions, and what the histories keep. */
#ifndef TL_SOLVER_FDTD_MARCH_STEP_H
#define TL_SOLVER_FDTD_MARCH_STEP_H

#include "models/constants.h"
#include "solver/fdtd/march/pass.h"

/** The part of some blocks that a stretch holds, counted from the stretch's start. */
static inline tl_blocks tl_blocks_within(const tl_stretch *stretch, tl_blocks blocks)
{
    const size_t first = stretch->first_block;
    return (tl_blocks){tl_max_size(blocks.first, first) - first,
                       tl_max_size(tl_min_size(blocks.end, stretch->end_block), first) - first};
}

/** One of a pass's steps: of the currents in some blocks, the first of which is in a stretch, and
 *  then of the voltages in others, which start and end no earlier. */
void tl_step(const tl_pass *pass, size_t step, tl_stretch *stretch, tl_blocks currents,
             tl_blocks voltages);

#endif
