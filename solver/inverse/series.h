/* Evenly spaced values in time. */
#ifndef TL_SOLVER_INVERSE_SERIES_H
#define TL_SOLVER_INVERSE_SERIES_H

#include "models/arena.h"

#include <stdbool.h>

typedef struct {
    size_t count;       /**< at least 2 */
    double start, step; /**< [s] */
    double *values;
} tl_series;

static inline double tl_series_time(const tl_series *series, double index)
{
    return series->start + index * series->step;
}

static inline double tl_series_span(const tl_series *series)
{
    return (double)(series->count - 1) * series->step;
}

/** Whether rising times are evenly spaced, but for the rounding of a file's digits. */
bool tl_times_are_even(const double *time, size_t count);

/* Each of the next three makes new values in the arena, and returns false when out of memory. */

/** A copy of values at rising times, joined by straight lines if those are uneven. */
bool tl_series_resample(const double *time, const double *values, size_t count, tl_arena *arena,
                        tl_series *out);

/** The mean under exp(-(t / width)^2), with the ends held. width [s] may be 0. */
bool tl_series_smooth(const tl_series *series, double width, tl_arena *arena, tl_series *out);

/** The rise from each value to the next, half-way between them. */
bool tl_series_slope(const tl_series *series, tl_arena *arena, tl_series *out);

/** Keep every stride-th value. */
void tl_series_thin(tl_series *series, size_t stride);

/** By a polynomial through the nearest values. */
double tl_series_at(const tl_series *series, double time);

/** The standard deviation of the noise that is unrelated a time [s] apart. A few edges do not count
 *  as noise, and the steps of a digitiser do. */
double tl_series_noise(const tl_series *series, double apart);

/** The median of count values, which it reorders. */
double tl_median(double *values, size_t count);

#endif
