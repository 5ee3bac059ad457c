/* How one stretch of a segment is cut into cells. */
#ifndef TL_SOLVER_FDTD_GRID_CELLS_H
#define TL_SOLVER_FDTD_GRID_CELLS_H

#include "solver/fdtd/grid/grid.h"

/** Fewer cells than this could not be interpolated well, and would gain nothing by leapfrogging. */
enum { TL_LEAST_EXPLICIT_CELLS = 3 };

/** An explicit piece's delay exceeds its count of steps by at least this fraction of one. At a
 *  Courant number of exactly 1, the grid's highest frequency can grow. */
#define TL_COURANT_MARGIN 1e-3

/** A part of a segment. */
typedef struct {
    size_t item;
    double offset, length; /**< [m] */
    bool is_probed;        /**< at its start */
} tl_span;

/** The parts of a line's segments between the probes, in order; NULL when out of memory. */
tl_span *tl_cut_at_probes(const tl_grid_spec *spec, tl_arena *arena, size_t *count);

/** A metre of a segment, as either scheme would have it at one time step. */
typedef struct {
    tl_ladders ladders, folded;  /**< for implicit and for explicit cells */
    const tl_coupling *coupling; /**< if there is one, the ladders are its typical mode's */
    double implicit_cells, explicit_cells;
    bool is_stiff; /**< it is to be implicit, however long */
} tl_medium;

/** Returns false when out of memory. */
bool tl_medium_at(const tl_grid_spec *spec, size_t item, double offset, double time_step,
                  tl_arena *arena, tl_medium *out);

/** The pieces of one span. */
typedef struct {
    size_t count;
    tl_piece *pieces;
    double delay; /**< in steps, if its cells are most accurate when that is whole; otherwise 0 */
    const struct tl_stack
        *stack; /**< if the pieces are those of a stack that starts with the span */
} tl_cut;

/** Cut a span into equal cells, as if it were all like its middle. *delay is that of tl_cut.
 *  Returns false when out of memory. */
bool tl_cut_evenly(const tl_grid_spec *spec, const tl_span *span, double time_step, tl_arena *arena,
                   tl_piece *out, double *delay);

/** Cut a span of a taper. Returns false when out of memory. */
bool tl_cut_taper(const tl_grid_spec *spec, const tl_span *span, double time_step, tl_arena *arena,
                  tl_cut *out);

#endif
