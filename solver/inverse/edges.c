#include "solver/inverse/edges.h"

#include "models/constants.h"
#include "models/waveform/waveform.h"

/* Two peaks are two edges if the slope between them falls to this share of the lower. */
static const double valley_share = 0.7;

/* An edge reaches until its slope is this share of the peak, or for so many half widths. */
static const double least_share = 0.002, most_half_widths = 4;

typedef struct {
    const double *slope; /* at the peak */
    double noise;        /* of the slope */
} summit;

/* Go down one side of a peak, for at most room samples. Returns how many belong to it, or -1 if it
 * is only the shoulder of a higher one or is cut off. */
static ptrdiff_t descend(summit top, ptrdiff_t way, ptrdiff_t room, double *half_width)
{
    const double peak = *top.slope, noise = top.noise / fabs(peak);
    double lowest = 1, before = 1;
    ptrdiff_t valley = 0, k = 1;
    *half_width = 0;
    for (; k <= room && (*half_width == 0 || (double)k <= most_half_widths * *half_width + 1);
         k++) {
        const double level = top.slope[way * k] / peak;
        if (valley_share * fmin(level, 1) > lowest && level > lowest + 4 * noise && lowest < 1) {
            k = valley + (way < 0);
            break;
        }
        if (level > 1 || (level == 1 && way < 0))
            return -1;
        if (level < 0.5 && *half_width == 0)
            *half_width = (double)k - (0.5 - level) / (before - level);
        valley = level < lowest ? k : valley;
        lowest = fmin(lowest, level);
        before = level;
        if (level < least_share - 3 * noise)
            break;
    }
    if (*half_width == 0)
        *half_width = (double)k;
    return lowest < valley_share ? k - 1 : -1;
}

static bool measure(const tl_series *slope, size_t peak, double noise, tl_edge *out)
{
    const summit top = {slope->values + peak, noise};
    double left_half, right_half;
    const ptrdiff_t left = descend(top, -1, (ptrdiff_t)peak, &left_half);
    const ptrdiff_t right =
        left < 0 ? -1 : descend(top, 1, (ptrdiff_t)(slope->count - 1 - peak), &right_half);
    if (right < 0)
        return false;
    double height = 0, crest = 0, crest_moment = 0, energy = 0, energy_moment = 0;
    for (ptrdiff_t k = -left; k <= right; k++) {
        const double level = top.slope[k] / *top.slope, above = pow(fmax(level - 0.4, 0), 2);
        height += top.slope[k];
        crest += above;
        crest_moment += above * (double)k;
        energy += level * level;
        energy_moment += level * level * (double)k;
    }
    *out = (tl_edge){.from = peak - (size_t)left,
                     .to = peak + (size_t)right + 1,
                     .height = height,
                     .time = tl_series_time(slope, (double)peak + crest_moment / crest),
                     .centroid = tl_series_time(slope, (double)peak + energy_moment / energy),
                     .width = (left_half + right_half) * slope->step,
                     .steepest = *top.slope / slope->step};
    return true;
}

bool tl_find_edges(const tl_series *series, double smoothing, double rise, double least_height,
                   tl_arena *arena, tl_edges *out)
{
    tl_series slope;
    tl_edge *edges = TL_NEW(arena, tl_edge, series->count);
    *out = (tl_edges){.edges = edges};
    if (!edges || !tl_series_smooth(series, smoothing, arena, &out->smoothed) ||
        !tl_series_slope(&out->smoothed, arena, &slope))
        return false;
    const double apart = hypot(rise, 2.5 * smoothing);
    const double noise = tl_series_noise(&slope, apart);
    out->noise = tl_series_noise(&out->smoothed, apart);
    least_height = fmax(least_height, 6 * out->noise);
    const double least_slope = fmax(6 * noise, least_height / (double)series->count);
    for (size_t k = 0; k < slope.count; k++) {
        tl_edge *edge = &edges[out->count];
        if (fabs(slope.values[k]) > least_slope && measure(&slope, k, noise, edge) &&
            edge->height * copysign(1, edge->steepest) >= least_height)
            out->count++;
    }
    return true;
}

double tl_series_range(const tl_series *series, double from, double to)
{
    const double last = (double)series->count - 1;
    const size_t end = (size_t)tl_clamp(ceil((to - series->start) / series->step), 0, last);
    double low = series->values[end], high = low;
    for (size_t k = (size_t)tl_clamp((from - series->start) / series->step, 0, last); k < end;
         k++) {
        low = fmin(low, series->values[k]);
        high = fmax(high, series->values[k]);
    }
    return high - low;
}

static bool is_clear(const tl_series *series, double smoothing, bool *out)
{
    tl_arena arena = {0};
    tl_series smoothed, slope;
    const bool made = tl_series_smooth(series, smoothing, &arena, &smoothed) &&
                      tl_series_slope(&smoothed, &arena, &slope);
    *out = made &&
           tl_peak(slope.values, slope.count, 1) > 40 * tl_series_noise(&slope, 2.5 * smoothing);
    tl_arena_release(&arena);
    return made;
}

bool tl_find_main_edges(const tl_series *series, double share, tl_arena *arena, tl_edges *out,
                        double *rise)
{
    double smoothing = 0;
    while (smoothing < tl_series_span(series) / 60) {
        bool clear = false;
        if (!is_clear(series, smoothing, &clear))
            return false;
        if (clear)
            break;
        smoothing = fmax(1.5 * smoothing, series->step);
    }
    const double range = tl_series_range(series, -INFINITY, INFINITY);
    if (!tl_find_edges(series, smoothing, 0, share * range, arena, out))
        return false;
    double narrowest = INFINITY, highest = 0;
    for (size_t k = 0; k < out->count; k++)
        highest = fmax(highest, fabs(out->edges[k].height));
    for (size_t k = 0; k < out->count; k++)
        if (fabs(out->edges[k].height) >= 0.3 * highest)
            narrowest = fmin(narrowest, out->edges[k].width / TL_WIDTH_PER_RISE);
    const double added = TL_RISE_PER_WIDTH * smoothing;
    *rise = out->count > 0 ? sqrt(fmax(narrowest * narrowest - added * added, pow(series->step, 2)))
                           : 0;
    return true;
}
