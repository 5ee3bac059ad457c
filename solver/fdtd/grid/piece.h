/* A run of equal cells. */
#ifndef TL_SOLVER_FDTD_GRID_PIECE_H
#define TL_SOLVER_FDTD_GRID_PIECE_H

#include "models/line.h"

/** The nonlinear parts at a place, by conductor; NULL where there is none. */
typedef struct {
    tl_place place;
    const tl_nonlinear *parts[TL_MOST_CONDUCTORS];
} tl_piece_parts;

typedef struct {
    tl_ladders cell; /**< of one cell, not of a metre */
    size_t cells;
    bool is_explicit;
    bool is_fused; /**< it shares a node with the explicit piece before, without a junction */
    /** The shunts at the source's and the load's end of a lone explicit cell; NULL for halves. */
    const tl_ladder *ends;
    double offset, length; /**< [m] within its segment; 0 unless it is part of one */
    /** A steep taper is a run of pieces of one cell each. These count the others in the run. */
    size_t run_before, run_after;

    /** With several lanes, matrices take the place of cell. A tie is one cell without ladders. */
    size_t lanes, far_lanes;
    tl_matrix_ladders matrices;

    /* Either of these is the whole shunt of a lone cell without ladders. */
    size_t branch; /**< that starts here, or 0 */
    const tl_piece_parts *nonlinear;
} tl_piece;

/** The histories of poles that each of its cells keeps. */
size_t tl_piece_poles(const tl_piece *piece);

/** The shunt that an explicit piece of one lane puts at an end. Returns false when out of memory.
 */
bool tl_piece_end(const tl_piece *piece, bool far, tl_arena *arena, tl_ladder *out);

/** Its admittance [S] at s [1/s]. */
double complex tl_piece_end_at(const tl_piece *piece, bool far, double complex s);

/** The shunt of the node between a fused piece and the one before. Returns false when out of
 *  memory. */
bool tl_piece_joint(const tl_piece *piece, tl_arena *arena, tl_ladder *out);

/** The current at a node inside explicit cells lies between those of the cells on either side. This
 *  is the weight of the second: the part of the node's storage that comes before it. */
double tl_piece_share(const tl_piece *piece, size_t node);

#endif
