#include "solver/fdtd/march/team.h"

#include "models/constants.h"

#include <omp.h>
#include <time.h>

/* A team that has computed for less time than has passed is slower than one thread: its members
 * wait for each other's cores. It then stands down for many times the time under review [s]. */
static const double review = 0.04, stand_down = 15;

tl_stint tl_stint_clocks(void)
{
    struct timespec own = {0};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &own);
    return (tl_stint){omp_get_wtime(), (double)own.tv_sec + 1e-9 * (double)own.tv_nsec};
}

tl_stint tl_stint_since(tl_stint clocks)
{
    const tl_stint now = tl_stint_clocks();
    return (tl_stint){now.elapsed - clocks.elapsed, now.computed - clocks.computed};
}

size_t tl_team_size(const tl_team *team, size_t most_useful)
{
    const size_t size = tl_min_size((size_t)team->threads, most_useful);
    return size > 1 && omp_get_wtime() >= team->alone_until ? size : 1;
}

double tl_team_work_before(const tl_team *team, size_t share, size_t shares)
{
    double before = 0, all = 0;
    for (size_t k = 0; k < shares; k++) {
        before = k == share ? all : before;
        all += exp(team->leads[k]);
    }
    return before / all;
}

void tl_team_learn(tl_team *team, const tl_stint *stints, size_t shares, double elapsed)
{
    double mean = 0;
    for (size_t k = 0; k < shares; k++) {
        mean += stints[k].elapsed / (double)shares;
        team->computed += stints[k].computed;
    }
    /* A small step toward equal times, so that one interruption does not upset the split. */
    for (size_t k = 0; mean > 0 && k < shares; k++)
        team->leads[k] = tl_clamp(
            team->leads[k] + tl_clamp((1 - stints[k].elapsed / mean) / 3, -0.02, 0.02), -1, 1);

    team->elapsed += elapsed;
    if (team->elapsed < review)
        return;
    if (team->computed < 0.8 * team->elapsed)
        team->alone_until = omp_get_wtime() + stand_down * review;
    team->computed = team->elapsed = 0;
}
