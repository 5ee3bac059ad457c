/* Everything that a case file says, checked and in SI units. */
#ifndef TL_MODELS_CASE_H
#define TL_MODELS_CASE_H

#include <tline/tline.h>

#include "models/fit/tables.h"
#include "models/line.h"
#include "models/waveform/waveform.h"

typedef struct {
    tl_waveform waveform;
    bool matched;        /**< the first segment comes from infinitely far away */
    double *resistances; /**< [ohm] of each conductor, unless matched; 0 imposes the voltage */
    double *drives;      /**< the waveform's weight on each; the largest in size is 1, the amplitude
                            having the rest */
} tl_source;

typedef struct {
    const char *name;
    double position;           /**< [m] from the start of its line */
    tl_place place;            /**< its lane is its conductor, from 0 */
    size_t first_companion;    /**< the channel of the first of the other lanes there */
    double gate_from, gate_to; /**< [s], what the centroid sees; 0 and INFINITY without a gate */
} tl_probe;

typedef enum { TL_SCHEME_AUTOMATIC, TL_SCHEME_EXPLICIT, TL_SCHEME_IMPLICIT } tl_scheme;

/** The frequencies between which some model of a segment holds. */
typedef struct tl_validity {
    struct tl_validity *next;
    size_t branch, item;
    double from, to;   /**< [Hz]; 0 and INFINITY where there is no limit */
    const char *where; /**< "FILE:LINE: KEY" */
    const char *why;   /**< what lies at a limit, to follow "where" */
} tl_validity;

typedef struct tl_fit_note {
    struct tl_fit_note *next;
    tl_table_fit fit;
} tl_fit_note;

/** A file that the case was read from, or refers to. */
typedef struct tl_input {
    struct tl_input *next;
    const char *path;
} tl_input;

/** An entry of `parameters`. */
typedef struct {
    const char *name;
    const char *text;       /**< of its value, after any override */
    const char *unit;       /**< as written there; "" for a bare number */
    double scale, zero;     /**< a number in that unit is zero + scale * number in SI units */
    double value, min, max; /**< in SI units; a bound that is not given is infinite */
    size_t line;
} tl_parameter;

/** What to change when a case is read again. */
typedef struct {
    const double *values; /**< for each parameter, in SI units; NaN, or NULL for all, keeps it */
    /** Replaces the source and the probes. The result then has neither a feed nor probes, and its
     *  load is open if the file gives none. */
    const tl_waveform *waveform;
    double duration;  /**< [s]; 0 keeps it, except with a waveform */
    double tolerance; /**< 0 keeps it */
} tl_variation;

/** A datasheet's fit, kept so that a variation need not make it again. */
typedef struct tl_kept_fit {
    struct tl_kept_fit *next;
    size_t size;
    const void *key; /**< the numbers that were fitted */
    tl_section section;
    tl_misfit misfit;
} tl_kept_fit;

enum { TL_MAX_WARNINGS = 8 };

struct tl_case {
    tl_arena arena;         /**< owns all that the members point to */
    const char *file;       /**< the name in messages */
    const char *text;       /**< the file, as UTF-8 */
    const char *overridden; /**< what tl_overrides changed, a NAME=VALUE on each line */
    tl_overrides settings;  /**< its tolerance, samples and snapshots, for a variation */
    const char *title;

    size_t parameter_count;
    tl_parameter *parameters;
    /** Read the text again, with changes; so the solvers can vary a case without knowing its
     *  format. The result must not outlive the original. Threads may call it at once. */
    tl_status (*vary)(const tl_case *sim, const tl_variation *change, tl_case **out, tl_error *err);
    tl_kept_fit *kept_fits;

    tl_source source;
    tl_line line;
    const tl_nonlinear *first_nonlinear; /**< NULL if the case is linear */
    double last_switching;               /**< [s] at which a switch moves; 0 if none does */
    size_t probe_count;                  /**< at least 1 */
    tl_probe *probes;
    /** What the solvers record: the probes, and then for each the other lanes of its segment, which
     *  its power and its waves depend on. */
    size_t channel_count;
    tl_place *channels;

    double duration; /**< [s] */
    double tolerance;
    size_t samples;     /**< 0 to go by sample_step */
    double sample_step; /**< [s]; 0, with no count either, to choose */
    size_t frames;
    size_t points;        /**< 0 to choose */
    bool asks_for_frames; /**< their count is not the default */

    tl_scheme scheme;
    double time_step;      /**< [s]; 0 to choose */
    size_t time_step_line; /**< where the file gives it, since only the FDTD can judge it */
    bool step_varies;      /**< the case asks for the scheme for stiff lines */

    bool line_only; /**< there is no source or no load, so the case cannot be run */
    bool has_relative_paths;
    tl_validity *validities;
    tl_fit_note *fits;
    tl_input *inputs;
    size_t warning_count;
    const char *warnings[TL_MAX_WARNINGS];
};

/** Fill in the channels, from the probes. Returns false when out of memory. */
bool tl_case_list_channels(tl_case *sim);

/** Replace the probes by some at these places. Returns false when out of memory. */
bool tl_case_set_probes(tl_case *sim, const tl_place *places, size_t count);

/** TL_EINVAL unless the case is linear. what is the work that needs it to be. */
tl_status tl_case_require_linear(const tl_case *sim, const char *what, tl_error *err);

/** Whether the scheme for stiff lines can march it. */
bool tl_case_step_may_vary(const tl_case *sim);

/** Long enough [s] for the pulse to pass, and for its first echoes to reach either end. */
double tl_case_default_duration(const tl_case *sim);

/** The lanes that are driven at the start of one of the case's lines, or of one that stands in for
 *  it. They are more than the conductors where the source launches a microstrip's fundamental
 * modes. */
size_t tl_case_source_lanes(const tl_case *sim, const tl_line *line);

/** The rate [1/s] at which such a launch dies away before the waveform; otherwise INFINITY. */
double tl_case_launch_rate(const tl_case *sim);

/** The duration [s] of the source's fastest feature. */
double tl_case_time_scale(const tl_case *sim);

#endif
