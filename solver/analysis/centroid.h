/* The energy centroid of a record of power, and whether it marks one whole pulse:
 *
 *   <t> = integral(t S dt) / integral(S dt)
 *
 * K. Aho, Analysis of Ultra-wideband Voltage Pulse Propagation on Dispersive Absorptive
 * Transmission Lines, PhD dissertation, University of Vermont (2024), eqs. 2.66 to 2.70.
 */
#ifndef TL_SOLVER_ANALYSIS_CENTROID_H
#define TL_SOLVER_ANALYSIS_CENTROID_H

#include <tline/tline.h>

typedef struct {
    const double *power; /**< [W], from t = 0 */
    size_t count;
    double step;       /**< [s] */
    double from, to;   /**< [s], the gate; it may reach past the record */
    double quiet_time; /**< [s], longer than any dip within one pulse of the source */
    bool is_one_wave;  /**< nothing can echo, so all its parts belong to the pulse */
} tl_power_record;

typedef struct {
    double energy; /**< [J] */
    double gross;  /**< [J], the integral of |S| */
    double time;   /**< [s] */
    /** [s], the rms duration of |S|; or, if a faint tail inflates that, gross over the peak. */
    double spread;
} tl_moments;

/** Something is said to move a centroid if it does so by more than this share of the spread. */
#define TL_CENTROID_SLACK 0.05

tl_moments tl_power_moments(const tl_power_record *record);

/** TL_CENTROID_ECHOES, TL_CENTROID_CUT_OFF or TL_CENTROID_HOLDS, for a record with some energy. */
tl_centroid_verdict tl_judge_pulse(const tl_power_record *record);

#endif
