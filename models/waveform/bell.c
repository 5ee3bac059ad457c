/* The Gaussian, and the step that is its integral. */
#include "models/waveform/shape.h"

#include "models/constants.h"
#include "models/special/erfcx.h"

static double value(const tl_waveform *wave, double t)
{
    const double offset = t - wave->bell.center;
    if (fabs(offset) >= TL_BELL_REACH * wave->bell.width)
        return wave->kind == TL_WAVE_STEP && offset >= 0;
    const double x = offset / wave->bell.width;
    return wave->kind == TL_WAVE_STEP ? erfc(-x) / 2 : exp(-x * x);
}

/* The transform of a bell of unit area. Cut at t = 0, it is
 *
 *   exp((s w / 2)^2 - s c) erfc(z) / 2 = exp(-(c / w)^2) erfcx(z) / 2,      z = s w / 2 - c / w
 */
static double complex unit_spectrum(const tl_waveform *wave, double complex s, bool cut)
{
    const double center = wave->bell.center, width = wave->bell.width;
    const double complex exponent = s * (s * width * width / 4 - center);
    if (!cut || center >= TL_BELL_REACH * width)
        return cexp(exponent);
    const double at_start = exp(-(center / width) * (center / width));
    const double complex z = s * width / 2 - center / width;
    if (creal(z) >= 0)
        return at_start / 2 * tl_erfcx(z);
    return cexp(exponent) - at_start / 2 * tl_erfcx(-z);
}

static double complex spectrum(const tl_waveform *wave, double complex s, bool cut,
                               double complex train)
{
    (void)train;
    if (wave->kind == TL_WAVE_GAUSSIAN)
        return sqrt(M_PI) * wave->bell.width * unit_spectrum(wave, s, cut);
    const double at_start = cut && wave->bell.width > 0 ? value(wave, 0) : 0;
    return (at_start + unit_spectrum(wave, s, cut)) / s;
}

static double next_break(const tl_waveform *wave, double t)
{
    const double reach = TL_BELL_REACH * wave->bell.width, next = t + wave->bell.width / 2;
    if (t < wave->bell.center - reach)
        return wave->bell.center - reach;
    if (t >= wave->bell.center + reach)
        return INFINITY;
    return next > t ? next : wave->bell.center + reach;
}

static tl_outline outline(const tl_waveform *wave)
{
    const double width = wave->bell.width;
    return (tl_outline){.origin = wave->bell.center,
                        .end = wave->bell.center + TL_BELL_LEAD * width,
                        .width = width,
                        .time_scale = width,
                        .jump = width == 0 ? 1 : value(wave, 0),
                        .is_pulse = wave->kind == TL_WAVE_GAUSSIAN};
}

static double remove_jumps(tl_waveform *wave, double edge)
{
    if (wave->bell.width == 0)
        wave->bell.width = edge;
    const double postponed = fmax(0, TL_BELL_LEAD * wave->bell.width - wave->bell.center);
    wave->bell.center += postponed;
    return postponed;
}

const tl_shape tl_bell_shape = {value, spectrum, next_break, outline, remove_jumps};
