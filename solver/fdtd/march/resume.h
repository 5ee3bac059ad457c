/* Saving a march between two passes, and taking it up again. Without a checkpoint in the job's
 * options, these do nothing. */
#ifndef TL_SOLVER_FDTD_MARCH_RESUME_H
#define TL_SOLVER_FDTD_MARCH_RESUME_H

#include "solver/fdtd/march/recorder.h"

typedef struct {
    tl_state *state;
    tl_recorder *recorder;
    size_t step; /**< the next to make */
    double cell_updates;
} tl_march_progress;

/** Count a march that is at rest. If it is the one that was saved, move it on to there, and send
 * its frames again. */
tl_status tl_resume_march(tl_march_progress *progress);

/** If it is due, or must be. A failure does not stop the run, but leaves a warning. */
void tl_save_march(tl_march_progress *progress, bool must);

#endif
