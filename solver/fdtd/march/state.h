/* The fields of a grid, laid out for marching as a row of blocks.
 *
 * Each stretch is a junction followed by an explicit piece, or by a stack's. The junction belongs
 * to the first block, so every block depends only on its two neighbours. The last stretch has the
 * load's junction, one block, and no cells. Each branch's stretches follow those of the line
 * before; only a hub joins them to anything.
 */
#ifndef TL_SOLVER_FDTD_MARCH_STATE_H
#define TL_SOLVER_FDTD_MARCH_STATE_H

#include "solver/fdtd/march/hub.h"

typedef struct {
    size_t first, end;
} tl_blocks;

/** Where the values of a site are found once its block has made a step. */
typedef struct {
    size_t block;
    const double *voltage;
    const double *currents[2]; /**< to be averaged */
    double share;              /**< of the second in that average */
    /** The voltage is that at the step's end, and the mean over the step needs the one before. */
    bool staggered;
} tl_tap;

typedef struct {
    tl_arena arena;
    const tl_grid *grid;
    const tl_kernel *kernel;
    size_t stretch_count;
    tl_stretch *stretches;
    size_t block_count;
    size_t cache_bytes;    /**< of the first level, for data */
    size_t source_cell;    /**< in the first junction */
    size_t *first_pieces;  /**< of each line, in the next two */
    size_t *piece_stretch; /**< the stretch that holds each piece */
    size_t *piece_port; /**< on its source side: of the junction, or of an explicit one the node */
    size_t hub_count;
    tl_hub *hubs;
    /** In order, the blocks whose junctions depend on a block that is no neighbour. */
    size_t pin_count, *pins;
    tl_blocks *knots; /**< working space of a pass, with room for as many */
} tl_state;

/** A line at rest. Returns false when out of memory; call tl_state_release() either way. */
bool tl_state_init(tl_state *state, const tl_grid *grid, const tl_kernel *kernel);

/** The memory [bytes] that the state of a grid takes. */
double tl_state_bytes(const tl_grid *grid);

tl_tap tl_state_tap(const tl_state *state, tl_site site);

/** The stretch that holds a block. */
size_t tl_state_stretch_of(const tl_state *state, size_t block);

/** The block that holds the voltage at a position counted in explicit cells. */
size_t tl_state_block_at(const tl_state *state, size_t position);

void tl_state_release(tl_state *state);

#endif
