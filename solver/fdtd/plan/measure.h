/* The size in time of the exact records, or of a grid's error in them, from their spectra.
 *
 * Sizes come in pairs, [V] and [A]: one for each probe, and a last one for the snapshots.
 */
#ifndef TL_SOLVER_FDTD_PLAN_MEASURE_H
#define TL_SOLVER_FDTD_PLAN_MEASURE_H

#include "solver/fdtd/grid/grid.h"

typedef struct {
    const tl_grid_spec *spec;
    tl_waveform waveform; /**< the source, without jumps */
    double duration;      /**< [s], longer by as much as that waveform is put off */
    double horizon; /**< [s] that are transformed to time: all, or the start of a bit stream */
    int threads;
} tl_measure;

/** The fit's error is the share of a grid's that no step can remove. */
typedef enum { TL_MEASURE_SIGNAL, TL_MEASURE_ERROR, TL_MEASURE_FIT_ERROR } tl_measure_subject;

tl_measure tl_measure_for(const tl_grid_spec *spec, int threads);

typedef struct {
    double cost; /**< in updates of an explicit cell */
    double bytes;
    double rough_cost; /**< of tl_measure_roughly() instead */
} tl_measure_needs;

/** What tl_measure_peaks() would take. */
tl_measure_needs tl_measure_peaks_needs(const tl_measure *measure, const tl_grid *grid,
                                        tl_measure_subject subject);

/** The true peaks, by transforming back to time. Returns false when out of memory. */
bool tl_measure_peaks(const tl_measure *measure, const tl_grid *grid, tl_measure_subject subject,
                      double *sizes);

/** For the error, an upper bound on the peaks; for the signal, a guess. The cost hardly depends on
 *  the duration. Returns false when out of memory. */
bool tl_measure_roughly(const tl_measure *measure, const tl_grid *grid, tl_measure_subject subject,
                        double *sizes);

#endif
