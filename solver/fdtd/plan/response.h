/* What a march of a grid would give, in closed form, at one complex frequency. */
#ifndef TL_SOLVER_FDTD_PLAN_RESPONSE_H
#define TL_SOLVER_FDTD_PLAN_RESPONSE_H

#include "solver/fdtd/plan/watch.h"
#include "solver/spectral/bundle.h"
#include "solver/spectral/network.h"

/** Working space for one thread and one line. The functions want the trunk's. */
typedef struct tl_response {
    const tl_grid_spec *spec;
    const tl_grid *grid;
    size_t *piece_stages; /**< the stage that starts with a piece, if one does; and their count */
    tl_bundles bundles;   /**< the first is all up to the source, from the line's side */
    size_t loose_count, *loose; /**< the pieces of one lane that are in no bundle */
    tl_stage *stages;
    double complex *cell_transmissions;
    tl_port *ports;
    double complex warped[TL_BATCH], coshes[TL_BATCH], filters[TL_BATCH];
    size_t now; /**< in the batch */
    /** NULL if the grid has a single lane. Its stages are the pieces from the source's on, but an
     *  absorber of several lanes is one stage. Nothing is bundled then. */
    tl_network *network;
    struct tl_response *branches; /**< of the trunk */
    double complex *admittances;  /**< as in tl_forks */
    double complex s;             /**< [1/s], being solved at */
} tl_response;

/** One for each thread, or NULL when out of memory. Only a watch's stencils may be asked for. */
tl_response *tl_response_create(const tl_grid_spec *spec, const tl_grid *grid,
                                const tl_watch *watch, int threads, tl_arena *arena);

/** Solve the grid at the nth frequency of a batch, for a source of the given spectrum [V s]. A
 * batch starts with n = 0. The source's filter is included, and so is the interpolation in time at
 * its worst, midway between steps. */
void tl_response_solve(tl_response *response, const tl_batch *batch, size_t n,
                       double complex source);

tl_port tl_response_at(const tl_response *trunk, const tl_stencil *stencil);

#endif
