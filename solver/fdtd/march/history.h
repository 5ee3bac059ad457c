/* The recent values of a set of sites, from which any time between steps can be interpolated. */
#ifndef TL_SOLVER_FDTD_MARCH_HISTORY_H
#define TL_SOLVER_FDTD_MARCH_HISTORY_H

#include "solver/fdtd/march/state.h"

typedef struct {
    size_t tap_count;
    tl_tap *taps;      /**< in the order of their blocks */
    size_t depth;      /**< the steps kept, a power of two */
    double *values;    /**< [step % depth][tap][voltage, current] */
    size_t first_step; /**< earlier steps are of no use, and are not kept */
} tl_history;

/** Keep count sites, which are in order along the line, for at least depth steps. Returns false
 *  when out of memory. */
bool tl_history_init(tl_history *history, const tl_state *state, const tl_site *sites, size_t count,
                     size_t depth, tl_arena *arena);

/** Whether any site in some blocks is to be kept in a step before end_step. */
bool tl_history_wants(const tl_history *history, size_t end_step, size_t first_block,
                      size_t end_block);

/** Keep the sites in some blocks, which have just made a step. */
void tl_history_keep(const tl_history *history, size_t step, size_t first_block, size_t end_block);

/** The mean [V] at a tap over a step that is kept, as is the one before. */
double tl_history_voltage(const tl_history *history, size_t tap, size_t step);

/** The steps and weights that give the values at one time. */
typedef struct {
    size_t first_step, end_step;
    double weights[TL_TIME_STENCIL];
} tl_instant;

/** For a time [s] that is not negative. */
tl_instant tl_instant_at(const tl_grid *grid, double time);

/** V [V] and I [A] at a tap. A staggered tap also needs the step before the instant's first. */
void tl_history_read(const tl_history *history, size_t tap, const tl_instant *instant,
                     double *voltage, double *current);

#endif
