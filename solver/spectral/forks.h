/* A tree of lines at one complex frequency. To its parent, a branch is a shunt: the currents that
 * unit voltages drive into it. Once the parent is solved, the fork's voltage drives the branch. */
#ifndef TL_SOLVER_SPECTRAL_FORKS_H
#define TL_SOLVER_SPECTRAL_FORKS_H

#include "models/line.h"
#include "solver/spectral/cascade.h"

typedef struct {
    const tl_line *trunk;
    double complex *admittances; /**< [S]: for each line, conductors by conductors */
    void *context;
    /** Solve one line, given its branches' admittances. A branch gets a voltage for each conductor,
     *  and the trunk only the source's spectrum. */
    void (*solve)(void *context, size_t line, const double complex *voltages);
    /** At the start of a line that was solved, or at a fork of it. */
    tl_port (*port)(const void *context, tl_place place);
} tl_forks;

/** Room for the admittances; NULL when out of memory. */
double complex *tl_forks_room(const tl_line *trunk, tl_arena *arena);

void tl_forks_solve(const tl_forks *forks, double complex source);

/** How many times that solves a line. */
static inline size_t tl_forks_visits(const tl_line *line)
{
    return line->index > 0 ? line->conductors + 1 : 1;
}

#endif
