/* What a solver fills in and a writer reads. */
#ifndef TL_MODELS_RESULT_H
#define TL_MODELS_RESULT_H

#include "models/error.h"
#include "models/sampling.h"

/** The fraction of the source below which a record counts as silent. */
#define TL_SILENCE 1e-6

/** Records come in pairs: 2 p is the voltage of probe or channel p, and 2 p + 1 its current. */
enum { TL_VOLTAGE, TL_CURRENT, TL_KINDS };

struct tl_result {
    tl_arena arena;
    tl_run_info info;
    tl_sampling sampling;
    size_t probe_count, channel_count;
    size_t air_lines; /**< that each microstrip was solved with */
    tl_probe_result *probes;
    tl_branch_info *lines; /**< the trunk, and each branch */
    size_t field_points;   /**< of them all */
    /** Fine records while the run lasts, samples after it; NULL in a dry run. */
    double **records;
    /** What the tolerance measures each probe's records against; NULL until the run has ended. */
    double *scales;
    /** Below this size [V], [A], a signal is lost in the solvers' rounding. */
    double silence[TL_KINDS];
    size_t warning_count;
    tl_error warnings[2 * TL_MAX_WARNINGS];
};

/** A result with its probes, sizes and the case's warnings; NULL when out of memory. */
tl_result *tl_result_create(const tl_case *sim, bool with_snapshots);

/** Make room for the fine records. Returns false when out of memory. */
bool tl_result_allocate_records(tl_result *result);

/** Thin the fine records to the samples, and hand them to the probes. */
void tl_result_keep_samples(tl_result *result);

void tl_result_warn(tl_result *result, const char *format, ...) TL_PRINTF(2);

/** Turn the peaks of count records, in pairs, into what the tolerance measures them against: their
 *  own peak, but at least 1e-3 of the largest of their kind, and at least silence. */
void tl_result_floor_peaks(const tl_result *result, double *peaks, size_t count);

#endif
