/* Integrals over a source's whole band from a few thousand frequencies, however long the record. */
#ifndef TL_SOLVER_SPECTRAL_SURVEY_H
#define TL_SOLVER_SPECTRAL_SURVEY_H

#include "models/case.h"

/** Half of the frequencies crowd toward zero and half toward the carrier, and the golden ratio
 *  jitters them so that they cannot keep step with any echoes. */
typedef struct {
    double sigma; /**< [1/s], the damping under which the duration is seen */
    size_t count;
    struct {
        double center;       /**< [rad/s] */
        double below, above; /**< the integrals of the density on either side of it */
    } crowds[2];
} tl_survey;

/** count frequencies up to top [rad/s], for a waveform over a duration [s]. */
tl_survey tl_survey_for(const tl_waveform *wave, double duration, double top, size_t count);

/** The nth frequency [rad/s]. *share is the width [rad/s] that it stands for. */
double tl_survey_frequency(const tl_survey *survey, size_t n, double *share);

enum { TL_MOST_BINS = 160 };

/** Where a source's amplitude spectrum lies, in bins of rising frequency. */
typedef struct {
    size_t count;
    double complex s[TL_MOST_BINS]; /**< [1/s] */
    double shares[TL_MOST_BINS];    /**< of the integral of its magnitude */
} tl_source_bins;

/** The angular frequency [rad/s] up to which a waveform without jumps matters to a case's records,
 *  at a tolerance. */
double tl_survey_top(const tl_case *sim, const tl_waveform *wave, double tolerance);

/** The bins reach up to that frequency. Returns false when out of memory. */
bool tl_source_bins_find(const tl_case *sim, double tolerance, tl_source_bins *out);

/** Raise each bin's share to the largest that it has in any probe's record, and drop the highest
 *  bins while they do not matter. Returns false when out of memory. */
bool tl_source_bins_follow_records(const tl_case *sim, double tolerance, tl_source_bins *bins);

/** Give the bins at least the even share, in the logarithm of frequency, that a jump has up to top
 *  [rad/s]. */
void tl_source_bins_add_jump(tl_source_bins *bins, double top);

#endif
