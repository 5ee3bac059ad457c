/* The double exponential. As for lightning impulses, its front time is that of the straight line
 * through 30 % and 90 % of the peak, and its time to half value counts from where that line starts.
 */
#include "models/waveform/shape.h"

#include "models/constants.h"

/* With time in units of the tail's constant, and the front's constant being ratio. */
static double unit_value(double ratio, double t)
{
    return -exp(-t) * expm1(t - t / ratio);
}

static double unit_peak_time(double ratio)
{
    return ratio * log(ratio) / (ratio - 1);
}

/* The time between below and above at which the value is level, by bisection. */
static double crossing(double ratio, double level, double below, double above)
{
    for (int round = 0; round < 60; round++) {
        const double middle = (below + above) / 2;
        *(unit_value(ratio, middle) < level ? &below : &above) = middle;
    }
    return below;
}

static void unit_times(double ratio, double *front, double *half)
{
    const double peak_time = unit_peak_time(ratio), peak = unit_value(ratio, peak_time);
    const double at_30 = crossing(ratio, 0.3 * peak, 0, peak_time);
    *front = (crossing(ratio, 0.9 * peak, 0, peak_time) - at_30) / 0.6;
    *half = crossing(ratio, 0.5 * peak, 10, peak_time) - (at_30 - 0.3 * *front);
}

bool tl_waveform_surge(tl_waveform *wave, double front, double half)
{
    if (half < TL_SURGE_LEAST_RATIO * front)
        return false;
    double low = front / half / 100, high = 0.999, unit_front = 0, unit_half = 1;
    for (int round = 0; round < 60; round++) {
        const double ratio = sqrt(low * high);
        unit_times(ratio, &unit_front, &unit_half);
        *(unit_front / unit_half < front / half ? &low : &high) = ratio;
    }
    wave->kind = TL_WAVE_SURGE;
    wave->surge.tail = half / unit_half;
    wave->surge.front = low * wave->surge.tail;
    wave->surge.gain = 1 / unit_value(low, unit_peak_time(low));
    return true;
}

static double value(const tl_waveform *wave, double t)
{
    const double since = fmax(0, t - wave->surge.delay);
    return wave->surge.gain *
           unit_value(wave->surge.front / wave->surge.tail, since / wave->surge.tail);
}

static double complex spectrum(const tl_waveform *wave, double complex s, bool cut,
                               double complex train)
{
    (void)cut, (void)train;
    const double front = wave->surge.front, tail = wave->surge.tail;
    return wave->surge.gain * (tail - front) * cexp(-s * wave->surge.delay) /
           ((1 + s * front) * (1 + s * tail));
}

static double next_break(const tl_waveform *wave, double t)
{
    const double since = t - wave->surge.delay;
    if (since < 0)
        return wave->surge.delay;
    const double next =
        t + (since < 40 * wave->surge.front ? wave->surge.front : wave->surge.tail) / 2;
    return since < 40 * wave->surge.tail && next > t ? next : INFINITY;
}

/* The tail's power is below 1e-5 of the peak's by the end. */
static tl_outline outline(const tl_waveform *wave)
{
    const double front = wave->surge.front, tail = wave->surge.tail;
    return (tl_outline){.end = wave->surge.delay + 6 * tail + 3 * front,
                        .time_scale = front * tail / (wave->surge.gain * (tail - front)),
                        .is_pulse = true};
}

const tl_shape tl_surge_shape = {value, spectrum, next_break, outline, NULL};
