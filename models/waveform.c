#include "models/waveform.h"

#include "models/constants.h"
#include "models/erfcx.h"

#define SQRT_PI 1.7724538509055160

/* Beyond this many widths from its centre, a bell is below 1e-18. */
static const double bell_reach = 6.5;

static bool is_trapezoid(const tl_waveform *wave)
{
    return wave->kind == TL_WAVE_TRAPEZOID;
}

/* The time [s] at which the carrier's phase is zero. */
static double carrier_origin(const tl_waveform *wave)
{
    return is_trapezoid(wave) ? wave->trapezoid.delay : wave->bell.center;
}

static double envelope(const tl_waveform *wave, double t)
{
    if (is_trapezoid(wave)) {
        const double since = t - wave->trapezoid.delay, until = wave->trapezoid.length - since;
        if (since < 0 || until <= 0)
            return 0;
        if (since < wave->trapezoid.rise)
            return since / wave->trapezoid.rise;
        return until < wave->trapezoid.fall ? until / wave->trapezoid.fall : 1;
    }
    const double offset = t - wave->bell.center;
    if (fabs(offset) >= bell_reach * wave->bell.width)
        return wave->kind == TL_WAVE_STEP && offset >= 0;
    const double x = offset / wave->bell.width;
    return wave->kind == TL_WAVE_STEP ? erfc(-x) / 2 : exp(-x * x);
}

double tl_waveform_value(const tl_waveform *wave, double t)
{
    const double value = t < 0 ? 0 : wave->amplitude * envelope(wave, t);
    if (value == 0 || wave->carrier == 0)
        return value;
    return value * sin(2 * M_PI * wave->carrier * (t - carrier_origin(wave)));
}

/* (1 - exp(-x)) / x: the transform of a ramp's slope. */
static double complex ramp_factor(double complex x)
{
    if (fabs(creal(x)) + fabs(cimag(x)) > 0.02)
        return (1 - cexp(-x)) / x;
    return 1 - x / 2 * (1 - x / 3 * (1 - x / 4 * (1 - x / 5 * (1 - x / 6 * (1 - x / 7)))));
}

/* The transform of a bell of unit area. Cut at t = 0, it is
 *
 *   exp((s w / 2)^2 - s c) erfc(z) / 2 = exp(-(c / w)^2) erfcx(z) / 2,      z = s w / 2 - c / w
 */
static double complex bell_spectrum(const tl_waveform *wave, double complex s, bool cut)
{
    const double center = wave->bell.center, width = wave->bell.width;
    const double complex exponent = s * (s * width * width / 4 - center);
    if (!cut || center >= bell_reach * width)
        return cexp(exponent);
    const double at_start = exp(-(center / width) * (center / width));
    const double complex z = s * width / 2 - center / width;
    if (creal(z) >= 0)
        return at_start / 2 * tl_erfcx(z);
    return cexp(exponent) - at_start / 2 * tl_erfcx(-z);
}

static double complex envelope_spectrum(const tl_waveform *wave, double complex s, bool cut)
{
    if (is_trapezoid(wave)) {
        const double fall_start = wave->trapezoid.length - wave->trapezoid.fall;
        return cexp(-s * wave->trapezoid.delay) / s *
               (ramp_factor(s * wave->trapezoid.rise) -
                cexp(-s * fall_start) * ramp_factor(s * wave->trapezoid.fall));
    }
    if (wave->kind == TL_WAVE_GAUSSIAN)
        return SQRT_PI * wave->bell.width * bell_spectrum(wave, s, cut);
    const double at_start = cut && wave->bell.width > 0 ? envelope(wave, 0) : 0;
    return (at_start + bell_spectrum(wave, s, cut)) / s;
}

static double complex spectrum(const tl_waveform *wave, double complex s, bool cut)
{
    if (wave->carrier == 0)
        return wave->amplitude * envelope_spectrum(wave, s, cut);
    const double complex shift = 2 * M_PI * wave->carrier * I;
    const double complex phase = cexp(shift * carrier_origin(wave));
    return wave->amplitude / (2 * I) *
           (conj(phase) * envelope_spectrum(wave, s - shift, cut) -
            phase * envelope_spectrum(wave, s + shift, cut));
}

double complex tl_waveform_spectrum(const tl_waveform *wave, double complex s)
{
    return spectrum(wave, s, true);
}

double complex tl_waveform_uncut_spectrum(const tl_waveform *wave, double complex s)
{
    return spectrum(wave, s, false);
}

bool tl_waveform_is_smooth(const tl_waveform *wave)
{
    return !is_trapezoid(wave) && wave->bell.width > 0;
}

double tl_waveform_band(const tl_waveform *wave, double fraction)
{
    if (!tl_waveform_is_smooth(wave))
        return INFINITY;
    return 2 * M_PI * wave->carrier + 2 * sqrt(-log(fraction)) / wave->bell.width;
}

double tl_waveform_next_break(const tl_waveform *wave, double t)
{
    if (t < 0)
        return 0;
    double corners[4], stride = wave->carrier > 0 ? 0.1 / wave->carrier : INFINITY;
    if (is_trapezoid(wave)) {
        corners[0] = wave->trapezoid.delay;
        corners[1] = corners[0] + wave->trapezoid.rise;
        corners[3] = corners[0] + wave->trapezoid.length;
        corners[2] = corners[3] - wave->trapezoid.fall;
    } else {
        corners[0] = corners[1] = wave->bell.center - bell_reach * wave->bell.width;
        corners[2] = corners[3] = wave->bell.center + bell_reach * wave->bell.width;
        stride = fmin(stride, wave->bell.width / 2);
    }
    for (size_t k = 0; k < TL_COUNT(corners); k++)
        if (t < corners[k])
            return k > 0 && t + stride > t ? fmin(corners[k], t + stride) : corners[k];
    return INFINITY;
}

double tl_waveform_end(const tl_waveform *wave)
{
    if (is_trapezoid(wave))
        return wave->trapezoid.delay + wave->trapezoid.length;
    return wave->bell.center + tl_waveform_lead(wave);
}

bool tl_waveform_is_pulse(const tl_waveform *wave)
{
    return wave->kind != TL_WAVE_STEP;
}

double tl_waveform_lead(const tl_waveform *wave)
{
    return is_trapezoid(wave) ? 0 : 5 * wave->bell.width;
}

double tl_waveform_jump(const tl_waveform *wave)
{
    if (!is_trapezoid(wave))
        return wave->bell.width == 0 ? 1 : envelope(wave, 0);
    if (wave->carrier == 0)
        return wave->trapezoid.rise == 0 || wave->trapezoid.fall == 0;
    /* The carrier starts at zero, and may end there. */
    const double at_end = fabs(sin(2 * M_PI * wave->carrier * wave->trapezoid.length));
    return wave->trapezoid.fall == 0 && at_end > 1e-9 ? at_end : 0;
}

tl_waveform tl_waveform_without_jumps(const tl_waveform *wave, double duration, double *postponed)
{
    tl_waveform out = *wave;
    const double edge = duration / 500;
    *postponed = 0;
    if (!is_trapezoid(wave)) {
        if (out.bell.width == 0)
            out.bell.width = edge;
        *postponed = fmax(0, tl_waveform_lead(&out) - out.bell.center);
        out.bell.center += *postponed;
    } else if (tl_waveform_jump(wave) > 0) {
        double *edges[] = {&out.trapezoid.rise, &out.trapezoid.fall};
        for (size_t k = 0; k < TL_COUNT(edges); k++) {
            if (*edges[k] == 0) {
                *edges[k] = fmin(edge, wave->trapezoid.length / 10);
                out.trapezoid.length += *edges[k];
            }
        }
    }
    return out;
}

double tl_waveform_time_scale(const tl_waveform *wave, double duration)
{
    double postponed;
    const tl_waveform even = tl_waveform_without_jumps(wave, duration, &postponed);
    double scale = even.carrier > 0 ? 1 / (M_PI * even.carrier) : INFINITY;
    if (!is_trapezoid(&even))
        return fmin(scale, even.bell.width);
    const double spans[] = {even.trapezoid.length, even.trapezoid.rise, even.trapezoid.fall};
    for (size_t k = 0; k < TL_COUNT(spans); k++)
        if (spans[k] > 0)
            scale = fmin(scale, spans[k]);
    return scale;
}
