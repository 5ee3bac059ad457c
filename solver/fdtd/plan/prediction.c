/* What a grid or a fit would get wrong, and what that is measured against. */
#include "solver/fdtd/plan/parts.h"

#include "models/constants.h"
#include "solver/fdtd/grid/cone.h"

#include <string.h>

/* A prediction is raised by a margin to make the estimate, which must come within a share of the
 * tolerance. The rest is for peaks that the samples miss. */
static const double true_margin = 1.25, scaled_margin = 1.6, tolerance_share = 0.85;

/* Transforming to time is never worth more memory than this. */
static const double most_bytes = 1e8;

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

double tl_march_cost(const tl_planner *planner, const tl_grid *grid)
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
 * by a true prediction, made at about affordable_step [s] unless an earlier one is near enough.
 * The factor tends to grow as the step shrinks, so one from a much shorter step would flatter. */
static bool calibrate(tl_planner *planner, double trial_step, double affordable_step,
                      double *errors)
{
    const tl_measure *measure = &planner->measure;
    const bool renew = 2 * affordable_step < planner->calibrated_step ||
                       1.3 * planner->calibrated_step < trial_step;
    if (renew || !planner->calibrated_bounds_known) {
        const double step =
            renew ? tl_grid_best_step(measure->spec, affordable_step) : planner->calibrated_step;
        tl_grid grid = {0};
        const bool done =
            step > 0 && tl_grid_build(measure->spec, step, &grid) &&
            (!renew || measure_truly(planner, &grid)) &&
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

bool tl_predict_grid(tl_planner *planner, const tl_grid *grid, double *cost)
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
        overreach =
            fmax(overreach, needs.cost / fmax(TL_FREE_COST, tl_march_cost(planner, grid) / 4));
    else if (!calibrated) /* a great many pieces make it dearer than a march on a finer grid */
        overreach = fmax(overreach, needs.cost / fmax(fmax(10 * TL_FREE_COST, needs.rough_cost),
                                                      2 * tl_march_cost(planner, grid)));
    if (overreach > 1) {
        *cost = needs.rough_cost / 10; /* the bound leaves more to gain than a true prediction */
        return tl_measure_roughly(measure, grid, TL_MEASURE_ERROR, errors) &&
               (!calibrated ||
                calibrate(planner, grid->time_step, overreach * grid->time_step, errors));
    }
    *cost = needs.cost;
    if (!measure_truly(planner, grid))
        return false;
    for (size_t r = 0; r < planner->count; r++)
        errors[r] = true_margin * planner->calibrated_errors[r];
    return true;
}

size_t tl_judged_count(const tl_planner *planner)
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
    for (size_t r = 0; r < tl_judged_count(planner); r++)
        estimate = fmax(estimate, planner->errors[r] / planner->scales[r]);
    return estimate + source_jump(planner);
}

/* A jump spoils the values next to it at any step, so there is no use in doing far better. */
double tl_planner_goal(const tl_planner *planner)
{
    const double tolerance = planner->measure.spec->tolerance, jump = source_jump(planner);
    if (jump < tolerance / 2)
        return tolerance_share * (tolerance - jump);
    return fmax(tolerance / 2, jump / 100);
}

bool tl_predict_fit(tl_planner *planner)
{
    const tl_measure *measure = &planner->measure;
    tl_grid grid = {0};
    bool done = tl_grid_build(measure->spec, tl_case_time_scale(measure->spec->sim) / 16, &grid) &&
                (planner->scales_known || find_scales(planner, &grid));
    if (done) {
        const tl_measure_needs needs = tl_measure_peaks_needs(measure, &grid, TL_MEASURE_FIT_ERROR);
        const bool truly =
            needs.bytes <= most_bytes && needs.cost <= fmax(fmax(TL_FREE_COST, needs.rough_cost),
                                                            tl_march_cost(planner, &grid) / 2);
        done = (truly ? tl_measure_peaks : tl_measure_roughly)(measure, &grid, TL_MEASURE_FIT_ERROR,
                                                               planner->trial_errors);
    }
    tl_grid_release(&grid);
    planner->fit_error = 0;
    for (size_t r = 0; r < tl_judged_count(planner); r++)
        planner->fit_error =
            fmax(planner->fit_error, planner->trial_errors[r] / planner->scales[r]);
    return done;
}
