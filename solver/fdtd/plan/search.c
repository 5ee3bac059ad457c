/* The search for the longest fixed step that meets the goal. */
#include "solver/fdtd/plan/parts.h"

#include "models/constants.h"
#include "solver/fdtd/grid/cells.h"

#include <string.h>

typedef struct {
    double step;   /* [s]; 0 for no trial */
    double excess; /* the error over the goal */
    double cost;   /* of marching it */
    bool worth_improving;
} trial;

static tl_status try_step(tl_planner *planner, double step, trial *out)
{
    tl_grid grid = {0};
    double cost = 0;
    const bool predicted = step > 0 && tl_grid_build(planner->measure.spec, step, &grid) &&
                           tl_predict_grid(planner, &grid, &cost);
    *out = (trial){.step = step, .cost = predicted ? tl_march_cost(planner, &grid) : 0};
    out->worth_improving = out->cost > 3 * cost;
    tl_grid_release(&grid);
    if (!predicted)
        return tl_out_of_memory(planner->job->err);
    for (size_t r = 0; r < tl_judged_count(planner); r++) {
        const double excess =
            planner->trial_errors[r] / planner->scales[r] / tl_planner_goal(planner);
        planner->ever_met[r] |= excess <= 1;
        if (!planner->exempt[r])
            out->excess = fmax(out->excess, isnan(excess) ? INFINITY : excess);
    }
    return tl_job_progress(planner->job, 0);
}

static void accept(tl_planner *planner, const trial *chosen)
{
    planner->time_step = chosen->step;
    planner->cost = chosen->cost;
    planner->worth_improving = chosen->worth_improving;
    memcpy(planner->errors, planner->trial_errors, planner->count * sizeof *planner->errors);
}

static double longest_step(const tl_planner *planner)
{
    const tl_case *sim = planner->job->sim;
    const double step = fmin(tl_case_time_scale(sim) / 2, sim->duration / 100);
    if (sim->scheme != TL_SCHEME_EXPLICIT)
        return step;
    const double delay = tl_line_front_delay(&sim->line, tl_line_end(&sim->line));
    const size_t pieces = sim->line.item_count + sim->probe_count;
    return fmin(step, delay / (double)(pieces * (TL_LEAST_EXPLICIT_CELLS + 1)));
}

/* The step at which the error would just meet the goal, by the order that two trials show. */
static double aim(const trial *last, const trial *earlier, double usual_order)
{
    double order = usual_order;
    if (earlier->step > 0 && fabs(log(earlier->step / last->step)) > 0.4)
        order = log(earlier->excess / last->excess) / log(earlier->step / last->step);
    const double factor = pow(0.9 / last->excess, 1 / tl_clamp(order, 0.6, 4));
    return last->step * tl_clamp(factor, 1.0 / 6, last->excess > 1 ? 0.93 : 3);
}

/* The error is not monotonic in the step, so only a step that was itself tried is accepted. */
tl_status tl_search_steps(tl_planner *planner, double most_cost)
{
    enum { MOST_TRIALS = 60, MOST_IMPROVEMENTS = 3 };
    const bool smooth = tl_waveform_is_smooth(&planner->measure.waveform);
    const double time_scale = tl_case_time_scale(planner->job->sim),
                 longest = longest_step(planner);
    double step = fmin(longest, time_scale / (smooth ? 8 : 16)), too_long = longest / 0.95;
    trial last = {0};
    planner->time_step = 0;
    for (int trials = 0, improvements = 0; trials < MOST_TRIALS && step > 1e-8 * longest;
         trials++) {
        const trial earlier = last;
        TL_TRY(try_step(planner, tl_grid_best_step(planner->measure.spec, step), &last));
        if (last.excess > 1 && last.cost * last.excess > most_cost) {
            planner->hopeless_cost = last.cost * pow(last.excess, smooth ? 1 : 2);
            break;
        }
        if (last.excess > 1)
            too_long = last.step;
        else if (last.step > planner->time_step)
            accept(planner, &last);
        step = fmin(aim(&last, &earlier, smooth ? 2.3 : 1), 0.95 * too_long);
        if (planner->time_step > 0 && (step < 1.1 * planner->time_step || !last.worth_improving ||
                                       improvements++ == MOST_IMPROVEMENTS))
            break;
    }
    return TL_OK;
}

tl_status tl_settle_for_step(tl_planner *planner, double step)
{
    trial only;
    TL_TRY(try_step(planner, step, &only));
    accept(planner, &only);
    return TL_OK;
}
