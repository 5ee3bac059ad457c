#include "solver/fdtd/march/march.h"

#include "models/constants.h"
#include "solver/fdtd/march/drive.h"
#include "solver/fdtd/march/launch.h"
#include "solver/fdtd/march/pass.h"
#include "solver/fdtd/march/resume.h"

#include <string.h>

/* The one that failed first, or NULL. */
static const tl_hub *find_failure(const tl_state *state)
{
    const tl_hub *first = NULL;
    for (const tl_hub *hub = state->hubs; hub < state->hubs + state->hub_count; hub++)
        if (hub->has_failed && (!first || hub->failed_step < first->failed_step))
            first = hub;
    return first;
}

static void explain_failure(const tl_line *trunk, const tl_hub *hub, tl_error *out)
{
    const tl_grid *grid = hub->root->grid;
    const tl_nonlinear_port *port = &hub->point.ports[hub->failed_part];
    const tl_place place = hub->parts[hub->failed_part].place;
    const tl_line *line = tl_line_at(trunk, place.branch);
    const double time = ((double)hub->failed_step - (double)grid->lead_steps) * grid->time_step;
    tl_set_message(
        out, "%s: the solve does not converge at t = %s, z = %s%s%.80s, with %s across it: %s",
        port->part->where, tl_format_quantity(fmax(time, 0), "s").text,
        tl_format_quantity(tl_line_distance(line, place), "m").text,
        line != trunk ? " on branch " : "", line != trunk ? line->name : "",
        tl_format_quantity(port->voltage, "V").text,
        fabs(port->current) < TL_MOST_CURRENT
            ? "the parts here are too stiff together; give them more resistance"
            : "nothing limits its current; give the source a resistance");
}

static void warn_if_strayed(const tl_state *state, tl_error *out)
{
    for (const tl_hub *hub = state->hubs; hub < state->hubs + state->hub_count; hub++) {
        for (const tl_nonlinear_port *port = hub->point.ports;
             port < hub->point.ports + hub->point.count; port++) {
            const tl_nonlinear *part = port->part;
            if (part->point_count == 0)
                continue;
            const double low = part->points->voltage,
                         high = part->points[part->point_count - 1].voltage;
            const double below = low - port->lowest, above = port->highest - high;
            if (fmax(below, above) > 0.01 * (high - low))
                tl_set_message(
                    out,
                    "%s: the voltage reaches %s, past the table's end at %s. The table "
                    "is continued along its last slope, and is not mirrored",
                    part->where,
                    tl_format_quantity(below > above ? port->lowest : port->highest, "V").text,
                    tl_format_quantity(below > above ? low : high, "V").text);
        }
    }
}

static tl_status run_passes(const tl_cone *cone, tl_pass *pass, tl_recorder *recorder,
                            tl_march_report *report)
{
    const tl_job *job = recorder->job;
    const tl_grid *grid = pass->state->grid;
    tl_drive drive;
    tl_drive_init(&drive, &job->sim->source.waveform, grid->time_step, grid->lead_steps);
    tl_march_progress progress = {.state = pass->state, .recorder = recorder};
    TL_TRY(tl_resume_march(&progress));
    tl_drive_skip_to(&drive, progress.step);
    const double total_cost = tl_cone_cost(cone, grid->steps);
    double unreported = INFINITY;
    for (size_t step = progress.step, end; step < grid->steps; step = end) {
        end = tl_min_size(tl_min_size(step + TL_PASS_MOST_STEPS, grid->steps),
                          tl_recorder_next_pause(recorder));
        size_t first, last;
        tl_cone_range(cone, step, end, &first, &last);
        if (first <= last) {
            pass->first_block = first > 0 ? tl_state_block_at(pass->state, first) : 0;
            pass->end_block = tl_state_block_at(pass->state, last) + 1;
            pass->first_step = step;
            pass->steps = end - step;
            /* Once the source's block has left the cone, it never comes back. */
            for (size_t k = 0; pass->first_block == 0 && k < pass->steps; k++)
                pass->drive[k] = tl_drive_next(&drive);
            const double updates = tl_pass_run(pass);
            progress.cell_updates += updates;
            unreported += updates;
        }
        const tl_hub *failure = find_failure(pass->state);
        TL_TRY(tl_recorder_catch_up(recorder, failure ? failure->failed_step : end));
        if (failure) {
            explain_failure(&job->sim->line, failure, &report->stop);
            break;
        }
        if (unreported > 2e6) {
            const tl_status status = tl_job_progress(job, tl_cone_cost(cone, end) / total_cost);
            progress.step = end;
            tl_save_march(&progress, status != TL_OK);
            TL_TRY(status);
            unreported = 0;
        }
    }
    report->cell_updates = progress.cell_updates;
    report->values = recorder->next_value;
    warn_if_strayed(pass->state, &report->stray);
    return TL_OK;
}

tl_status tl_march(const tl_job *job, const tl_line *line, const tl_grid *grid, const tl_cone *cone,
                   const tl_kernel *kernel, tl_march_report *report)
{
    tl_state state;
    tl_recorder recorder = {0};
    tl_pass pass = {.state = &state,
                    .team = &(tl_team){.threads = job->threads},
                    .histories = recorder.histories,
                    .history_count = TL_HISTORIES};
    *report = (tl_march_report){0};
    const tl_status status =
        tl_state_init(&state, grid, kernel) && tl_recorder_init(&recorder, job, &state) &&
                (pass.launch = tl_launch_voltages(job->sim, line, grid, job->threads, &state.arena))
            ? run_passes(cone, &pass, &recorder, report)
            : tl_fail(job->err, TL_ENOMEM, "%s: out of memory: the grid needs %s", job->sim->file,
                      tl_format_quantity(tl_state_bytes(grid), "B").text);
    memcpy(report->field_peaks, recorder.field_peaks, sizeof report->field_peaks);
    tl_recorder_release(&recorder);
    tl_state_release(&state);
    return status;
}

double tl_march_bytes(const tl_grid *grid, const tl_result *result)
{
    return tl_state_bytes(grid) + tl_recorder_bytes(result) + tl_launch_bytes(grid);
}
