/* The source's voltage, step by step, filtered so that the grid can carry it.
 *
 * Plain sampling would alias a corner, or miss a pulse shorter than the step. Instead the waveform
 * is spread over the steps with the weights of interpolation, which keeps its area and its first
 * seven moments, and is then interpolated by half a step, which removes the grid's highest
 * frequency. Both leave the band that the step resolves untouched, to eighth order.
 */
#ifndef TL_SOLVER_FDTD_MARCH_DRIVE_H
#define TL_SOLVER_FDTD_MARCH_DRIVE_H

#include "models/waveform/waveform.h"
#include "solver/lagrange.h"

enum { TL_DRIVE_NODES = 4, TL_DRIVE_DEPTH = 2 * TL_TIME_STENCIL };

typedef struct {
    const tl_waveform *waveform;
    double time_step; /**< [s] */
    size_t lead_steps;
    size_t step; /**< the next */
    double spread[TL_DRIVE_DEPTH];
    double half_step[TL_TIME_STENCIL];
    double node_weights[TL_DRIVE_NODES][TL_TIME_STENCIL];
} tl_drive;

void tl_drive_init(tl_drive *drive, const tl_waveform *waveform, double time_step,
                   size_t lead_steps);

/** Bring a new one to a later step, as if it had made all before. */
void tl_drive_skip_to(tl_drive *drive, size_t step);

/** The voltage [V] for the next step, starting from step 0. */
double tl_drive_next(tl_drive *drive);

#endif
