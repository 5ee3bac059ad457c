/* Marching one grid from rest to the end of the duration. */
#ifndef TL_SOLVER_FDTD_MARCH_MARCH_H
#define TL_SOLVER_FDTD_MARCH_MARCH_H

#include "solver/fdtd/grid/cone.h"
#include "solver/fdtd/march/kernel.h"
#include "solver/job.h"

typedef struct {
    double cell_updates;
    double field_peaks[TL_KINDS]; /**< [V], [A], over the snapshots */
    size_t values;                /**< in each fine record; fewer than all if it stopped */
    /** Why a nonlinear part stopped it, with the time and the place; or "". */
    tl_error stop;
    tl_error stray; /**< a warning that a part went past the end of its table; or "" */
} tl_march_report;

/** Fill the job's fine records, and send the snapshots to its sink. A march that stops
 *  early is no failure. */
tl_status tl_march(const tl_job *job, const tl_line *line, const tl_grid *grid, const tl_cone *cone,
                   const tl_kernel *kernel, tl_march_report *report);

/** The memory [bytes] that a march takes, apart from the records. */
double tl_march_bytes(const tl_grid *grid, const tl_result *result);

#endif
