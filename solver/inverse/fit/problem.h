/* A fit as least squares in the unit cube. */
#ifndef TL_SOLVER_INVERSE_FIT_PROBLEM_H
#define TL_SOLVER_INVERSE_FIT_PROBLEM_H

#include "solver/inverse/fit/target.h"

enum { TL_MOST_UNKNOWNS = 64 };

/** Runs from low at 0 to high at 1: in ratio if both are positive, and otherwise evenly. */
typedef struct {
    double low, high;
    size_t parameter; /**< of the case; its count stands for the instrument's offset */
} tl_unknown;

double tl_unknown_value(const tl_unknown *unknown, double place);
double tl_unknown_place(const tl_unknown *unknown, double value);

/** The derivative of the value. */
double tl_unknown_rate(const tl_unknown *unknown, double place);

typedef struct {
    const tl_target *target;
    size_t count;
    tl_unknown unknowns[TL_MOST_UNKNOWNS];
    bool fits_gain, fits_baseline; /**< both are linear, so each candidate gets its best */
} tl_problem;

typedef struct {
    double at[TL_MOST_UNKNOWNS];
    double misfit; /**< the mean square; INFINITY where there is no valid case */
} tl_point;

/** One thread's view of a problem, and what it has spent. */
typedef struct {
    const tl_problem *problem;
    int threads;
    size_t evaluations;
    double cost;
    bool lacks_memory;
    tl_error err;          /**< why the last invalid candidate was */
    double gain, baseline; /**< of the last residual */
} tl_solver_state;

/** values has room for each of the case's parameters. */
tl_candidate tl_candidate_at(const tl_problem *problem, const double *at, int threads,
                             double *values);

/** The model at a place, before the gain and baseline. Returns false if the place is no valid case.
 */
bool tl_model_at(tl_solver_state *state, const tl_level *level, const double *at, double *out);

/** Likewise the residual: the fitted less the measured, weighed. Returns its mean square, or
 * INFINITY. */
double tl_residual_at(tl_solver_state *state, const tl_level *level, const double *at, double *out);

/** Move a point downhill by Levenberg and Marquardt's method, until a step gains less than a share
 * of the misfit. */
void tl_descend(tl_solver_state *state, const tl_level *level, double least_gain, tl_point *point);

typedef struct {
    tl_point best;  /**< on the data themselves */
    tl_point rival; /**< the best of the other minima; its misfit is INFINITY if there is none */
    size_t starts;
    size_t hits; /**< the starts that led to the best */
} tl_search_result;

/** Look for the lowest minimum, from the user's point and many others. */
tl_status tl_search(tl_solver_state *state, const tl_point *start, const tl_run_options *options,
                    tl_search_result *out, tl_error *err);

/** Try the points at which a network's echoes are one period earlier or later than at the best.
 *  Returns false when out of memory. */
bool tl_try_aliases(tl_solver_state *state, tl_search_result *found);

/** The mean square of the part of a residual that changes from each sample to the next. */
double tl_residual_noise(const tl_target *target, const double *residual);

/** Whether such a residual is noise and nothing more. */
bool tl_residual_is_noise(const tl_target *target, const double *residual, double misfit);

/** The unknowns come first, and then the gain and the baseline if they are fitted. */
typedef struct {
    size_t count;
    double sigma[TL_MOST_UNKNOWNS + 2]; /**< an unknown's is in the cube; INFINITY if it is free */
    size_t group[TL_MOST_UNKNOWNS + 2]; /**< as in tl_estimate */
    double correlation_length;          /**< the samples that count as one; at least 1 */
} tl_uncertainty;

/** Returns false when out of memory. */
bool tl_find_uncertainty(tl_solver_state *state, const tl_point *best, tl_uncertainty *out);

#endif
