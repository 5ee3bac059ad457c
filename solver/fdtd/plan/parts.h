/* What the planner's own files share. Costs are in updates of an explicit cell. */
#ifndef TL_SOLVER_FDTD_PLAN_PARTS_H
#define TL_SOLVER_FDTD_PLAN_PARTS_H

#include "solver/fdtd/plan/planner.h"

/** Work that no user notices. */
#define TL_FREE_COST 3e8

/** The error, in the tolerance's measure, that a choice must come within. */
double tl_planner_goal(const tl_planner *planner);

/** How many entries of the planner's arrays count: the snapshots' only if there are any. */
size_t tl_judged_count(const tl_planner *planner);

double tl_march_cost(const tl_planner *planner, const tl_grid *grid);

/** Set trial_errors, and *cost to that of doing so. Returns false when out of memory. */
bool tl_predict_grid(tl_planner *planner, const tl_grid *grid, double *cost);

/** Set fit_error. Returns false when out of memory. */
bool tl_predict_fit(tl_planner *planner);

/** Choose the longest step that meets the goal, or leave time_step at 0. The search gives up, and
 *  sets hopeless_cost, once such a step is bound to cost more than most_cost to march. */
tl_status tl_search_steps(tl_planner *planner, double most_cost);

/** Choose a step [s], whatever its error. */
tl_status tl_settle_for_step(tl_planner *planner, double step);

#endif
