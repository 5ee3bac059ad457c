#include "solver/inverse/fit/problem.h"

#include "models/constants.h"
#include "solver/spectral/exact.h"

#include <stdlib.h>
#include <string.h>

/* Reading a case costs about this many visits of a plain stage, for each of its characters. */
static const double reading_cost = 1.5;

/* A bound itself could round to just outside, on its way through the case's text. */
static const double margin = 1e-10;

/* Finding the modes of several lanes costs several times their elimination. */
size_t tl_solving_cost(const tl_line *line)
{
    return 3 + tl_exact_cost(line) * (tl_line_lanes(line) > 1 ? 5 : 1);
}

double tl_unknown_value(const tl_unknown *unknown, double place)
{
    place = tl_clamp(place, margin, 1 - margin);
    return unknown->low > 0 ? unknown->low * pow(unknown->high / unknown->low, place)
                            : unknown->low + place * (unknown->high - unknown->low);
}

double tl_unknown_place(const tl_unknown *unknown, double value)
{
    return unknown->low > 0 ? log(value / unknown->low) / log(unknown->high / unknown->low)
                            : (value - unknown->low) / (unknown->high - unknown->low);
}

double tl_unknown_rate(const tl_unknown *unknown, double place)
{
    return unknown->low > 0 ? tl_unknown_value(unknown, place) * log(unknown->high / unknown->low)
                            : unknown->high - unknown->low;
}

tl_candidate tl_candidate_at(const tl_problem *problem, const double *at, int threads,
                             double *values)
{
    const size_t parameters = problem->target->sim->parameter_count;
    tl_candidate candidate = {values, 0, threads};
    for (size_t k = 0; k < parameters; k++)
        values[k] = NAN;
    for (size_t k = 0; k < problem->count; k++) {
        const tl_unknown *unknown = &problem->unknowns[k];
        *(unknown->parameter < parameters ? &values[unknown->parameter] : &candidate.offset) =
            tl_unknown_value(unknown, at[k]);
    }
    return candidate;
}

bool tl_model_at(tl_solver_state *state, const tl_level *level, const double *at, double *out)
{
    const tl_target *target = state->problem->target;
    double *values = calloc(target->sim->parameter_count + 1, sizeof *values);
    tl_status status = TL_ENOMEM;
    if (values) {
        const tl_candidate candidate = tl_candidate_at(state->problem, at, state->threads, values);
        status = target->model(target, &candidate, level, out, &state->err);
    }
    free(values);
    state->evaluations++;
    state->cost += level->cost + reading_cost * (double)strlen(target->sim->text);
    state->lacks_memory |= status == TL_ENOMEM;
    if (status == TL_OK && !(tl_peak(out, level->count, 1) < 1e100))
        status =
            tl_fail(&state->err, TL_EACCURACY, "%s: the model is not finite", target->sim->file);
    return status == TL_OK;
}

/* An instrument does not turn a trace over, so a gain is never negative. */
static void fit_linear_terms(tl_solver_state *state, const tl_level *level, const double *model)
{
    const tl_problem *problem = state->problem;
    double mean_model = 0, mean_measured = 0, product = 0, square = 0;
    for (size_t k = 0; problem->fits_baseline && k < level->count; k++) {
        mean_model += model[k] / (double)level->count;
        mean_measured += level->measured[k] / (double)level->count;
    }
    for (size_t k = 0; problem->fits_gain && k < level->count; k++) {
        const double weighed = pow(tl_weight_at(level, k), 2) * (model[k] - mean_model);
        product += weighed * (level->measured[k] - mean_measured);
        square += weighed * (model[k] - mean_model);
    }
    state->gain = square > 0 ? fmax(product / square, 0) : 1;
    state->baseline = mean_measured - state->gain * mean_model;
}

double tl_residual_at(tl_solver_state *state, const tl_level *level, const double *at, double *out)
{
    if (!tl_model_at(state, level, at, out))
        return INFINITY;
    fit_linear_terms(state, level, out);
    double sum = 0;
    for (size_t k = 0; k < level->count; k++) {
        out[k] =
            tl_weight_at(level, k) * (state->gain * out[k] + state->baseline - level->measured[k]);
        sum += out[k] * out[k];
    }
    return sum / (double)level->count;
}

double tl_residual_noise(const tl_target *target, const double *residual)
{
    const size_t count = tl_data_level(target)->count, lag = target->is_network ? 2 : 1;
    double sum = 0;
    for (size_t k = lag; k < count; k++)
        sum += pow(residual[k] - residual[k - lag], 2);
    return sum / (2 * (double)(count - lag));
}

/* The ratio of the two is 1 less the neighbours' correlation, which for white noise has a deviation
 * of 1 / sqrt(count) (Durbin and Watson). */
bool tl_residual_is_noise(const tl_target *target, const double *residual, double misfit)
{
    const tl_level *data = tl_data_level(target);
    return misfit < pow(1e-6 * tl_peak(data->measured, data->count, 1), 2) ||
           tl_residual_noise(target, residual) >
               misfit * (1 - fmin(2.5 / sqrt((double)data->count), 0.3));
}
