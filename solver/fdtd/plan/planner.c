#include "solver/fdtd/plan/planner.h"

#include "models/constants.h"
#include "solver/fdtd/grid/cells.h"
#include "solver/fdtd/grid/cone.h"

#include <string.h>

/* A prediction is raised by a margin to make the estimate, which must come within a share of the
 * tolerance. The rest is for peaks that the samples miss. */
static const double true_margin = 1.25, scaled_margin = 1.6, tolerance_share = 0.85;

/* Transforming to time is always worth this cost, in cell updates, and never more memory. */
static const double free_cost = 3e8, most_bytes = 1e8;

/* The most to spend on a step that varies, which shows its worth only by marching: some seconds. */
static const double most_stiff_cost = 2e10;

/* The share of the goal that the fit may take. Another pole costs about a tenth more work and cuts
 * the fit's error threefold, while the grid's work goes as one over its own share. */
static const double fit_share = 0.2;

/* See tl_grid_spec. Implicit cells are dearer, but need no shorter step for being many. The first
 * ratio is usually the best. */
static const double stiff_ratios[] = {8, 1.5, INFINITY};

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

static double *field_scales(const tl_planner *planner)
{
    return planner->scales + planner->count - TL_KINDS;
}

static bool find_scales(tl_planner *planner, const tl_grid *grid)
{
    const tl_measure *measure = &planner->measure;
    const tl_result *result = planner->job->result;
    planner->scales_known = true;
    planner->scales_are_guesses =
        tl_measure_peaks_needs(measure, grid, TL_MEASURE_SIGNAL).bytes > most_bytes;
    if (!(planner->scales_are_guesses ? tl_measure_roughly : tl_measure_peaks)(
            measure, grid, TL_MEASURE_SIGNAL, planner->scales))
        return false;
    tl_result_floor_peaks(result, planner->scales, planner->count - TL_KINDS);
    tl_result_floor_peaks(result, field_scales(planner), TL_KINDS);
    if (!planner->scales_are_guesses)
        memcpy(planner->true_field_peaks, field_scales(planner), sizeof planner->true_field_peaks);
    return true;
}

void tl_planner_adopt_peaks(tl_planner *planner, const double *field_peaks)
{
    double *field = field_scales(planner);
    tl_job_record_scales(planner->job, planner->scales);
    tl_job_raise_to_records(planner->job, planner->true_field_peaks);
    for (size_t kind = 0; kind < TL_KINDS; kind++)
        field[kind] = tl_written_peak(field_peaks[kind], planner->true_field_peaks[kind]);
    tl_result_floor_peaks(planner->job->result, field, TL_KINDS);
}

static double march_cost(const tl_planner *planner, const tl_grid *grid)
{
    const tl_cone cone = tl_cone_of(planner->measure.spec, grid);
    return tl_cone_cost(&cone, grid->steps);
}

static bool measure_truly(tl_planner *planner, const tl_grid *grid)
{
    planner->calibrated_step = grid->time_step;
    planner->calibrated_bounds_known = false;
    return tl_measure_peaks(&planner->measure, grid, TL_MEASURE_ERROR, planner->calibrated_errors);
}

/* The rough bound overstates the error, but by about the same factor at nearby steps. So scale it
 * by a true prediction, made at about affordable_step [s] unless an earlier one is near enough. */
static bool calibrate(tl_planner *planner, double affordable_step, double *errors)
{
    const tl_measure *measure = &planner->measure;
    const bool refine = 2 * affordable_step < planner->calibrated_step;
    if (refine || !planner->calibrated_bounds_known) {
        const double step =
            refine ? tl_grid_best_step(measure->spec, affordable_step) : planner->calibrated_step;
        tl_grid grid = {0};
        const bool done =
            step > 0 && tl_grid_build(measure->spec, step, &grid) &&
            (!refine || measure_truly(planner, &grid)) &&
            tl_measure_roughly(measure, &grid, TL_MEASURE_ERROR, planner->calibrated_bounds);
        tl_grid_release(&grid);
        planner->calibrated_bounds_known = done;
    }
    for (size_t r = 0; r < planner->count; r++)
        if (planner->calibrated_bounds[r] > 0)
            errors[r] *=
                scaled_margin * planner->calibrated_errors[r] / planner->calibrated_bounds[r];
    return planner->calibrated_bounds_known;
}

/* Set trial_errors, and *cost to that of doing so. Returns false when out of memory. */
static bool predict(tl_planner *planner, const tl_grid *grid, double *cost)
{
    const tl_measure *measure = &planner->measure;
    double *errors = planner->trial_errors;
    if (!planner->scales_known && !find_scales(planner, grid))
        return false;

    /* Only with corners do the needs of a true prediction grow as the step shrinks. */
    const tl_measure_needs needs = tl_measure_peaks_needs(measure, grid, TL_MEASURE_ERROR);
    const bool calibrated = planner->calibrated_step > 0;
    double overreach = needs.bytes / most_bytes;
    if (calibrated && !tl_waveform_is_smooth(&measure->waveform))
        overreach = fmax(overreach, needs.cost / fmax(free_cost, march_cost(planner, grid) / 4));
    else if (!calibrated) /* a great many pieces make it dearer than a march on a finer grid */
        overreach =
            fmax(overreach, needs.cost / fmax(10 * free_cost, 2 * march_cost(planner, grid)));
    if (overreach > 1) {
        *cost = free_cost / 10;
        return tl_measure_roughly(measure, grid, TL_MEASURE_ERROR, errors) &&
               (!calibrated || calibrate(planner, overreach * grid->time_step, errors));
    }
    *cost = needs.cost;
    if (!measure_truly(planner, grid))
        return false;
    for (size_t r = 0; r < planner->count; r++)
        errors[r] = true_margin * planner->calibrated_errors[r];
    return true;
}

static size_t judged_count(const tl_planner *planner)
{
    return planner->count - (planner->job->result->sampling.frames > 0 ? 0 : TL_KINDS);
}

static double source_jump(const tl_planner *planner)
{
    return tl_waveform_jump(&planner->job->sim->source.waveform);
}

double tl_planner_estimate(const tl_planner *planner)
{
    if (planner->stiff.is_met)
        return planner->stiff.error + planner->fit_error + source_jump(planner);
    double estimate = 0;
    for (size_t r = 0; r < judged_count(planner); r++)
        estimate = fmax(estimate, planner->errors[r] / planner->scales[r]);
    return estimate + source_jump(planner);
}

/* A jump spoils the values next to it at any step, so there is no use in doing far better. */
static double goal(const tl_planner *planner)
{
    const double tolerance = planner->measure.spec->tolerance, jump = source_jump(planner);
    if (jump < tolerance / 2)
        return tolerance_share * (tolerance - jump);
    return fmax(tolerance / 2, jump / 100);
}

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
                           predict(planner, &grid, &cost);
    *out = (trial){.step = step, .cost = predicted ? march_cost(planner, &grid) : 0};
    out->worth_improving = out->cost > 3 * cost;
    tl_grid_release(&grid);
    if (!predicted)
        return tl_out_of_memory(planner->job->err);
    for (size_t r = 0; r < judged_count(planner); r++) {
        const double excess = planner->trial_errors[r] / planner->scales[r] / goal(planner);
        planner->ever_met[r] |= excess <= 1;
        if (!planner->exempt[r])
            out->excess = fmax(out->excess, isnan(excess) ? INFINITY : excess);
    }
    return tl_job_progress(planner->job, 0);
}

/* The fit's true error over what it may take. Returns false when out of memory. */
static bool measure_fit(tl_planner *planner, double *excess)
{
    const tl_measure *measure = &planner->measure;
    tl_grid grid = {0};
    bool done = tl_grid_build(measure->spec, tl_case_time_scale(measure->spec->sim) / 16, &grid) &&
                (planner->scales_known || find_scales(planner, &grid));
    if (done) {
        const tl_measure_needs needs = tl_measure_peaks_needs(measure, &grid, TL_MEASURE_FIT_ERROR);
        const bool truly = needs.bytes <= most_bytes &&
                           needs.cost <= fmax(free_cost, march_cost(planner, &grid) / 2);
        done = (truly ? tl_measure_peaks : tl_measure_roughly)(measure, &grid, TL_MEASURE_FIT_ERROR,
                                                               planner->trial_errors);
    }
    tl_grid_release(&grid);
    *excess = 0;
    for (size_t r = 0; r < judged_count(planner); r++)
        *excess = fmax(*excess, planner->trial_errors[r] / planner->scales[r]);
    planner->fit_error = *excess;
    *excess /= fit_share * goal(planner);
    return done;
}

/* The ladders' own misfits only guess at the error, so they are tightened until it is measured to
 * be small enough. */
static tl_status choose_poles(tl_planner *planner)
{
    tl_fitted_line *fitted = &planner->fitted;
    tl_fitted_line_keep_air_lines(fitted, TL_AIR_LINES);
    for (int round = 0; !fitted->is_exact && round < 8; round++) {
        double excess;
        if (!measure_fit(planner, &excess))
            return tl_out_of_memory(planner->job->err);
        const double before = fitted->misfit;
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
        double excess;
        tl_fitted_line_keep_air_lines(&planner->fitted, count);
        planner->calibrated_step = 0;
        if (!measure_fit(planner, &excess))
            return tl_out_of_memory(planner->job->err);
        if (excess <= 2)
            return TL_OK;
    }
    tl_fitted_line_keep_air_lines(&planner->fitted, TL_AIR_LINES);
    planner->fit_error = with_all;
    return TL_OK;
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

/* The error is not monotonic in the step, so only a step that was itself tried is accepted. The
 * search gives up once a step that meets the goal is bound to cost more than most_cost to march. */
static tl_status search(tl_planner *planner, double most_cost)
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
    TL_TRY(search(planner, earlier.cost));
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
    const double left = goal(planner) - planner->fit_error;
    const double guess = left > goal(planner) / 3 ? tl_stiff_cost_guess(&planner->spec) : INFINITY;
    const double dear = fmax(3 * guess, free_cost);
    planner->hopeless_cost = INFINITY;
    TL_TRY(search(planner, dear));
    if (isinf(guess))
        return TL_OK;
    const double fixed_cost = planner->time_step > 0 ? planner->cost : planner->hopeless_cost;
    if (fixed_cost > dear)
        TL_TRY(tl_stiff_choose(planner->job, &planner->spec, planner->scales, left,
                               fmin(fixed_cost / 3, most_stiff_cost), &planner->stiff));
    return planner->stiff.is_met || planner->time_step > 0 ? TL_OK : search(planner, INFINITY);
}

static tl_status insist_on_stiff(tl_planner *planner)
{
    const tl_job *job = planner->job;
    trial only; /* which finds the scales */
    TL_TRY(try_step(planner, longest_step(planner), &only));
    TL_TRY(tl_stiff_choose(job, &planner->spec, planner->scales,
                           fmax(goal(planner) - planner->fit_error, goal(planner) / 3),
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
    if (sim->time_step > 0) {
        trial only;
        TL_TRY(try_step(planner, sim->time_step, &only));
        accept(planner, &only);
        return TL_OK;
    }
    memset(planner->ever_met, 0, planner->count * sizeof *planner->ever_met);
    TL_TRY(search_or_go_stiff(planner));
    if (planner->stiff.is_met)
        return TL_OK;
    if (planner->time_step == 0 && planner->measure.spec->tolerance >= 1e-7) {
        for (size_t r = 0; r < planner->count; r++)
            planner->exempt[r] = !planner->ever_met[r];
        TL_TRY(search(planner, INFINITY));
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
