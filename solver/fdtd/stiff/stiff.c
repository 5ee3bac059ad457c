#include "solver/fdtd/stiff/stiff.h"

#include "models/constants.h"
#include "solver/fdtd/stiff/chain.h"

/* Of the snapshots, at most this many frames and points are compared. */
enum { MOST_FRAMES = 400, MOST_POINTS = 200, MOST_LEVELS = 14 };

static const double most_bytes = 5e8;

static bool build(const tl_grid_spec *spec, tl_grid *grid)
{
    return tl_grid_build(spec, tl_case_time_scale(spec->sim) / 4, grid);
}

double tl_stiff_cost_guess(const tl_grid_spec *spec)
{
    const tl_case *sim = spec->sim;
    if (sim->scheme == TL_SCHEME_EXPLICIT || tl_line_lanes(spec->line) > 1 ||
        tl_waveform_jump(&sim->source.waveform) > spec->tolerance / 4)
        return INFINITY;
    const double time_scale = tl_case_time_scale(sim),
                 delay = tl_line_delay(&sim->line, time_scale);
    double steps = 200 + 5 * fmin(3 * delay, sim->duration) / time_scale;
    for (double t = 0; t < sim->duration && steps < 1e6; steps++)
        t = tl_waveform_next_break(&sim->source.waveform, t);

    tl_grid_spec fine = *spec;
    fine.subdivision = 8;
    tl_grid grid = {0};
    const double cost = steps < 1e6 && delay < 300 * time_scale && build(&fine, &grid)
                            ? 3 * steps * tl_chain_cost(&grid)
                            : INFINITY;
    tl_grid_release(&grid);
    return cost;
}

/* A job of its own for the trial marches, and what the last one left. */
typedef struct {
    tl_job job;
    const tl_job *caller;
    tl_run_options options;
    tl_arena arena;
    size_t frame_stride, point_stride, kept_points;
    double *samples, *scales;
    float *fields;
    double field_changes[TL_KINDS], field_peaks[TL_KINDS];
} trials;

static tl_status compare_frame(void *context, const tl_field_block *block, tl_error *err)
{
    (void)err;
    trials *t = context;
    for (size_t kind = 0; kind < TL_KINDS; kind++) {
        const float *values = kind == TL_VOLTAGE ? block->voltage : block->current;
        for (size_t point = 0; point < block->points; point++)
            t->field_peaks[kind] = fmax(t->field_peaks[kind], fabsf(values[point]));
        if (block->first_frame % t->frame_stride != 0)
            continue;
        float *kept =
            t->fields + (block->first_frame / t->frame_stride * TL_KINDS + kind) * t->kept_points;
        for (size_t point = 0; point < block->points; point += t->point_stride, kept++) {
            t->field_changes[kind] = fmax(t->field_changes[kind], fabsf(values[point] - *kept));
            *kept = values[point];
        }
    }
    return TL_OK;
}

/* The caller may cancel, but learns nothing of how far a trial has come. */
static bool still_planning(void *context, double fraction)
{
    (void)fraction;
    return tl_job_progress(((const trials *)context)->caller, 0) == TL_OK;
}

static bool init_trials(trials *t, const tl_job *job)
{
    const tl_sampling *sampling = &job->result->sampling;
    *t = (trials){.job = *job,
                  .caller = job,
                  .options = {.sink = {t, NULL, compare_frame},
                              .progress = still_planning,
                              .progress_context = t},
                  .frame_stride = 1 + sampling->frames / MOST_FRAMES,
                  .point_stride = (1 + sampling->points / MOST_POINTS) | 1};
    t->job.options = &t->options;
    t->job.result = tl_result_create(job->sim, sampling->frames > 0);
    t->kept_points = 1 + sampling->points / t->point_stride;
    const size_t records = TL_KINDS * job->sim->probe_count;
    t->samples = TL_NEW(&t->arena, double, (records * sampling->samples));
    t->scales = TL_NEW(&t->arena, double, records);
    t->fields = TL_NEW(&t->arena, float, (TL_KINDS * (MOST_FRAMES + 1) * t->kept_points));
    return t->job.result && tl_result_allocate_records(t->job.result) && t->samples && t->scales &&
           t->fields;
}

/* The largest change since the march before, in the tolerance's measure. */
static double take_change(trials *t)
{
    const tl_result *result = t->job.result;
    const tl_sampling *sampling = &result->sampling;
    double change = 0, *kept = t->samples, peaks[TL_KINDS] = {0};
    tl_job_record_scales(&t->job, t->scales);
    for (size_t r = 0; r < TL_KINDS * result->probe_count; r++) {
        for (size_t n = 0; n < sampling->samples; n++, kept++) {
            const double value = result->records[r][n * sampling->stride];
            change = fmax(change, isfinite(value) ? fabs(value - *kept) / t->scales[r] : INFINITY);
            *kept = value;
        }
    }
    tl_job_raise_to_records(&t->job, peaks);
    for (size_t kind = 0; kind < TL_KINDS; kind++)
        peaks[kind] = tl_written_peak(t->field_peaks[kind], peaks[kind]);
    tl_result_floor_peaks(result, peaks, TL_KINDS);
    for (size_t kind = 0; kind < TL_KINDS; kind++) {
        change = fmax(change, t->field_changes[kind] / peaks[kind]);
        t->field_changes[kind] = t->field_peaks[kind] = 0;
    }
    return change;
}

static tl_status march_level(const tl_job *job, tl_stiff_plan *plan, tl_stepping_report *report)
{
    tl_grid grid = {0};
    tl_status status = build(&plan->spec, &grid) ? TL_OK : tl_out_of_memory(job->err);
    plan->cells = grid.implicit_cells;
    plan->bytes = status == TL_OK ? tl_chain_bytes(&grid) : 0;
    *report = (tl_stepping_report){0};
    if (status == TL_OK && plan->bytes <= most_bytes)
        status = tl_step_through(job, &grid, &plan->stepping, report);
    tl_grid_release(&grid);
    return status;
}

/* A level usually cuts the error to a quarter, so the change to it is three times its own error;
 * behind a corner it cuts less. A change that falls far faster is not trusted. */
static double error_from(double change, double earlier_change)
{
    const double ratio = tl_clamp(earlier_change / change, 1.3, 2);
    return fmax(change / (ratio - 1), earlier_change / 6);
}

static tl_status refine(trials *t, double goal, tl_stiff_plan *plan)
{
    double change = 1;
    for (int level = 0; level < MOST_LEVELS; level++) {
        tl_stepping_report report;
        TL_TRY(march_level(&t->job, plan, &report));
        plan->cell_updates += report.cell_updates;
        if (!report.finished)
            break;
        plan->steps = report.steps;
        plan->last_updates = report.cell_updates;
        const double earlier_change = change;
        change = take_change(t);
        plan->error = error_from(change, earlier_change);
        plan->is_met = level > 1 && plan->error <= goal;
        plan->stepping.most_cost -= report.cost;
        const double levels_left = level > 0 ? fmax(1, ceil(log(change / goal) / log(5))) : 1;
        if (plan->is_met || !(report.cost * pow(2.5, levels_left) < plan->stepping.most_cost))
            break;
        plan->spec.subdivision *= 2;
        plan->stepping.roughness /= 3;
    }
    return TL_OK;
}

tl_status tl_stiff_choose(const tl_job *job, const tl_grid_spec *spec, const double *scales,
                          double goal, double most_cost, tl_stiff_plan *plan)
{
    /* The cubics err by about 0.2 roughness^(4/3). */
    *plan = (tl_stiff_plan){.spec = *spec, .stepping = {pow(goal, 0.75), scales, most_cost}};
    plan->spec.subdivision = 2;
    trials t;
    const tl_status status =
        init_trials(&t, job) ? refine(&t, goal, plan) : tl_out_of_memory(job->err);
    tl_result_free(t.job.result);
    tl_arena_release(&t.arena);
    return status;
}

tl_status tl_stiff_march(const tl_job *job, const tl_stiff_plan *plan)
{
    tl_stiff_plan last = *plan;
    tl_stepping_report report;
    last.stepping.most_cost = INFINITY;
    return march_level(job, &last, &report);
}
