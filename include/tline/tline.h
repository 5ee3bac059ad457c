/* tline: time-domain simulation of dispersive transmission lines.
 * SPDX-License-Identifier: GPL-3.0-or-later
 *
 * Read a case, run it, and read the result; examples/api/peak_voltage.c does all three.
 *
 * Every quantity is in SI units, and NaN stands for a figure that is undefined. No pointer may be
 * NULL unless its description says so. The library never prints or exits. To keep that promise it
 * switches off GSL's error handler, which would abort, on the first run. Threads may call it at
 * once, and may share whatever they pass as const.
 *
 * Structs gain members at their end in later versions, and zero always means the default:
 * initialise those that you pass with designated initialisers.
 */
#ifndef TLINE_TLINE_H
#define TLINE_TLINE_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The library's version, such as "0.1.0". */
const char *tl_version(void);

/* ---- Errors -------------------------------------------------------------------------------- */

typedef enum {
    TL_OK = 0,
    TL_EINVAL,    /**< bad input */
    TL_ENOMEM,    /**< out of memory */
    TL_EIO,       /**< an output could not be written */
    TL_EACCURACY, /**< the tolerance is out of reach, or there is no finite result */
    TL_ECANCELLED /**< the progress callback asked to stop */
} tl_status;

/** Filled in whenever a function returns anything but TL_OK. */
typedef struct {
    char message[1024]; /**< UTF-8; for bad input, "FILE:LINE: KEY: what was expected" */
} tl_error;

/* ---- Cases --------------------------------------------------------------------------------- */

/** A line with its source, load and probes, and what to record. See docs/case-file.md. */
typedef struct tl_case tl_case;

/** What to change in a case as it is read. Values are text, written as in a case file. */
typedef struct {
    const char *const *parameters; /**< "NAME=VALUE" for entries under `parameters` */
    size_t parameter_count;
    const char *tolerance; /**< replaces `tolerance`, unless NULL */
    const char *samples;   /**< replaces `samples` by a count, unless NULL */
    const char *snapshots; /**< replaces the count of `snapshots`, unless NULL */
    bool line_only; /**< `source` and `load` may be absent; such a case serves tl_dispersion() only
                     */
} tl_overrides;

/** Read a case file; release it with tl_case_free(). overrides may be NULL.
 *  On TL_EINVAL or TL_ENOMEM, *out is NULL. */
tl_status tl_case_read(const char *path, const tl_overrides *overrides, tl_case **out,
                       tl_error *err);

/** As tl_case_read(), from UTF-8 text. name stands for the file in messages, and the
 *  paths in the text are relative to its folder. */
tl_status tl_case_parse(const char *text, const char *name, const tl_overrides *overrides,
                        tl_case **out, tl_error *err);

/** The title, or "". It lives as long as the case. */
const char *tl_case_title(const tl_case *sim);

/** How a table in a case was read, and how well it is met by the passive model that stands for it.
 */
typedef struct {
    const char *name;    /**< of the cable or the file, or where in the case the table is */
    double misfit;       /**< the largest relative difference; NaN for a waveform */
    double frequency;    /**< [Hz] at which it is found */
    const char *reading; /**< a few words on its span and its meaning, which show a misread unit */
} tl_table_fit;

/** Returns NULL for an index past the last. It lives as long as the case. */
const tl_table_fit *tl_case_table_fit(const tl_case *sim, size_t index);

/** Accepts NULL. */
void tl_case_free(tl_case *sim);

/* ---- The catalogue ------------------------------------------------------------------------- */

/** A name that every case may use. */
typedef struct {
    const char *kind; /**< "material", "conductor" or "cable" */
    const char *name, *about;
    const char *source; /**< of its figures */
    const char *also;   /**< a second name, or NULL */
} tl_catalogue_entry;

/** Call visit with each entry, in order of kind. An entry is valid during the call. */
tl_status tl_catalogue_list(void (*visit)(void *context, const tl_catalogue_entry *entry),
                            void *context, tl_error *err);

/* ---- Dispersion ---------------------------------------------------------------------------- */

/** A wave of one frequency on a segment, which goes as exp(j omega t - (alpha + j beta) z). */
typedef struct {
    double frequency;      /**< [Hz] */
    double z0_re, z0_im;   /**< [ohm] */
    double alpha;          /**< [Np/m] */
    double beta;           /**< [rad/m] */
    double db_per_m;       /**< alpha in [dB/m] */
    double eps_eff;        /**< (c / phase_velocity)^2 */
    double phase_velocity; /**< [m/s] */
    double group_velocity; /**< [m/s] */
    size_t mode; /**< from 1, for the even one. Its impedance is that of one conductor in it */
} tl_dispersion_row;

typedef struct {
    /** A name, or a number that counts the segments from 1, the main line's first; NULL if the
     *  case has just one. */
    const char *segment;
    const double *frequencies; /**< [Hz], positive; NULL for a logarithmic sweep */
    size_t count;              /**< of the frequencies; for a sweep, 0 gives 20 in each decade */
    /** [Hz], the ends of a sweep. With 0, it covers the source's band and 1 kHz to 10 GHz, as far
     *  as the segment's models hold. */
    double from, to;
} tl_dispersion_options;

typedef struct {
    size_t count;
    const tl_dispersion_row *rows;
    size_t warning_count;
    const char *const *warnings;
    size_t modes; /**< one for each conductor; the rows give all modes of a frequency in turn */
} tl_dispersion_table;

/** Tabulate a segment's exact model, at the middle of a taper. Release the table, which does not
 *  depend on the case, with tl_dispersion_free(). On failure, *out is NULL. */
tl_status tl_dispersion(const tl_case *sim, const tl_dispersion_options *options,
                        tl_dispersion_table **out, tl_error *err);

/** Write a table of the case as CSV. An earlier file is replaced only by a whole one. */
tl_status tl_dispersion_write(const tl_case *sim, const tl_dispersion_table *table,
                              const char *path, tl_error *err);

/** Accepts NULL. */
void tl_dispersion_free(tl_dispersion_table *table);

/* ---- Results ------------------------------------------------------------------------------- */

/** The probe records and figures of one run. It does not depend on its case staying alive, and it
 *  owns everything that its accessors return. */
typedef struct tl_result tl_result;

typedef enum { TL_FDTD = 0, TL_FFT } tl_method;

/** How a run was done, and how well. */
typedef struct {
    tl_method method;
    const char *scheme;    /**< "explicit", "implicit" (no stretch is explicit) or "fft" */
    const char *kernel;    /**< "avx512", "avx2" or "baseline"; NULL for the FFT */
    size_t cells;          /**< 0 for the FFT */
    size_t steps;          /**< 0 for the FFT */
    double time_step;      /**< [s]; NaN for the FFT */
    double cell_updates;   /**< those really done; in a dry run, a forecast */
    size_t frequencies;    /**< evaluated for the probes; 0 for the FDTD */
    double tolerance;      /**< fraction of each record's peak */
    double error_estimate; /**< the same measure; above tolerance, a warning says why */
    double duration;       /**< [s] */
    double length;         /**< of the line [m] */
    double memory;         /**< forecast of the solver's and the records' needs [bytes] */
    size_t samples;        /**< in each probe record; sample k is at k * sample_step */
    double sample_step;    /**< [s] */
    size_t frames;         /**< snapshots, evenly spaced from 0 to duration; one is at duration */
    size_t points;         /**< in each snapshot, evenly spaced from 0 to length */
    size_t poles;          /**< the most that any segment is marched with; 0 for the FFT */
    bool step_varies;      /**< then time_step is the mean */
    size_t conductors;
    size_t branches;
} tl_run_info;

/** A side line. They count from 1, in the case's order; 0 stands for the main line. */
typedef struct {
    const char *name;
    size_t parent;   /**< the line that it leaves */
    double position; /**< [m] along that */
    double length;   /**< [m] */
    size_t points;   /**< in each snapshot, evenly spaced from 0 to length */
} tl_branch_info;

/** The flows of energy past a probe: V I, and the same product for each travelling wave. */
typedef enum { TL_NET = 0, TL_FORWARD, TL_BACKWARD, TL_FLOW_COUNT } tl_flow;

/** Whether a centroid holds and, if not, why. */
typedef enum {
    TL_CENTROID_HOLDS = 0,
    TL_CENTROID_NO_FLOW,   /**< no energy passes, or as much returns as passes */
    TL_CENTROID_STEP,      /**< the source never ends */
    TL_CENTROID_ECHOES,    /**< the record holds more than one pulse */
    TL_CENTROID_CUT_OFF,   /**< the record or the gate cuts the pulse */
    TL_CENTROID_UNRESOLVED /**< the record is too long to keep at the pulse's resolution */
} tl_centroid_verdict;

/** A few words for the user on a verdict; "" for TL_CENTROID_HOLDS. */
const char *tl_centroid_verdict_text(tl_centroid_verdict verdict);

typedef struct {
    tl_centroid_verdict verdict;
    double energy;         /**< [J] that passed within the record or the gate; the backward wave's
                                counts toward the source */
    double time;           /**< [s]; NaN unless the centroid holds */
    double velocity;       /**< [m/s] from the probe nearest the source; NaN unless both hold */
    double local_velocity; /**< [m/s] from the neighbour on the source's side, likewise */
} tl_centroid;

typedef struct {
    const char *name;
    double position;       /**< [m] from the source, or from the start of its branch */
    const double *voltage; /**< [V], tl_run_info.samples of them; NULL after a dry run */
    const double *current; /**< [A], positive toward the load, likewise */
    double peak_voltage;   /**< [V], the extreme of largest magnitude, with its sign */
    double peak_time;      /**< [s] */
    tl_centroid centroid[TL_FLOW_COUNT];
    size_t conductor; /**< from 1 */
    size_t branch;
} tl_probe_result;

const tl_run_info *tl_result_info(const tl_result *result);

/** Returns NULL for a number past the last. The main line's name is "". */
const tl_branch_info *tl_result_branch(const tl_result *result, size_t branch);

/** Probes are in the case's order. Returns NULL for an index past the last. */
const tl_probe_result *tl_result_probe(const tl_result *result, size_t index);
size_t tl_result_probe_count(const tl_result *result);

/** Returns NULL for an index past the last. */
const char *tl_result_warning(const tl_result *result, size_t index);

/** The largest differences at one probe, in the tolerance's measure. */
typedef struct {
    double voltage, current;
} tl_difference;

/** Compare two runs of one case; the peaks are the reference's. differences has room for each
 *  probe. Returns TL_EINVAL if the probes or the sample times differ, or after a dry run. */
tl_status tl_result_compare(const tl_result *result, const tl_result *reference,
                            tl_difference *differences, tl_error *err);

/** Accepts NULL. */
void tl_result_free(tl_result *result);

/* ---- Running ------------------------------------------------------------------------------- */

/** A rectangle of the snapshots. The FDTD delivers whole frames, in order; the FFT delivers all
 *  frames for a stretch of the line. */
typedef struct {
    size_t first_frame, frames;
    size_t first_point, points;
    const float *voltage; /**< [V], frames rows of points values; valid during the call */
    const float *current; /**< [A], likewise */
    size_t conductor;     /**< from 0; each has blocks of its own */
    size_t branch;        /**< likewise; a frame's come after its main line's */
} tl_field_block;

/** Receives snapshots as they are made. Any function may be NULL. All are called from the
 *  thread that called tl_run(), and any status but TL_OK ends the run. */
typedef struct {
    void *context;
    /** Called once, before any block. planned has its sizes and probes, but no records. Its
     *  warnings may be read, as they come, while the run lasts. */
    tl_status (*begin)(void *context, const tl_result *planned, tl_error *err);
    /** If the solver has to refine its grid and start over, blocks come again and replace the
     *  earlier ones. */
    tl_status (*fields)(void *context, const tl_field_block *block, tl_error *err);
    /** Called if a nonlinear part has no solution. partial has the records up to then and NaN
     * after, but no figures. err has the cause, and may be added to; the run fails in any case. */
    void (*stopped)(void *context, const tl_result *partial, tl_error *err);
} tl_sink;

/** Where an FDTD run saves its state, and what it resumes from. See docs/long-runs.md. */
typedef struct tl_checkpoint tl_checkpoint;

/** Either path may be NULL. Without save_to the state is saved to resume_from, and without
 *  resume_from a checkpoint of this case in save_to is taken up. A damaged resume_from, or one of
 *  another case, gives TL_EINVAL. The case must outlive it. On failure, *out is NULL. */
tl_status tl_checkpoint_open(const tl_case *sim, const char *save_to, const char *resume_from,
                             tl_checkpoint **out, tl_error *err);

/** The file that holds the latest state, or NULL if there is none yet. */
const char *tl_checkpoint_latest(const tl_checkpoint *checkpoint);

/** The files stay. Accepts NULL. */
void tl_checkpoint_free(tl_checkpoint *checkpoint);

typedef struct {
    tl_method method;
    int threads;        /**< at most this many; 0 for OpenMP's default. No result depends on it */
    const char *kernel; /**< as in tl_run_info; NULL for the best that this processor runs */
    bool dry_run;       /**< choose the grid and fill in tl_run_info, but do not simulate */
    double tolerance;   /**< replaces the case's, unless 0 */
    tl_sink sink;       /**< without a fields function, no snapshots are made */
    /** Called now and then with the fraction done; return false to cancel. May be NULL. */
    bool (*progress)(void *context, double fraction);
    void *progress_context;
    /** For one run of its case. It is saved now and then, and on cancelling. May be NULL. */
    tl_checkpoint *checkpoint;
} tl_run_options;

/** Simulate a case; release the result with tl_result_free(). options may be NULL.
 *  A run that ends but misses its tolerance returns TL_OK with a warning. On failure, *out is
 *  NULL. */
tl_status tl_run(const tl_case *sim, const tl_run_options *options, tl_result **out, tl_error *err);

/* ---- Files --------------------------------------------------------------------------------- */

/** The files of one run. They are written under temporary names, and replace earlier files only
 *  in tl_output_commit(). See docs/output.md. */
typedef struct tl_output tl_output;

typedef struct {
    const char *netcdf; /**< may be NULL */
    const char *csv;    /**< may be NULL */
} tl_output_paths;

/** Check that the files can be made. The case must outlive the output. On failure, *out is NULL. */
tl_status tl_output_open(const tl_case *sim, const tl_output_paths *paths, tl_output **out,
                         tl_error *err);

/** The sink to put in tl_run_options, for one run. */
tl_sink tl_output_sink(tl_output *output);

/** Write the records of the run that fed the sink, and give the files their names. */
tl_status tl_output_commit(tl_output *output, const tl_result *result, tl_error *err);

/** After a run or a commit has failed: keep the whole frames so far, marked incomplete. An earlier
 *  file stays, and they then go to NAME.incomplete.nc. Returns their path, which lives as long as
 * the output, or NULL if there are none. */
const char *tl_output_keep_frames(tl_output *output);

/** Remove whatever was not committed. Accepts NULL. */
void tl_output_free(tl_output *output);

/** The approximate size [bytes] of the netCDF file of a run or a dry run. */
double tl_output_netcdf_size(const tl_result *result);

/* ---- Text ---------------------------------------------------------------------------------- */

typedef struct {
    char text[40];
} tl_quantity_text;

/** A value to four digits with an SI prefix, such as "12.5 ns". */
tl_quantity_text tl_format_quantity(double value, const char *unit);

/** Read text as a case file would, for a quantity in an SI unit such as "Hz"; "" for a ratio. */
tl_status tl_parse_quantity(const char *text, const char *unit, double *out, tl_error *err);

/** The word in candidates, a NULL-terminated list, that word may be a slip for; or NULL. */
const char *tl_nearest_word(const char *word, const char *const *candidates);

#ifdef __cplusplus
}
#endif

#endif
