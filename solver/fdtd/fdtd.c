#include "solver/fdtd/fdtd.h"

#include "models/constants.h"
#include "solver/fdtd/march/march.h"
#include "solver/fdtd/plan/planner.h"
#include "solver/fdtd/refine.h"
#include "solver/fdtd/size.h"

/* A second march may cost this many times the first, or this much in any case. */
static const double retry_ratio = 100, retry_cost = 1e10;

typedef struct {
    const tl_job *job;
    const tl_kernel *kernel;
    tl_planner planner;
    tl_grid grid;
    tl_cone cone;
    double record_bytes;
} solver;

/* A step longer than a segment's delay breaks the Courant limit there. Lumping the segment avoids
 * that, but only stands in for one that is short beside both the pulse and the line. */
static tl_status check_time_step(const tl_job *job)
{
    const tl_case *sim = job->sim;
    if (sim->time_step == 0 || sim->scheme == TL_SCHEME_IMPLICIT)
        return TL_OK;
    const double short_delay = tl_case_time_scale(sim) / 2;
    double longest = 0, limit = INFINITY;
    TL_EACH_LINE (line, &sim->line) {
        for (const tl_item *item = line->items; item < line->items + line->item_count; item++) {
            const double delay = tl_segment_front_delay(&item->segment, item->segment.length);
            longest = fmax(longest, delay);
            if (delay > short_delay)
                limit = fmin(limit, delay);
        }
    }
    limit = fmin(limit, longest);
    if (sim->time_step < limit)
        return TL_OK;
    return tl_fail(job->err, TL_EINVAL,
                   "%s:%zu: time_step: %s is unstable in the explicit scheme; expected less than "
                   "%s, the delay of a segment. Leave it out to have a step chosen, or set "
                   "scheme: implicit",
                   sim->file, sim->time_step_line, tl_format_quantity(sim->time_step, "s").text,
                   tl_format_quantity(limit, "s").text);
}

static tl_status plan(solver *s)
{
    TL_TRY(tl_planner_choose(&s->planner));
    if (s->planner.stiff.is_met)
        return TL_OK;
    tl_grid_release(&s->grid);
    if (!tl_grid_build(&s->planner.spec, s->planner.time_step, &s->grid))
        return tl_out_of_memory(s->job->err);
    s->cone = tl_cone_of(&s->planner.spec, &s->grid);
    return TL_OK;
}

static double planned_cost(const solver *s)
{
    return tl_cone_cost(&s->cone, s->grid.steps);
}

static tl_status check_size(const solver *s)
{
    return tl_check_march_size(s->job, &s->grid, &s->cone, s->record_bytes);
}

static void describe(const solver *s)
{
    tl_describe_march(s->job, &s->grid, &s->planner.fitted, s->kernel, s->record_bytes);
    s->job->result->info.error_estimate = tl_planner_estimate(&s->planner);
}

static tl_status march(solver *s)
{
    tl_march_report report;
    TL_TRY(tl_march(s->job, s->planner.spec.line, &s->grid, &s->cone, s->kernel, &report));
    s->job->result->info.cell_updates += report.cell_updates;
    tl_planner_adopt_peaks(&s->planner, report.field_peaks);
    describe(s);
    return TL_OK;
}

static tl_status march_stiff(const solver *s)
{
    const tl_stiff_plan *stiff = &s->planner.stiff;
    tl_run_info *info = &s->job->result->info;
    info->scheme = "implicit";
    info->kernel = s->kernel->name;
    info->cells = stiff->cells;
    info->poles = s->planner.fitted.most_poles;
    s->job->result->air_lines = s->planner.fitted.air_lines;
    info->steps = stiff->steps;
    info->time_step = info->duration / (double)stiff->steps;
    info->step_varies = true;
    info->cell_updates += stiff->cell_updates + stiff->last_updates;
    info->memory = 3 * s->record_bytes + stiff->bytes;
    info->error_estimate = tl_planner_estimate(&s->planner);
    if (s->job->options->dry_run)
        return TL_OK;
    if (!s->job->result->records)
        TL_TRY(tl_job_begin(s->job));
    return tl_stiff_march(s->job, stiff);
}

/* The records may peak lower than foreseen, because the samples are sparse or the peaks were
 * guessed. Then a finer grid may still meet the tolerance. */
static tl_status march_again_if_needed(solver *s)
{
    const tl_run_info *info = &s->job->result->info;
    if (info->error_estimate <= info->tolerance || s->job->sim->time_step > 0)
        return TL_OK;
    const double affordable = fmax(retry_ratio * planned_cost(s), retry_cost);
    const tl_status status = plan(s);
    if (status != TL_OK)
        return status == TL_EACCURACY ? TL_OK : status;
    if (s->planner.stiff.is_met)
        return march_stiff(s);
    if (tl_planner_estimate(&s->planner) > info->tolerance || planned_cost(s) > affordable ||
        check_size(s) != TL_OK)
        return TL_OK;
    return march(s);
}

static tl_status solve(solver *s)
{
    const tl_job *job = s->job;
    TL_TRY(plan(s));
    if (s->planner.stiff.is_met)
        return march_stiff(s);
    describe(s);
    job->result->info.cell_updates = s->planner.stiff.cell_updates; /* spent in vain, if any */
    if (job->options->dry_run) {
        job->result->info.cell_updates += round(tl_cone_updates(&s->cone));
        if (check_size(s) != TL_OK)
            tl_result_warn(job->result, "%s", job->err->message);
        return TL_OK;
    }
    TL_TRY(check_size(s));
    TL_TRY(tl_job_begin(job));
    TL_TRY(march(s));
    return march_again_if_needed(s);
}

tl_status tl_fdtd_solve(const tl_job *job)
{
    const tl_checkpoint *checkpoint = job->options->checkpoint;
    const char *kernel = job->options->kernel;
    if (!kernel && checkpoint && tl_kernel_find(checkpoint->saved.kernel))
        kernel = checkpoint->saved.kernel;
    solver s = {
        .job = job, .kernel = tl_kernel_find(kernel), .record_bytes = job->result->info.memory};
    TL_TRY(tl_check_kernel(job->options->kernel, job->err));
    TL_TRY(check_time_step(job));
    if (!job->options->dry_run)
        TL_TRY(tl_check_least_size(job));
    if (job->sim->first_nonlinear)
        return tl_refine_until_met(job, s.kernel);
    const tl_status status =
        tl_planner_init(&s.planner, job) ? solve(&s) : tl_out_of_memory(job->err);
    tl_grid_release(&s.grid);
    tl_planner_release(&s.planner);
    return status;
}
