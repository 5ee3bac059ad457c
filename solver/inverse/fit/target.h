/* A measurement to be fitted, seen at several levels of detail.
 *
 * A delay that is off by more than an edge's width leaves the misfit no slope to follow. With the
 * detail smoothed away, it has one again; so a fit works from the coarsest level to the data. */
#ifndef TL_SOLVER_INVERSE_FIT_TARGET_H
#define TL_SOLVER_INVERSE_FIT_TARGET_H

#include "models/data.h"

enum { TL_MOST_LEVELS = 24 };

typedef struct {
    size_t points;      /**< in each curve */
    const double *axis; /**< [s] or [Hz] */
    size_t count;       /**< of all curves' values */
    const double *measured;
    double width; /**< [s], of the Gaussian that smooths a trace */
    /** The mean square misfit here, times this, is about a lower bound on that of the data. */
    double share;
    double cost;           /**< of the model, roughly in visits of a plain stage */
    const double *weights; /**< of the values' residuals, with a mean square of 1; NULL for all 1 */
} tl_level;

static inline double tl_weight_at(const tl_level *level, size_t k)
{
    return level->weights ? level->weights[k] : 1;
}

typedef struct {
    const double *values; /**< as in tl_variation */
    double offset;        /**< [s] */
    int threads;
} tl_candidate;

typedef struct tl_target {
    const tl_case *sim;
    size_t level_count;
    tl_level levels[TL_MOST_LEVELS]; /**< from the coarsest; the last has the data themselves */
    size_t curve_count;
    const char **names;
    bool is_network;
    double offset_center, offset_reach; /**< [s], of the offsets to try */

    /** Any failure but TL_ENOMEM means that the candidate is no valid case. */
    tl_status (*model)(const struct tl_target *target, const tl_candidate *candidate,
                       const tl_level *level, double *out, tl_error *err);
    /** The last level's values by the FDTD, given the model's. *difference is the largest between
     *  the two, in the tolerance's measure. */
    tl_status (*march)(const struct tl_target *target, const tl_candidate *candidate,
                       const tl_run_options *options, const double *model, double *out,
                       double *difference, tl_error *err);

    /* Of traces. */
    size_t *probes; /**< for each curve */
    bool is_reflection;
    double duration; /**< [s] that the cases are read for */

    /* Of a network. */
    double reference; /**< [ohm] */
    bool keeps_load;
    bool has_thru; /**< its one curve is then the transmission */
} tl_target;

static inline const tl_level *tl_data_level(const tl_target *target)
{
    return &target->levels[target->level_count - 1];
}

/** Of solving a line at one frequency, in visits of a plain stage. */
size_t tl_solving_cost(const tl_line *line);

/** The samples of a rising axis that the options keep; at least two, or an error. */
tl_status tl_window_of(const tl_data *data, const tl_fit_options *options, const double *axis,
                       size_t count, size_t *first, size_t *kept, tl_error *err);

/** values is what the traces are taken for. */
tl_status tl_trace_target(const tl_case *sim, const tl_data *data, const tl_fit_options *options,
                          tl_values values, tl_arena *arena, tl_target *out, tl_error *err);

tl_status tl_network_target(const tl_case *sim, const tl_data *data, const tl_fit_options *options,
                            tl_arena *arena, tl_target *out, tl_error *err);

/** Weigh a network's frequencies by how well the model meets them, given the residual. *is_uneven
 *  tells that this changed the weights. Returns false when out of memory. */
bool tl_weigh_network(tl_target *target, const double *residual, tl_arena *arena, bool *is_uneven);

/** What a wave keeps, exp(-gamma length), along the line that a two-port has more than a shorter
 * one with the same connectors, as a network of one port. */
tl_status tl_remove_thru(const tl_data *data, const tl_data *thru, tl_arena *arena, tl_sparams *out,
                         tl_error *err);

/** The trace that a fit takes first. */
const tl_trace *tl_first_fitted_trace(const tl_data *data);

/** A case's voltages or reflections at some places, smoothed and at times [s] less an offset. */
typedef struct {
    const tl_case *sim;
    size_t place_count;
    const tl_place *places;
    bool is_reflection;
    const tl_level *level;
    double offset;
    int threads;
} tl_trace_request;

/** By the FFT propagator's exact models and its synthesis. */
tl_status tl_model_traces(const tl_trace_request *request, double *out, tl_error *err);

/** Roughly what that costs. */
double tl_model_traces_cost(const tl_trace_request *request);

#endif
