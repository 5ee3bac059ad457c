/* The exact response of a case's line at one complex frequency. */
#ifndef TL_SOLVER_SPECTRAL_EXACT_H
#define TL_SOLVER_SPECTRAL_EXACT_H

#include "models/case.h"
#include "solver/spectral/network.h"
#include "solver/spectral/taper.h"

typedef struct {
    size_t port;          /**< on its source side */
    size_t first_stage;   /**< its own, which is the same unless a tie comes first */
    double complex gamma; /**< of a uniform segment */
    tl_taper taper;       /**< of any other */
} tl_exact_item;

/** Working space for one thread. */
typedef struct {
    const tl_case *sim;
    const tl_line *line;
    tl_exact_item *items; /**< and one for the load */
    tl_stage *stages;
    tl_port *ports;
    tl_network *network; /**< NULL if the line has a single lane; else ports has its first */
} tl_exact;

/** One for each thread, or NULL when out of memory. line stands in for the case's own, and its
 *  tapers are followed well within the tolerance. */
tl_exact *tl_exact_create(const tl_case *sim, const tl_line *line, double tolerance, int threads,
                          tl_arena *arena);

/** The source's open-circuit voltage on each of its lanes at s [1/s], for a waveform of 1. */
void tl_source_voltages(const tl_case *sim, const tl_line *line, double complex s,
                        double complex *out);

/** Roughly what solving a line costs, in visits of a plain stage. */
size_t tl_exact_cost(const tl_line *line);

/** Solve the line at s [1/s], for a source of the given spectrum [V s]. */
void tl_exact_solve(tl_exact *exact, double complex s, double complex source);

tl_port tl_exact_at(const tl_exact *exact, tl_place place);

/** The same at count places of one conductor in order, those inside one segment being spacing [m]
 * apart. */
void tl_exact_along(const tl_exact *exact, const tl_place *places, size_t count, double spacing,
                    tl_port *out);

#endif
