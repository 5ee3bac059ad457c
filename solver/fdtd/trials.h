/* Marches on ever finer grids, each compared with the one before. This serves where the error has
 * no closed form. */
#ifndef TL_SOLVER_FDTD_TRIALS_H
#define TL_SOLVER_FDTD_TRIALS_H

#include "solver/job.h"

typedef struct {
    tl_job job;     /**< to march in; it has records of its own */
    bool passes_on; /**< the next march's frames and progress go to the caller */
    /** No grid can follow a jump. With this set, the values beside one are left out. */
    bool may_jump;
    size_t stride; /**< of the fine values that are compared */

    tl_run_options options;
    tl_arena arena;
    size_t frame_stride, *first_points; /**< of each line in a kept frame, and their count */
    size_t frames_seen, frames_kept;
    double *values, *scales, *fields;
    size_t value_count; /**< that the march before made */
    double field_changes[TL_KINDS], field_peaks[TL_KINDS];
    double frame_changes[TL_KINDS][3]; /**< of this frame, and the two before */
} tl_trials;

/** Only the samples are compared, unless every_value. Returns false when out of memory; call
 *  tl_trials_release() either way. */
bool tl_trials_init(tl_trials *trials, const tl_job *job, bool every_value);

/** The largest change since the march before, in the tolerance's measure, as far as both came.
 * count is that of this one's fine values, and time_step [s] matters only with jumps. *at_jumps is
 * the largest that was left out of the samples. */
double tl_trials_change(tl_trials *trials, size_t count, double time_step, double *at_jumps);

/** The error of the last march, from its change and the one before. */
double tl_trials_error(double change, double earlier_change);

void tl_trials_release(tl_trials *trials);

#endif
