/* A junction, as in junction.h, in which some cells have several lanes. */
#ifndef TL_SOLVER_FDTD_MARCH_WIDE_JUNCTION_H
#define TL_SOLVER_FDTD_MARCH_WIDE_JUNCTION_H

#include "models/checkpoint.h"
#include "solver/fdtd/grid/grid.h"

typedef struct {
    size_t lanes;
    double *values; /**< the means over the last step: each lane's V [V], then each one's I [A] */
} tl_wide_port;

typedef struct {
    size_t cell_count;
    tl_wide_port *ports;        /**< one more than the cells */
    struct tl_wide_cell *cells; /**< and one for the end */
    size_t work;                /**< of a step, in products */
} tl_wide_junction;

/** As tl_junction_init(); NULL when out of memory. */
tl_wide_junction *tl_wide_junction_create(const tl_grid *grid, size_t first, size_t end,
                                          const double *admittances, tl_arena *arena);

/** What a cell's series or shunt side adds on each lane in the next step: [V] or [A]. */
double *tl_wide_junction_histories(const tl_wide_junction *junction, size_t cell, tl_side side);

/** Find the ports, given the currents [A] in the explicit cells on either side; zeros at an end.
 *  Unless it advances, the histories stay. */
void tl_wide_junction_solve(tl_wide_junction *junction, const double *left_currents,
                            const double *right_currents, bool advances);

/** Show a visitor all that lasts from one step to the next. */
void tl_wide_junction_walk(const tl_wide_junction *junction, const tl_visitor *visitor);

/** The memory [bytes] that each of a piece's cells would take. */
size_t tl_wide_cell_bytes(const tl_piece *piece);

#endif
