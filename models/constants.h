/* Physical constants (CODATA 2018), and small helpers of arithmetic. */
#ifndef TL_MODELS_CONSTANTS_H
#define TL_MODELS_CONSTANTS_H

#include <complex.h>
#include <math.h>
#include <stddef.h>

#define TL_LIGHT_SPEED 299792458.0              /* [m/s] */
#define TL_VACUUM_PERMITTIVITY 8.8541878128e-12 /* [F/m] */
#define TL_VACUUM_PERMEABILITY 1.25663706212e-6 /* [H/m] */
#define TL_DECIBELS_PER_NEPER (20 / M_LN10)

#define TL_COUNT(array) (sizeof(array) / sizeof *(array))

static inline size_t tl_min_size(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline size_t tl_max_size(size_t a, size_t b)
{
    return a > b ? a : b;
}

static inline double tl_clamp(double value, double low, double high)
{
    return fmin(fmax(value, low), high);
}

/** (1 - exp(-x)) / x, without cancellation: the transform of a ramp's slope. */
static inline double complex tl_mean_decay(double complex x)
{
    if (fabs(creal(x)) + fabs(cimag(x)) > 0.02)
        return (1 - cexp(-x)) / x;
    return 1 - x / 2 * (1 - x / 3 * (1 - x / 4 * (1 - x / 5 * (1 - x / 6 * (1 - x / 7)))));
}

/** The largest magnitude among count values that lie stride apart; NaN if any is NaN. */
static inline double tl_peak(const double *values, size_t count, size_t stride)
{
    double peak = 0;
    for (size_t k = 0; k < count; k++) {
        const double magnitude = fabs(values[k * stride]);
        if (magnitude > peak || isnan(magnitude))
            peak = magnitude;
    }
    return peak;
}

#endif
