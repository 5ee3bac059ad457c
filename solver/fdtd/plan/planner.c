#include "solver/fdtd/plan/parts.h"

#include "models/constants.h"

#include <string.h>

/* The most to spend on a step that varies, which shows its worth only by marching: some seconds. */
static const double most_stiff_cost = 2e10;

/* The share of the goal that the fit may take. Another pole costs about a tenth more work and cuts
 * the fit's error threefold, while the grid's work goes as one over its own share. */
static const double fit_share = 0.2;

/* See tl_grid_spec. Implicit cells are dearer, but need no shorter step for being many. The first
 * ratio is usually the best. */
static const double stiff_ratios[] = {TL_USUAL_STIFF_RATIO, 1.5, INFINITY};

bool tl_planner_init(tl_planner *planner, const tl_job *job)
{
    const size_t count = TL_KINDS * (job->sim->probe_count + 1);
    const double tolerance = job->result->info.tolerance;
    *planner = (tl_planner){.job = job,
                            .spec = {job->sim, &job->result->sampling, tolerance,
                                     &planner->fitted.line, stiff_ratios[0], 0},
                            .count = count};
    planner->measure = tl_measure_for(&planner->spec, job->threads);
    if (!tl_fitted_line_init(&planner->fitted, job->sim, tolerance))
        return false;
    tl_fitted_line_refine(&planner->fitted, 3 * tolerance);
    double *values = TL_NEW(&planner->arena, double, 6 * count);
    bool *flags = TL_NEW(&planner->arena, bool, 2 * count);
    if (!values || !flags)
        return false;
    planner->scales = values;
    planner->errors = values + count;
    planner->calibrated_errors = values + 2 * count;
    planner->calibrated_bounds = values + 3 * count;
    planner->trial_errors = values + 4 * count;
    planner->kept_errors = values + 5 * count;
    planner->ever_met = flags;
    planner->exempt = flags + count;
    return true;
}

/* The ladders' own misfits only guess at the error, so they are tightened until it is measured to
 * be small enough. */
static tl_status choose_poles(tl_planner *planner)
{
    tl_fitted_line *fitted = &planner->fitted;
    tl_fitted_line_keep_air_lines(fitted, TL_AIR_LINES);
    for (int round = 0; !fitted->is_exact && round < 8; round++) {
        if (!tl_predict_fit(planner))
            return tl_out_of_memory(planner->job->err);
        const double before = fitted->misfit;
        const double excess = planner->fit_error / (fit_share * tl_planner_goal(planner));
        if (!(excess > 1))
            break;
        tl_fitted_line_refine(fitted, before * tl_clamp(1 / excess, 0.01, 0.7));
        TL_TRY(tl_job_progress(planner->job, 0));
        planner->calibrated_step = 0;
        if (fitted->misfit == before)
            break;
    }
    return TL_OK;
}

/* The fewest air lines whose error, with the fit's, is within twice the fit's share. Without any, a
 * microstrip is a plain line, and its step no longer has to follow light in air. */
static tl_status choose_air_lines(tl_planner *planner)
{
    const double with_all = planner->fit_error;
    for (size_t count = 0; planner->fitted.has_air_lines && count < TL_AIR_LINES; count++) {
        tl_fitted_line_keep_air_lines(&planner->fitted, count);
        planner->calibrated_step = 0;
        if (!tl_predict_fit(planner))
            return tl_out_of_memory(planner->job->err);
        if (planner->fit_error <= 2 * fit_share * tl_planner_goal(planner))
            return TL_OK;
    }
    tl_fitted_line_keep_air_lines(&planner->fitted, TL_AIR_LINES);
    planner->fit_error = with_all;
    return TL_OK;
}

/* Whether another ratio would give the chosen step other schemes. */
static bool changes_schemes(const tl_planner *planner, double stiff_ratio)
{
    tl_grid_spec spec = planner->spec;
    spec.stiff_ratio = stiff_ratio;
    tl_grid chosen = {0}, other = {0};
    const bool changes = tl_grid_build(&planner->spec, planner->time_step, &chosen) &&
                         tl_grid_build(&spec, planner->time_step, &other) &&
                         chosen.explicit_cells != other.explicit_cells;
    tl_grid_release(&chosen);
    tl_grid_release(&other);
    return changes;
}

/* Search again with a ratio, and keep whichever choice is cheaper to march. */
static tl_status try_schemes(tl_planner *planner, double stiff_ratio)
{
    if (!planner->worth_improving || !changes_schemes(planner, stiff_ratio))
        return TL_OK;
    const tl_planner earlier = *planner;
    memcpy(planner->kept_errors, planner->errors, planner->count * sizeof *planner->errors);
    planner->spec.stiff_ratio = stiff_ratio;
    planner->calibrated_step = 0;
    TL_TRY(tl_search_steps(planner, earlier.cost));
    if (planner->time_step == 0 || planner->cost >= earlier.cost) {
        *planner = earlier;
        planner->calibrated_step = 0;
        memcpy(planner->errors, planner->kept_errors, planner->count * sizeof *planner->errors);
    }
    return TL_OK;
}

/* A step that varies is tried only where a fixed one is dear, and is given up once it is no
 * cheaper. */
static tl_status search_or_go_stiff(tl_planner *planner)
{
    const double left = tl_planner_goal(planner) - planner->fit_error;
    const double guess =
        left > tl_planner_goal(planner) / 3 ? tl_stiff_cost_guess(&planner->spec) : INFINITY;
    const double dear = fmax(3 * guess, TL_FREE_COST);
    planner->hopeless_cost = INFINITY;
    TL_TRY(tl_search_steps(planner, dear));
    if (isinf(guess))
        return TL_OK;
    const double fixed_cost = planner->time_step > 0 ? planner->cost : planner->hopeless_cost;
    if (fixed_cost > dear)
        TL_TRY(tl_stiff_choose(planner->job, &planner->spec, planner->scales, left,
                               fmin(fixed_cost / 3, most_stiff_cost), &planner->stiff));
    return planner->stiff.is_met || planner->time_step > 0 ? TL_OK
                                                           : tl_search_steps(planner, INFINITY);
}

static tl_status insist_on_stiff(tl_planner *planner)
{
    const tl_job *job = planner->job;
    TL_TRY(tl_settle_for_step(planner, tl_case_time_scale(job->sim) / 2)); /* for the scales */
    TL_TRY(tl_stiff_choose(
        job, &planner->spec, planner->scales,
        fmax(tl_planner_goal(planner) - planner->fit_error, tl_planner_goal(planner) / 3),
        100 * most_stiff_cost, &planner->stiff));
    if (planner->stiff.is_met)
        return TL_OK;
    return tl_fail(job->err, TL_EACCURACY,
                   "%s:%zu: time_step: one that varies does not meet the tolerance on this line at "
                   "any bearable cost; leave time_step out to have one chosen",
                   job->sim->file, job->sim->time_step_line);
}

tl_status tl_planner_choose(tl_planner *planner)
{
    const tl_case *sim = planner->job->sim;
    TL_TRY(choose_poles(planner));
    TL_TRY(choose_air_lines(planner));
    if (sim->step_varies)
        return insist_on_stiff(planner);
    if (sim->time_step > 0)
        return tl_settle_for_step(planner, sim->time_step);
    memset(planner->ever_met, 0, planner->count * sizeof *planner->ever_met);
    TL_TRY(search_or_go_stiff(planner));
    if (planner->stiff.is_met)
        return TL_OK;
    if (planner->time_step == 0 && planner->measure.spec->tolerance >= 1e-7) {
        for (size_t r = 0; r < planner->count; r++)
            planner->exempt[r] = !planner->ever_met[r];
        TL_TRY(tl_search_steps(planner, INFINITY));
    }
    if (planner->time_step == 0)
        return tl_fail(planner->job->err, TL_EACCURACY,
                       "%s: the tolerance of %g cannot be met at any time step; loosen it, try the "
                       "FFT method, or set grid: {time_step}",
                       sim->file, planner->measure.spec->tolerance);
    for (size_t k = 1; k < TL_COUNT(stiff_ratios); k++)
        TL_TRY(try_schemes(planner, stiff_ratios[k]));
    return TL_OK;
}

void tl_planner_release(tl_planner *planner)
{
    tl_fitted_line_release(&planner->fitted);
    tl_arena_release(&planner->arena);
}
