#include "solver/fdtd/size.h"

#include "models/limits.h"
#include "solver/fdtd/march/march.h"

void tl_describe_march(const tl_job *job, const tl_grid *grid, const tl_fitted_line *fitted,
                       const tl_kernel *kernel, double record_bytes)
{
    tl_run_info *info = &job->result->info;
    info->scheme = grid->explicit_cells > 0 ? "explicit" : "implicit";
    info->kernel = kernel->name;
    info->cells = grid->explicit_cells + grid->implicit_cells;
    info->poles = fitted->most_poles;
    job->result->air_lines = fitted->air_lines;
    info->steps = grid->steps;
    info->time_step = grid->time_step;
    info->memory = record_bytes + tl_march_bytes(grid, job->result);
}

typedef struct {
    double cells, steps, cost, bytes;
} needs;

static tl_status check(const tl_job *job, needs own)
{
    const tl_case *sim = job->sim;
    const struct {
        double needed, limit;
        const char *what;
    } sizes[] = {{own.cells, TL_MOST_CELLS, "cells"},
                 {own.steps, TL_MOST_STEPS, "steps"},
                 {own.cost, TL_MOST_COST, "cell updates"},
                 {own.bytes, tl_memory_limit(), "bytes of memory"}};
    for (size_t k = 0; k < sizeof sizes / sizeof *sizes; k++)
        if (!(sizes[k].needed <= sizes[k].limit))
            return tl_fail(
                job->err, TL_EACCURACY,
                "%s: %s: it takes %.3g %s or more, past the limit of %.3g. %s%s", sim->file,
                sim->time_step > 0 ? "time_step is too short" : "the tolerance cannot be met",
                sizes[k].needed, sizes[k].what, sizes[k].limit,
                sim->time_step > 0 ? "Lengthen it" : "Loosen it, slow the source",
                sim->first_nonlinear ? ", or shorten the line or the duration"
                                     : ", shorten the line or the duration, or try the FFT method");
    return TL_OK;
}

tl_status tl_check_march_size(const tl_job *job, const tl_grid *grid, const tl_cone *cone,
                              double record_bytes)
{
    return check(job, (needs){(double)(grid->explicit_cells + grid->implicit_cells),
                              (double)grid->steps, tl_cone_cost(cone, grid->steps),
                              record_bytes + tl_march_bytes(grid, job->result)});
}

/* No fixed step is longer than half the source's time scale. One that varies may be, but not on a
 * line of so many cells. */
tl_status tl_check_least_size(const tl_job *job)
{
    const tl_case *sim = job->sim;
    const double step = sim->time_step > 0 ? sim->time_step : tl_case_time_scale(sim) / 2;
    double cells = 0;
    TL_EACH_LINE (line, &sim->line)
        cells += tl_line_front_delay(line, tl_line_end(line)) / step;
    const bool is_fixed = sim->time_step > 0 || cells > 1e4 || !tl_case_step_may_vary(sim);
    return check(
        job, (needs){cells, is_fixed ? sim->duration / step : 0, 0, 2 * sizeof(double) * cells});
}
