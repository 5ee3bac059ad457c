/* One march of a chain, with steps that end on the source's corners, shrink after them for as long
 * as the line rings, and grow again as it settles. */
#ifndef TL_SOLVER_FDTD_STIFF_STEPPER_H
#define TL_SOLVER_FDTD_STIFF_STEPPER_H

#include "solver/fdtd/grid/grid.h"
#include "solver/job.h"

typedef struct {
    /** The most by which a step's cubic may differ from a parabola, as a fraction of the scales. */
    double roughness;
    const double *scales; /**< [V], [A] for each probe, and last for all other ports */
    double most_cost;     /**< in updates of an explicit cell */
} tl_stepping;

typedef struct {
    bool finished; /**< false if it would have cost more than allowed */
    size_t steps;
    double cell_updates, cost;
} tl_stepping_report;

/** Fill in the job's records, and send its frames. */
tl_status tl_step_through(const tl_job *job, const tl_grid *grid, const tl_stepping *stepping,
                          tl_stepping_report *report);

#endif
