#include "solver/spectral/forks.h"

double complex *tl_forks_room(const tl_line *trunk, tl_arena *arena)
{
    return TL_NEW(arena, double complex,
                  ((trunk->branch_count + 1) * trunk->conductors * trunk->conductors));
}

void tl_forks_solve(const tl_forks *forks, double complex source)
{
    const size_t n = forks->trunk->conductors;
    double complex voltages[TL_MOST_CONDUCTORS];
    for (size_t branch = forks->trunk->branch_count; branch > 0; branch--) {
        for (size_t column = 0; column < n; column++) {
            for (size_t lane = 0; lane < n; lane++)
                voltages[lane] = lane == column;
            forks->solve(forks->context, branch, voltages);
            for (size_t lane = 0; lane < n; lane++)
                forks->admittances[(branch * n + lane) * n + column] =
                    forks->port(forks->context, (tl_place){.lane = lane, .branch = branch}).current;
        }
    }
    forks->solve(forks->context, 0, &source);
    for (size_t branch = 1; branch <= forks->trunk->branch_count; branch++) {
        const tl_line *line = tl_line_at(forks->trunk, branch);
        for (size_t lane = 0; lane < n; lane++)
            voltages[lane] = forks->port(forks->context, tl_line_fork(line, lane)).voltage;
        forks->solve(forks->context, branch, voltages);
    }
}
