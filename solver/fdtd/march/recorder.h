/* From the steps of a march to the probes' fine records and the snapshots. */
#ifndef TL_SOLVER_FDTD_MARCH_RECORDER_H
#define TL_SOLVER_FDTD_MARCH_RECORDER_H

#include "solver/fdtd/march/history.h"
#include "solver/job.h"

enum { TL_PROBE_HISTORY, TL_FIELD_HISTORY, TL_HISTORIES };

/** Places, and where their nodes are among a history's taps. */
typedef struct {
    size_t count;
    tl_stencil *stencils;
    size_t (*taps)[TL_SPACE_STENCIL];
} tl_readout;

typedef struct {
    const tl_job *job;
    const tl_grid *grid;
    tl_arena arena;
    tl_history histories[TL_HISTORIES];
    tl_readout readouts[TL_HISTORIES];
    size_t next_value, next_frame, next_step;
    double *tap_values;
    float *frame;
    double field_peaks[TL_KINDS]; /**< [V], [A], over the frames so far */
} tl_recorder;

/** Returns false when out of memory; call tl_recorder_release() either way. */
bool tl_recorder_init(tl_recorder *recorder, const tl_job *job, const tl_state *state);

/** The memory [bytes] that the snapshots take. */
double tl_recorder_bytes(const tl_result *result);

/** The step before which the march must pause, so that the next frame can be made. */
size_t tl_recorder_next_pause(const tl_recorder *recorder);

/** Fill in and send on all that the steps before end_step allow. With nonlinear parts, that
 *  includes each probe's peak over all steps. */
tl_status tl_recorder_catch_up(tl_recorder *recorder, size_t end_step);

/** Take the fine values that those steps allow for filled in. */
void tl_recorder_skip_values(tl_recorder *recorder, size_t end_step);

/** Send on the frame that it holds, as the next. */
tl_status tl_recorder_send_frame(tl_recorder *recorder);

void tl_recorder_release(tl_recorder *recorder);

#endif
