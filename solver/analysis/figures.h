/* The figures of each probe: its peak, and the energy, centroid and velocities of each flow. */
#ifndef TL_SOLVER_ANALYSIS_FIGURES_H
#define TL_SOLVER_ANALYSIS_FIGURES_H

#include "solver/job.h"

/** Fill in the result's probes from its fine records. */
tl_status tl_find_figures(const tl_job *job);

#endif
