#include "models/waveform/shape.h"

#include "models/constants.h"

static double value(const tl_waveform *wave, double t)
{
    const double since = t - wave->trapezoid.delay, until = wave->trapezoid.length - since;
    if (since < 0 || until <= 0)
        return 0;
    if (since < wave->trapezoid.rise)
        return since / wave->trapezoid.rise;
    return until < wave->trapezoid.fall ? until / wave->trapezoid.fall : 1;
}

static double complex spectrum(const tl_waveform *wave, double complex s, bool cut,
                               double complex train)
{
    (void)cut, (void)train;
    const double fall_start = wave->trapezoid.length - wave->trapezoid.fall;
    return cexp(-s * wave->trapezoid.delay) / s *
           (tl_mean_decay(s * wave->trapezoid.rise) -
            cexp(-s * fall_start) * tl_mean_decay(s * wave->trapezoid.fall));
}

static double next_break(const tl_waveform *wave, double t)
{
    const double start = wave->trapezoid.delay, end = start + wave->trapezoid.length;
    const double corners[] = {start, start + wave->trapezoid.rise, end - wave->trapezoid.fall, end};
    for (size_t k = 0; k < TL_COUNT(corners); k++)
        if (t < corners[k])
            return corners[k];
    return INFINITY;
}

static double jump(const tl_waveform *wave)
{
    if (wave->carrier == 0)
        return wave->trapezoid.rise == 0 || wave->trapezoid.fall == 0;
    if (wave->trapezoid.fall > 0) /* the carrier starts at zero */
        return 0;
    const double at_end = fabs(sin(2 * M_PI * wave->carrier * wave->trapezoid.length));
    return at_end > 1e-9 ? at_end : 0;
}

static tl_outline outline(const tl_waveform *wave)
{
    const double length = wave->trapezoid.length;
    const double rise = wave->trapezoid.rise, fall = wave->trapezoid.fall;
    return (tl_outline){.origin = wave->trapezoid.delay,
                        .end = wave->trapezoid.delay + length,
                        .time_scale = fmin(rise > 0 ? rise : length, fall > 0 ? fall : length),
                        .jump = jump(wave),
                        .is_pulse = true};
}

static double remove_jumps(tl_waveform *wave, double edge)
{
    if (jump(wave) == 0)
        return 0;
    edge = fmin(edge, wave->trapezoid.length / 10);
    double *edges[] = {&wave->trapezoid.rise, &wave->trapezoid.fall};
    for (size_t k = 0; k < TL_COUNT(edges); k++) {
        if (*edges[k] == 0) {
            *edges[k] = edge;
            wave->trapezoid.length += edge;
        }
    }
    return 0;
}

const tl_shape tl_trapezoid_shape = {value, spectrum, next_break, outline, remove_jumps};
