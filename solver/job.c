#include "solver/job.h"

#include "models/constants.h"
#include "models/limits.h"

#include <omp.h>

tl_status tl_check_run_options(const tl_run_options *options, tl_error *err)
{
    if (options->method != TL_FDTD && options->method != TL_FFT)
        return tl_fail(err, TL_EINVAL, "method is %d; expected TL_FDTD or TL_FFT",
                       (int)options->method);
    if (!(options->tolerance >= 0 && options->tolerance < 1))
        return tl_fail(err, TL_EINVAL, "tolerance is %g; expected a fraction of the peak, below 1",
                       options->tolerance);
    if (options->threads < 0)
        return tl_fail(err, TL_EINVAL, "threads is %d; expected 0 or more", options->threads);
    return TL_OK;
}

int tl_threads_for(const tl_run_options *options)
{
    const int threads = options->threads > 0 ? options->threads : omp_get_max_threads();
    return threads < TL_MOST_THREADS ? threads : TL_MOST_THREADS;
}

tl_status tl_job_check_memory(const tl_job *job)
{
    const double bytes = job->result->info.memory;
    if (bytes <= tl_memory_limit() || job->options->dry_run)
        return TL_OK;
    return tl_fail(job->err, TL_ENOMEM,
                   "%s: the records take %s, past the limit of %s of memory; ask for fewer samples "
                   "or probes",
                   job->sim->file, tl_format_quantity(bytes, "B").text,
                   tl_format_quantity(tl_memory_limit(), "B").text);
}

tl_status tl_job_begin(const tl_job *job)
{
    const tl_sink *sink = &job->options->sink;
    if (!tl_result_allocate_records(job->result))
        return tl_out_of_memory(job->err);
    return sink->begin ? sink->begin(sink->context, job->result, job->err) : TL_OK;
}

tl_status tl_job_emit(const tl_job *job, const tl_field_block *block)
{
    return job->options->sink.fields(job->options->sink.context, block, job->err);
}

tl_status tl_job_progress(const tl_job *job, double fraction)
{
    const tl_run_options *options = job->options;
    if (options->progress && !options->progress(options->progress_context, fraction))
        return tl_fail(job->err, TL_ECANCELLED, "the run was cancelled");
    return TL_OK;
}

double tl_written_peak(double written, double true_peak)
{
    return fmax(written, 0.05 * true_peak);
}

void tl_job_record_scales(const tl_job *job, double *scales)
{
    const tl_result *result = job->result;
    const tl_sampling *sampling = &result->sampling;
    const size_t count = TL_KINDS * result->probe_count;
    for (size_t r = 0; r < count; r++)
        scales[r] =
            tl_written_peak(tl_peak(result->records[r], sampling->samples, sampling->stride),
                            tl_peak(result->records[r], sampling->fine_count, 1));
    tl_result_floor_peaks(result, scales, count);
}

void tl_job_raise_to_records(const tl_job *job, double *peaks)
{
    const tl_result *result = job->result;
    for (size_t r = 0; r < TL_KINDS * result->probe_count; r++)
        peaks[r % TL_KINDS] =
            fmax(peaks[r % TL_KINDS], tl_peak(result->records[r], result->sampling.fine_count, 1));
}
