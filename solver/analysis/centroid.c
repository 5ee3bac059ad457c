#include "solver/analysis/centroid.h"

#include "models/constants.h"

/* Power below this fraction of the peak, a tenth in amplitude, is a lull between pulses. */
static const double lull = 1e-2;
/* Power below this fraction of the peak is not told from the solvers' error. */
static const double inaudible = 1e-8;

static double end_of(const tl_power_record *record)
{
    return fmin(record->to, (double)(record->count - 1) * record->step);
}

/* The trapezoidal rule: each value stands for the part of the gate within half a step of it. */
static tl_moments moments_between(const tl_power_record *record, double from, double to)
{
    double energy = 0, moment = 0, gross = 0, gross_moment = 0, gross_square = 0, peak = 0;
    const double step = record->step;
    for (size_t n = (size_t)(from / step); n < record->count && ((double)n - 0.5) * step < to;
         n++) {
        if (record->power[n] == 0)
            continue;
        const double t = (double)n * step;
        const double span = fmax(0, fmin(t + step / 2, to) - fmax(t - step / 2, from));
        const double passed = record->power[n] * span, since = t - from;
        peak = span > 0 ? fmax(peak, fabs(record->power[n])) : peak;
        energy += passed;
        moment += passed * since;
        gross += fabs(passed);
        gross_moment += fabs(passed) * since;
        gross_square += fabs(passed) * since * since;
    }
    const double mean = gross_moment / gross;
    return (tl_moments){energy, gross, from + moment / energy,
                        fmin(gross / peak, sqrt(fmax(0, gross_square / gross - mean * mean)))};
}

tl_moments tl_power_moments(const tl_power_record *record)
{
    return moments_between(record, record->from, end_of(record));
}

/* Walk from the peak, by direction, to where the pulse ends: at the quietest point before the power
 * rises again from a lull, or else at the gate's edge. A tail that only fades is kept. */
static double burst_edge(const tl_power_record *record, size_t peak, int direction)
{
    const double edge = direction > 0 ? end_of(record) : record->from;
    const double top = fabs(record->power[peak]);
    const size_t span = (size_t)ceil(record->quiet_time / record->step);
    double quietest = INFINITY, quietest_time = edge, loudest = 0;
    const size_t reach = direction > 0 ? record->count - peak : peak + 1;
    for (size_t walked = 1; walked <= reach; walked++) {
        const size_t n = direction > 0 ? peak + walked - 1 : peak + 1 - walked;
        const double t = (double)n * record->step;
        if (direction * (t - edge) > 0)
            break;
        loudest = fmax(loudest, fabs(record->power[n]));
        if (quietest < lull * top && loudest > 10 * quietest && loudest > inaudible * top)
            return quietest_time;
        if (walked % span != 0)
            continue;
        if (loudest < quietest) {
            quietest = loudest;
            quietest_time = t;
        }
        loudest = 0;
    }
    return edge;
}

/* How far [s] the power still flowing at an edge would move the centroid, if it went on for as
 * long again as the edge lies from the centroid. */
static double shift_from_edge(const tl_power_record *record, const tl_moments *pulse, double edge,
                              int inward)
{
    const double span = fmax(pulse->spread / 4, record->step);
    const double other = tl_clamp(edge + inward * span, record->from, end_of(record));
    const double power = moments_between(record, fmin(edge, other), fmax(edge, other)).gross / span;
    return power * (edge - pulse->time) * (edge - pulse->time) / pulse->gross;
}

tl_centroid_verdict tl_judge_pulse(const tl_power_record *record)
{
    const double end = end_of(record);
    size_t peak = tl_min_size((size_t)ceil(record->from / record->step), record->count - 1);
    for (size_t n = peak; n < record->count && (double)n * record->step <= end; n++)
        if (fabs(record->power[n]) > fabs(record->power[peak]))
            peak = n;

    const double from = record->is_one_wave ? record->from : burst_edge(record, peak, -1);
    const double to = record->is_one_wave ? end : burst_edge(record, peak, +1);
    const tl_moments whole = tl_power_moments(record), burst = moments_between(record, from, to);
    const double slack = TL_CENTROID_SLACK * burst.spread;
    if (fabs(whole.time - burst.time) > slack)
        return TL_CENTROID_ECHOES;
    if (shift_from_edge(record, &whole, end, -1) > slack ||
        (record->from > 0 && shift_from_edge(record, &whole, record->from, +1) > slack))
        return TL_CENTROID_CUT_OFF;
    return TL_CENTROID_HOLDS;
}
