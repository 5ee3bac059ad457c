/* How many threads share a pass, and how its work is split. Both follow the clock, since cores
 * differ in speed and may be busy with other programs. Neither changes any result. */
#ifndef TL_SOLVER_FDTD_MARCH_TEAM_H
#define TL_SOLVER_FDTD_MARCH_TEAM_H

#include "solver/job.h"

/** Start it at zero, but for threads. */
typedef struct {
    int threads;                   /**< the most */
    double leads[TL_MOST_THREADS]; /**< the logarithm of each share's part of the work */
    double computed, elapsed; /**< [s], by all threads and by the clock, since the last review */
    double alone_until;       /**< [s] on omp_get_wtime()'s clock */
} tl_team;

/** What a share took: [s] by the clock, and [s] of its thread's processor. */
typedef struct {
    double elapsed, computed;
} tl_stint;

tl_stint tl_stint_clocks(void);
tl_stint tl_stint_since(tl_stint clocks);

/** The threads to use now, for work that could occupy this many. */
size_t tl_team_size(const tl_team *team, size_t most_useful);

/** The fraction of the work that goes to the shares before one. */
double tl_team_work_before(const tl_team *team, size_t share, size_t shares);

/** Take note of a pass that lasted elapsed [s]. */
void tl_team_learn(tl_team *team, const tl_stint *stints, size_t shares, double elapsed);

#endif
