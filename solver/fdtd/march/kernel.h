/* The inner loop of the explicit scheme, built once for each instruction set. */
#ifndef TL_SOLVER_FDTD_MARCH_KERNEL_H
#define TL_SOLVER_FDTD_MARCH_KERNEL_H

#include "models/error.h"

/** Cells are stored and scheduled in blocks. A slab is one value for each cell of a block. */
enum { TL_BLOCK = 16 };

/** The voltages or the currents of a stretch, with the histories of their poles.
 *
 * A block has a slab for each lane, then one for each pole of each conductor, then one for each
 * integral. The coefficients are those of kernel.c: the matrices keep and drive; decay and weight
 * for each pole, and for the integrals; and with several lanes the matrix recall. */
typedef struct {
    double *slabs; /**< of the first block, aligned to a cache line */
    size_t stride; /**< from one block to the next */
    size_t lanes;
    size_t conductors; /**< the lanes that each have all the poles */
    size_t pole_count;
    size_t integrals; /**< the lanes after those, if each has an integral; otherwise 0 */
    bool is_current;  /**< current k lies between voltages k and k + 1 */
    /** NULL if they differ from cell to cell. Each is then a slab after the histories, and there is
     *  a single lane. */
    const double *coefficients;
} tl_field;

/** The slabs of a block that a step changes. */
static inline size_t tl_field_slabs(const tl_field *field)
{
    return field->lanes + field->conductors * field->pole_count + field->integrals;
}

/** Advance some blocks by a step, given the other field's slabs. */
typedef void tl_kernel_function(const tl_field *field, const double *other, size_t first_block,
                                size_t end_block);

typedef struct {
    const char *name;
    size_t width; /**< of its vectors */
    tl_kernel_function *advance;
} tl_kernel;

/** Where a field's first slab has a cell. A slab is stored as rows of one vector, and the cells run
 *  down its columns: so their neighbours are the same columns of another row, but for one row. */
static inline double *tl_field_cell(const tl_field *field, const tl_kernel *kernel, size_t cell)
{
    const size_t rows = TL_BLOCK / kernel->width, k = cell % TL_BLOCK;
    return field->slabs + cell / TL_BLOCK * field->stride + k % rows * kernel->width + k / rows;
}

/** The kernels that this processor runs, best first. Returns NULL past the last. */
const tl_kernel *tl_kernel_at(size_t index);

/** The one with a name, or the best for NULL. Returns NULL if this processor runs no such kernel.
 */
const tl_kernel *tl_kernel_find(const char *name);

/** TL_EINVAL unless tl_kernel_find() knows the name. */
tl_status tl_check_kernel(const char *name, tl_error *err);

#endif
