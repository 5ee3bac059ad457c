#include "models/waveform/shape.h"

#include "models/constants.h"

static const tl_shape *shape_of(const tl_waveform *wave)
{
    static const tl_shape *const shapes[] = {
        [TL_WAVE_GAUSSIAN] = &tl_bell_shape,       [TL_WAVE_STEP] = &tl_bell_shape,
        [TL_WAVE_TRAPEZOID] = &tl_trapezoid_shape, [TL_WAVE_SURGE] = &tl_surge_shape,
        [TL_WAVE_PRBS] = &tl_prbs_shape,           [TL_WAVE_RECORDED] = &tl_recorded_shape};
    return shapes[wave->kind];
}

static tl_outline outline_of(const tl_waveform *wave)
{
    return shape_of(wave)->outline(wave);
}

double tl_waveform_envelope(const tl_waveform *wave, double t)
{
    return t < 0 ? 0 : shape_of(wave)->value(wave, t);
}

double tl_waveform_value(const tl_waveform *wave, double t)
{
    const double value = t < 0 ? 0 : wave->amplitude * tl_waveform_envelope(wave, t);
    if (value == 0 || wave->carrier == 0)
        return value;
    return value * sin(2 * M_PI * wave->carrier * (t - outline_of(wave).origin));
}

double complex tl_waveform_spectrum(const tl_waveform *wave, double complex s, bool cut,
                                    double complex train)
{
    const tl_shape *shape = shape_of(wave);
    if (wave->carrier == 0)
        return wave->amplitude * shape->spectrum(wave, s, cut, train);
    const double complex shift = 2 * M_PI * wave->carrier * I;
    const double complex phase = cexp(shift * outline_of(wave).origin);
    return wave->amplitude / (2 * I) *
           (conj(phase) * shape->spectrum(wave, s - shift, cut, train) -
            phase * shape->spectrum(wave, s + shift, cut, train));
}

double complex tl_train_sum(const tl_train *train, double complex s)
{
    const double complex delay = train->count > 0 ? cexp(-s * train->spacing) : 0;
    double complex sum = 0;
    for (size_t k = train->count; k-- > 0;)
        sum = sum * delay + train->steps[k];
    return sum;
}

size_t tl_waveform_spectrum_cost(const tl_waveform *wave)
{
    return wave->kind == TL_WAVE_RECORDED && wave->train.count == 0 ? wave->recorded.count : 1;
}

bool tl_waveform_is_smooth(const tl_waveform *wave)
{
    return outline_of(wave).width > 0;
}

double tl_waveform_band(const tl_waveform *wave, double fraction)
{
    if (!tl_waveform_is_smooth(wave))
        return INFINITY;
    return 2 * M_PI * wave->carrier + 2 * sqrt(-log(fraction)) / outline_of(wave).width;
}

double tl_waveform_detail_band(const tl_waveform *wave, double fraction)
{
    if (wave->kind != TL_WAVE_RECORDED)
        return 0;
    return wave->recorded
        .detail[(size_t)tl_clamp(ceil(-log10(fraction)), 1, TL_DETAIL_DECADES) - 1];
}

double tl_waveform_next_break(const tl_waveform *wave, double t)
{
    if (t < 0)
        return 0;
    const double next = shape_of(wave)->next_break(wave, t);
    if (wave->carrier == 0 || isinf(next) || shape_of(wave)->value(wave, (t + next) / 2) == 0)
        return next;
    const double tenth_on = t + 0.1 / wave->carrier;
    return tenth_on > t ? fmin(next, tenth_on) : next;
}

double tl_waveform_end(const tl_waveform *wave)
{
    return outline_of(wave).end;
}

bool tl_waveform_is_pulse(const tl_waveform *wave)
{
    return outline_of(wave).is_pulse;
}

double tl_waveform_lead(const tl_waveform *wave)
{
    return TL_BELL_LEAD * outline_of(wave).width;
}

double tl_waveform_jump(const tl_waveform *wave)
{
    return outline_of(wave).jump;
}

tl_waveform tl_waveform_without_jumps(const tl_waveform *wave, double duration, double *postponed)
{
    tl_waveform out = *wave;
    const tl_shape *shape = shape_of(wave);
    *postponed = shape->remove_jumps ? shape->remove_jumps(&out, duration / 500) : 0;
    return out;
}

double tl_waveform_time_scale(const tl_waveform *wave, double duration)
{
    double postponed;
    const tl_waveform even = tl_waveform_without_jumps(wave, duration, &postponed);
    const double scale = outline_of(&even).time_scale;
    return even.carrier > 0 ? fmin(scale, 1 / (M_PI * even.carrier)) : scale;
}
