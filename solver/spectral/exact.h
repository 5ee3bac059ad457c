/* The exact response of a case's line at one complex frequency. */
#ifndef TL_SOLVER_SPECTRAL_EXACT_H
#define TL_SOLVER_SPECTRAL_EXACT_H

#include "models/case.h"
#include "solver/spectral/bundle.h"
#include "solver/spectral/network.h"
#include "solver/spectral/taper.h"

typedef struct {
    size_t port;          /**< on its source side */
    size_t first_stage;   /**< its own, which is the same unless a tie comes first */
    double complex gamma; /**< of a uniform segment */
    tl_taper taper;       /**< of any other */
} tl_exact_item;

/** Working space for one thread and one line. The functions want the trunk's. */
typedef struct tl_exact {
    const tl_case *sim;
    const tl_line *line;
    tl_exact_item *items; /**< and one for the load */
    tl_bundles bundles;
    size_t loose_count, *loose; /**< the items that are in no bundle */
    tl_stage *stages;
    tl_port *ports;
    tl_network *network;       /**< NULL if the line has a single lane; else ports has its first */
    struct tl_exact *branches; /**< of the trunk */
    double complex *admittances; /**< as in tl_forks */
    double complex s;            /**< [1/s], being solved at */
} tl_exact;

typedef struct {
    const tl_case *sim;
    const tl_line *line; /**< stands in for the case's own */
    double tolerance;    /**< tapers are followed well within it */
    size_t place_count;
    const tl_place *places; /**< the only ones that will be asked for */
} tl_exact_spec;

/** One for each thread, or NULL when out of memory. */
tl_exact *tl_exact_create(const tl_exact_spec *spec, int threads, tl_arena *arena);

/** The source's open-circuit voltage on each of its lanes at s [1/s], for a waveform of 1. */
void tl_source_voltages(const tl_case *sim, const tl_line *line, double complex s,
                        double complex *out);

/** The voltage on each lane that drives a line, from what tl_forks gives it. */
void tl_feed_voltages(const tl_case *sim, const tl_line *line, double complex s,
                      const double complex *given, double complex *out);

/** Roughly what solving a line and its branches costs, in visits of a plain stage. */
size_t tl_exact_cost(const tl_line *line);

/** Solve the line at the nth frequency of a batch, for a source of the given spectrum [V s]. A
 *  batch starts with n = 0. */
void tl_exact_solve(tl_exact *exact, const tl_batch *batch, size_t n, double complex source);

tl_port tl_exact_at(const tl_exact *exact, tl_place place);

/** The same at count places of one line and conductor in order, those inside one segment being
 * spacing [m] apart. */
void tl_exact_along(const tl_exact *trunk, const tl_place *places, size_t count, double spacing,
                    tl_port *out);

#endif
