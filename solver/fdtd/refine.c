#include "solver/fdtd/refine.h"

#include "models/constants.h"
#include "solver/fdtd/grid/cells.h"
#include "solver/fdtd/march/march.h"
#include "solver/fdtd/size.h"
#include "solver/fdtd/trials.h"

#include <string.h>

/* An error is judged from two changes, and so from three marches. */
enum { LEAST_LEVELS = 3, MOST_LEVELS = 30 };

/* Shares of the tolerance: for the step, and for the bound on the fits' error. */
static const double step_share = 0.6, fit_share = 0.3;

/* The most that a level is trusted to gain. At a corner, two marches may agree by chance. */
static const double most_gain = 3.5;

/* In updates of an explicit cell: what is spent to sharpen a jump or to time a stop, what is spent
 * without a sign of convergence, and the most with one. */
static const double spare_cost = 1e10, patient_cost = 5e10, most_cost = 1e13;

typedef struct {
    const tl_job *job;
    const tl_kernel *kernel;
    double record_bytes;
    tl_trials trials;
    tl_fitted_line fitted;
    tl_grid_spec spec;
    tl_grid grid;
    tl_cone cone;
    tl_march_report report;
    double changes[MOST_LEVELS], at_jumps;
    size_t level;
} refiner;

static double first_step(const refiner *r)
{
    const tl_case *sim = r->job->sim;
    if (sim->time_step > 0)
        return ldexp(sim->time_step, LEAST_LEVELS - 1);
    double step = fmin(tl_case_time_scale(sim) / 4, sim->duration / 400);
    if (sim->scheme == TL_SCHEME_EXPLICIT)
        step = fmin(step, tl_line_front_delay(&sim->line, tl_line_end(&sim->line)) /
                              (double)(sim->line.item_count + sim->probe_count));
    return r->trials.may_jump ? fmin(step, r->spec.sampling->fine_step) : step;
}

/* The models are fitted anew, up to the grid's highest frequency. */
static tl_status prepare(refiner *r, double step)
{
    const tl_case *sim = r->job->sim;
    tl_fitted_line_release(&r->fitted);
    tl_grid_release(&r->grid);
    if (!tl_fitted_line_init(&r->fitted, sim, r->spec.tolerance) ||
        !tl_fitted_line_expect_jumps(&r->fitted, 2 / step))
        return tl_out_of_memory(r->job->err);
    tl_fitted_line_refine(&r->fitted, fit_share * r->spec.tolerance);
    step = sim->time_step > 0 ? step : tl_grid_best_step(&r->spec, step);
    if (step == 0 || !tl_grid_build(&r->spec, step, &r->grid))
        return tl_out_of_memory(r->job->err);
    r->cone = tl_cone_of(&r->spec, &r->grid);
    return TL_OK;
}

static tl_status march(refiner *r, bool passes_on)
{
    TL_TRY(tl_check_march_size(r->job, &r->grid, &r->cone, r->record_bytes));
    if (!r->job->options->checkpoint) /* with one, only a march may be cancelled, to save it */
        TL_TRY(tl_job_progress(r->job, 0));
    r->trials.passes_on = passes_on;
    TL_TRY(tl_march(&r->trials.job, &r->fitted.line, &r->grid, &r->cone, r->kernel, &r->report));
    r->job->result->info.cell_updates += r->report.cell_updates;
    return TL_OK;
}

/* A peak behind a jump converges slowly, and is held only to ten times the tolerance. */
static double take_peaks(const refiner *r)
{
    const tl_result *trial = r->trials.job.result;
    double change = 0;
    for (size_t p = 0; p < trial->probe_count; p++) {
        tl_probe_result *kept = &r->job->result->probes[p];
        const double size = fabs(trial->probes[p].peak_voltage);
        change = fmax(change, fabs(size - fabs(kept->peak_voltage)) /
                                  fmax(size, r->trials.scales[TL_KINDS * p + TL_VOLTAGE]));
        kept->peak_voltage = trial->probes[p].peak_voltage;
        kept->peak_time = trial->probes[p].peak_time;
    }
    return change / 10;
}

static double error_of(const refiner *r)
{
    const double earlier = r->changes[r->level - 1];
    return fmax(tl_trials_error(r->changes[r->level], earlier), earlier / most_gain);
}

/* Each level costs up to four times the one before. */
static bool is_enough(const refiner *r, double goal)
{
    if (r->level + 1 < LEAST_LEVELS)
        return false;
    if (r->job->sim->time_step > 0 || r->level + 1 == MOST_LEVELS)
        return true;
    const double next_cost = 4 * tl_cone_cost(&r->cone, r->grid.steps), error = error_of(r);
    if (*r->report.stop.message)
        return error <= goal || next_cost > spare_cost;
    /* A jump is to touch one value at most, and none where that is cheap. */
    const bool is_sharp = 20 * r->grid.time_step <= r->spec.sampling->fine_step;
    if (error <= goal)
        return r->at_jumps <= goal || next_cost > (is_sharp ? spare_cost : patient_cost);
    const double gain = r->changes[r->level - 2] / r->changes[r->level]; /* of two levels */
    const double levels_left = 2 * log(error / goal) / log(fmax(gain, 4));
    return next_cost > patient_cost &&
           (gain < 2 || next_cost * pow(4, levels_left - 1) > most_cost);
}

static tl_status refine(refiner *r)
{
    const double goal = step_share * r->spec.tolerance;
    for (double step = first_step(r);; step = r->grid.time_step / 2, r->level++) {
        TL_TRY(prepare(r, step));
        const bool may_be_last =
            r->level + 1 >= LEAST_LEVELS && r->changes[r->level - 1] <= most_gain * goal;
        TL_TRY(march(r, may_be_last));
        r->changes[r->level] =
            tl_trials_change(&r->trials, r->report.values, r->grid.time_step, &r->at_jumps);
        r->changes[r->level] = fmax(r->changes[r->level], take_peaks(r));
        if (is_enough(r, goal))
            return may_be_last || r->spec.sampling->frames == 0 ? TL_OK : march(r, true);
    }
}

static tl_status hand_over(refiner *r)
{
    const tl_job *job = r->job;
    tl_result *result = job->result;
    const size_t values = r->report.values;
    for (size_t k = 0; k < TL_KINDS * result->channel_count; k++) {
        memcpy(result->records[k], r->trials.job.result->records[k], values * sizeof(double));
        for (size_t n = values; n < result->sampling.fine_count; n++)
            result->records[k][n] = NAN;
    }
    result->info.error_estimate =
        error_of(r) + r->fitted.misfit + tl_waveform_jump(&job->sim->source.waveform);
    if (*r->report.stray.message)
        tl_result_warn(result, "%s", r->report.stray.message);
    if (r->at_jumps > r->spec.tolerance && job->sim->last_switching > 0)
        tl_result_warn(result,
                       "a switch makes a jump, or an edge that is sharper than %s. No grid can "
                       "follow that, so the few samples on it may miss the tolerance",
                       tl_format_quantity(10 * r->grid.time_step, "s").text);
    if (!*r->report.stop.message)
        return TL_OK;
    *job->err = r->report.stop;
    tl_result_keep_samples(result);
    if (job->options->sink.stopped)
        job->options->sink.stopped(job->options->sink.context, result, job->err);
    return TL_EACCURACY;
}

static tl_status solve(refiner *r)
{
    const tl_job *job = r->job;
    TL_TRY(prepare(r, ldexp(first_step(r), 1 - LEAST_LEVELS)));
    tl_describe_march(job, &r->grid, &r->fitted, r->kernel, r->record_bytes);
    if (job->options->dry_run) {
        job->result->info.cell_updates = round(tl_cone_updates(&r->cone));
        if (job->sim->time_step == 0)
            tl_result_warn(job->result, "this is the coarsest grid that may serve; with nonlinear "
                                        "parts, only marching shows how fine it must be");
        return TL_OK;
    }
    TL_TRY(tl_check_march_size(job, &r->grid, &r->cone, r->record_bytes));
    TL_TRY(tl_job_begin(job));
    TL_TRY(refine(r));
    tl_describe_march(job, &r->grid, &r->fitted, r->kernel, r->record_bytes);
    return hand_over(r);
}

tl_status tl_refine_until_met(const tl_job *job, const tl_kernel *kernel)
{
    const tl_case *sim = job->sim;
    const tl_run_info *info = &job->result->info;
    refiner r = {.job = job, .kernel = kernel, .record_bytes = 3 * info->memory};
    r.spec = (tl_grid_spec){
        sim, &job->result->sampling, info->tolerance, &r.fitted.line, TL_USUAL_STIFF_RATIO, 0};
    const bool ready = tl_trials_init(&r.trials, job, true);
    r.trials.may_jump =
        sim->last_switching > 0 || tl_waveform_jump(&sim->source.waveform) > info->tolerance / 4;
    const tl_status status = ready ? solve(&r) : tl_out_of_memory(job->err);
    tl_trials_release(&r.trials);
    tl_fitted_line_release(&r.fitted);
    tl_grid_release(&r.grid);
    return status;
}
