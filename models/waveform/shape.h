/* What each kind of waveform provides: its envelope, before the amplitude and the carrier. */
#ifndef TL_MODELS_WAVEFORM_SHAPE_H
#define TL_MODELS_WAVEFORM_SHAPE_H

#include "models/waveform/waveform.h"

/** The members are those of the functions in waveform.h with like names. Times are in seconds. */
typedef struct {
    double origin; /**< where the carrier's phase is zero */
    double end;
    double width; /**< of its bell or its error-function edges; 0 if it has corners or jumps */
    double time_scale;
    double jump;
    bool is_pulse;
} tl_outline;

typedef struct {
    double (*value)(const tl_waveform *wave, double t);
    double complex (*spectrum)(const tl_waveform *wave, double complex s, bool cut,
                               double complex train);
    double (*next_break)(const tl_waveform *wave, double t);
    tl_outline (*outline)(const tl_waveform *wave);
    /** Give jumps a rise of about edge [s], and return by how much [s] that puts the waveform off.
     *  NULL for a shape that has none. */
    double (*remove_jumps)(tl_waveform *wave, double edge);
} tl_shape;

extern const tl_shape tl_bell_shape, tl_trapezoid_shape, tl_surge_shape, tl_prbs_shape,
    tl_recorded_shape;

/** Beyond this many widths from its centre, a bell is below 1e-18. */
#define TL_BELL_REACH 6.5

/** By this many widths, a bell's tail leads it, for practical purposes. */
#define TL_BELL_LEAD 5

#endif
