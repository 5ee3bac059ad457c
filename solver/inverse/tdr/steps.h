/* The steps from a measurement to a profile. */
#ifndef TL_SOLVER_INVERSE_TDR_STEPS_H
#define TL_SOLVER_INVERSE_TDR_STEPS_H

#include "models/data.h"
#include "solver/inverse/edges.h"

typedef struct {
    const char *path;
    const tl_tdr_options *options;
    double threshold; /**< the weakest echo that is an interface */
    tl_tdr *tdr;
    tl_arena *arena; /**< of the result */
    tl_arena scratch;
    tl_error *err;
} tl_tdr_job;

/** The reflection of a unit step. */
typedef struct {
    tl_series series;   /**< in the result's arena */
    double rise;        /**< [s] */
    double reference;   /**< [ohm] */
    double doubt;       /**< the size of the ripples that its making may have added */
    const char *origin; /**< as in tl_profile */
} tl_reflection;

tl_status tl_reflection_of_network(tl_tdr_job *job, const tl_sparams *whole, tl_reflection *out);
tl_status tl_reflection_of_trace(tl_tdr_job *job, const tl_trace *trace, tl_reflection *out);

/** Fill in a profile's impedance and interfaces. */
tl_status tl_peel(tl_tdr_job *job, const tl_reflection *reflection, tl_profile *out);

/** Fill in its figures for a soil probe, given the rods' length and the head's apparent length [m].
 *  That is NaN if unknown. */
tl_status tl_read_soil(tl_tdr_job *job, const tl_reflection *reflection, double length,
                       double offset, tl_profile *out);

/** S at the multiples of step [Hz], from DC to the top of a sweep. */
typedef struct {
    size_t count;
    double step;
    double complex *values;
    size_t missing; /**< the first ones, which the sweep does not reach */
    double doubt;   /**< about the rms error of those */
} tl_harmonics;

/** From one diagonal entry of a network. Returns false when out of memory. */
bool tl_harmonics_of(const tl_sparams *network, size_t port, tl_arena *arena, tl_harmonics *out);

#endif
