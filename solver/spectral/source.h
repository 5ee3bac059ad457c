/* A waveform's spectrum along one line s = sigma + j omega, at a cost that does not grow with the
 * number of its bits or of its evenly spaced samples. */
#ifndef TL_SOLVER_SPECTRAL_SOURCE_H
#define TL_SOLVER_SPECTRAL_SOURCE_H

#include "models/waveform/waveform.h"

typedef struct {
    const tl_waveform *wave;
    bool cut;
    size_t length; /**< of the table; 0 if the train is summed term by term */
    size_t center;
    double sharpness;
    double *table;
} tl_source_spectrum;

/** cut is as in tl_waveform_spectrum(), and sigma in [1/s]. Returns false when out of memory. */
bool tl_source_spectrum_init(tl_source_spectrum *spectrum, const tl_waveform *wave, bool cut,
                             double sigma, tl_arena *arena);

/** [V s]; the real part of s [1/s] must be sigma. */
double complex tl_source_spectrum_at(const tl_source_spectrum *spectrum, double complex s);

#endif
