/* The textbook loop, one cell after the other, against which the tuned kernels are checked. */
#ifndef TL_VALIDATION_KERNELS_PLAIN_LOOP_H
#define TL_VALIDATION_KERNELS_PLAIN_LOOP_H

#include "validation/kernels/model_line.h"

/** March a model line both ways, and return the largest difference [V] between their voltages. The
 *  ripple's peak is 1 V. Returns NAN when out of memory. */
double plain_loop_difference(const model_shape *shape, const tl_kernel *kernel, int threads,
                             size_t steps);

#endif
