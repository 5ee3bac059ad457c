/* What a cascade is for one lane: a chain of stages of any number of lanes, at one complex
 * frequency. The source imposes the voltages of its first port. */
#ifndef TL_SOLVER_SPECTRAL_NETWORK_H
#define TL_SOLVER_SPECTRAL_NETWORK_H

#include "solver/spectral/cascade.h"
#include "solver/spectral/link.h"

typedef struct {
    tl_link link;
    double complex *near; /**< the voltages, then the currents, of its source side */

    /* A line of several lanes; the arrays are by mode. */
    bool is_line;
    tl_modes modes;
    double complex *impedances, *transmissions;
    double complex *rates;              /**< for the caller, to find what lies inside */
    double complex *forward, *backward; /**< the waves that enter at either end */
} tl_network_stage;

typedef struct {
    size_t count;
    tl_network_stage *stages; /**< and one more, for the end */
    tl_link start;
} tl_network;

/** lanes has the count + 1 ports' numbers of lanes; a stage whose two differ is a tie. Returns
 *  false when out of memory. */
bool tl_network_init(tl_network *network, size_t count, const size_t *lanes, tl_arena *arena);

/** Make a stage of one lane what a cascade's is. */
void tl_network_set_scalar(tl_network_stage *stage, const tl_stage *scalar);

/** Make a stage the line that its modes, impedances and transmissions describe. */
void tl_network_set_line(tl_network_stage *stage);

/** The stages but the ties have been set since the last call. voltages [V s] are the source's, and
 *  open tells which lanes of the end are open rather than shorted; it may be NULL. */
void tl_network_solve(tl_network *network, const double complex *voltages, const bool *open);

/** One lane of a port; zero for a lane that it lacks. */
tl_port tl_network_port(const tl_network *network, size_t port, size_t lane);

/** One lane inside a line, given what propagation does to each mode on its way from either end. */
tl_port tl_network_inside(const tl_network_stage *stage, size_t lane,
                          const double complex *from_start, const double complex *from_end);

#endif
