/* The whole circuit for one time step, as a chain of pieces, each a run of equal cells. A grid only
 * describes: its size does not depend on the number of cells.
 *
 * An explicit cell is a leapfrog cell, crossed in just over one step. An implicit cell obeys
 *
 *   V_1 - V_2 = Z (I_1 + I_2) / 2        I_1 - I_2 = Y (V_1 + V_2) / 2
 *
 * and is stable at any step. It serves for short and stiff stretches, lumped parts, the source, the
 * load and the matched ends. The chain starts at a short circuit. A branch has a grid of its own,
 * which starts with an ideal source of the fork's voltage. docs/method.md tells more.
 */
#ifndef TL_SOLVER_FDTD_GRID_GRID_H
#define TL_SOLVER_FDTD_GRID_GRID_H

#include "models/result.h"
#include "solver/fdtd/grid/absorber.h"
#include "solver/fdtd/grid/piece.h"
#include "solver/lagrange.h"

/** The source's filter needs the march to start this many steps early. */
enum { TL_LEAD_STEPS = TL_TIME_STENCIL };

/** A node between cells. Node 0 is a piece's source side, and node `cells` its load side. */
typedef struct {
    size_t piece, node, lane;
    size_t branch;
} tl_site;

enum { TL_SPACE_STENCIL = 6 };

/** The nodes from which a place is interpolated. */
typedef struct {
    size_t count;
    tl_site sites[TL_SPACE_STENCIL]; /**< in order along the line */
    bool is_within_piece;            /**< and so evenly spaced, with equal weights for V and I */
    double weights[TL_KINDS][TL_SPACE_STENCIL];
    double error; /**< roughly, for a wave whose time scale is a third of the source's */
} tl_stencil;

typedef struct tl_grid {
    tl_arena arena;
    const tl_line *line;
    double time_scale; /**< [s] of the source */
    double time_step;  /**< [s] */
    size_t steps;
    size_t lead_steps; /**< step n gives the values at t = (n - lead_steps) dt */
    size_t piece_count;
    tl_piece *pieces;
    size_t source_piece; /**< has the source's voltage in series */
    /** The first piece of each item, and of the load. The items of a stack all have its first. */
    size_t *item_pieces;
    const struct tl_stack **item_stacks; /**< NULL for an item that is in none */
    bool ends_open[TL_MOST_LANES];       /**< or else in a short circuit */
    size_t lanes;                        /**< the most of any piece */
    const double *drives;                /**< the source's weight on each conductor */
    size_t conductors;
    tl_absorber absorbers[2];              /**< of a matched source and of a matched load */
    size_t explicit_cells, implicit_cells; /**< the trunk's count its branches' too */
    size_t branch_count;                   /**< of the trunk */
    struct tl_grid *branches;
} tl_grid;

/** The trunk's grid for 0, and otherwise a branch's. */
static inline const tl_grid *tl_grid_at(const tl_grid *trunk, size_t branch)
{
    return branch > 0 ? &trunk->branches[branch - 1] : trunk;
}

#define TL_USUAL_STIFF_RATIO 8

typedef struct {
    const tl_case *sim;
    const tl_sampling *sampling;
    double tolerance;
    const tl_line *line; /**< the case's, with every segment as ladders */
    /** A stretch is implicit if its wave is this many times shorter than its wavefront's speed
     *  suggests. */
    double stiff_ratio;
    /** Unless 0, the grid is for a step that varies: all its cells are implicit, and there are this
     *  many for each that the time step asks for. */
    size_t subdivision;
} tl_grid_spec;

/** Every probe falls on a boundary between pieces. Returns false when out of memory; call
 *  tl_grid_release() either way. */
bool tl_grid_build(const tl_grid_spec *spec, double time_step, tl_grid *grid);

/** A step a little shorter than time_step [s] that leaves least of the delays over. Returns 0 when
 *  out of memory. */
double tl_grid_best_step(const tl_grid_spec *spec, double time_step);

tl_stencil tl_grid_stencil(const tl_grid *trunk, tl_place place);

/** The last piece, from first to before end, that starts at or before an offset [m]. */
size_t tl_grid_piece_at(const tl_grid *grid, size_t first, size_t end, double offset);

/** The number of explicit cells before a piece. */
size_t tl_grid_cells_before(const tl_grid *grid, size_t piece);

void tl_grid_release(tl_grid *grid);

#endif
