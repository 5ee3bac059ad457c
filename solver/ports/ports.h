/* A case's line between ports of one resistance R. With 1 V behind port j,
 *
 *   S_ij = 2 V_i - [i = j]
 */
#ifndef TL_SOLVER_PORTS_PORTS_H
#define TL_SOLVER_PORTS_PORTS_H

#include "models/data.h"

typedef struct {
    const tl_case *sim;
    const double *values; /**< as in tl_variation */
    double reference;     /**< [ohm] */
    bool keeps_load;      /**< then only the start has ports */
    double top;           /**< [Hz], of the band that the line's models are made for */
    size_t count;
    const double *frequency; /**< [Hz] */
    int threads;
} tl_ports;

static inline size_t tl_port_count(const tl_ports *ports)
{
    return (ports->keeps_load ? 1 : 2) * ports->sim->line.conductors;
}

/** Find the columns of S for one driven port, as [frequency][row], given a case with a probe at
 *  each port, the driven end's first. */
typedef tl_status tl_column_solver(const tl_ports *ports, tl_case *driven, void *context,
                                   double complex *out, tl_error *err);

/** Drive each port in turn with a Gaussian. out is [frequency][row][column]. */
tl_status tl_ports_solve(const tl_ports *ports, tl_column_solver *solve, void *context,
                         double complex *out, tl_error *err);

/** By the FFT propagator's exact models. */
tl_status tl_ports_exact(const tl_ports *ports, double complex *out, tl_error *err);

/** By the FDTD, refined until it is within the tolerance of exact, or too dear. *error is the
 *  largest difference that is left. */
tl_status tl_ports_march(const tl_ports *ports, const tl_run_options *options, double tolerance,
                         const double complex *exact, double complex *out, double *error,
                         tl_error *err);

/** Warn of the case's models that do not hold between two frequencies [Hz], and repeat its own
 *  warnings. */
void tl_warn_of_ranges(const tl_case *sim, double from, double to, tl_warnings *warnings);

#endif
