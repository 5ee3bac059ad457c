/* The inner loop of the explicit scheme, built once for each instruction set. */
#ifndef TL_SOLVER_FDTD_MARCH_KERNEL_H
#define TL_SOLVER_FDTD_MARCH_KERNEL_H

#include "solver/fdtd/march/terms.h"

/** Cells are stored and scheduled in blocks of one cache line. */
enum { TL_BLOCK = 8 };

/** The matrices that take the place of keep and drive where a piece has several lanes. */
typedef struct {
    size_t lanes, stride; /**< lane k's values start k strides on */
    size_t conductors;    /**< the lanes that each have all the poles */
    size_t integrals;     /**< the lanes after those, if each has an integral; otherwise 0 */
    double integral_feed;
    const double *keep, *drive, *recall; /**< the last takes each lane's sum of histories */
} tl_field_lanes;

/** The voltages or the currents of an explicit piece, with the histories of their poles. */
typedef struct {
    double keep, drive;
    size_t pole_count;
    const tl_term *poles;
    double *values;    /**< aligned to a block */
    double *histories; /**< [block][pole][TL_BLOCK], with the lanes' poles and then the integrals */
    tl_field_lanes wide; /**< its lanes are at least 1; nothing else is set for one */
} tl_field;

/** The values that each cell keeps, with its histories. */
static inline size_t tl_field_values(const tl_field *field)
{
    const tl_field_lanes *wide = &field->wide;
    return wide->lanes > 1 ? wide->lanes + wide->conductors * field->pole_count + wide->integrals
                           : 1 + field->pole_count;
}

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
