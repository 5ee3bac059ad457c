/* Many steps of many blocks, in an order that suits the cache and the threads. Every cell sees the
 * same arithmetic in any order, so the result does not depend on the number of threads. */
#ifndef TL_SOLVER_FDTD_MARCH_PASS_H
#define TL_SOLVER_FDTD_MARCH_PASS_H

#include "solver/fdtd/march/history.h"
#include "solver/fdtd/march/team.h"

enum { TL_PASS_MOST_STEPS = 64 };

typedef struct {
    tl_state *state;
    tl_team *team;
    const tl_history *histories;
    size_t history_count;

    size_t first_block, end_block; /**< all of them, for a tree */
    size_t first_step, steps;
    double drive[TL_PASS_MOST_STEPS]; /**< the source's voltage [V] for each step */
    const double *launch; /**< [step][lane], for all steps, that of the source's hidden lanes */
} tl_pass;

/** Returns the number of cell updates done. */
double tl_pass_run(const tl_pass *pass);

#endif
