/* The FDTD solver: choose a grid for the tolerance, and march it. */
#ifndef TL_SOLVER_FDTD_FDTD_H
#define TL_SOLVER_FDTD_FDTD_H

#include "solver/job.h"

/** Fill in the result's fine records and information, and send the snapshots to the sink. */
tl_status tl_fdtd_solve(const tl_job *job);

#endif
