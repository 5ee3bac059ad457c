/* What a march of a grid would give, in closed form, at one complex frequency. */
#ifndef TL_SOLVER_FDTD_PLAN_RESPONSE_H
#define TL_SOLVER_FDTD_PLAN_RESPONSE_H

#include "solver/fdtd/grid/grid.h"
#include "solver/spectral/network.h"

/** Working space for one thread. */
typedef struct {
    const tl_grid_spec *spec;
    const tl_grid *grid;
    tl_stage *stages;
    double complex *cell_transmissions;
    tl_port *ports;
    /** NULL if the grid has a single lane. Its stages are the pieces from the source's on, but an
     *  absorber of several lanes is one stage. */
    tl_network *network;
} tl_response;

/** One for each thread, or NULL when out of memory. */
tl_response *tl_response_create(const tl_grid_spec *spec, const tl_grid *grid, int threads,
                                tl_arena *arena);

/** Solve the grid at s [1/s], for a source of the given spectrum [V s]. The source's filter is
 *  included, and so is the interpolation in time at its worst, midway between steps. */
void tl_response_solve(tl_response *response, double complex s, double complex source);

tl_port tl_response_at(const tl_response *response, const tl_stencil *stencil);

#endif
