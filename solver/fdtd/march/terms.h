/* A ladder under the trapezoidal rule, which keeps it passive at any step.
 *
 * With x the mean of the ladder's input over a step, each term that stores energy responds with
 * gain x + h, and its history moves on as h' = decay h + feed x. For a pole, with its auxiliary
 * differential equation  tau dp/dt + p = x  and its response  weight dp/dt:
 *
 *   gain = weight / (tau + dt / 2)        r = dt / (tau + dt / 2)
 *   h = -gain p                           h' = (1 - r) h - r gain x
 *
 * Plain storage is a pole with tau = 0.
 */
#ifndef TL_SOLVER_FDTD_MARCH_TERMS_H
#define TL_SOLVER_FDTD_MARCH_TERMS_H

#include "models/ladder.h"

typedef struct {
    double decay, feed;
} tl_term;

/** The update of a pole. Its gain is added to *gain. */
static inline tl_term tl_pole_term(tl_pole pole, double dt, double *gain)
{
    const double own = pole.weight / (pole.tau + dt / 2), rate = dt / (pole.tau + dt / 2);
    *gain += own;
    return (tl_term){1 - rate, -rate * own};
}

/** The same for the integrating term, inverse / s. */
static inline tl_term tl_inverse_term(double inverse, double dt, double *gain)
{
    *gain += inverse * dt / 2;
    return (tl_term){1, inverse * dt};
}

#endif
