/* On an even sweep, lines whose round trips differ by one over the frequency step give the same
 * S-parameters. Those minima are too narrow for a search to meet, so they are sought by delay. */
#include "solver/inverse/fit/problem.h"

#include "models/constants.h"

#include <stdlib.h>

/* [s], one way; NaN where there is no valid case. */
static double delay_at(const tl_problem *problem, const double *at, double *values)
{
    const tl_case *sim = problem->target->sim;
    const tl_level *data = tl_data_level(problem->target);
    const tl_candidate candidate = tl_candidate_at(problem, at, 1, values);
    tl_case *varied;
    tl_error ignored;
    if (sim->vary(sim, &(tl_variation){.values = candidate.values}, &varied, &ignored) != TL_OK)
        return NAN;
    const double delay = tl_line_delay(&varied->line, 1 / (M_PI * data->axis[data->points - 1]));
    tl_case_free(varied);
    return delay;
}

/* Move one unknown toward an end of its range, until the delay has changed by so much [s]. Returns
 * false if it never does. */
static bool shift(const tl_problem *problem, size_t unknown, double end, double change,
                  double *values, tl_point *point)
{
    const double first = delay_at(problem, point->at, values);
    double near = point->at[unknown], far = end;
    for (int round = 0; round < 40; round++) {
        point->at[unknown] = round == 0 ? end : (near + far) / 2;
        const bool is_past = fabs(delay_at(problem, point->at, values) - first) > change;
        if (round == 0 && !is_past)
            return false;
        *(is_past ? &far : &near) = point->at[unknown];
    }
    return true;
}

bool tl_try_aliases(tl_solver_state *state, tl_search_result *found)
{
    const tl_problem *problem = state->problem;
    const tl_target *target = problem->target;
    const tl_level *data = tl_data_level(target);
    const double period = (double)(data->points - 1) / (data->axis[data->points - 1] - *data->axis);
    double *values = calloc(target->sim->parameter_count + 1, sizeof *values);
    const tl_point best = found->best;
    for (size_t k = 0; values && k < 2 * problem->count; k++) {
        tl_point alias = best;
        if (!shift(problem, k / 2, (double)(k % 2), target->keeps_load ? period / 2 : period,
                   values, &alias))
            continue;
        tl_descend(state, data, 1e-4, &alias);
        if (alias.misfit < 0.9 * found->best.misfit) {
            found->rival = found->best;
            found->best = alias;
        } else if (alias.misfit < found->rival.misfit) {
            found->rival = alias;
        }
    }
    const bool done = values != NULL;
    free(values);
    return done;
}
