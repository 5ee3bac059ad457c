/* The global search: many descents, each from a coarse level down to the data.
 *
 * They start near the user's point, anywhere in the cube, or from the best point with a few of its
 * unknowns drawn anew. One is dropped as soon as its misfit at some level shows that it cannot win.
 * The starts are drawn a round at a time, so the result does not depend on the number of threads.
 */
#include "solver/inverse/fit/problem.h"

#include "models/constants.h"

#include <gsl/gsl_randist.h>
#include <stdlib.h>

enum { ROUND = 8, DRAWS = 10, LEAST_ROUNDS = 2, MOST_ROUNDS = 400 };

/* Unless all that is left is noise, the search ends once it has spent this much in vain, in visits
 * of a plain stage: a second or two. It spends more while few starts have found the best point. */
static const double patience = 5e7, most_cost = 3e9;

/* Shares of the misfit: what a step must gain on the way, and at the end; and within which two
 * minima are one. */
static const double rough_gain = 0.02, fine_gain = 1e-4, final_gain = 1e-7, same_misfit = 0.005;

typedef struct {
    tl_point draws[DRAWS];
    size_t draw_count;
    size_t level; /* the first */
    tl_point end;
    tl_solver_state state;
} trial;

typedef struct {
    tl_solver_state *state;
    const tl_target *target;
    const tl_point *start;
    size_t last_level; /* at which the trials are compared */
    gsl_rng *random;
    tl_point best, rival; /* there */
    bool is_polished, is_noise;
    double fruitless; /* the cost since the best was last bettered */
    tl_search_result *out;
} search;

static void draw_point(const search *s, size_t kind, tl_point *out)
{
    const size_t count = s->state->problem->count;
    const bool hops = kind >= 2 && isfinite(s->best.misfit);
    const double redrawn = hops ? fmin(0.5, (kind == 2 ? 2 : 4) / (double)count) : 1;
    const size_t surely = gsl_rng_uniform_int(s->random, count);
    *out = hops ? s->best : *s->start;
    for (size_t k = 0; k < count; k++) {
        if (gsl_rng_uniform(s->random) >= redrawn && k != surely)
            continue;
        const bool is_offset =
            s->state->problem->unknowns[k].parameter == s->target->sim->parameter_count;
        const double near = s->start->at[k] + gsl_ran_gaussian(s->random, is_offset ? 0.02 : 0.25);
        out->at[k] = (kind % 2 == 0 || is_offset) && near > 0 && near < 1
                         ? near
                         : gsl_rng_uniform(s->random);
    }
}

static void plan_trial(const search *s, size_t number, trial *out)
{
    out->state = (tl_solver_state){.problem = s->state->problem, .threads = 1};
    if (number <= tl_min_size(s->last_level, ROUND / 2)) {
        out->draws[0] = *s->start;
        out->draw_count = 1;
        out->level = number == ROUND / 2 ? s->last_level : number;
        return;
    }
    const size_t kind = number % 4;
    out->level = gsl_rng_uniform_int(s->random, tl_max_size(s->last_level, 1));
    /* Of several hops, the nearest would always be chosen. */
    out->draw_count = kind >= 2 && isfinite(s->best.misfit) ? 2 : DRAWS;
    for (size_t k = 0; k < out->draw_count; k++)
        draw_point(s, kind, &out->draws[k]);
}

static void run_trial(const search *s, trial *t)
{
    const tl_level *level = &s->target->levels[t->level], *last = &s->target->levels[s->last_level];
    double *residual = calloc(level->count, sizeof *residual);
    t->state.lacks_memory = !residual;
    t->end = (tl_point){.misfit = INFINITY};
    for (size_t k = 0; residual && k < t->draw_count; k++) {
        t->draws[k].misfit = tl_residual_at(&t->state, level, t->draws[k].at, residual);
        t->end = t->draws[k].misfit < t->end.misfit ? t->draws[k] : t->end;
    }
    free(residual);
    for (; level <= last && isfinite(t->end.misfit); level++) {
        tl_descend(&t->state, level, rough_gain, &t->end);
        if (t->end.misfit * level->share > 1.5 * s->best.misfit)
            t->end.misfit = INFINITY;
    }
    if (isfinite(t->end.misfit))
        tl_descend(&t->state, last, fine_gain, &t->end);
}

static bool are_apart(const search *s, const tl_point *a, const tl_point *b)
{
    for (size_t k = 0; k < s->state->problem->count; k++)
        if (fabs(a->at[k] - b->at[k]) > 0.02)
            return true;
    return false;
}

static void take_trial(search *s, const trial *t)
{
    s->state->evaluations += t->state.evaluations;
    s->state->cost += t->state.cost;
    s->state->lacks_memory |= t->state.lacks_memory;
    s->fruitless += t->state.cost;
    s->out->starts++;
    if (t->state.err.message[0] && !s->state->err.message[0])
        s->state->err = t->state.err;
    if (isinf(t->end.misfit))
        return;
    const bool is_better = t->end.misfit < s->best.misfit;
    if (t->end.misfit < (1 - same_misfit) * s->best.misfit) {
        s->out->hits = 0;
        s->fruitless = 0;
        s->is_polished = false;
    }
    s->out->hits += t->end.misfit < (1 + same_misfit) * s->best.misfit;
    const tl_point loser = is_better ? s->best : t->end;
    s->best = is_better ? t->end : s->best;
    if (isfinite(s->rival.misfit) && !are_apart(s, &s->rival, &s->best))
        s->rival.misfit = INFINITY;
    if (loser.misfit < s->rival.misfit && are_apart(s, &loser, &s->best))
        s->rival = loser;
}

static void polish(search *s, double least_gain)
{
    const tl_level *data = tl_data_level(s->target);
    double *residual = calloc(data->count, sizeof *residual);
    s->state->lacks_memory |= !residual;
    tl_point point = s->best;
    tl_descend(s->state, data, least_gain, &point);
    if (residual && point.misfit < s->out->best.misfit) {
        s->out->best = point;
        s->is_noise = tl_residual_is_noise(s->target, residual,
                                           tl_residual_at(s->state, data, point.at, residual));
    }
    s->is_polished = true;
    free(residual);
}

/* How far the search has come, from 0 to 1. */
static double share_done(const search *s, size_t rounds)
{
    const double allowed = patience * (s->out->hits >= 6 ? 1 : s->out->hits >= 3 ? 3 : 8);
    const double share = s->is_noise ? 1 : fmax(s->fruitless / allowed, s->state->cost / most_cost);
    return fmin(fmax(share, (double)rounds / MOST_ROUNDS), (double)rounds / LEAST_ROUNDS);
}

static tl_status run_rounds(search *s, trial *trials, const tl_run_options *options, tl_error *err)
{
    for (size_t rounds = 0; share_done(s, rounds) < 1 && !s->state->lacks_memory; rounds++) {
        if (options->progress &&
            !options->progress(options->progress_context, share_done(s, rounds)))
            return tl_fail(err, TL_ECANCELLED, "the fit was cancelled");
        for (size_t k = 0; k < ROUND; k++)
            plan_trial(s, rounds * ROUND + k, &trials[k]);
#pragma omp parallel for num_threads(s->state->threads < ROUND ? s->state->threads : ROUND)        \
    schedule(dynamic)
        for (size_t k = 0; k < ROUND; k++)
            run_trial(s, &trials[k]);
        for (size_t k = 0; k < ROUND; k++)
            take_trial(s, &trials[k]);
        if (!s->is_polished && isfinite(s->best.misfit))
            polish(s, fine_gain);
    }
    if (isfinite(s->out->best.misfit)) {
        const tl_level *data = tl_data_level(s->target);
        tl_descend(s->state, data, final_gain, &s->out->best);
        if (s->rival.misfit < 1.5 * s->best.misfit) {
            s->out->rival = s->rival;
            tl_descend(s->state, data, fine_gain, &s->out->rival);
        }
    }
    if (s->out->rival.misfit < s->out->best.misfit) {
        const tl_point better = s->out->rival;
        s->out->rival = s->out->best;
        s->out->best = better;
    }
    return s->state->lacks_memory ? tl_out_of_memory(err) : TL_OK;
}

tl_status tl_search(tl_solver_state *state, const tl_point *start, const tl_run_options *options,
                    tl_search_result *out, tl_error *err)
{
    const tl_target *target = state->problem->target;
    *out = (tl_search_result){.best.misfit = INFINITY, .rival.misfit = INFINITY};
    search s = {.state = state,
                .target = target,
                .start = start,
                .last_level = target->level_count - tl_min_size(target->level_count, 2),
                .random = gsl_rng_alloc(gsl_rng_mt19937),
                .best.misfit = INFINITY,
                .rival.misfit = INFINITY,
                .out = out};
    trial *trials = calloc(ROUND, sizeof *trials);
    if (s.random)
        gsl_rng_set(s.random, 1);
    const tl_status status =
        s.random && trials ? run_rounds(&s, trials, options, err) : tl_out_of_memory(err);
    free(trials);
    gsl_rng_free(s.random);
    if (status == TL_OK && isinf(out->best.misfit))
        return tl_fail(err, TL_EINVAL, "%s", state->err.message);
    return status;
}
