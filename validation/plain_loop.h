/* The textbook scalar loop for a uniform line with Debye poles, against which the tuned kernels
 * are checked and timed. */
#ifndef TL_VALIDATION_PLAIN_LOOP_H
#define TL_VALIDATION_PLAIN_LOOP_H

#include "solver/fdtd/march/sweep.h"

/** A line of explicit cells between a short and an open, kept twice: in the solver's own state, and
 *  in plain arrays. Both start from the same ripple, so that no cell is at rest. */
typedef struct {
    tl_arena arena;
    tl_piece pieces[3];
    tl_grid grid;
    tl_state state;
    double *voltage, *current;
    double *voltage_poles, *current_poles; /**< [cell][pole] */
} twin_line;

/** Returns false when out of memory; call twin_release() either way. */
bool twin_init(twin_line *twin, size_t cells, size_t series_poles, size_t shunt_poles);

void twin_march_plain(twin_line *twin, size_t steps);
void twin_march_tuned(twin_line *twin, const tl_kernel *kernel, int threads, size_t steps);

/** The largest difference [V] between the two copies' voltages. The ripple's peak is about 1 V. */
double twin_difference(const twin_line *twin);

void twin_release(twin_line *twin);

#endif
