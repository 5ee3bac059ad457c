/* From Laplace transforms to evenly spaced values in time:
 *
 *   x(t) = exp(sigma t) / P  sum_k X(sigma + j k 2 pi / P) exp(j k 2 pi t / P)
 *
 * The damping sigma keeps what happens after the period P from wrapping around, and makes steps
 * transformable. Frequencies past the Nyquist limit are folded onto the bins that they alias to,
 * so the band does not depend on the time step, and memory does not depend on the band.
 */
#ifndef TL_SOLVER_SPECTRAL_SYNTHESIS_H
#define TL_SOLVER_SPECTRAL_SYNTHESIS_H

#include "models/arena.h"
#include "solver/spectral/bundle.h"
#include "solver/spectral/fft.h"

/** The weight of each frequency: outer W(omega / top) - inner W(2 omega / top). W falls smoothly
 *  from 1 at 0.6 to 0 at 1, since undoing the damping would magnify the ringing of a sharp edge. */
typedef struct {
    double top; /**< [rad/s] */
    double outer, inner;
    bool sharp; /**< weigh all up to top by 1, for a spectrum that has died away by then */
} tl_band;

double tl_band_weight(const tl_band *band, double omega);

/** The spectra of a set of places. evaluate fills in one port for each, at the nth frequency of a
 *  batch, and n counts up from 0. Several threads may call it at once, each with its own number. */
typedef struct {
    void (*evaluate)(void *context, int thread, const tl_batch *batch, size_t n, tl_port *ports);
    void *context;
    size_t cost; /**< roughly the stages and places that one call visits */
} tl_spectra;

typedef struct {
    size_t places;
    double step;         /**< [s] */
    double least_period; /**< [s] */
    double decay;        /**< sigma P */
    int threads;
} tl_synthesis_spec;

typedef struct {
    tl_synthesis_spec spec;
    double period;  /**< [s] */
    double damping; /**< [1/s] */
    tl_fft fft;
    tl_arena arena;
    tl_port *bins;    /**< [bin][place] */
    tl_port *scratch; /**< [thread][place] */
    double *values;
} tl_synthesis;

/** The FFT length that a spec leads to. */
size_t tl_synthesis_length(const tl_synthesis_spec *spec);

/** Returns false when out of memory; call tl_synthesis_release() either way. */
bool tl_synthesis_init(tl_synthesis *synthesis, const tl_synthesis_spec *spec);

/** The frequencies k of a band are those with *first <= k < *end. */
void tl_synthesis_range(const tl_synthesis *synthesis, const tl_band *band, size_t *first,
                        size_t *end);

/** Add some of a band's frequencies. The sums do not depend on the number of threads. */
void tl_synthesis_add(tl_synthesis *synthesis, const tl_spectra *spectra, const tl_band *band,
                      size_t first, size_t end);

/** One record in time, valid until the next call: 2 p is the voltage at place p, and 2 p + 1 the
 *  current. Its bins start again from zero. */
const double *tl_synthesis_take(tl_synthesis *synthesis, size_t record);

void tl_synthesis_release(tl_synthesis *synthesis);

#endif
