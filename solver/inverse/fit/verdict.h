/* What to make of a fit's best point: its estimates, and the reasons to doubt them. */
#ifndef TL_SOLVER_INVERSE_FIT_VERDICT_H
#define TL_SOLVER_INVERSE_FIT_VERDICT_H

#include "solver/inverse/fit/problem.h"

/** Fill in a fit's parameters and instrument, and add its warnings. Its rms and noise must be
 * known. Returns false when out of memory. */
bool tl_judge_fit(tl_solver_state *state, const tl_search_result *found, tl_arena *arena,
                  tl_fit *fit);

#endif
