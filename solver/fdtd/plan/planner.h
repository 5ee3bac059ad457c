/* Choosing the fewest poles, the scheme and the longest time step whose predicted error meets the
 * tolerance. */
#ifndef TL_SOLVER_FDTD_PLAN_PLANNER_H
#define TL_SOLVER_FDTD_PLAN_PLANNER_H

#include "solver/fdtd/plan/fitted_line.h"
#include "solver/fdtd/plan/measure.h"
#include "solver/fdtd/stiff/stiff.h"

/** The arrays are in the order of measure.h, and in [V] and [A]. */
typedef struct {
    const tl_job *job;
    tl_fitted_line fitted;
    tl_grid_spec spec; /**< what to build the chosen grid from */
    tl_measure measure;
    tl_arena arena;
    size_t count;
    double *scales; /**< what the errors are measured against */
    bool scales_known, scales_are_guesses;
    double true_field_peaks[TL_KINDS]; /**< between the frames too, as far as they are known */

    double fit_error;     /**< in the tolerance's measure */
    tl_stiff_plan stiff;  /**< the choice, if it is met */
    double time_step;     /**< [s], the choice otherwise */
    double *errors;       /**< predicted for it */
    double cost;          /**< of marching it, in updates of an explicit cell */
    double hopeless_cost; /**< foreseen for a step that a search gave up on */
    bool worth_improving; /**< that is more than further trials would cost */

    /** The last true prediction, by which rough ones are scaled. */
    double calibrated_step;
    double *calibrated_errors, *calibrated_bounds;
    bool calibrated_bounds_known;

    double *trial_errors, *kept_errors;
    bool *ever_met, *exempt;
} tl_planner;

/** Returns false when out of memory; call tl_planner_release() either way. */
bool tl_planner_init(tl_planner *planner, const tl_job *job);

/** Set stiff, or else spec, time_step and errors. If no step meets the tolerance in some record,
 * the others decide. */
tl_status tl_planner_choose(tl_planner *planner);

/** Measure the errors against the peaks that a march has found, from now on. */
void tl_planner_adopt_peaks(tl_planner *planner, const double *field_peaks);

/** The largest predicted error of the chosen step, in the tolerance's measure. */
double tl_planner_estimate(const tl_planner *planner);

void tl_planner_release(tl_planner *planner);

#endif
