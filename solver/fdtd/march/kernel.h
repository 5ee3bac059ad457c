/* The inner loop of the explicit scheme, built once for each instruction set. */
#ifndef TL_SOLVER_FDTD_MARCH_KERNEL_H
#define TL_SOLVER_FDTD_MARCH_KERNEL_H

#include "solver/fdtd/march/terms.h"

/** Cells are stored and scheduled in blocks of one cache line. */
enum { TL_BLOCK = 8 };

/** The voltages or the currents of an explicit piece, with the histories of their poles. */
typedef struct {
    double keep, drive;
    size_t pole_count;
    const tl_term *poles;
    double *values;    /**< aligned to a block */
    double *histories; /**< [block][pole][TL_BLOCK] */
} tl_field;

/** Advance some blocks by a step. Value k is driven by other[k + 1] - other[k]. */
typedef void tl_kernel_function(const tl_field *field, const double *other, size_t first_block,
                                size_t end_block);

typedef struct {
    const char *name;
    tl_kernel_function *advance;
} tl_kernel;

/** The kernels that this processor runs, best first. Returns NULL past the last. */
const tl_kernel *tl_kernel_at(size_t index);

/** The one with a name, or the best for NULL. Returns NULL if this processor runs no such kernel.
 */
const tl_kernel *tl_kernel_find(const char *name);

tl_kernel_function tl_kernel_baseline, tl_kernel_avx2, tl_kernel_avx512;

#endif
