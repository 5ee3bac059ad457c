/* Many thin layers as explicit cells without junctions between them. */
#ifndef TL_SOLVER_FDTD_GRID_STACK_H
#define TL_SOLVER_FDTD_GRID_STACK_H

#include "solver/fdtd/grid/cells.h"

/** The nodes from which a place in a stack is interpolated. */
enum { TL_STACK_STENCIL = 4 };

typedef struct {
    double offset; /**< [m] from the stack's start, as its pieces' offsets are */
    double length; /**< [m] */
    tl_ladders metre;
} tl_stack_layer;

typedef struct tl_stack {
    size_t first_item, count, piece_count;
    tl_stack_layer *layers;
} tl_stack;

/** Whether the line has enough segments, and the one lane, that a stack needs. */
bool tl_may_have_stacks(const tl_grid_spec *spec);

/** Find the stacks among all of a line's spans, and set the cut of each one's first span. Returns
 *  false when out of memory. */
bool tl_cut_stacks(const tl_grid_spec *spec, const tl_span *spans, size_t count, double time_step,
                   tl_arena *arena, tl_cut *cuts);

/** For a place at an offset [m] from a stack's start. */
tl_stencil tl_stack_stencil(const tl_grid *grid, const tl_stack *stack, double offset);

#endif
