/* A fit from start to end: pose, search, judge, confirm. */
#include "models/constants.h"
#include "solver/inverse/fit/verdict.h"
#include "solver/job.h"
#include "solver/ports/ports.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    tl_fit fit; /* first, so that the caller's pointer leads back here */
    tl_arena arena;
} owned_fit;

/* One way to read the data, and what came of it. */
typedef struct {
    tl_values values;
    tl_target target;
    tl_problem problem;
    tl_solver_state state;
    tl_search_result found;
} attempt;

typedef struct {
    const tl_case *sim;
    const tl_data *data;
    const tl_fit_options *options;
    owned_fit *owned;
    tl_arena scratch;
    tl_error *err;
} fitter;

void tl_fit_free(tl_fit *fit)
{
    if (fit)
        tl_arena_release(&((owned_fit *)fit)->arena);
    free(fit);
}

tl_status tl_window_of(const tl_data *data, const tl_fit_options *options, const double *axis,
                       size_t count, size_t *first, size_t *kept, tl_error *err)
{
    const char *unit = data->trace_count > 0 ? "s" : "Hz";
    size_t end = count;
    *first = 0;
    while (options->is_windowed && *first < end && !(axis[*first] >= options->from))
        ++*first;
    while (options->is_windowed && end > *first && !(axis[end - 1] <= options->to))
        end--;
    *kept = end - *first;
    if (*kept < 2)
        return tl_fail(err, TL_EINVAL,
                       "%s: expected two or more points to fit; the data run from %s to %s",
                       data->path, tl_format_quantity(axis[0], unit).text,
                       tl_format_quantity(axis[count - 1], unit).text);
    return TL_OK;
}

static tl_status list_unknowns(const fitter *f, attempt *a, tl_point *start)
{
    const tl_case *sim = f->sim;
    tl_problem *problem = &a->problem;
    for (size_t k = 0; k < sim->parameter_count; k++) {
        const tl_parameter *parameter = &sim->parameters[k];
        if (isfinite(parameter->min) != isfinite(parameter->max))
            tl_warn(&f->owned->fit.warnings,
                    "%s:%zu: %.80s: it has only one bound, so it is not fitted", sim->file,
                    parameter->line, parameter->name);
        if (!isfinite(parameter->max - parameter->min) || parameter->min == parameter->max)
            continue;
        if (problem->count + 1 == TL_MOST_UNKNOWNS)
            return tl_fail(f->err, TL_EINVAL, "%s:%zu: expected at most %d parameters with bounds",
                           sim->file, parameter->line, TL_MOST_UNKNOWNS - 1);
        problem->unknowns[problem->count] = (tl_unknown){parameter->min, parameter->max, k};
        start->at[problem->count] =
            tl_unknown_place(&problem->unknowns[problem->count], parameter->value);
        problem->count++;
    }
    if (f->options->instrument[TL_OFFSET]) {
        const double center = a->target.offset_center, reach = a->target.offset_reach;
        problem->unknowns[problem->count] =
            (tl_unknown){center - reach, center + reach, sim->parameter_count};
        start->at[problem->count] = tl_unknown_place(&problem->unknowns[problem->count], center);
        problem->count++;
    }
    if (problem->count == 0)
        return tl_fail(
            f->err, TL_EINVAL,
            "%s: nothing to fit; expected parameters such as NAME: {value: 1 m, min: 0.5 m, "
            "max: 2 m}",
            sim->file);
    const size_t values = tl_data_level(&a->target)->count;
    if (values <= problem->count + problem->fits_gain + problem->fits_baseline)
        return tl_fail(f->err, TL_EINVAL, "%s: %zu values are too few for so many parameters",
                       f->data->path, values);
    return TL_OK;
}

/* Unless the residual is noise, the weights are first taken from a fit to the bottom of the band,
 * where a model is most likely to hold. */
static tl_status reweigh(fitter *f, attempt *a)
{
    enum { PASSES = 2 };
    const double bottom_share = 0.3;
    const tl_level *data = tl_data_level(&a->target), *bottom = data;
    double *residual = TL_NEW(&f->scratch, double, data->count);
    if (!residual)
        return tl_out_of_memory(f->err);
    if (tl_residual_is_noise(&a->target, residual,
                             tl_residual_at(&a->state, data, a->found.best.at, residual)))
        return TL_OK;
    while (bottom > a->target.levels && bottom->share > bottom_share)
        bottom--;
    bool is_uneven = true;
    if (!tl_weigh_network(&a->target, residual, &f->scratch, &is_uneven))
        return tl_out_of_memory(f->err);
    if (!is_uneven)
        return TL_OK;
    tl_descend(&a->state, bottom, 1e-4, &a->found.best);
    for (int pass = 0; pass < PASSES; pass++) {
        tl_residual_at(&a->state, data, a->found.best.at, residual);
        if (!tl_weigh_network(&a->target, residual, &f->scratch, &is_uneven))
            return tl_out_of_memory(f->err);
        tl_descend(&a->state, data, pass + 1 < PASSES ? 1e-2 : 1e-4, &a->found.best);
    }
    if (isfinite(a->found.rival.misfit))
        tl_descend(&a->state, data, 1e-4, &a->found.rival);
    return a->state.lacks_memory ? tl_out_of_memory(f->err) : TL_OK;
}

static tl_status try_reading(fitter *f, tl_values values, attempt *a)
{
    const tl_fit_options *options = f->options;
    a->values = values;
    TL_TRY(f->data->trace_count > 0
               ? tl_trace_target(f->sim, f->data, options, values, &f->scratch, &a->target, f->err)
               : tl_network_target(f->sim, f->data, options, &f->scratch, &a->target, f->err));
    a->problem = (tl_problem){
        .target = &a->target,
        .fits_gain = options->instrument[TL_GAIN] || values == TL_VALUES_COUNTS,
        .fits_baseline = options->instrument[TL_BASELINE] || values == TL_VALUES_COUNTS};
    a->state = (tl_solver_state){.problem = &a->problem, .threads = tl_threads_for(&options->run)};
    tl_point start = {0};
    TL_TRY(list_unknowns(f, a, &start));
    TL_TRY(tl_search(&a->state, &start, &options->run, &a->found, f->err));
    if (!a->target.is_network)
        return TL_OK;
    return tl_try_aliases(&a->state, &a->found) ? reweigh(f, a) : tl_out_of_memory(f->err);
}

/* Fill in the curves and the rms. *model is the best point's, before the gain and baseline. */
static bool keep_curves(fitter *f, attempt *a, double **model)
{
    tl_fit *fit = &f->owned->fit;
    tl_arena *arena = &f->owned->arena;
    const tl_target *target = &a->target;
    const tl_level *data = tl_data_level(target);
    const size_t each = data->count / target->curve_count;
    double *axis = TL_NEW(arena, double, data->points + 2 * data->count);
    tl_curve *curves = TL_NEW(arena, tl_curve, target->curve_count);
    *model = TL_NEW(&f->scratch, double, data->count);
    if (!axis || !curves || !*model || !tl_model_at(&a->state, data, a->found.best.at, *model))
        return false;
    double *measured = axis + data->points, *fitted = measured + data->count;
    tl_residual_at(&a->state, data, a->found.best.at, fitted);
    for (size_t k = 0; k < data->count; k++) {
        fitted[k] /= tl_weight_at(data, k);
        fit->rms += fitted[k] * fitted[k] / (double)(data->points * target->curve_count);
    }
    fit->rms = sqrt(fit->rms);
    fit->noise =
        fmin(sqrt((target->is_network ? 2 : 1) * tl_residual_noise(target, fitted)), fit->rms);
    for (size_t k = data->points; data->weights && data->weights[2 * --k] < data->weights[0] / 2;)
        fit->discounted_from = data->axis[k];
    memcpy(axis, data->axis, data->points * sizeof *axis);
    memcpy(measured, data->measured, data->count * sizeof *measured);
    for (size_t k = 0; k < data->count; k++)
        fitted[k] += measured[k];
    fit->curves = curves;
    for (size_t c = 0; c < target->curve_count; c++) {
        curves[fit->curve_count++] =
            (tl_curve){tl_arena_text(arena, target->names[c]), data->points, axis,
                       measured + c * each, fitted + c * each};
        if (!curves[c].name)
            return false;
    }
    return true;
}

static tl_status confirm(fitter *f, const attempt *a, const tl_candidate *candidate,
                         const double *model)
{
    tl_fit *fit = &f->owned->fit;
    const tl_level *data = tl_data_level(&a->target);
    const tl_run_options *given = &f->options->run;
    const tl_run_options options = {.threads = given->threads,
                                    .kernel = given->kernel,
                                    .progress = given->progress,
                                    .progress_context = given->progress_context};
    double *marched = TL_NEW(&f->scratch, double, data->count), difference = NAN, sum = 0;
    if (!marched)
        return tl_out_of_memory(f->err);
    const tl_status status =
        a->target.march(&a->target, candidate, &options, model, marched, &difference, f->err);
    if (status == TL_ECANCELLED)
        return status;
    if (status != TL_OK) { /* the fit is worth keeping all the same */
        tl_warn(&fit->warnings, "the FDTD could not confirm the fit: %s", f->err->message);
        return TL_OK;
    }
    for (size_t k = 0; k < data->count; k++)
        sum += pow(fit->instrument[TL_GAIN].value * marched[k] +
                       fit->instrument[TL_BASELINE].value - data->measured[k],
                   2);
    fit->fdtd_rms = sqrt(sum / (double)(data->points * a->target.curve_count));
    fit->fdtd_difference = difference;
    fit->is_confirmed = difference <= 2 * f->sim->tolerance;
    if (!fit->is_confirmed)
        tl_warn(&fit->warnings,
                "the FDTD does not confirm the fit: it differs by %.2g, and the tolerance is %g",
                difference, f->sim->tolerance);
    return TL_OK;
}

/* The fitted case has its own warnings, and its models their ranges. */
static tl_status warn_of_case(fitter *f, const attempt *a, const tl_candidate *candidate)
{
    const tl_level *data = tl_data_level(&a->target);
    tl_warnings *warnings = &f->owned->fit.warnings;
    tl_case *sim;
    TL_TRY(f->sim->vary(f->sim, &(tl_variation){.values = candidate->values}, &sim, f->err));
    if (a->target.is_network)
        tl_warn_of_ranges(sim, data->axis[0], data->axis[data->points - 1], warnings);
    else
        tl_warn_of_ranges(sim, INFINITY, 0.2 / tl_case_time_scale(sim), warnings);
    tl_case_free(sim);
    return TL_OK;
}

static tl_status conclude(fitter *f, attempt *a)
{
    tl_fit *fit = &f->owned->fit;
    fit->is_network = a->target.is_network;
    fit->values = a->values;
    fit->instrument_fitted[TL_OFFSET] = f->options->instrument[TL_OFFSET];
    fit->instrument_fitted[TL_GAIN] = a->problem.fits_gain;
    fit->instrument_fitted[TL_BASELINE] = a->problem.fits_baseline;
    double *model, *values = TL_NEW(&f->scratch, double, f->sim->parameter_count);
    if (!values || !keep_curves(f, a, &model) ||
        !tl_judge_fit(&a->state, &a->found, &f->owned->arena, fit))
        return tl_out_of_memory(f->err);
    fit->starts = a->found.starts;
    fit->evaluations = a->state.evaluations;
    const tl_candidate candidate =
        tl_candidate_at(&a->problem, a->found.best.at, a->state.threads, values);
    TL_TRY(warn_of_case(f, a, &candidate));
    return f->options->skips_confirmation ? TL_OK : confirm(f, a, &candidate, model);
}

/* A column that does not say what it holds is fitted both ways, unless it is plainly no reflection.
 */
static tl_status fit_data(fitter *f)
{
    const tl_trace *trace = f->data->trace_count > 0 ? tl_first_fitted_trace(f->data) : NULL;
    const tl_values stated = f->options->values || !trace ? f->options->values : trace->kind;
    attempt *a = TL_NEW(&f->scratch, attempt, 2);
    f->owned->fit.path = tl_arena_text(&f->owned->arena, f->data->path);
    const tl_data *thru = f->options->thru;
    f->owned->fit.thru_path = thru ? tl_arena_text(&f->owned->arena, thru->path) : NULL;
    for (size_t k = 0; thru && k < thru->warnings.count; k++)
        tl_warn(&f->owned->fit.warnings, "%s", thru->warnings.items[k].message);
    if (!a || !f->owned->fit.path || (thru && !f->owned->fit.thru_path))
        return tl_out_of_memory(f->err);
    TL_TRY(try_reading(f, stated || !trace ? stated : TL_VALUES_VOLTAGE, a));
    if (stated || !trace || f->options->probe || tl_peak(trace->value, trace->count, 1) > 1.25)
        return conclude(f, a);
    TL_TRY(try_reading(f, TL_VALUES_REFLECTION, a + 1));
    return conclude(f, a + (a[1].found.best.misfit < 0.9 * a->found.best.misfit));
}

tl_status tl_fit_case(const tl_case *sim, const tl_data *data, const tl_fit_options *options,
                      tl_fit **out, tl_error *err)
{
    *out = NULL;
    TL_TRY(tl_case_require_linear(sim, "a fit", err));
    TL_TRY(tl_check_run_options(&options->run, err));
    fitter f = {sim, data, options, calloc(1, sizeof *f.owned), .err = err};
    if (!f.owned)
        return tl_out_of_memory(err);
    tl_fit *fit = &f.owned->fit;
    fit->warnings = data->warnings;
    fit->discounted_from = fit->fdtd_difference = fit->fdtd_rms = NAN;
    const tl_status status = fit_data(&f);
    tl_arena_release(&f.scratch);
    if (status == TL_OK)
        *out = fit;
    else
        tl_fit_free(fit);
    return status;
}
