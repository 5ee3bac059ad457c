/* Traces as a fit's target. Their levels are smoothed by ever narrower Gaussians. */
#include "solver/inverse/fit/target.h"

#include "models/constants.h"
#include "solver/inverse/series.h"

#include <string.h>

/* The coarsest width is this share of the trace, and each is so many times the next. */
static const double coarsest_share = 1.0 / 14, width_ratio = 2.2;

enum { MOST_CURVES = 64 };

static tl_trace_request request_for(const tl_target *target, const tl_case *sim,
                                    const tl_candidate *candidate, const tl_level *level,
                                    tl_place *places)
{
    for (size_t k = 0; k < target->curve_count; k++)
        places[k] = target->is_reflection ? (tl_place){0} : sim->probes[target->probes[k]].place;
    return (tl_trace_request){sim,
                              target->curve_count,
                              places,
                              target->is_reflection,
                              level,
                              candidate->offset,
                              candidate->threads};
}

static tl_status read_candidate(const tl_target *target, const tl_candidate *candidate,
                                tl_case **out, tl_error *err)
{
    return target->sim->vary(
        target->sim, &(tl_variation){.values = candidate->values, .duration = target->duration},
        out, err);
}

static tl_status model(const tl_target *target, const tl_candidate *candidate,
                       const tl_level *level, double *out, tl_error *err)
{
    tl_case *sim;
    TL_TRY(read_candidate(target, candidate, &sim, err));
    tl_place places[MOST_CURVES];
    const tl_trace_request request = request_for(target, sim, candidate, level, places);
    const tl_status status = tl_model_traces(&request, out, err);
    tl_case_free(sim);
    return status;
}

static double compare_record(const tl_trace_request *request, const tl_result *result, size_t curve,
                             const double *model, double *out)
{
    const tl_run_info *info = tl_result_info(result);
    const tl_source *feed = &request->sim->source;
    const tl_series record = {info->samples, 0, info->sample_step,
                              (double *)tl_result_probe(result, curve)->voltage};
    const double gain = request->is_reflection ? 2 / feed->waveform.amplitude : 1;
    double difference = 0, scale = 0;
    for (size_t p = 0; p < request->place_count; p++)
        scale = fmax(scale, (p == curve ? 1 : 1e-3) *
                                tl_peak(tl_result_probe(result, p)->voltage, info->samples, 1));
    for (size_t k = 0; k < request->level->points; k++) {
        const double time = request->level->axis[k] - request->offset;
        const double incident = request->is_reflection
                                    ? feed->drives[0] * tl_waveform_value(&feed->waveform, time) / 2
                                    : 0;
        out[k] = gain * ((time > 0 ? tl_series_at(&record, time) : 0) - incident);
        difference = fmax(difference, fabs(out[k] - model[k]));
    }
    /* Into a short, a reflection is as large as the source though the voltage is nil. */
    return difference / fmax(fabs(gain) * scale,
                             request->is_reflection ? 1 : 1e-6 * fabs(feed->waveform.amplitude));
}

static tl_status march(const tl_target *target, const tl_candidate *candidate,
                       const tl_run_options *options, const double *model, double *out,
                       double *difference, tl_error *err)
{
    tl_case *sim;
    TL_TRY(read_candidate(target, candidate, &sim, err));
    const tl_level *level = tl_data_level(target);
    tl_place places[MOST_CURVES];
    const tl_trace_request request = request_for(target, sim, candidate, level, places);
    const double scale = tl_case_time_scale(sim);
    sim->duration = fmax(level->axis[level->points - 1] - candidate->offset, 0) + scale;
    sim->samples = 0;
    /* Between samples, a corner is followed only to first order. */
    sim->sample_step = tl_waveform_is_smooth(&sim->source.waveform)
                           ? 0
                           : fmax(sim->tolerance * scale, sim->duration / 2e6);
    tl_result *result = NULL;
    const tl_status status = tl_case_set_probes(sim, places, target->curve_count)
                                 ? tl_run(sim, options, &result, err)
                                 : tl_out_of_memory(err);
    *difference = 0;
    for (size_t k = 0; status == TL_OK && k < target->curve_count; k++)
        *difference =
            fmax(*difference, compare_record(&request, result, k, model + k * level->points,
                                             out + k * level->points));
    tl_result_free(result);
    tl_case_free(sim);
    return status;
}

const tl_trace *tl_first_fitted_trace(const tl_data *data)
{
    const tl_trace *end = data->traces + data->trace_count;
    for (const tl_trace *trace = data->traces; trace < end; trace++)
        if (trace->kind == TL_VALUES_REFLECTION)
            return trace;
    for (const tl_trace *trace = data->traces; trace < end; trace++)
        if (trace->kind != TL_VALUES_CURRENT)
            return trace;
    return data->traces;
}

static size_t probe_named(const tl_case *sim, const char *name)
{
    size_t p = 0;
    while (p < sim->probe_count && strcmp(sim->probes[p].name, name) != 0 &&
           !(strncmp(name, "v_", 2) == 0 && strcmp(sim->probes[p].name, name + 2) == 0))
        p++;
    return p;
}

/* Voltages that are named after the case's probes are fitted together. Otherwise traces[0]
 * stays as it is. */
static tl_status pair_traces(const tl_data *data, const tl_fit_options *options, tl_target *out,
                             const tl_trace **traces, tl_error *err)
{
    const tl_case *sim = out->sim;
    const size_t chosen = options->probe ? probe_named(sim, options->probe) : 0;
    if (chosen == sim->probe_count)
        return tl_fail(err, TL_EINVAL, "%s: there is no probe '%.80s'", sim->file, options->probe);
    if (options->probe && out->is_reflection)
        return tl_fail(err, TL_EINVAL, "%s: a reflection is seen at the source, not at a probe",
                       data->path);
    for (size_t k = 0; k < data->trace_count && !out->is_reflection; k++) {
        const size_t probe = probe_named(sim, data->traces[k].name);
        if (probe == sim->probe_count || (options->probe && probe != chosen) ||
            out->curve_count == MOST_CURVES || data->traces[k].time != data->traces->time)
            continue;
        out->probes[out->curve_count] = probe;
        out->names[out->curve_count] = data->traces[k].name;
        traces[out->curve_count++] = &data->traces[k];
    }
    if (out->curve_count == 0) {
        out->probes[0] = chosen;
        out->names[0] = traces[0]->name;
        out->curve_count = 1;
    }
    return TL_OK;
}

/* Returns false when out of memory. A level that has lost the signal, as to a carrier, is left out.
 */
static bool add_level(tl_target *target, const tl_series *curves, double width, tl_arena *arena)
{
    const size_t stride = (size_t)fmax(0.7 * width / curves->step, 1);
    /* The last samples' smoothing would need data beyond the end. */
    const size_t points = (size_t)((tl_series_span(curves) - width) / curves->step) / stride + 1;
    double *axis = TL_NEW(arena, double, (target->curve_count + 1) * points);
    bool made = axis != NULL;
    double kept = 0, whole = 0;
    for (size_t c = 0; made && c < target->curve_count; c++) {
        tl_arena scratch = {0};
        tl_series smoothed;
        made = tl_series_smooth(&curves[c], width, &scratch, &smoothed);
        for (size_t k = 0; made && k < points; k++) {
            axis[k] = tl_series_time(curves, (double)(k * stride));
            axis[(c + 1) * points + k] = smoothed.values[k * stride];
            kept = fmax(kept, fabs(smoothed.values[k * stride] - smoothed.values[0]));
        }
        for (size_t k = 0; k < curves->count; k++)
            whole = fmax(whole, fabs(curves[c].values[k] - curves[c].values[0]));
        tl_arena_release(&scratch);
    }
    if (made && kept > 0.005 * whole)
        target->levels[target->level_count++] = (tl_level){
            points, axis, target->curve_count * points, axis + points, width, 1, 0, NULL};
    return made;
}

static bool add_levels(tl_target *target, tl_level data, tl_arena *arena)
{
    tl_series curves[MOST_CURVES] = {0};
    for (size_t c = 0; c < target->curve_count; c++)
        if (!tl_series_resample(data.axis, data.measured + c * data.points, data.points, arena,
                                &curves[c]))
            return false;
    const double finest = fmax(0.4 * tl_case_time_scale(target->sim), 1.2 * curves->step);
    for (double width = coarsest_share * tl_series_span(curves);
         width > finest && target->level_count + 1 < TL_MOST_LEVELS; width /= width_ratio)
        if (!add_level(target, curves, width, arena))
            return false;
    target->levels[target->level_count++] = data;
    return true;
}

/* [s], when the values first stray from their start by a share of the most that they ever do. */
static double onset(const double *axis, const double *values, size_t count)
{
    double most = 0;
    for (size_t k = 0; k < count; k++)
        most = fmax(most, fabs(values[k] - values[0]));
    size_t k = 0;
    while (fabs(values[k] - values[0]) < 0.2 * most)
        k++;
    return axis[k];
}

/* The offsets to try lie about the one that lines up the first edges. */
static tl_status align(tl_target *target, tl_arena *arena, tl_error *err)
{
    enum { POINTS = 4000 };
    const tl_level *data = tl_data_level(target);
    double *axis = TL_NEW(arena, double, (target->curve_count + 1) * POINTS);
    if (!axis)
        return tl_out_of_memory(err);
    for (size_t k = 0; k < POINTS; k++)
        axis[k] = target->duration * (double)k / POINTS;
    const tl_level whole = {.points = POINTS, .axis = axis, .width = axis[1]};
    TL_TRY(model(target, &(tl_candidate){.threads = 1}, &whole, axis + POINTS, err));
    target->offset_center =
        onset(data->axis, data->measured, data->points) - onset(axis, axis + POINTS, POINTS);
    target->offset_reach = (data->axis[data->points - 1] - data->axis[0]) / 2;
    return TL_OK;
}

tl_status tl_trace_target(const tl_case *sim, const tl_data *data, const tl_fit_options *options,
                          tl_values values, tl_arena *arena, tl_target *out, tl_error *err)
{
    if (sim->line_only)
        return tl_fail(err, TL_EINVAL,
                       "%s: expected a case with a source and a load, to fit a trace", sim->file);
    if (options->thru)
        return tl_fail(err, TL_EINVAL, "%s: a thru goes with S-parameters, but this is a trace",
                       data->path);
    if (values == TL_VALUES_CURRENT)
        return tl_fail(err, TL_EINVAL, "%s: expected voltages or reflections to fit", data->path);
    *out = (tl_target){.sim = sim,
                       .names = TL_NEW(arena, const char *, MOST_CURVES),
                       .model = model,
                       .march = march,
                       .probes = TL_NEW(arena, size_t, MOST_CURVES),
                       .is_reflection = values != TL_VALUES_VOLTAGE};
    if (!out->names || !out->probes)
        return tl_out_of_memory(err);
    const tl_trace *traces[MOST_CURVES + 1] = {tl_first_fitted_trace(data)};
    size_t first, points;
    TL_TRY(pair_traces(data, options, out, traces, err));
    TL_TRY(tl_window_of(data, options, traces[0]->time, traces[0]->count, &first, &points, err));
    const double *axis = traces[0]->time + first, span = axis[points - 1] - axis[0];
    double *measured = TL_NEW(arena, double, (out->curve_count * points));
    for (size_t c = 0; measured && traces[c]; c++)
        memcpy(measured + c * points, traces[c]->value + first, points * sizeof *measured);
    out->duration = fmax(sim->duration, options->instrument[TL_OFFSET] ? span : axis[points - 1]);
    if (!measured ||
        !add_levels(out,
                    (tl_level){points, axis, out->curve_count * points, measured, 0, 1, 0, NULL},
                    arena))
        return tl_out_of_memory(err);
    if (options->instrument[TL_OFFSET])
        TL_TRY(align(out, arena, err));
    out->duration = fmax(out->duration, axis[points - 1] - out->offset_center + out->offset_reach);
    for (tl_level *level = out->levels; level < out->levels + out->level_count; level++) {
        tl_place places[MOST_CURVES];
        const tl_trace_request request =
            request_for(out, sim, &(tl_candidate){.offset = out->offset_center}, level, places);
        level->cost = tl_model_traces_cost(&request);
    }
    return TL_OK;
}
