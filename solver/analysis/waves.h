/* Splitting a probe's records into the two travelling waves. */
#ifndef TL_SOLVER_ANALYSIS_WAVES_H
#define TL_SOLVER_ANALYSIS_WAVES_H

#include "models/result.h"

/** The power [W] of each tl_flow at a probe, one fine record after the other, summed over the lanes
 *  of its conductor. Returns false when out of memory. */
bool tl_flow_powers(const tl_case *sim, const tl_result *result, size_t probe, double *powers);

#endif
