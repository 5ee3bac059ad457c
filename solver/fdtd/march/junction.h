/* All that lies between two explicit pieces, or between one and an end: half a cell of each, and
 * any implicit cells. It is solved as a whole for the means of V and I over a step, so that stiff
 * parts stay stable. */
#ifndef TL_SOLVER_FDTD_MARCH_JUNCTION_H
#define TL_SOLVER_FDTD_MARCH_JUNCTION_H

#include "solver/fdtd/grid/grid.h"
#include "solver/fdtd/march/terms.h"

/** What the circuit on one side of a port allows there is a line in the plane of V and I, whose
 *  slope is fixed and whose offset follows the histories. The offsets of both sides give V and I.
 */
typedef struct {
    double voltage, current; /**< [V], [A]: the means over the last step */
    double left_offset;
    double voltage_from[2], current_from[2]; /**< weights of the left and the right offset */
} tl_junction_port;

typedef struct {
    double histories[2];  /**< the sums for the series and the shunt ladder: [V], [A] */
    double carry[2][3];   /**< for either sweep, the weights of the offset and of the histories */
    size_t term_count[2]; /**< of the series and the shunt ladder */
} tl_junction_cell;

typedef struct {
    tl_term update;
    double history;
} tl_junction_term;

typedef struct {
    size_t cell_count;
    tl_junction_cell *cells;
    tl_junction_port *ports; /**< one more than the cells */
    size_t term_count;
    tl_junction_term *terms; /**< in the cells' order */
} tl_junction;

/** Join the implicit pieces from first to before end with the explicit ones on either side, if
 *  any. admittances has each branch's gain [S], as tl_forks lays them out. Returns false when out
 * of memory. */
bool tl_junction_init(tl_junction *junction, const tl_grid *grid, size_t first, size_t end,
                      const double *admittances, tl_arena *arena);

/** Advance a step, given the currents [A] in the explicit cells on either side; 0 at an end. */
void tl_junction_advance(tl_junction *junction, double left_current, double right_current);

/** The same for the ports alone; the histories stay. */
void tl_junction_try(tl_junction *junction, double left_current, double right_current);

/** The memory [bytes] that each of a piece's cells would take in a junction. */
size_t tl_junction_cell_bytes(const tl_piece *piece);

#endif
