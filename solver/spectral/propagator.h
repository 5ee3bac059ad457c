/* The FFT propagator: the exact line, frequency by frequency. */
#ifndef TL_SOLVER_SPECTRAL_PROPAGATOR_H
#define TL_SOLVER_SPECTRAL_PROPAGATOR_H

#include "solver/job.h"

/** Fill in the result's fine records and information, and send the snapshots to the sink. */
tl_status tl_propagate(const tl_job *job);

#endif
