#include "solver/fdtd/size.h"

#include "solver/fdtd/march/march.h"

#include <unistd.h>

/* In updates of an explicit cell: some hours of one core. */
static const double most_cost = 1e14;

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

tl_status tl_check_march_size(const tl_job *job, const tl_grid *grid, const tl_cone *cone,
                              double record_bytes)
{
    const tl_case *sim = job->sim;
    const double memory = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    const double bytes = record_bytes + tl_march_bytes(grid, job->result);
    if (tl_cone_cost(cone, grid->steps) <= most_cost && bytes <= memory)
        return TL_OK;
    return tl_fail(job->err, TL_EACCURACY,
                   "%s: %s: it takes %.3g cells, %.3g steps and %s, past the limit of %.0e cell "
                   "updates or this machine's memory. %s%s",
                   sim->file,
                   sim->time_step > 0 ? "time_step is too short" : "the tolerance cannot be met",
                   (double)(grid->explicit_cells + grid->implicit_cells), (double)grid->steps,
                   tl_format_quantity(bytes, "B").text, most_cost,
                   sim->time_step > 0 ? "Lengthen it" : "Loosen it",
                   sim->first_nonlinear ? ", or shorten the duration"
                                        : ", shorten the duration, or try the FFT method");
}
