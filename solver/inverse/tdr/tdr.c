/* Reflectometry, from data to profiles. */
#include "solver/inverse/tdr/steps.h"

#include "models/constants.h"

#include <stdio.h>
#include <stdlib.h>

static const double usual_threshold = 0.01;

/* Multiple reflections can take a passive line's trace past 1, but seldom this far. */
static const double most_reflection = 1.6;

/* Peeling costs the square of this: about a second. */
enum { MOST_SAMPLES = 65536 };

typedef struct {
    tl_tdr tdr; /* first, so that the caller's pointer leads back here */
    tl_arena arena;
} owned_tdr;

void tl_tdr_free(tl_tdr *tdr)
{
    if (tdr)
        tl_arena_release(&((owned_tdr *)tdr)->arena);
    free(tdr);
}

static tl_status check_options(const tl_tdr_options *o, const tl_data *data, tl_error *err)
{
    const double sizes[] = {o->rise, o->reference, o->probe_length, o->probe_offset};
    for (size_t k = 0; k < TL_COUNT(sizes); k++)
        if (!(sizes[k] >= 0 && isfinite(sizes[k])))
            return tl_fail(err, TL_EINVAL, "expected no rise, reference or probe size below zero");
    if (!(o->velocity_factor >= 0 && o->velocity_factor <= 1))
        return tl_fail(err, TL_EINVAL, "the velocity factor is %g; expected at most 1",
                       o->velocity_factor);
    if (!(o->threshold >= 0 && o->threshold < 1))
        return tl_fail(err, TL_EINVAL, "the threshold is %g; expected a reflection below 1",
                       o->threshold);
    if (data->trace_count == 0 && (o->reference > 0 || o->values || o->is_pulse))
        return tl_fail(err, TL_EINVAL, "%s: a network states its own reference and values",
                       data->path);
    if (data->trace_count > 0 && o->port > 0)
        return tl_fail(err, TL_EINVAL, "%s: these are traces, which have no ports", data->path);
    return TL_OK;
}

static tl_status limit_length(tl_tdr_job *job, tl_reflection *reflection)
{
    tl_series *series = &reflection->series;
    if (series->count <= MOST_SAMPLES)
        return TL_OK;
    const size_t stride = series->count / MOST_SAMPLES + 1;
    const double width = (double)stride * series->step;
    const double rise = hypot(reflection->rise, TL_RISE_PER_WIDTH * width);
    if (rise > 1.2 * reflection->rise)
        tl_warn(&job->tdr->warnings, "%s: to keep to %d samples, the rise is lengthened to %s",
                job->path, MOST_SAMPLES, tl_format_quantity(rise, "s").text);
    reflection->rise = rise;
    if (!tl_series_smooth(series, width, job->arena, series))
        return tl_out_of_memory(job->err);
    tl_series_thin(series, stride);
    return TL_OK;
}

/* For a network, trace has only a name. */
static tl_status make_profile(tl_tdr_job *job, tl_reflection *reflection, const tl_trace *trace,
                              tl_profile *out)
{
    const tl_tdr_options *options = job->options;
    TL_TRY(limit_length(job, reflection));
    const tl_series *series = &reflection->series;
    const double stated =
        options->velocity_factor > 0 ? options->velocity_factor : trace->velocity_factor;
    *out = (tl_profile){.name = tl_arena_text(job->arena, trace->name),
                        .origin = reflection->origin,
                        .count = series->count,
                        .start = series->start,
                        .step = series->step,
                        .reflection = series->values,
                        .rise = reflection->rise,
                        .velocity_factor = stated > 0 ? stated : 1,
                        .reference = reflection->reference,
                        .rods_from = NAN,
                        .rods_to = NAN,
                        .apparent_permittivity = NAN,
                        .water_content = NAN,
                        .instrument_permittivity =
                            trace->permittivity > 0 ? trace->permittivity : NAN};
    if (!out->name)
        return tl_out_of_memory(job->err);
    if (tl_peak(series->values, series->count, 1) > most_reflection)
        tl_warn(
            &job->tdr->warnings,
            "%s: the reflection reaches %.3g, which is past all that multiples add; the profile "
            "does not hold",
            job->path, tl_peak(series->values, series->count, 1));
    TL_TRY(tl_peel(job, reflection, out));
    const double length = options->probe_length > 0 ? options->probe_length : trace->probe_length;
    const double own_offset = trace->velocity_factor > 0 ? trace->probe_offset : NAN;
    return length > 0
               ? tl_read_soil(job, reflection, length,
                              options->probe_offset_given ? options->probe_offset : own_offset, out)
               : TL_OK;
}

static bool is_reading(const tl_trace *trace)
{
    return trace->kind == TL_VALUES_REFLECTION || trace->kind == TL_VALUES_COUNTS;
}

/* Of a file's channels, the voltage nearest the source is the TDR's. */
static const tl_trace *first_channel(const tl_data *data)
{
    const tl_trace *best = data->traces;
    for (const tl_trace *trace = best; trace < data->traces + data->trace_count; trace++)
        if (trace->kind != TL_VALUES_CURRENT &&
            (best->kind == TL_VALUES_CURRENT || trace->position < best->position))
            best = trace;
    return best;
}

static tl_status analyse(tl_tdr_job *job, const tl_data *data)
{
    tl_tdr *tdr = job->tdr;
    tl_profile *profiles = TL_NEW(job->arena, tl_profile, data->trace_count + 1);
    tdr->profiles = profiles;
    tdr->path = tl_arena_text(job->arena, data->path);
    if (!profiles || !tdr->path)
        return tl_out_of_memory(job->err);
    tl_reflection reflection;
    if (data->trace_count == 0) {
        char name[48];
        const size_t port = tl_max_size(job->options->port, 1);
        snprintf(name, sizeof name, "S%zu%s%zu", port, port > 9 ? "," : "", port);
        TL_TRY(tl_reflection_of_network(job, &data->network, &reflection));
        return make_profile(job, &reflection, &(tl_trace){.name = name}, &profiles[tdr->count++]);
    }
    const tl_trace *end = data->traces + data->trace_count;
    bool has_readings = false;
    for (const tl_trace *trace = data->traces; trace < end; trace++)
        has_readings |= is_reading(trace);
    for (const tl_trace *trace = data->traces; trace < end; trace++) {
        if (has_readings ? !is_reading(trace) : trace != first_channel(data))
            continue;
        TL_TRY(tl_reflection_of_trace(job, trace, &reflection));
        TL_TRY(make_profile(job, &reflection, trace, &profiles[tdr->count++]));
        tl_arena_release(&job->scratch);
    }
    return TL_OK;
}

tl_status tl_tdr_analyse(const tl_data *data, const tl_tdr_options *options, tl_tdr **out,
                         tl_error *err)
{
    *out = NULL;
    TL_TRY(check_options(options, data, err));
    owned_tdr *owned = calloc(1, sizeof *owned);
    if (!owned)
        return tl_out_of_memory(err);
    owned->tdr.range = NAN;
    owned->tdr.warnings = data->warnings;
    tl_tdr_job job = {.path = data->path,
                      .options = options,
                      .threshold = options->threshold > 0 ? options->threshold : usual_threshold,
                      .tdr = &owned->tdr,
                      .arena = &owned->arena,
                      .err = err};
    const tl_status status = analyse(&job, data);
    tl_arena_release(&job.scratch);
    if (status == TL_OK)
        *out = &owned->tdr;
    else
        tl_tdr_free(&owned->tdr);
    return status;
}
