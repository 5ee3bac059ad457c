/* The scheme for stiff lines: implicit cells throughout, and a step that varies.
 *
 * Its error has no closed form. So it is marched again and again, with twice the cells and smoother
 * steps, until two marches agree well within the tolerance. */
#ifndef TL_SOLVER_FDTD_STIFF_STIFF_H
#define TL_SOLVER_FDTD_STIFF_STIFF_H

#include "solver/fdtd/stiff/stepper.h"

typedef struct {
    bool is_met; /**< otherwise only cell_updates is set */
    tl_grid_spec spec;
    tl_stepping stepping;
    size_t cells, steps;
    double error;        /**< in the tolerance's measure */
    double cell_updates; /**< of all marches so far */
    double last_updates; /**< of the one chosen */
    double bytes;
} tl_stiff_plan;

/** A hopeful guess at what planning and marching would cost, in updates of an explicit cell;
 *  INFINITY if the scheme cannot serve. */
double tl_stiff_cost_guess(const tl_grid_spec *spec);

/** Refine until the error is within goal, or most_cost is spent. scales are as in tl_stepping, and
 *  must outlive the plan. */
tl_status tl_stiff_choose(const tl_job *job, const tl_grid_spec *spec, const double *scales,
                          double goal, double most_cost, tl_stiff_plan *plan);

/** Make the chosen march once more, into the job's records and frames. */
tl_status tl_stiff_march(const tl_job *job, const tl_stiff_plan *plan);

#endif
