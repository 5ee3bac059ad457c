/* The source's open-circuit voltage. It is zero before t = 0, because the line starts at rest. */
#ifndef TL_MODELS_WAVEFORM_WAVEFORM_H
#define TL_MODELS_WAVEFORM_WAVEFORM_H

#include "models/arena.h"

#include <complex.h>
#include <stdbool.h>

typedef enum {
    TL_WAVE_GAUSSIAN,
    TL_WAVE_STEP,
    TL_WAVE_TRAPEZOID,
    TL_WAVE_SURGE,
    TL_WAVE_PRBS,
    TL_WAVE_RECORDED
} tl_waveform_kind;

/** Evenly spaced edges of one shape. Their sum,  T(s) = sum_k steps[k] exp(-s k spacing),  is a
 *  factor of the spectrum that a solver can find for many frequencies at once. */
typedef struct {
    size_t count;   /**< 0 if the waveform has no such factor */
    double spacing; /**< [s] */
    const double *steps;
} tl_train;

enum { TL_DETAIL_DECADES = 10 };

typedef struct {
    tl_waveform_kind kind;
    double amplitude; /**< [V] */
    double carrier;   /**< [Hz]; 0 for none */
    union {
        /** exp(-((t - center) / width)^2), or for a step its normalised integral. */
        struct {
            double center, width; /**< [s]; only a step's width may be 0 */
        } bell;
        struct {
            double delay, length, rise, fall; /**< [s]; rise + fall <= length */
        } trapezoid;
        /** gain (exp(-t / tail) - exp(-t / front)), from the delay on. */
        struct {
            double delay, front, tail; /**< [s] */
            double gain;
        } surge;
        /** The train's edges are those of a step. */
        struct {
            double start, width;  /**< [s]: the first edge's centre, and each one's width */
            const double *levels; /**< after each edge */
        } prbs;
        /** Straight lines between samples, and the last value held. */
        struct {
            size_t count;
            const double *times;  /**< [s] from the first sample */
            const double *values; /**< as fractions of the amplitude */
            double start;         /**< [s], the first sample's time */
            double lead_in;       /**< [s] of the line from zero up to it; at most start */
            double time_scale;    /**< [s] */
            double detail[TL_DETAIL_DECADES]; /**< [rad/s], for features of 1e-1, 1e-2, ... */
        } recorded;
    };
    tl_train train;
} tl_waveform;

/** An error-function edge's 10 to 90 % time over its width: 2 erfinv(0.8). */
#define TL_RISE_PER_WIDTH 1.8123876048736465

/** Make wave a double exponential with a peak of 1, from its front time and its time to half value
 *  [s], as lightning impulses are specified. Returns false if none has so short a tail. */
bool tl_waveform_surge(tl_waveform *wave, double front, double half);

/** The least ratio of half to front that tl_waveform_surge() accepts. */
#define TL_SURGE_LEAST_RATIO 3.5

enum { TL_PRBS_LEAST_ORDER = 2, TL_PRBS_MOST_ORDER = 32 };

/** Make wave a maximal-length sequence of at least that many bits, at a rate [1/s] and with a 10 to
 *  90 % rise [s]. It idles for the fewest whole bits that let its first edge start from zero.
 *  Returns false when out of memory. */
bool tl_waveform_prbs(tl_waveform *wave, unsigned order, size_t bits, double rate, double rise,
                      tl_arena *arena);

/** Make wave a recording of at least two values, not all zero, at rising times [s], the first of
 * which becomes start [s], 0 or later. Its amplitude is multiplied by their peak. Returns false
 * when out of memory. */
bool tl_waveform_recorded(tl_waveform *wave, const double *times, const double *values,
                          size_t count, double start, tl_arena *arena);

/** The waveform at t [s] without its carrier, as a fraction of the amplitude. */
double tl_waveform_envelope(const tl_waveform *wave, double t);

/** The voltage [V] at t [s]. */
double tl_waveform_value(const tl_waveform *wave, double t);

/** The Laplace transform [V s] at s [1/s], for Re s > 0, given its train's T(s). Unless cut, the
 *  tail before t = 0 is left on, so that the cut adds no high frequencies. */
double complex tl_waveform_spectrum(const tl_waveform *wave, double complex s, bool cut,
                                    double complex train);

/** T(s), term by term. */
double complex tl_train_sum(const tl_train *train, double complex s);

/** What tl_waveform_spectrum() costs, roughly, in complex exponentials. */
size_t tl_waveform_spectrum_cost(const tl_waveform *wave);

/** Whether the uncut waveform has no corners and no jumps. */
bool tl_waveform_is_smooth(const tl_waveform *wave);

/** The angular frequency [rad/s] above which the uncut spectrum stays below fraction of its peak;
 *  INFINITY unless the waveform is smooth. */
double tl_waveform_band(const tl_waveform *wave, double fraction);

/** An angular frequency [rad/s] past all features of at least a fraction of the amplitude, where
 *  the time scale does not tell of them, as with the noise of a recording; otherwise 0. */
double tl_waveform_detail_band(const tl_waveform *wave, double fraction);

/** The end [s] of the stretch, starting at t, over which a low-order polynomial follows the
 *  waveform; INFINITY once it is constant. */
double tl_waveform_next_break(const tl_waveform *wave, double t);

/** The time [s] after which the waveform is constant, for practical purposes. */
double tl_waveform_end(const tl_waveform *wave);

/** Whether the waveform returns to zero. */
bool tl_waveform_is_pulse(const tl_waveform *wave);

/** The time [s] by which the tail of the uncut waveform leads its body; 0 if it has none. */
double tl_waveform_lead(const tl_waveform *wave);

/** The largest jump, as a fraction of the amplitude: an edge with no rise, or the cut at t = 0. */
double tl_waveform_jump(const tl_waveform *wave);

/** The nearest waveform without jumps: edges get a rise that a record of this duration [s] can
 *  show, and a waveform that t = 0 cuts is put off by *postponed [s]. */
tl_waveform tl_waveform_without_jumps(const tl_waveform *wave, double duration, double *postponed);

/** The duration [s] of the fastest feature of tl_waveform_without_jumps(). */
double tl_waveform_time_scale(const tl_waveform *wave, double duration);

#endif
