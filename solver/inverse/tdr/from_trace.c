/* The reflection of a unit step, from what an instrument or a simulation recorded. */
#include "solver/inverse/tdr/steps.h"

#include "models/constants.h"

#include <string.h>

/* Of the trace's range: the least height of the incident edge. */
static const double incident_share = 0.1;

static double level_between(tl_tdr_job *job, const tl_series *series, size_t from, size_t to)
{
    const size_t count = to + 1 - from;
    double *copy = TL_NEW(&job->scratch, double, count);
    return copy ? tl_median(memcpy(copy, series->values + from, count * sizeof *copy), count) : NAN;
}

static void integrate(const tl_series *series, double baseline)
{
    double sum = 0;
    for (size_t k = 0; k < series->count; k++) {
        const double half = (series->values[k] - baseline) / 2;
        series->values[k] = sum + half;
        sum += 2 * half;
    }
}

static tl_status find_incident(tl_tdr_job *job, const tl_trace *trace, const tl_series *series,
                               tl_edges *out, double *rise)
{
    if (!tl_find_main_edges(series, job->threshold / 2, &job->scratch, out, rise))
        return tl_out_of_memory(job->err);
    const double least = incident_share * tl_series_range(series, -INFINITY, INFINITY);
    for (; out->count > 0 && fabs(out->edges->height) < least; out->count--)
        out->edges++;
    if (out->count == 0)
        return tl_fail(
            job->err, TL_EINVAL,
            "%s: found no whole edge in trace '%.80s'; expected the incident step or pulse",
            job->path, trace->name);
    return TL_OK;
}

/* Count the time from the incident edge, and drop what is long before it. */
static void start_at(const tl_edge *incident, tl_reflection *out)
{
    tl_series *series = &out->series;
    const size_t dropped =
        (size_t)fmax((incident->time - 3 * incident->width - series->start) / series->step, 0);
    series->start = tl_series_time(series, (double)dropped) - incident->time;
    series->values += dropped;
    series->count -= dropped;
}

/* With both V and I, the two waves are known apart: (V + R I) / 2 and (V - R I) / 2. */
static tl_status split_waves(tl_tdr_job *job, const tl_trace *trace, tl_reflection *out)
{
    const tl_series *back = &out->series;
    tl_series forth;
    if (!tl_series_resample(trace->time, trace->current, trace->count, &job->scratch, &forth))
        return tl_out_of_memory(job->err);
    for (size_t k = 0; k < forth.count; k++) {
        forth.values[k] = (back->values[k] + out->reference * forth.values[k]) / 2;
        back->values[k] -= forth.values[k];
    }
    const double *last = &forth.values[forth.count - 1];
    out->origin = "the incident step";
    if (fabs(*last) < 0.1 * tl_peak(forth.values, forth.count, 1)) {
        integrate(&forth, 0);
        integrate(back, 0);
        out->origin = "the incident pulse";
    }
    tl_edges found;
    TL_TRY(find_incident(job, trace, &forth, &found, &out->rise));
    const double height = forth.values[found.edges->to];
    const double stray =
        tl_series_range(&forth, tl_series_time(&forth, (double)found.edges->to), INFINITY);
    if (!(stray < 0.5 * fabs(height)))
        return tl_fail(
            job->err, TL_EINVAL,
            "%s: the wave that enters at '%.80s' is no single step or pulse; expected one "
            "from a source of the reference resistance, %g ohm",
            job->path, trace->name, out->reference);
    if (stray > 0.02 * fabs(height))
        tl_warn(&job->tdr->warnings,
                "%s: the incident wave strays by %.0f %% after its edge, and the profile with it; "
                "is the source's resistance the reference, %g ohm?",
                job->path, 100 * stray / fabs(height), out->reference);
    const double settled = stray < 0.002 * fabs(height) ? *last : height;
    for (size_t k = 0; k < back->count; k++)
        back->values[k] /= settled;
    start_at(found.edges, out);
    return TL_OK;
}

/* Whether an edge that lies about gap [s] after another undoes it. */
static bool is_undone(const tl_edges *found, const tl_edge *edge, double gap, double within)
{
    for (const tl_edge *later = edge + 1; later < found->edges + found->count; later++)
        if (fabs(later->time - edge->time - gap) < edge->width / 2 &&
            fabs(edge->height + later->height) < within * fabs(edge->height))
            return true;
    return false;
}

/* A pulse falls back as soon as it has risen. One with a flat top looks like a step into a short,
 * but has echoes of its own length. */
static bool starts_with_pulse(const tl_edges *found)
{
    const tl_edge *first = found->edges, *second = first + 1;
    if (found->count < 2 || fabs(first->height + second->height) >= 0.15 * fabs(first->height))
        return false;
    const double length = second->time - first->time;
    bool has_echo = false;
    for (const tl_edge *edge = second + 1; edge < first + found->count; edge++)
        has_echo |=
            fabs(edge->height) > 0.05 * fabs(first->height) && is_undone(found, edge, length, 0.3);
    return length < 1.2 * (first->width + second->width) ||
           (has_echo && is_undone(found, first, length, 0.05));
}

/* The level between the pulses. That before the first is sure but noisy; the whole trace's is used
 * where it agrees. *samples is the number that it was found from. */
static double find_baseline(tl_tdr_job *job, const tl_series *series, size_t quiet, double noise,
                            double *samples)
{
    double before = 0, whole = level_between(job, series, 0, series->count - 1), sum = 0, count = 0;
    for (size_t k = 0; k < quiet; k++)
        before += series->values[k] / (double)quiet;
    for (size_t k = 0; k < series->count; k++) {
        if (fabs(series->values[k] - whole) <= 4 * noise) {
            sum += series->values[k];
            count++;
        }
    }
    const bool agrees = count > 0 && fabs(sum / count - before) < 3 * noise / sqrt((double)quiet);
    *samples = agrees ? count : (double)quiet;
    return agrees ? sum / count : before;
}

/* The sum of the noise wanders, and an error in the baseline adds a slope. */
static tl_status integrate_pulses(tl_tdr_job *job, const tl_trace *trace, tl_edges *found,
                                  tl_reflection *out)
{
    const tl_series *series = &out->series;
    const double noise = tl_series_noise(series, 0), count = (double)series->count;
    double samples = count, baseline = series->values[0];
    if (found->noise > 1e-4 * fabs(found->edges->height))
        baseline = find_baseline(job, series, found->edges->from + 1, noise, &samples);
    integrate(series, baseline);
    TL_TRY(find_incident(job, trace, series, found, &out->rise));
    out->origin = "the first pulse, taken for the incident one";
    const double drift = noise * sqrt(count + count * count / samples) / fabs(found->edges->height);
    if (drift > 0.02)
        tl_warn(&job->tdr->warnings,
                "%s: summing the pulses' noise makes the reflection drift by about %.1g, and the "
                "impedances with it; the interfaces' own times and reflections hold better",
                job->path, drift);
    return TL_OK;
}

/* The first sample, from an edge's end on, at which the trace is level; once it has been seen to
 * ring or creep, it must be more so, and for longer. An edge that stands well apart is an echo, and
 * ends the search. Returns the edge's end if the trace never settles. */
static size_t find_plateau(const tl_edges *found, const tl_edge *edge)
{
    const tl_series *series = &found->smoothed;
    const tl_edge *echo = edge + 1, *const last = found->edges + found->count;
    while (echo < last && echo->time - echo[-1].time < 4 * edge->width)
        echo++;
    const double end = tl_series_time(series, (double)edge->to);
    for (size_t k = edge->to; k < series->count; k++) {
        const double from = tl_series_time(series, (double)k);
        const double to = from + 0.7 * edge->width + (from - end) / 2;
        const double allowed =
            (k > edge->to ? 0.003 : 0.01) * fabs(edge->height) + 5 * found->noise;
        if (from > end + 20 * edge->width)
            break;
        if ((echo < last && to > echo->time - 2 * echo->width) ||
            tl_series_range(series, from, to) < allowed)
            return k;
    }
    return edge->to;
}

/* With the voltage alone, the first edge is the incident step, and the level at which it settles is
 * that of the reference. */
static tl_status divide_by_step(tl_tdr_job *job, const tl_trace *trace, tl_reflection *out)
{
    const tl_series *series = &out->series;
    tl_edges found;
    TL_TRY(find_incident(job, trace, series, &found, &out->rise));
    out->origin = "the first edge, taken for the incident step";
    if (job->options->is_pulse || starts_with_pulse(&found))
        TL_TRY(integrate_pulses(job, trace, &found, out));
    const tl_edge *edge = found.edges, *next = edge + 1, *const last = edge + found.count;
    const size_t reach = (size_t)(2 * edge->width / series->step);
    const size_t settled = find_plateau(&found, edge);
    while (next < last && next->time < tl_series_time(series, (double)settled))
        next++;
    const size_t end = tl_max_size(
        settled, tl_min_size(settled + reach, next < last ? next->from : series->count - 1));
    const double before = level_between(job, &found.smoothed,
                                        edge->from - tl_min_size(edge->from, reach), edge->from);
    const double after = level_between(job, &found.smoothed, settled, end);
    if (isnan(before + after))
        return tl_out_of_memory(job->err);
    if (after == before)
        return tl_fail(job->err, TL_EINVAL, "%s: the first edge of trace '%.80s' is no step",
                       job->path, trace->name);
    const double settled_time = tl_series_time(series, (double)settled);
    const double stray =
        tl_series_range(&found.smoothed, tl_series_time(series, (double)edge->to), settled_time);
    if (stray > 0.02 * fabs(after - before))
        tl_warn(&job->tdr->warnings,
                "%s: the first edge takes %s to settle, which is put down to the source. An "
                "interface within that time is missed, and each echo may show as several",
                job->path, tl_format_quantity(settled_time - edge->time, "s").text);
    for (size_t k = 0; k < series->count; k++)
        series->values[k] = k < settled ? 0 : (series->values[k] - after) / (after - before);
    start_at(edge, out);
    return TL_OK;
}

/* An open probe in a medium that does not conduct ends at +1. */
static tl_status scale_counts(tl_tdr_job *job, const tl_series *series)
{
    const size_t part = series->count / 20;
    const double first = level_between(job, series, 0, part);
    const double last = level_between(job, series, series->count - 1 - part, series->count - 1);
    if (!(last > first))
        return tl_fail(job->err, TL_EINVAL,
                       "%s: the samples are not calibrated, and do not end above their start as an "
                       "open probe's do",
                       job->path);
    for (size_t k = 0; k < series->count; k++)
        series->values[k] = (series->values[k] - first) / (last - first);
    tl_warn(&job->tdr->warnings,
            "%s: the samples are not calibrated, so each trace is scaled to run from 0 to +1. The "
            "times hold, but the reflections and impedances are rough",
            job->path);
    return TL_OK;
}

/* A reflection starts near 0 and stays within 1. So may a voltage, but that rises first, and never
 * to more than twice its first step. */
static tl_status guess_kind(tl_tdr_job *job, const tl_trace *trace, const tl_series *series,
                            tl_values *out)
{
    tl_edges found;
    double rise;
    if (!tl_find_main_edges(series, incident_share, &job->scratch, &found, &rise))
        return tl_out_of_memory(job->err);
    const double peak = tl_peak(series->values, series->count, 1);
    const bool may_reflect = fabs(series->values[0]) < 0.1 && peak < 1.25;
    const bool may_be_step = found.count > 0 && found.edges->height > peak / 2.3;
    *out = may_reflect && !may_be_step ? TL_VALUES_REFLECTION : TL_VALUES_VOLTAGE;
    if (may_reflect)
        tl_warn(&job->tdr->warnings,
                "%s: '%.80s' could hold voltages or reflection coefficients, and is taken for %s; "
                "head it 'voltage' or 'reflection', or state its values",
                job->path, trace->name, may_be_step ? "voltages" : "reflection coefficients");
    return TL_OK;
}

static tl_status slow_down(tl_tdr_job *job, tl_reflection *out)
{
    const double wanted = job->options->rise;
    if (wanted > 0 && wanted < 0.8 * out->rise)
        tl_warn(&job->tdr->warnings,
                "%s: the trace's own rise is about %s, and cannot be shortened", job->path,
                tl_format_quantity(out->rise, "s").text);
    if (wanted <= out->rise)
        return TL_OK;
    const double width = sqrt(wanted * wanted - out->rise * out->rise) / TL_RISE_PER_WIDTH;
    out->rise = wanted;
    return tl_series_smooth(&out->series, width, job->arena, &out->series)
               ? TL_OK
               : tl_out_of_memory(job->err);
}

tl_status tl_reflection_of_trace(tl_tdr_job *job, const tl_trace *trace, tl_reflection *out)
{
    enum { LEAST_SAMPLES = 16 };
    const double stated = job->options->reference > 0 ? job->options->reference : trace->resistance;
    *out = (tl_reflection){.reference = stated > 0 ? stated : 50, .origin = "the trace's zero"};
    tl_values kind = job->options->values ? job->options->values : trace->kind;
    if (trace->count < LEAST_SAMPLES || kind == TL_VALUES_CURRENT)
        return tl_fail(job->err, TL_EINVAL,
                       "%s: expected trace '%.80s' to be %d or more voltages or reflections",
                       job->path, trace->name, LEAST_SAMPLES);
    if (!tl_series_resample(trace->time, trace->value, trace->count, job->arena, &out->series))
        return tl_out_of_memory(job->err);
    if (kind == TL_VALUES_UNKNOWN)
        TL_TRY(guess_kind(job, trace, &out->series, &kind));
    if (kind == TL_VALUES_COUNTS)
        TL_TRY(scale_counts(job, &out->series));
    tl_edges found;
    if (kind == TL_VALUES_VOLTAGE)
        TL_TRY((trace->current ? split_waves : divide_by_step)(job, trace, out));
    else if (!tl_find_main_edges(&out->series, 0.05, &job->scratch, &found, &out->rise))
        return tl_out_of_memory(job->err);
    out->rise = fmax(out->rise, out->series.step);
    return slow_down(job, out);
}
