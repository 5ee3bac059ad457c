/* Meeting the tolerance with nonlinear parts. A clamp sharpens an edge far beyond the source's
 * band, and no transfer function foretells it; so the step is halved until two marches agree. */
#ifndef TL_SOLVER_FDTD_REFINE_H
#define TL_SOLVER_FDTD_REFINE_H

#include "solver/fdtd/march/kernel.h"
#include "solver/job.h"

/** Fill in the job's records and send its frames, as tl_fdtd_solve() does. */
tl_status tl_refine_until_met(const tl_job *job, const tl_kernel *kernel);

#endif
