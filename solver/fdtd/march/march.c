#include "solver/fdtd/march/march.h"

#include "models/constants.h"
#include "solver/fdtd/march/drive.h"
#include "solver/fdtd/march/launch.h"
#include "solver/fdtd/march/recorder.h"
#include "solver/fdtd/march/sweep.h"

#include <string.h>

static tl_status run_sweeps(const tl_cone *cone, tl_sweep *sweep, tl_recorder *recorder,
                            double *cell_updates)
{
    const tl_job *job = recorder->job;
    const tl_grid *grid = sweep->state->grid;
    tl_drive drive;
    tl_drive_init(&drive, &job->sim->source.waveform, grid->time_step, grid->lead_steps);
    const double total_cost = tl_cone_cost(cone, grid->steps);
    double unreported = INFINITY;
    for (size_t step = 0, end; step < grid->steps; step = end) {
        end = tl_min_size(tl_min_size(step + TL_SWEEP_MOST_STEPS, grid->steps),
                          tl_recorder_next_pause(recorder));
        size_t first, last;
        tl_cone_range(cone, step, end, &first, &last);
        if (first <= last) {
            sweep->first_block = tl_state_block_at(sweep->state, first);
            sweep->end_block = tl_state_block_at(sweep->state, last) + 1;
            sweep->first_step = step;
            sweep->steps = end - step;
            /* Once the source's block has left the cone, it never comes back. */
            for (size_t k = 0; sweep->first_block == 0 && k < sweep->steps; k++)
                sweep->drive[k] = tl_drive_next(&drive);
            const double updates = tl_sweep_run(sweep);
            *cell_updates += updates;
            unreported += updates;
        }
        TL_TRY(tl_recorder_catch_up(recorder, end));
        if (unreported > 2e6) {
            TL_TRY(tl_job_progress(job, tl_cone_cost(cone, end) / total_cost));
            unreported = 0;
        }
    }
    return TL_OK;
}

tl_status tl_march(const tl_job *job, const tl_line *line, const tl_grid *grid, const tl_cone *cone,
                   const tl_kernel *kernel, tl_march_report *report)
{
    tl_state state;
    tl_recorder recorder = {0};
    tl_sweep sweep = {.state = &state,
                      .team = &(tl_team){.threads = job->threads},
                      .histories = recorder.histories,
                      .history_count = TL_HISTORIES};
    *report = (tl_march_report){0};
    const tl_status status =
        tl_state_init(&state, grid, kernel) && tl_recorder_init(&recorder, job, &state) &&
                (sweep.launch =
                     tl_launch_voltages(job->sim, line, grid, job->threads, &state.arena))
            ? run_sweeps(cone, &sweep, &recorder, &report->cell_updates)
            : tl_fail(job->err, TL_ENOMEM, "%s: out of memory: the grid needs %s", job->sim->file,
                      tl_format_quantity(tl_state_bytes(grid), "B").text);
    memcpy(report->field_peaks, recorder.field_peaks, sizeof report->field_peaks);
    tl_recorder_release(&recorder);
    tl_state_release(&state);
    return status;
}

double tl_march_bytes(const tl_grid *grid, const tl_sampling *sampling)
{
    return tl_state_bytes(grid) + (double)grid->conductors * tl_recorder_bytes(sampling) +
           tl_launch_bytes(grid);
}
