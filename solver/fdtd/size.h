/* What a grid takes to march, and whether that can be afforded. */
#ifndef TL_SOLVER_FDTD_SIZE_H
#define TL_SOLVER_FDTD_SIZE_H

#include "solver/fdtd/grid/cone.h"
#include "solver/fdtd/march/kernel.h"
#include "solver/fdtd/plan/fitted_line.h"
#include "solver/job.h"

/** Say in the job's result how it is marched. record_bytes is all the memory besides the march's.
 */
void tl_describe_march(const tl_job *job, const tl_grid *grid, const tl_fitted_line *fitted,
                       const tl_kernel *kernel, double record_bytes);

/** TL_EACCURACY if it is past a limit of models/limits.h. */
tl_status tl_check_march_size(const tl_job *job, const tl_grid *grid, const tl_cone *cone,
                              double record_bytes);

/** The same for the coarsest grid that could serve, before any planning. */
tl_status tl_check_least_size(const tl_job *job);

#endif
