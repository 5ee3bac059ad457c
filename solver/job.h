/* What a solver is given, and how it reports to the caller while it works. */
#ifndef TL_SOLVER_JOB_H
#define TL_SOLVER_JOB_H

#include "models/checkpoint.h"
#include "models/result.h"

enum { TL_MOST_THREADS = 256 };

typedef struct tl_job {
    const tl_case *sim;
    const tl_run_options *options;
    int threads; /**< from 1 to TL_MOST_THREADS */
    tl_result *result;
    tl_error *err;
    const struct tl_job *caller; /**< of a trial; otherwise NULL */
} tl_job;

/** The result that the user gets. */
static inline tl_result *tl_job_own_result(const tl_job *job)
{
    return (job->caller ? job->caller : job)->result;
}

tl_status tl_check_run_options(const tl_run_options *options, tl_error *err);

/** From 1 to TL_MOST_THREADS. */
int tl_threads_for(const tl_run_options *options);

/** TL_ENOMEM if the result's forecast is past the limit of memory. */
tl_status tl_job_check_memory(const tl_job *job);

/** Make room for the records, and tell the sink the sizes. */
tl_status tl_job_begin(const tl_job *job);

tl_status tl_job_emit(const tl_job *job, const tl_field_block *block);

/** Returns TL_ECANCELLED if the caller asks to stop. */
tl_status tl_job_progress(const tl_job *job, double fraction);

/** The peak that the tolerance refers to is that of the values written. But when those are so
 *  sparse that they miss the pulse, they miss its error too, and a share of the true peak serves.
 */
double tl_written_peak(double written, double true_peak);

/** What the tolerance measures each fine record against; scales has room for each. */
void tl_job_record_scales(const tl_job *job, double *scales);

/** Raise peaks[TL_VOLTAGE] and peaks[TL_CURRENT] to those of the fine records. */
void tl_job_raise_to_records(const tl_job *job, double *peaks);

#endif
