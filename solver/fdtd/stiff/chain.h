/* A grid of implicit cells alone, stepped by the three-stage Radau IIA method. That is of fifth
 * order and L-stable, and may change its step at will. */
#ifndef TL_SOLVER_FDTD_STIFF_CHAIN_H
#define TL_SOLVER_FDTD_STIFF_CHAIN_H

#include "solver/fdtd/grid/grid.h"

/** The instants at which a step knows its ports: its start, and its three stages. */
enum { TL_STAGES = 3, TL_INSTANTS = TL_STAGES + 1 };

/** Those instants, as fractions of the step. */
extern const double tl_radau_instants[TL_INSTANTS];

typedef struct {
    double voltage[TL_INSTANTS]; /**< [V] */
    double current[TL_INSTANTS]; /**< [A] */
} tl_chain_port;

typedef struct {
    tl_arena arena;
    const tl_grid *grid;
    size_t cells;
    size_t *first_ports;  /**< of each piece */
    tl_chain_port *ports; /**< one more than the cells */

    size_t state_count;
    double *states, *next_states;
    struct tl_chain_cell *work;
    double complex *rates;
} tl_chain;

/** A line at rest. Returns false when out of memory; call tl_chain_release() either way. */
bool tl_chain_init(tl_chain *chain, const tl_grid *grid);

/** Fill in the ports for a step [s], given the source's voltage [V] at its stages. */
void tl_chain_try(tl_chain *chain, double step, const double *source);

/** Move on to the end of the step last tried. */
void tl_chain_accept(tl_chain *chain);

/** What a try costs, in updates of an explicit cell. */
double tl_chain_cost(const tl_grid *grid);

/** The memory [bytes] that a chain takes. */
double tl_chain_bytes(const tl_grid *grid);

void tl_chain_release(tl_chain *chain);

#endif
