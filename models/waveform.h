/* The source's open-circuit voltage. It is zero before t = 0, because the line starts at rest. */
#ifndef TL_MODELS_WAVEFORM_H
#define TL_MODELS_WAVEFORM_H

#include <complex.h>
#include <stdbool.h>

typedef enum { TL_WAVE_GAUSSIAN, TL_WAVE_STEP, TL_WAVE_TRAPEZOID } tl_waveform_kind;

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
    };
} tl_waveform;

/** An error-function edge's 10 to 90 % time over its width: 2 erfinv(0.8). */
#define TL_RISE_PER_WIDTH 1.8123876048736465

/** The voltage [V] at t [s]. */
double tl_waveform_value(const tl_waveform *wave, double t);

/** The Laplace transform [V s] at s [1/s], for Re s > 0. */
double complex tl_waveform_spectrum(const tl_waveform *wave, double complex s);

/** The same with the tail before t = 0 left on, so that the cut adds no high frequencies. */
double complex tl_waveform_uncut_spectrum(const tl_waveform *wave, double complex s);

/** Whether the uncut waveform has no corners and no jumps. */
bool tl_waveform_is_smooth(const tl_waveform *wave);

/** The angular frequency [rad/s] above which the uncut spectrum stays below fraction of its peak;
 *  INFINITY unless the waveform is smooth. */
double tl_waveform_band(const tl_waveform *wave, double fraction);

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
