#include "solver/inverse/series.h"

#include "models/constants.h"
#include "solver/lagrange.h"
#include "solver/spectral/fft.h"

#include <gsl/gsl_statistics_double.h>
#include <string.h>

bool tl_times_are_even(const double *time, size_t count)
{
    const double step = (time[count - 1] - time[0]) / (double)(count - 1);
    for (size_t k = 0; k < count; k++)
        if (fabs(time[k] - time[0] - (double)k * step) > 0.02 * step)
            return false;
    return true;
}

bool tl_series_resample(const double *time, const double *values, size_t count, tl_arena *arena,
                        tl_series *out)
{
    const bool is_even = tl_times_are_even(time, count);
    const size_t made = is_even ? count : 4 * count;
    *out = (tl_series){made, time[0], (time[count - 1] - time[0]) / (double)(made - 1),
                       TL_NEW(arena, double, made)};
    for (size_t n = 0, k = 0; out->values && n < made; n++) {
        const double t = tl_series_time(out, (double)n);
        while (k + 2 < count && time[k + 1] < t)
            k++;
        const double share = (t - time[k]) / (time[k + 1] - time[k]);
        out->values[n] = is_even ? values[n] : values[k] + share * (values[k + 1] - values[k]);
    }
    return out->values != NULL;
}

bool tl_series_slope(const tl_series *series, tl_arena *arena, tl_series *out)
{
    *out = (tl_series){series->count - 1, series->start + series->step / 2, series->step,
                       TL_NEW(arena, double, series->count)};
    for (size_t k = 0; out->values && k < out->count; k++)
        out->values[k] = series->values[k + 1] - series->values[k];
    return out->values != NULL;
}

/* With the ends held, the slope is zero beyond them. So it can be padded, and filtered by FFT. */
bool tl_series_smooth(const tl_series *series, double width, tl_arena *arena, tl_series *out)
{
    const tl_series in = *series;
    const double samples = fmin(width / in.step, (double)in.count);
    const size_t pad = (size_t)(5 * samples) + 4, length = tl_fft_length(in.count + 2 * pad);
    double *values = TL_NEW(arena, double, width > 0 ? length : in.count);
    *out = (tl_series){in.count, in.start, in.step, values};
    if (values && width == 0)
        memcpy(values, in.values, in.count * sizeof *values);
    if (!values || width == 0)
        return values != NULL;
    tl_fft fft;
    const bool ready = tl_fft_init(&fft, length, true);
    if (ready) {
        for (size_t k = 1; k < in.count; k++)
            values[pad + k] = in.values[k] - in.values[k - 1];
        tl_fft_forward(&fft, values);
        for (size_t k = 0; k < length; k++) {
            const size_t bin = (k + 1) / 2;
            values[k] *=
                exp(-pow(M_PI * samples * (double)bin / (double)length, 2)) / (double)length;
        }
        tl_fft_backward(&fft, values);
        values[0] += in.values[0];
        for (size_t k = 1; k < pad + in.count; k++)
            values[k] += values[k - 1];
        out->values += pad;
    }
    tl_fft_release(&fft);
    return ready;
}

void tl_series_thin(tl_series *series, size_t stride)
{
    series->count = (series->count - 1) / stride + 1;
    series->step *= (double)stride;
    for (size_t k = 0; k < series->count; k++)
        series->values[k] = series->values[k * stride];
}

double tl_series_at(const tl_series *series, double time)
{
    enum { STENCIL = 6 };
    const size_t count = tl_min_size(STENCIL, series->count);
    const double x = tl_clamp((time - series->start) / series->step, 0, (double)series->count - 1);
    const size_t first =
        (size_t)tl_clamp(floor(x + 1 - (double)count / 2), 0, (double)(series->count - count));
    double weights[STENCIL], sum = 0;
    tl_lagrange_weights(count, x - (double)first, weights);
    for (size_t k = 0; k < count; k++)
        sum += weights[k] * series->values[first + k];
    return sum;
}

double tl_median(double *values, size_t count)
{
    return gsl_stats_select(values, 1, count, count / 2);
}

/* The least step between neighbours, if it recurs as a digitiser's would; otherwise 0. */
static double quantum_of(const tl_series *series)
{
    double least = INFINITY;
    size_t found = 0;
    for (size_t k = 1; k < series->count; k++) {
        const double step = fabs(series->values[k] - series->values[k - 1]);
        found = step > 0 && step < 0.9 * least ? 0 : found;
        least = step > 0 ? fmin(least, step) : least;
        found += step > 0 && step < 1.1 * least;
    }
    return found >= 10 ? least : 0;
}

/* A second difference has 6 times the noise's variance, and half of a Gaussian lies within 0.6745
 * of its deviation. */
double tl_series_noise(const tl_series *series, double apart)
{
    enum { MOST_TAKEN = 2000 };
    const size_t lag =
        (size_t)tl_clamp(apart / series->step, 1, fmax((double)series->count / 8, 1));
    if (series->count <= 2 * lag)
        return 0;
    const size_t room = series->count - 2 * lag, taken = tl_min_size(room, MOST_TAKEN);
    double sizes[MOST_TAKEN];
    for (size_t k = 0; k < taken; k++) {
        const double *x = series->values + k * room / taken;
        sizes[k] = fabs(x[0] - 2 * x[lag] + x[2 * lag]);
    }
    return fmax(tl_median(sizes, taken) / (0.6745 * sqrt(6)), quantum_of(series) / sqrt(12));
}
