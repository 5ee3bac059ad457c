#include "solver/fdtd/trials.h"

#include "models/constants.h"

/* Of each line's snapshots, at most about this many frames and points are compared. */
enum { MOST_FRAMES = 400, MOST_POINTS = 200 };

/* Values of one record, or along one line, and those of the march before. */
typedef struct {
    const double *now, *before;
    size_t count, stride; /* the stride is that of now */
} row;

static double value_at(const row *r, size_t k)
{
    return r->now[tl_min_size(k, r->count - 1) * r->stride];
}

static double change_at(const row *r, size_t k)
{
    const double change = k < r->count ? fabs(value_at(r, k) - r->before[k]) : 0;
    return isnan(change) ? INFINITY : change;
}

/* How far the rise across a value lies outside what the slopes on either side allow. That is zero
 * at a corner. */
static double jump_at(const row *r, size_t k)
{
    const size_t left = k - (k > 0), outer_left = left - (left > 0);
    const double across = value_at(r, k + 1) - value_at(r, left);
    const double before = 2 * (value_at(r, left) - value_at(r, outer_left));
    const double after = 2 * (value_at(r, k + 2) - value_at(r, k + 1));
    return fmax(across - fmax(before, after), fmin(before, after) - across);
}

static double least_change_about(const row *r, size_t k)
{
    return fmin(change_at(r, k),
                fmin(change_at(r, k - (k > 0)), change_at(r, k + (k + 1 < r->count))));
}

/* A corner can change a value by no more than the record moves in a few steps. What is more, or
 * lies at a plain jump, is a jump's doing; the neighbours' change then stands in for it. */
static double change_beside_jumps(const row *r, size_t k, double steps_per_value)
{
    const double own = change_at(r, k);
    double steepest = 0;
    for (size_t n = k - tl_min_size(k, 2); n < k + 2; n++)
        steepest = fmax(steepest, fabs(value_at(r, n + 1) - value_at(r, n)));
    const double of_corner = own <= 2 * jump_at(r, k) ? 0 : 2 * steepest / steps_per_value;
    return fmax(fmin(own, of_corner), least_change_about(r, k));
}

/* Some point of nearly every frame is near a jump. So where there may be any, a change counts only
 * if three neighbouring points have it, and three frames in a row have such points. */
static void end_frame(tl_trials *t)
{
    for (size_t kind = 0; kind < TL_KINDS; kind++) {
        double *last = t->frame_changes[kind];
        t->field_changes[kind] = fmax(
            t->field_changes[kind], t->may_jump ? fmin(last[0], fmin(last[1], last[2])) : last[0]);
        last[2] = last[1];
        last[1] = last[0];
        last[0] = 0;
    }
}

/* A prime count of intervals does not keep step with a round number of cells. */
static size_t kept_points(size_t points)
{
    return points <= MOST_POINTS ? points : MOST_POINTS - 2;
}

static tl_status compare_frame(void *context, const tl_field_block *block, tl_error *err)
{
    (void)err;
    tl_trials *t = context;
    const tl_run_info *info = &t->job.result->info;
    const size_t count = kept_points(block->points);
    t->frames_seen = block->first_frame + 1;
    for (size_t kind = 0; kind < TL_KINDS; kind++) {
        const float *values = kind == TL_VOLTAGE ? block->voltage : block->current;
        for (size_t point = 0; point < block->points; point++)
            t->field_peaks[kind] = fmax(t->field_peaks[kind], fabsf(values[point]));
        if (block->first_frame % t->frame_stride != 0)
            continue;
        const size_t layer =
            (block->first_frame / t->frame_stride * TL_KINDS + kind) * info->conductors +
            block->conductor;
        double now[MOST_POINTS], *kept = t->fields + layer * t->first_points[info->branches + 1] +
                                         t->first_points[block->branch];
        for (size_t k = 0; k < count; k++)
            now[k] = values[k * (block->points - 1) / tl_max_size(count - 1, 1)];
        const row r = {now, kept, count, 1};
        for (size_t k = 0; k < count && block->first_frame < t->frames_kept; k++)
            *t->frame_changes[kind] = fmax(*t->frame_changes[kind],
                                           (t->may_jump ? least_change_about : change_at)(&r, k));
        for (size_t k = 0; k < count; k++)
            kept[k] = now[k];
    }
    if (block->first_frame % t->frame_stride == 0 && block->branch == info->branches &&
        block->conductor + 1 == info->conductors)
        end_frame(t);
    return t->passes_on ? tl_job_emit(t->job.caller, block) : TL_OK;
}

/* The caller may always cancel. */
static bool report_progress(void *context, double fraction)
{
    const tl_trials *t = context;
    return tl_job_progress(t->job.caller, t->passes_on ? fraction : 0) == TL_OK;
}

bool tl_trials_init(tl_trials *t, const tl_job *job, bool every_value)
{
    const tl_result *result = job->result;
    const tl_sampling *sampling = &result->sampling;
    *t = (tl_trials){.job = *job,
                     .stride = every_value ? 1 : sampling->stride,
                     .options = {.sink = {.context = t, .fields = compare_frame},
                                 .progress = report_progress,
                                 .progress_context = t,
                                 .checkpoint = job->options->checkpoint},
                     .frame_stride = 1 + sampling->frames / MOST_FRAMES,
                     .frames_kept = sampling->frames,
                     .value_count = sampling->fine_count};
    t->job.caller = job;
    t->job.options = &t->options;
    t->job.result = tl_result_create(job->sim, sampling->frames > 0);
    t->first_points = TL_NEW(&t->arena, size_t, result->info.branches + 2);
    if (!t->job.result || !t->first_points)
        return false;
    for (size_t line = 0; line <= result->info.branches; line++)
        t->first_points[line + 1] = t->first_points[line] + kept_points(result->lines[line].points);
    const size_t records = TL_KINDS * job->sim->probe_count;
    const size_t layers =
        (sampling->frames / t->frame_stride + 1) * TL_KINDS * result->info.conductors;
    t->values = TL_NEW(&t->arena, double, (records * (sampling->fine_count / t->stride + 1)));
    t->scales = TL_NEW(&t->arena, double, records);
    t->fields = TL_NEW(&t->arena, double, (layers * t->first_points[result->info.branches + 1]));
    return tl_result_allocate_records(t->job.result) && t->values && t->scales && t->fields;
}

static double change_in_fields(tl_trials *t)
{
    double change = 0, peaks[TL_KINDS] = {0};
    tl_job_raise_to_records(&t->job, peaks);
    for (size_t kind = 0; kind < TL_KINDS; kind++)
        peaks[kind] = tl_written_peak(t->field_peaks[kind], peaks[kind]);
    tl_result_floor_peaks(t->job.result, peaks, TL_KINDS);
    for (size_t kind = 0; kind < TL_KINDS; kind++) {
        change = fmax(change, t->field_changes[kind] / peaks[kind]);
        t->field_changes[kind] = t->field_peaks[kind] = t->frame_changes[kind][1] = 0;
    }
    t->frames_kept = t->frames_seen;
    t->frames_seen = 0;
    return change;
}

double tl_trials_change(tl_trials *t, size_t count, double time_step, double *at_jumps)
{
    const tl_result *result = t->job.result;
    const tl_sampling *sampling = &result->sampling;
    for (size_t r = 0; r < TL_KINDS * result->channel_count; r++)
        for (size_t n = count; n < sampling->fine_count; n++)
            result->records[r][n] = 0;
    const size_t shared = (tl_min_size(count, t->value_count) + t->stride - 1) / t->stride;
    double change = change_in_fields(t);
    *at_jumps = 0;
    tl_job_record_scales(&t->job, t->scales);
    for (size_t r = 0; r < TL_KINDS * result->probe_count; r++) {
        double *kept = t->values + r * (sampling->fine_count / t->stride + 1);
        const row values = {result->records[r], kept, shared, t->stride};
        for (size_t k = 0; k < shared; k++) {
            const double own = change_at(&values, k),
                         judged = t->may_jump
                                      ? change_beside_jumps(&values, k,
                                                            sampling->fine_step *
                                                                (double)t->stride / time_step)
                                      : own;
            change = fmax(change, isinf(own) ? own : judged / t->scales[r]);
            if (judged < own && k * t->stride % sampling->stride == 0)
                *at_jumps = fmax(*at_jumps, own / t->scales[r]);
        }
        for (size_t k = 0; k * t->stride < count; k++)
            kept[k] = result->records[r][k * t->stride];
    }
    t->value_count = count;
    return change;
}

/* A level usually cuts the error to a quarter, so the change to it is three times its own error;
 * behind a corner it cuts less. A change that falls far faster is not trusted. */
double tl_trials_error(double change, double earlier_change)
{
    const double ratio = tl_clamp(earlier_change / change, 1.3, 2);
    return fmax(change / (ratio - 1), earlier_change / 6);
}

void tl_trials_release(tl_trials *t)
{
    tl_result_free(t->job.result);
    tl_arena_release(&t->arena);
}
