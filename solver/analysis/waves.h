/* Splitting a probe's records into the two travelling waves. */
#ifndef TL_SOLVER_ANALYSIS_WAVES_H
#define TL_SOLVER_ANALYSIS_WAVES_H

#include "models/line.h"

/** From count values of V [V] and I [A], step [s] apart and at rest before the first, the power [W]
 *  of the wave toward the load and of the wave toward the source, on the given cross-section.
 *  Returns false when out of memory. */
bool tl_wave_powers(const tl_line *line, tl_place place, const double *voltage,
                    const double *current, size_t count, double step, double *forward,
                    double *backward);

#endif
