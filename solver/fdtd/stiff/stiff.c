#include "solver/fdtd/stiff/stiff.h"

#include "models/constants.h"
#include "solver/fdtd/stiff/chain.h"
#include "solver/fdtd/trials.h"

enum { MOST_LEVELS = 14 };

static const double most_bytes = 5e8;

static bool build(const tl_grid_spec *spec, tl_grid *grid)
{
    return tl_grid_build(spec, tl_case_time_scale(spec->sim) / 4, grid);
}

double tl_stiff_cost_guess(const tl_grid_spec *spec)
{
    const tl_case *sim = spec->sim;
    if (sim->scheme == TL_SCHEME_EXPLICIT || !tl_case_step_may_vary(sim) ||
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

static tl_status refine(tl_trials *t, double goal, tl_stiff_plan *plan)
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
        double at_jumps;
        change = tl_trials_change(t, t->value_count, 0, &at_jumps);
        plan->error = tl_trials_error(change, earlier_change);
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
    tl_trials t;
    const tl_status status =
        tl_trials_init(&t, job, false) ? refine(&t, goal, plan) : tl_out_of_memory(job->err);
    tl_trials_release(&t);
    return status;
}

tl_status tl_stiff_march(const tl_job *job, const tl_stiff_plan *plan)
{
    tl_stiff_plan last = *plan;
    tl_stepping_report report;
    last.stepping.most_cost = INFINITY;
    return march_level(job, &last, &report);
}
