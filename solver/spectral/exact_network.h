/* What exact.c and exact_network.c share. */
#ifndef TL_SOLVER_SPECTRAL_EXACT_NETWORK_H
#define TL_SOLVER_SPECTRAL_EXACT_NETWORK_H

#include "solver/spectral/exact.h"

/** The lanes of an item, or past the last of the load. */
size_t tl_exact_lanes(const tl_line *line, size_t item);

/** Fill in the stages of an item of one lane. */
void tl_exact_set_scalar_item(tl_exact *exact, size_t k, double complex s);

/** Returns false when out of memory. */
bool tl_exact_init_network(tl_exact *exact, tl_arena *arena);

void tl_exact_solve_network(tl_exact *exact, double complex s, const double complex *voltages);

#endif
