/* The exact response of a case's line at one complex frequency. */
#ifndef TL_SOLVER_SPECTRAL_EXACT_H
#define TL_SOLVER_SPECTRAL_EXACT_H

#include "models/case.h"
#include "solver/spectral/cascade.h"

/** Working space for one thread. */
typedef struct {
    const tl_case *sim;
    tl_stage *stages;
    double complex *gammas;
    tl_port *ports;
} tl_exact;

/** One for each thread, or NULL when out of memory. */
tl_exact *tl_exact_create(const tl_case *sim, int threads, tl_arena *arena);

/** Solve the line at s [1/s], for a source of the given spectrum [V s]. */
void tl_exact_solve(tl_exact *exact, double complex s, double complex source);

tl_port tl_exact_at(const tl_exact *exact, tl_place place);

/** The same at count places in order, those inside one segment being spacing [m] apart. */
void tl_exact_along(const tl_exact *exact, const tl_place *places, size_t count, double spacing,
                    tl_port *out);

#endif
