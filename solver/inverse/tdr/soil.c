/* A soil probe's travel time, by the tangent method: each echo starts where the tangent at its
 * steepest point meets the trace before it. With t the round trip along rods of length L,
 *
 *   Ka = (c t / 2 L)^2        theta = -5.3e-2 + 2.92e-2 Ka - 5.5e-4 Ka^2 + 4.3e-6 Ka^3
 *
 * Water content: Topp, Davis and Annan, Water Resour. Res. 16, 574 (1980). */
#include "solver/inverse/tdr/steps.h"

#include "models/constants.h"

/* Of the trace's range: the least height of the probe's edges. */
static const double least_share = 0.03;

/* Topp's mineral soils held no more water than this. */
static const double wettest_soil = 0.55;

/* The trace before an edge goes on as it was: on its way up behind an edge of the same sign,
 * sinking in a medium that conducts, and otherwise level. */
static double foot_of(const tl_edges *found, const tl_edge *edge)
{
    const tl_series *series = &found->smoothed;
    const double *base = series->values + edge->from,
                 base_time = tl_series_time(series, (double)edge->from);
    const bool follows =
        edge > found->edges && edge[-1].to >= edge->from && edge[-1].height * edge->height > 0;
    const double reach = follows ? series->step : edge->width;
    double base_slope = (*base - tl_series_at(series, base_time - reach)) / reach;
    if (!follows && base_slope * edge->height > 0)
        base_slope = 0;
    const double gain =
        tl_series_at(series, edge->time) - *base - base_slope * (edge->time - base_time);
    const bool is_parallel = base_slope / edge->steepest >= 0.8;
    return edge->time - gain / (edge->steepest - (is_parallel ? 0 : base_slope));
}

/* The foot [s] of the steepest rise after a time [s]; NaN if there is none. In a soil that
 * conducts, it is so slow that it shows only after smoothing. Returns false when out of memory. */
static bool find_end(tl_tdr_job *job, const tl_reflection *reflection, tl_edges found, double after,
                     double *foot, double *middle)
{
    const tl_series *series = &reflection->series;
    const double least = least_share * tl_series_range(series, -INFINITY, INFINITY);
    *foot = *middle = NAN;
    for (int doublings = -1; doublings < 3; doublings++) {
        const double smoothing = ldexp(reflection->rise, doublings);
        const tl_edge *best = NULL;
        for (const tl_edge *edge = found.edges; edge < found.edges + found.count; edge++)
            if (edge->time > after && edge->steepest > (best ? best->steepest : 0))
                best = edge;
        if (best) {
            *foot = foot_of(&found, best);
            *middle = best->time;
            return true;
        }
        if (!tl_find_edges(series, smoothing, reflection->rise, least, &job->scratch, &found))
            return false;
    }
    return true;
}

/* A buriable probe marks its rods with a narrow dip. Returns the foot [s] of the rise out of it, or
 * NaN. */
static double find_marker(const tl_edges *found)
{
    const tl_series *series = &found->smoothed;
    const tl_edge *first = found->edges;
    const double *bottom = series->values + first->to, width = first->width / series->step;
    while (bottom > series->values + first->from + 1 && bottom[-1] < *bottom)
        bottom--;
    const size_t place = (size_t)(bottom - series->values);
    double recovery = 0, steepest = 0, foot = 0;
    for (size_t k = 1; place + k < series->count && (double)k <= 1.5 * width; k++) {
        recovery = fmax(recovery, bottom[k] - *bottom);
        if (bottom[k] - bottom[k - 1] <= steepest)
            continue;
        steepest = bottom[k] - bottom[k - 1];
        foot = (double)(place + k) - (bottom[k] - *bottom) / steepest;
    }
    const bool is_dip = first->height < 0 && recovery > -0.2 * first->height &&
                        tl_series_time(series, (double)place) < first->time + first->width;
    return is_dip ? tl_series_time(series, foot) : NAN;
}

tl_status tl_read_soil(tl_tdr_job *job, const tl_reflection *reflection, double length,
                       double offset, tl_profile *out)
{
    tl_edges found;
    double rise, start = NAN, end = NAN, middle = NAN;
    if (!tl_find_main_edges(&reflection->series, least_share, &job->scratch, &found, &rise))
        return tl_out_of_memory(job->err);
    const tl_edge *first = found.edges;
    const double in_vacuum = 2 * length / TL_LIGHT_SPEED;
    const double marker = found.count > 0 && isnan(offset) ? find_marker(&found) : NAN;
    if (found.count > 0) {
        start =
            isnan(marker) ? foot_of(&found, first) + 2 * fmax(offset, 0) / TL_LIGHT_SPEED : marker;
        if (!find_end(job, reflection, found,
                      fmax(start + 0.9 * in_vacuum, first->time + first->width / 2), &end, &middle))
            return tl_out_of_memory(job->err);
    }
    if (!(end > start)) {
        tl_warn(
            &job->tdr->warnings,
            "%s: trace '%.80s' shows no echo from the rods' end; the medium may conduct too well, "
            "or the window end too soon",
            job->path, out->name);
        return TL_OK;
    }
    if (isnan(offset) && isnan(marker)) {
        /* A head is of higher impedance than the cable. */
        const bool has_head =
            first->height > 0 && found.count > 1 && first[1].time + 0.9 * in_vacuum < middle;
        start = has_head ? foot_of(&found, first + 1) : start;
        tl_warn(
            &job->tdr->warnings,
            "%s: the probe's offset is not known, so its rods are taken to start at the %s edge",
            job->path, has_head ? "second" : "first");
    }
    out->rods_from = start;
    out->rods_to = end;
    const double ka = pow((out->rods_to - start) / in_vacuum, 2);
    out->apparent_permittivity = ka;
    out->water_content = -5.3e-2 + ka * (2.92e-2 + ka * (-5.5e-4 + ka * 4.3e-6));
    if (out->water_content < 0 || out->water_content > wettest_soil)
        tl_warn(&job->tdr->warnings,
                "%s: Topp's equation is for mineral soils, with water contents from 0 to %g",
                job->path, wettest_soil);
    return TL_OK;
}
