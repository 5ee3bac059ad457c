/* tline: measurements, and the line that explains them. tline.h's conventions hold here too.
 * SPDX-License-Identifier: GPL-3.0-or-later
 */
#ifndef TLINE_MEASURE_H
#define TLINE_MEASURE_H

#include <tline/tline.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { TL_MOST_WARNINGS = 16 };

typedef struct {
    size_t count;
    tl_error items[TL_MOST_WARNINGS];
} tl_warnings;

/* ---- Traces and networks ------------------------------------------------------------------- */

typedef enum {
    TL_VALUES_UNKNOWN = 0, /**< the file does not say */
    TL_VALUES_VOLTAGE,     /**< [V] */
    TL_VALUES_CURRENT,     /**< [A] */
    TL_VALUES_REFLECTION,  /**< the reflection of a unit step */
    TL_VALUES_COUNTS       /**< the same, with an unknown gain and baseline */
} tl_values;

typedef struct {
    const char *name;
    tl_values kind;
    size_t count;          /**< at least 2 */
    const double *time;    /**< [s], rising. A TDR instrument's is the round trip's, from 0 */
    const double *value;   /**< finite */
    const double *current; /**< [A] beside a voltage that tline wrote; otherwise NULL */

    /* What the file says of the set-up; 0 where it says nothing. */
    double position;   /**< [m] of a simulated probe */
    double resistance; /**< [ohm] of the source */
    double velocity_factor;
    double probe_length; /**< [m] of a soil probe's rods */
    double probe_offset; /**< [m], the apparent length of its head */
    double permittivity; /**< the instrument's own reading of Ka */
} tl_trace;

/** S-parameters, for waves that go as exp(j omega t). */
typedef struct {
    size_t ports, count;
    double reference;        /**< [ohm], of every port */
    const double *frequency; /**< [Hz], rising */
    const double *s;         /**< [frequency][row][column], real and then imaginary */
} tl_sparams;

/** Either traces or a network. */
typedef struct {
    const char *path;   /**< of the file, or of the case that it was computed from */
    const char *format; /**< in a few words */
    size_t trace_count;
    const tl_trace *traces;
    tl_sparams network;    /**< has no ports beside traces */
    double error_estimate; /**< of S-parameters that were marched; otherwise NaN */
    tl_warnings warnings;
} tl_data;

/** Read any file of docs/measurements.md, recognised by its content. Release it with
 *  tl_data_free(). On failure, *out is NULL. */
tl_status tl_data_read(const char *path, tl_data **out, tl_error *err);

/** Keep only one trace: the one with that name, or that number from 1. */
tl_status tl_data_select(tl_data *data, const char *trace, tl_error *err);

/** Write traces as CSV, and a network as Touchstone 1 or, for a path in .csv, as CSV. Traces with
 *  other times than the first's are left out, with a warning. An earlier file is replaced only by a
 *  whole one, and never the one that the data came from. */
tl_status tl_data_write(tl_data *data, const char *path, tl_error *err);

/** Accepts NULL. */
void tl_data_free(tl_data *data);

typedef struct {
    size_t count;            /**< at least 1 */
    const double *frequency; /**< [Hz], rising from 0 or more */
    double reference;        /**< [ohm]; 0 for 50 */
    /** Only the method, threads, kernel, tolerance and progress count. The FDTD's tolerance bounds
     *  the error of each entry. */
    tl_run_options run;
} tl_sparams_options;

/** The S-parameters of a case's line, without its source and load. Of N conductors, ports 1 to N
 *  are at the start and N + 1 to 2 N at the end. Release them with tl_data_free(). */
tl_status tl_case_sparams(const tl_case *sim, const tl_sparams_options *options, tl_data **out,
                          tl_error *err);

/* ---- Reflectometry ------------------------------------------------------------------------- */

/** Each member replaces what the file says, or a default, unless it is 0. */
typedef struct {
    double rise; /**< [s], 10 to 90 % */
    double velocity_factor;
    double reference;    /**< [ohm], of the instrument that took a trace */
    double threshold;    /**< the weakest reflection that counts as an interface */
    double probe_length; /**< [m] */
    double probe_offset; /**< [m]; counts if it is given */
    bool probe_offset_given;
    size_t port; /**< of a network, from 1 */
    tl_values values;
    bool is_pulse; /**< a voltage is the response to a pulse, not to a step */
} tl_tdr_options;

typedef struct {
    double time;              /**< [s], the round trip to the steepest part of its echo */
    double distance;          /**< [m] */
    double reflection;        /**< its own, between the impedances on either side */
    double impedance;         /**< [ohm] after it */
    double centroid_time;     /**< [s], of the energy in its echo of an impulse */
    double centroid_distance; /**< [m] */
    /** It has the time and size of a multiple of earlier ones, which peeling leaves behind where
     * those are lumped parts, or the line between them is lossy. */
    bool may_be_multiple;
} tl_interface;

typedef struct {
    const char *name;
    const char *origin; /**< where time and distance count from, in a few words */
    size_t count;
    double start, step;       /**< [s]; sample k is at start + k * step */
    const double *reflection; /**< of a unit step, as measured */
    const double *impedance;  /**< [ohm], with the multiple reflections peeled off */
    double rise;              /**< [s] */
    double velocity_factor, reference;
    size_t interface_count;
    const tl_interface *interfaces; /**< in order of time */

    /* Of a soil probe; NaN without a probe length, or if the rods' end is not found. */
    double rods_from, rods_to; /**< [s] */
    double apparent_permittivity;
    double water_content;           /**< [m^3 / m^3], by Topp's equation */
    double instrument_permittivity; /**< NaN unless the file has one */
} tl_profile;

typedef struct {
    const char *path; /**< of the data */
    size_t count;     /**< one for each reading of a TDR instrument's table; otherwise 1 */
    const tl_profile *profiles;
    double range; /**< [s], the round trip at which a sweep's echoes fold back; NaN for a trace */
    tl_warnings warnings;
} tl_tdr;

/** Release the analysis, which does not depend on the data, with tl_tdr_free(). */
tl_status tl_tdr_analyse(const tl_data *data, const tl_tdr_options *options, tl_tdr **out,
                         tl_error *err);

/** Write the profiles as CSV, as tl_data_write() would. */
tl_status tl_tdr_write(const tl_tdr *tdr, const char *path, tl_error *err);

/** Accepts NULL. */
void tl_tdr_free(tl_tdr *tdr);

/* ---- Fitting ------------------------------------------------------------------------------- */

/** The instrument shows  gain * model(t - offset) + baseline. */
typedef enum { TL_OFFSET = 0, TL_GAIN, TL_BASELINE, TL_INSTRUMENT_TERMS } tl_instrument_term;

typedef struct {
    bool instrument[TL_INSTRUMENT_TERMS]; /**< which of them to fit */
    const char *probe; /**< the one that a voltage was measured at; NULL for the first */
    tl_values values;  /**< replaces what the file says, unless 0 */
    bool is_windowed;  /**< use only the data between from and to */
    double from, to;   /**< [s], or [Hz] for a network */
    bool skips_confirmation;
    /** A shorter two-port with the same connectors, or NULL. The case is then the length that the
     *  data's line has more, and only the transmission along that is fitted. */
    const tl_data *thru;
    tl_run_options run; /**< only the threads, kernel and progress count */
} tl_fit_options;

typedef struct {
    const char *name;
    double value; /**< in SI units */
    double sigma; /**< one standard deviation; NaN if not fitted, or not fixed by the data */
    /** The same in the unit that the case file uses. */
    const char *unit;
    double shown_value, shown_sigma;
    size_t group; /**< those that the data cannot separate share a number from 1; otherwise 0 */
} tl_estimate;

typedef struct {
    const char *name; /**< of the trace, or such as "S21" */
    size_t count;
    const double *axis;              /**< [s], or [Hz] for a network */
    const double *measured, *fitted; /**< for a network, real and imaginary parts in turn */
} tl_curve;

typedef struct {
    const char *path;      /**< of the data */
    const char *thru_path; /**< or NULL */
    size_t parameter_count;
    const tl_estimate *parameters; /**< those with both bounds, in the case's order */
    tl_estimate instrument[TL_INSTRUMENT_TERMS];
    bool instrument_fitted[TL_INSTRUMENT_TERMS];
    bool is_network;
    /** [Hz] above which the model meets a network so much less well that the residual had under
     * half its weight; otherwise NaN. */
    double discounted_from;
    tl_values values; /**< what a trace was taken for */
    size_t curve_count;
    const tl_curve *curves;
    double rms;   /**< of the residual, in the data's unit; of its magnitude for a network */
    double noise; /**< the part of that which changes from one sample to the next */
    size_t starts, evaluations;
    /** The largest difference of an FDTD run from the fitted curves, in the tolerance's measure,
     *  and that run's own rms residual. NaN if none was made. */
    double fdtd_difference, fdtd_rms;
    bool is_confirmed; /**< the difference is within twice the case's tolerance */
    tl_warnings warnings;
} tl_fit;

/** Fit the parameters that have both a min and a max. The search is seeded, so a fit repeats. The
 *  result depends on neither argument; release it with tl_fit_free(). On failure, *out is NULL. */
tl_status tl_fit_case(const tl_case *sim, const tl_data *data, const tl_fit_options *options,
                      tl_fit **out, tl_error *err);

/** Write the case that was fitted, with the new values in place of the old, and all else kept. */
tl_status tl_fit_write_case(const tl_case *sim, tl_fit *fit, const char *path, tl_error *err);

/** Write the curves and their residuals as CSV. */
tl_status tl_fit_write_curves(const tl_case *sim, const tl_fit *fit, const char *path,
                              tl_error *err);

/** Accepts NULL. */
void tl_fit_free(tl_fit *fit);

#ifdef __cplusplus
}
#endif

#endif
