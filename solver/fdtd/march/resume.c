#include "solver/fdtd/march/resume.h"

#include "models/digest.h"

#include <stdio.h>
#include <string.h>

static void walk_stretch(tl_stretch *stretch, const tl_visitor *visitor)
{
    /* The last voltage may lie in the spare block. */
    if (stretch->cells > 0)
        tl_visit(visitor, stretch->voltage.slabs,
                 (stretch->end_block - stretch->first_block + 1) * stretch->voltage.stride);
    if (stretch->wide) {
        tl_wide_junction_walk(stretch->wide, visitor);
        return;
    }
    const tl_junction *junction = &stretch->junction;
    for (size_t k = 0; k < junction->cell_count; k++)
        tl_visit(visitor, junction->cells[k].histories, TL_SIDES);
    for (size_t k = 0; k < junction->term_count; k++)
        tl_visit(visitor, &junction->terms[k].history, 1);
}

/* A port's voltage is the next step's first guess, and so decides the last bits. */
static void walk_hub(const tl_hub *hub, const tl_visitor *visitor)
{
    for (tl_nonlinear_port *port = hub->point.ports; port < hub->point.ports + hub->point.count;
         port++) {
        double *const values[] = {&port->voltage, &port->current, &port->lowest, &port->highest};
        for (size_t k = 0; k < sizeof values / sizeof *values; k++)
            tl_visit(visitor, values[k], 1);
    }
}

/* Only values are stored. All counts follow from the grid and the step. */
static void walk(void *context, const tl_visitor *visitor)
{
    tl_march_progress *progress = context;
    const tl_state *state = progress->state;
    tl_recorder *recorder = progress->recorder;
    const tl_result *result = recorder->job->result;
    tl_visit(visitor, &progress->cell_updates, 1);
    for (size_t k = 0; k < state->stretch_count; k++)
        walk_stretch(&state->stretches[k], visitor);
    for (size_t k = 0; k < state->hub_count; k++)
        walk_hub(&state->hubs[k], visitor);
    for (const tl_history *own = recorder->histories; own < recorder->histories + TL_HISTORIES;
         own++)
        tl_visit(visitor, own->values, TL_KINDS * own->tap_count * own->depth);
    tl_visit(visitor, recorder->field_peaks, TL_KINDS);
    for (size_t p = 0; p < result->probe_count; p++) {
        tl_visit(visitor, &result->probes[p].peak_voltage, 1);
        tl_visit(visitor, &result->probes[p].peak_time, 1);
    }
    for (size_t r = 0; r < TL_KINDS * result->channel_count; r++)
        tl_visit(visitor, result->records[r], recorder->next_value);
}

static tl_checkpoint_mark mark_of(const tl_march_progress *progress)
{
    const tl_job *job = progress->recorder->job;
    const tl_state *state = progress->state;
    const tl_grid *grid = state->grid;
    const tl_result *result = job->result;
    tl_checkpoint_mark mark = {job->options->checkpoint->marches, 0, progress->step, ""};
    snprintf(mark.kernel, sizeof mark.kernel, "%s", state->kernel->name);
    const double sizes[] = {grid->time_step,
                            (double)grid->steps,
                            (double)grid->explicit_cells,
                            (double)grid->implicit_cells,
                            tl_state_bytes(grid),
                            result->info.tolerance,
                            (double)result->sampling.frames,
                            (double)result->field_points,
                            (double)result->sampling.fine_count};
    mark.fingerprint = tl_digest(TL_EMPTY_DIGEST, tl_version(), strlen(tl_version()));
    mark.fingerprint = tl_digest(mark.fingerprint, mark.kernel, sizeof mark.kernel);
    mark.fingerprint = tl_digest(mark.fingerprint, sizes, sizeof sizes);
    return mark;
}

typedef struct {
    tl_checkpoint *checkpoint;
    bool is_whole;
} reader;

static void take_values(void *context, double *values, size_t count)
{
    reader *r = context;
    r->is_whole = r->is_whole && r->checkpoint->read(r->checkpoint, values, count * sizeof *values);
}

tl_status tl_resume_march(tl_march_progress *progress)
{
    tl_recorder *recorder = progress->recorder;
    const tl_job *job = recorder->job;
    tl_checkpoint *checkpoint = job->options->checkpoint;
    if (!checkpoint)
        return TL_OK;
    checkpoint->keep_frame(checkpoint, NULL, 0);
    if (++checkpoint->marches != checkpoint->saved.march)
        return TL_OK;
    checkpoint->is_ahead = false;
    if (mark_of(progress).fingerprint != checkpoint->saved.fingerprint ||
        checkpoint->saved.step > progress->state->grid->steps) {
        tl_result_warn(tl_job_own_result(job),
                       "the checkpoint is of another version of tline or another kind "
                       "of processor, so the march started over");
        return TL_OK;
    }
    progress->step = checkpoint->saved.step;
    tl_recorder_skip_values(recorder, progress->step);
    reader r = {checkpoint, true};
    const size_t frame_bytes =
        TL_KINDS * recorder->readouts[TL_FIELD_HISTORY].count * sizeof(float);
    while (tl_recorder_next_pause(recorder) <= progress->step &&
           (r.is_whole = checkpoint->read(checkpoint, recorder->frame, frame_bytes)))
        TL_TRY(tl_recorder_send_frame(recorder));
    walk(progress, &(tl_visitor){take_values, &r});
    return r.is_whole
               ? TL_OK
               : tl_fail(job->err, TL_EINVAL, "the checkpoint holds less than its march needs");
}

void tl_save_march(tl_march_progress *progress, bool must)
{
    const tl_job *job = progress->recorder->job;
    tl_checkpoint *checkpoint = job->options->checkpoint;
    if (!checkpoint || checkpoint->is_ahead || !(must || checkpoint->is_due(checkpoint)))
        return;
    const tl_checkpoint_mark mark = mark_of(progress);
    tl_error cause;
    if (checkpoint->save(checkpoint, &mark, walk, progress, &cause) == TL_OK)
        return;
    if (must)
        tl_set_message(job->err, "the run was cancelled, and its state is not saved: %.900s",
                       cause.message);
    else if (!checkpoint->has_failed)
        tl_result_warn(tl_job_own_result(job), "a checkpoint was not saved: %s", cause.message);
    checkpoint->has_failed = true;
}
