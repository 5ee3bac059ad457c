#include "solver/fdtd/march/recorder.h"

#include "models/constants.h"
#include "solver/fdtd/march/pass.h"

#include <stdint.h>
#include <stdlib.h>

enum { FIELD_DEPTH = 2 * TL_TIME_STENCIL, PROBE_DEPTH = TL_PASS_MOST_STEPS + TL_TIME_STENCIL };

static int compare_sites(const void *first, const void *second)
{
    const tl_site *a = first, *b = second;
    if (a->branch != b->branch)
        return a->branch < b->branch ? -1 : 1;
    if (a->piece != b->piece)
        return a->piece < b->piece ? -1 : 1;
    if (a->node != b->node)
        return a->node < b->node ? -1 : 1;
    return (a->lane > b->lane) - (a->lane < b->lane);
}

/* Tap each node that some place needs, once. */
static bool init_readout(tl_recorder *recorder, const tl_state *state, size_t history,
                         const tl_place *places, size_t count, size_t depth)
{
    tl_arena *arena = &recorder->arena;
    tl_readout *readout = &recorder->readouts[history];
    *readout = (tl_readout){count, TL_NEW(arena, tl_stencil, count),
                            tl_arena_alloc(arena, count, sizeof *readout->taps)};
    tl_site *sites = TL_NEW(arena, tl_site, count * TL_SPACE_STENCIL);
    if (!readout->stencils || !readout->taps || !sites)
        return false;

    size_t wanted = 0, distinct = 0;
    for (size_t k = 0; k < count; k++) {
        readout->stencils[k] = tl_grid_stencil(state->grid, places[k]);
        for (size_t j = 0; j < readout->stencils[k].count; j++)
            sites[wanted++] = readout->stencils[k].sites[j];
    }
    qsort(sites, wanted, sizeof *sites, compare_sites);
    for (size_t k = 0; k < wanted; k++)
        if (distinct == 0 || compare_sites(&sites[k], &sites[distinct - 1]) != 0)
            sites[distinct++] = sites[k];
    for (size_t k = 0; k < count; k++) {
        for (size_t j = 0; j < readout->stencils[k].count; j++) {
            const tl_site site = readout->stencils[k].sites[j];
            const tl_site *found = bsearch(&site, sites, distinct, sizeof *sites, compare_sites);
            readout->taps[k][j] = (size_t)(found - sites);
        }
    }
    return tl_history_init(&recorder->histories[history], state, sites, distinct, depth, arena);
}

static tl_instant next_frame_instant(const tl_recorder *recorder)
{
    return tl_instant_at(recorder->grid,
                         tl_frame_time(&recorder->job->result->sampling, recorder->next_frame));
}

static bool has_next_frame(const tl_recorder *recorder)
{
    return recorder->next_frame < recorder->job->result->sampling.frames;
}

static void await_frame(tl_recorder *recorder)
{
    recorder->histories[TL_FIELD_HISTORY].first_step =
        has_next_frame(recorder) ? next_frame_instant(recorder).first_step - 1 : SIZE_MAX;
}

bool tl_recorder_init(tl_recorder *recorder, const tl_job *job, const tl_state *state)
{
    *recorder = (tl_recorder){.job = job, .grid = state->grid};
    for (size_t p = 0; p < job->result->probe_count; p++)
        job->result->probes[p].peak_voltage = NAN;
    size_t points;
    const tl_place *places =
        tl_field_places(&job->result->sampling, &job->sim->line, &recorder->arena, &points);
    if (!places ||
        !init_readout(recorder, state, TL_PROBE_HISTORY, job->sim->channels,
                      job->sim->channel_count, PROBE_DEPTH) ||
        !init_readout(recorder, state, TL_FIELD_HISTORY, places, points, FIELD_DEPTH))
        return false;
    await_frame(recorder);
    recorder->tap_values = TL_NEW(&recorder->arena, double,
                                  TL_KINDS * recorder->histories[TL_FIELD_HISTORY].tap_count);
    recorder->frame = TL_NEW(&recorder->arena, float, (TL_KINDS * points));
    return recorder->tap_values && recorder->frame;
}

double tl_recorder_bytes(const tl_result *result)
{
    const size_t tap = sizeof(tl_tap) + sizeof(tl_site) + sizeof(double[FIELD_DEPTH + 1][TL_KINDS]);
    const size_t point = TL_SPACE_STENCIL * tap + sizeof(tl_stencil);
    return result->info.frames > 0
               ? (double)(result->field_points * result->info.conductors * point)
               : 0;
}

size_t tl_recorder_next_pause(const tl_recorder *recorder)
{
    return has_next_frame(recorder) ? next_frame_instant(recorder).end_step : SIZE_MAX;
}

static void fill_records(tl_recorder *recorder, size_t end_step)
{
    const tl_result *result = recorder->job->result;
    const tl_readout *readout = &recorder->readouts[TL_PROBE_HISTORY];
    for (size_t n = recorder->next_value; n < result->sampling.fine_count;
         n = ++recorder->next_value) {
        const tl_instant instant =
            tl_instant_at(recorder->grid, (double)n * result->sampling.fine_step);
        if (instant.end_step > end_step)
            return;
        for (size_t p = 0; p < readout->count; p++)
            tl_history_read(&recorder->histories[TL_PROBE_HISTORY], *readout->taps[p], &instant,
                            &result->records[TL_KINDS * p + TL_VOLTAGE][n],
                            &result->records[TL_KINDS * p + TL_CURRENT][n]);
    }
}

/* Nonlinear parts can make spikes that fall between the fine values. */
static void follow_peaks(tl_recorder *recorder, size_t end_step)
{
    const tl_result *result = recorder->job->result;
    const tl_grid *grid = recorder->grid;
    for (; recorder->next_step < end_step; recorder->next_step++) {
        const double time =
            ((double)recorder->next_step - (double)grid->lead_steps) * grid->time_step;
        for (size_t p = 0; time >= 0 && time <= result->info.duration && p < result->probe_count;
             p++) {
            const double voltage = tl_history_voltage(&recorder->histories[TL_PROBE_HISTORY],
                                                      *recorder->readouts[TL_PROBE_HISTORY].taps[p],
                                                      recorder->next_step);
            if (!(fabs(voltage) <= fabs(result->probes[p].peak_voltage))) {
                result->probes[p].peak_voltage = voltage;
                result->probes[p].peak_time = time;
            }
        }
    }
}

void tl_recorder_skip_values(tl_recorder *recorder, size_t end_step)
{
    const tl_sampling *sampling = &recorder->job->result->sampling;
    while (recorder->next_value < sampling->fine_count &&
           tl_instant_at(recorder->grid, (double)recorder->next_value * sampling->fine_step)
                   .end_step <= end_step)
        recorder->next_value++;
    recorder->next_step = end_step;
}

static void make_frame(tl_recorder *recorder)
{
    const tl_history *history = &recorder->histories[TL_FIELD_HISTORY];
    const tl_readout *readout = &recorder->readouts[TL_FIELD_HISTORY];
    const tl_instant instant = next_frame_instant(recorder);
    double *values = recorder->tap_values;
    for (size_t tap = 0; tap < history->tap_count; tap++)
        tl_history_read(history, tap, &instant, &values[TL_KINDS * tap + TL_VOLTAGE],
                        &values[TL_KINDS * tap + TL_CURRENT]);

    for (size_t kind = 0; kind < TL_KINDS; kind++) {
        for (size_t point = 0; point < readout->count; point++) {
            const tl_stencil *stencil = &readout->stencils[point];
            double sum = 0;
            for (size_t j = 0; j < stencil->count; j++)
                sum +=
                    stencil->weights[kind][j] * values[TL_KINDS * readout->taps[point][j] + kind];
            recorder->frame[kind * readout->count + point] = (float)sum;
            if (fabs(sum) > recorder->field_peaks[kind])
                recorder->field_peaks[kind] = fabs(sum);
        }
    }
}

tl_status tl_recorder_send_frame(tl_recorder *recorder)
{
    const tl_readout *readout = &recorder->readouts[TL_FIELD_HISTORY];
    tl_checkpoint *checkpoint = recorder->job->options->checkpoint;
    if (checkpoint)
        checkpoint->keep_frame(checkpoint, recorder->frame, TL_KINDS * readout->count);
    const tl_result *result = recorder->job->result;
    const size_t conductors = result->info.conductors;
    const float *voltage = recorder->frame;
    for (size_t k = 0; k < (result->info.branches + 1) * conductors; k++) {
        const size_t points = result->lines[k / conductors].points;
        TL_TRY(tl_job_emit(recorder->job, &(tl_field_block){recorder->next_frame, 1, 0, points,
                                                            voltage, voltage + readout->count,
                                                            k % conductors, k / conductors}));
        voltage += points;
    }
    recorder->next_frame++;
    await_frame(recorder);
    return TL_OK;
}

tl_status tl_recorder_catch_up(tl_recorder *recorder, size_t end_step)
{
    fill_records(recorder, end_step);
    if (recorder->job->sim->first_nonlinear)
        follow_peaks(recorder, end_step);
    while (tl_recorder_next_pause(recorder) <= end_step) {
        make_frame(recorder);
        TL_TRY(tl_recorder_send_frame(recorder));
    }
    return TL_OK;
}

void tl_recorder_release(tl_recorder *recorder)
{
    tl_arena_release(&recorder->arena);
}
