#include "models/result.h"

#include "models/constants.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static bool name_probes(tl_result *result, const tl_case *sim)
{
    result->probes = TL_NEW(&result->arena, tl_probe_result, sim->probe_count);
    if (!result->probes)
        return false;
    result->probe_count = sim->probe_count;
    for (size_t p = 0; p < sim->probe_count; p++) {
        tl_probe_result *probe = &result->probes[p];
        probe->name = tl_arena_text(&result->arena, sim->probes[p].name);
        if (!probe->name)
            return false;
        probe->position = sim->probes[p].position;
        probe->conductor = sim->probes[p].place.lane + 1;
        probe->branch = sim->probes[p].place.branch;
        probe->peak_voltage = probe->peak_time = NAN;
        for (size_t flow = 0; flow < TL_FLOW_COUNT; flow++)
            probe->centroid[flow] = (tl_centroid){TL_CENTROID_NO_FLOW, NAN, NAN, NAN, NAN};
    }
    return true;
}

static bool list_lines(tl_result *result, const tl_line *trunk)
{
    result->lines = TL_NEW(&result->arena, tl_branch_info, trunk->branch_count + 1);
    TL_EACH_LINE (line, trunk) {
        const char *name = tl_arena_text(&result->arena, line == trunk ? "" : line->name);
        if (!result->lines || !name)
            return false;
        result->lines[line->index] = (tl_branch_info){
            name, line->parent, tl_line_at(trunk, line->parent)->items[line->fork].start,
            line->length, tl_sampling_on(&result->sampling, line).points};
        result->field_points += result->lines[line->index].points;
    }
    return true;
}

static void set_silence(tl_result *result, const tl_case *sim)
{
    const double z0 =
        creal(tl_line_mode_at(&sim->line, (tl_place){0}, 1 / tl_case_time_scale(sim)).impedance);
    size_t driven = 0;
    while (sim->source.drives[driven] != 1)
        driven++;
    const double voltage = TL_SILENCE * fabs(sim->source.waveform.amplitude);
    result->silence[TL_CURRENT] = voltage / (z0 + sim->source.resistances[driven]);
    result->silence[TL_VOLTAGE] = result->silence[TL_CURRENT] * z0;
}

tl_result *tl_result_create(const tl_case *sim, bool with_snapshots)
{
    tl_result *result = calloc(1, sizeof *result);
    if (!result)
        return NULL;
    const tl_sampling sampling = result->sampling = tl_sampling_for(sim, with_snapshots);
    if (!name_probes(result, sim) || !list_lines(result, &sim->line)) {
        tl_result_free(result);
        return NULL;
    }
    result->channel_count = sim->channel_count;
    result->air_lines = TL_AIR_LINES;
    result->info = (tl_run_info){
        .time_step = NAN,
        .tolerance = sim->tolerance,
        .error_estimate = NAN,
        .duration = sim->duration,
        .length = sim->line.length,
        .memory = (double)(TL_KINDS * sim->channel_count * sampling.fine_count * sizeof(double)),
        .samples = sampling.samples,
        .sample_step = sampling.fine_step * (double)sampling.stride,
        .frames = sampling.frames,
        .points = sampling.points,
        .conductors = sim->line.conductors,
        .branches = sim->line.branch_count};
    set_silence(result, sim);
    for (size_t k = 0; k < sim->warning_count; k++)
        tl_result_warn(result, "%s", sim->warnings[k]);
    return result;
}

bool tl_result_allocate_records(tl_result *result)
{
    const size_t count = TL_KINDS * result->channel_count, length = result->sampling.fine_count;
    double *values = tl_arena_alloc(&result->arena, count * length, sizeof *values);
    result->records = values ? TL_NEW(&result->arena, double *, count) : NULL;
    for (size_t r = 0; result->records && r < count; r++)
        result->records[r] = values + r * length;
    return result->records != NULL;
}

void tl_result_keep_samples(tl_result *result)
{
    for (size_t r = 0; r < TL_KINDS * result->probe_count; r++)
        for (size_t k = 0; k < result->sampling.samples; k++)
            result->records[r][k] = result->records[r][k * result->sampling.stride];
    for (size_t p = 0; p < result->probe_count; p++) {
        result->probes[p].voltage = result->records[TL_KINDS * p + TL_VOLTAGE];
        result->probes[p].current = result->records[TL_KINDS * p + TL_CURRENT];
    }
}

void tl_result_warn(tl_result *result, const char *format, ...)
{
    if (result->warning_count == TL_COUNT(result->warnings))
        return;
    tl_error *warning = &result->warnings[result->warning_count++];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(warning->message, sizeof warning->message, format, arguments);
    va_end(arguments);
}

void tl_result_floor_peaks(const tl_result *result, double *peaks, size_t count)
{
    for (size_t kind = 0; kind < TL_KINDS; kind++) {
        const double largest = tl_peak(peaks + kind, count / TL_KINDS, TL_KINDS);
        for (size_t r = kind; r < count; r += TL_KINDS)
            peaks[r] = fmax(peaks[r], fmax(1e-3 * largest, result->silence[kind]));
    }
}

const tl_run_info *tl_result_info(const tl_result *result)
{
    return &result->info;
}

const tl_branch_info *tl_result_branch(const tl_result *result, size_t branch)
{
    return branch <= result->info.branches ? &result->lines[branch] : NULL;
}

const tl_probe_result *tl_result_probe(const tl_result *result, size_t index)
{
    return index < result->probe_count ? &result->probes[index] : NULL;
}

size_t tl_result_probe_count(const tl_result *result)
{
    return result->probe_count;
}

const char *tl_result_warning(const tl_result *result, size_t index)
{
    return index < result->warning_count ? result->warnings[index].message : NULL;
}

void tl_result_free(tl_result *result)
{
    if (result)
        tl_arena_release(&result->arena);
    free(result);
}
