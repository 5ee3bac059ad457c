/* A run from start to end: solve, check, analyse. */
#include "models/constants.h"
#include "solver/analysis/figures.h"
#include "solver/fdtd/fdtd.h"
#include "solver/spectral/propagator.h"
#include "solver/spectral/survey.h"

static void warn_if_inaccurate(const tl_job *job)
{
    const tl_run_info *info = &job->result->info;
    if (!(info->error_estimate > info->tolerance))
        return;
    const char *cause = "a record jumps, as the current does where an ideal source puts a corner "
                        "across a capacitor, or is too weak to resolve";
    if (tl_waveform_jump(&job->sim->source.waveform) > info->tolerance / 4)
        cause = "the source jumps, and no solver can follow a jump; give each edge a rise, and put "
                "the center late enough for the waveform to start from zero";
    else if (info->method == TL_FDTD && job->sim->time_step > 0)
        cause = "time_step is too long for it; leave time_step out to have one chosen";
    else if (job->sim->first_nonlinear)
        cause =
            "a finer grid would take too long, since a clamp or a switch makes edges or ringing "
            "far faster than the duration; shorten that, or give the part a capacitance";
    else if (info->error_estimate < 1e-7)
        cause = "rounding errors are larger";
    else if (info->method == TL_FDTD && !tl_waveform_is_smooth(&job->sim->source.waveform))
        cause =
            "the error falls too slowly at the source's corners, where a record may even jump, as "
            "an ideal source's current into a capacitor does; round them, or try the FFT method";
    tl_result_warn(job->result, "the tolerance of %g is not met (estimated error %.2g of peak): %s",
                   info->tolerance, info->error_estimate, cause);
}

static tl_status check_finite(const tl_job *job)
{
    const tl_result *result = job->result;
    for (size_t r = 0; r < TL_KINDS * result->probe_count; r++)
        if (!isfinite(tl_peak(result->records[r], result->sampling.fine_count, 1)))
            return tl_fail(
                job->err, TL_EACCURACY,
                "%s: the record of probe '%s' is not finite; the case's values span more "
                "than double precision holds",
                job->sim->file, result->probes[r / TL_KINDS].name);
    return TL_OK;
}

static void warn_if_silent(const tl_job *job)
{
    double peaks[TL_KINDS] = {0};
    tl_job_raise_to_records(job, peaks);
    if (peaks[TL_VOLTAGE] < job->result->silence[TL_VOLTAGE] &&
        peaks[TL_CURRENT] < job->result->silence[TL_CURRENT])
        tl_result_warn(job->result, "no probe sees even 1e-6 of the source within the duration, %s",
                       tl_format_quantity(job->sim->duration, "s").text);
}

static void warn_if_aliased(const tl_job *job)
{
    const double carrier = job->sim->source.waveform.carrier, step = job->result->info.sample_step;
    if (carrier * step >= 0.5)
        tl_result_warn(job->result,
                       "the samples are %s apart, too far for the carrier of %s, so they trace a "
                       "false, slower wave; ask for more samples",
                       tl_format_quantity(step, "s").text, tl_format_quantity(carrier, "Hz").text);
}

/* A model is out of its range if much of the source's amplitude spectrum lies above it, or most of
 * it below: every pulse has some near DC, where a line matters least. */
static tl_status warn_if_out_of_range(const tl_job *job)
{
    enum { MOST_WARNINGS = 4 };
    const double most_above = 0.03, most_below = 0.5;
    tl_source_bins bins;
    if (job->sim->validities && !tl_source_bins_find(job->sim, 1e-2, &bins))
        return tl_out_of_memory(job->err);
    int warnings = 0;
    for (const tl_validity *limit = job->sim->validities; limit && warnings < MOST_WARNINGS;
         limit = limit->next) {
        double above = 0, below = 0;
        for (size_t k = 0; k < bins.count; k++) {
            const double frequency = cimag(bins.s[k]) / (2 * M_PI);
            above += frequency > limit->to ? bins.shares[k] : 0;
            below += frequency < limit->from ? bins.shares[k] : 0;
        }
        const bool high = above > most_above;
        if (!high && below <= most_below)
            continue;
        tl_result_warn(job->result, "%s: about %.0f %% of the source's spectrum is %s %s, where %s",
                       limit->where, 100 * (high ? above : below), high ? "above" : "below",
                       tl_format_quantity(high ? limit->to : limit->from, "Hz").text, limit->why);
        warnings++;
    }
    return TL_OK;
}

static tl_status solve(const tl_job *job)
{
    TL_TRY(tl_job_check_memory(job));
    TL_TRY(warn_if_out_of_range(job));
    warn_if_aliased(job);
    TL_TRY(job->options->method == TL_FFT ? tl_propagate(job) : tl_fdtd_solve(job));
    warn_if_inaccurate(job);
    if (job->options->dry_run)
        return TL_OK;
    TL_TRY(check_finite(job));
    warn_if_silent(job);
    TL_TRY(tl_find_figures(job));
    job->result->scales =
        TL_NEW(&job->result->arena, double, (TL_KINDS * job->result->probe_count));
    if (!job->result->scales)
        return tl_out_of_memory(job->err);
    tl_job_record_scales(job, job->result->scales);
    tl_result_keep_samples(job->result);
    return TL_OK;
}

tl_status tl_run(const tl_case *sim, const tl_run_options *options, tl_result **out, tl_error *err)
{
    *out = NULL;
    const tl_run_options defaults = {0};
    if (!options)
        options = &defaults;
    TL_TRY(tl_check_run_options(options, err));
    if (sim->line_only)
        return tl_fail(err, TL_EINVAL, "%s: expected a case with a source and a load", sim->file);

    tl_checkpoint *checkpoint = options->checkpoint;
    if (checkpoint &&
        (options->method != TL_FDTD || checkpoint->sim != sim || checkpoint->marches > 0))
        return tl_fail(err, TL_EINVAL,
                       "a checkpoint serves one run of its own case, by the FDTD; the FFT has no "
                       "state to save");

    const tl_job job = {.sim = sim,
                        .options = options,
                        .threads = tl_threads_for(options),
                        .result = tl_result_create(sim, options->sink.fields != NULL),
                        .err = err};
    if (!job.result)
        return tl_out_of_memory(err);
    job.result->info.method = options->method;
    if (options->tolerance > 0)
        job.result->info.tolerance = options->tolerance;

    const tl_status status = solve(&job);
    /* Before any march there is no state, but the run can still be resumed. */
    tl_error ignored;
    if (status == TL_ECANCELLED && checkpoint && checkpoint->marches == 0 && !checkpoint->is_ahead)
        checkpoint->save(checkpoint, &(tl_checkpoint_mark){0}, NULL, NULL, &ignored);
    if (status == TL_OK)
        *out = job.result;
    else
        tl_result_free(job.result);
    return status;
}
