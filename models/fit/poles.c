/* The weights enter linearly, and are solved for at every trial of the time constants. Those move
 * by damped Gauss-Newton steps in their logarithms: variable projection, in Kaufman's form. */
#include "models/fit/poles.h"

#include "models/constants.h"

enum {
    STORAGE,
    LOSS,
    FIRST_POLE,
    CANDIDATES = TL_MOST_COLUMNS - FIRST_POLE - TL_MOST_FITTED_POLES
};

bool tl_fit_data_init(tl_fit_data *data, size_t count, tl_arena *arena)
{
    *data = (tl_fit_data){.count = count,
                          .points = TL_NEW(arena, tl_fit_point, count),
                          .workspace = TL_NEW(arena, double, 2 * count * (TL_MOST_COLUMNS + 1))};
    return data->points && data->workspace;
}

static void enter(const tl_fit_data *data, size_t column, size_t k, double complex value)
{
    double *pair = data->workspace + 2 * (column * data->count + k);
    value *= data->points[k].weight;
    pair[0] = creal(value);
    pair[1] = cimag(value) * data->points[k].emphasis;
}

/* The columns are the storage, the loss, each pole's weight, and if asked for, the slope of each
 * pole's term with the logarithm of its time constant. */
static void pose(const tl_fit_data *data, const tl_pole *poles, size_t count, bool with_slopes,
                 tl_least_squares *problem)
{
    const size_t columns = FIRST_POLE + (with_slopes ? 2 : 1) * count;
    for (size_t k = 0; k < data->count; k++) {
        const double complex s = data->points[k].s;
        enter(data, STORAGE, k, s);
        enter(data, LOSS, k, data->free_loss);
        for (size_t p = 0; p < count; p++) {
            const double complex term = s / (1 + s * poles[p].tau);
            enter(data, FIRST_POLE + p, k, term);
            if (with_slopes)
                enter(data, FIRST_POLE + count + p, k,
                      -poles[p].weight * poles[p].tau * term * term);
        }
        enter(data, columns, k, data->points[k].value - tl_ladder_at(&data->least, s));
    }
    tl_least_squares_init(problem, data->workspace, 2 * data->count, columns);
    problem->excluded[LOSS] = !data->free_loss;
}

void tl_fit_weights(const tl_fit_data *data, tl_fit *fit)
{
    tl_least_squares problem;
    double x[TL_MOST_COLUMNS];
    pose(data, fit->poles, fit->pole_count, false, &problem);
    fit->residual = tl_least_squares_solve_nonnegative(&problem, x);
    fit->storage = data->least.storage + x[STORAGE];
    fit->loss = data->least.loss + x[LOSS];
    for (size_t p = 0; p < fit->pole_count; p++)
        fit->poles[p].weight = x[FIRST_POLE + p];
}

/* The time constants [s] that the data span. */
typedef struct {
    double shortest, longest;
} span;

static span span_of(const tl_fit_data *data)
{
    span out = {INFINITY, 0};
    for (size_t k = 0; k < data->count; k++) {
        out.shortest = fmin(out.shortest, 1 / cabs(data->points[k].s));
        out.longest = fmax(out.longest, 1 / cabs(data->points[k].s));
    }
    return out;
}

/* Of time constants spread evenly over the span, the one that helps most beside the fit's own. */
static double best_newcomer(const tl_fit_data *data, span taus, const tl_fit *fit)
{
    tl_pole poles[TL_MOST_FITTED_POLES + CANDIDATES] = {0};
    const size_t own = fit->pole_count;
    for (size_t p = 0; p < own + CANDIDATES; p++)
        poles[p].tau = p < own ? fit->poles[p].tau
                               : taus.shortest / 3 *
                                     pow(9 * taus.longest / taus.shortest,
                                         (double)(p - own) / (CANDIDATES - 1));
    tl_least_squares problem;
    pose(data, poles, own + CANDIDATES, false, &problem);
    bool *excluded = problem.excluded + FIRST_POLE;
    for (size_t p = own; p < own + CANDIDATES; p++)
        excluded[p] = true;
    double x[TL_MOST_COLUMNS], least = INFINITY, best = taus.shortest;
    for (size_t p = own; p < own + CANDIDATES; p++) {
        excluded[p] = false;
        const double residual = tl_least_squares_solve_nonnegative(&problem, x);
        excluded[p] = true;
        if (residual < least) {
            least = residual;
            best = poles[p].tau;
        }
    }
    return best;
}

/* One step that lowers the residual, if any damping gives one. */
static void take_step(const tl_fit_data *data, span taus, double *damping, tl_fit *fit)
{
    const size_t count = fit->pole_count;
    tl_least_squares problem;
    pose(data, fit->poles, count, true, &problem);
    problem.excluded[STORAGE] = fit->storage == data->least.storage;
    problem.excluded[LOSS] = fit->loss == data->least.loss;
    for (size_t p = 0; p < count; p++)
        problem.excluded[FIRST_POLE + p] = fit->poles[p].weight == 0;

    for (int attempt = 0; attempt < 6; attempt++) {
        double x[TL_MOST_COLUMNS];
        for (size_t p = 0; p < count; p++)
            problem.damping[FIRST_POLE + count + p] = *damping;
        tl_least_squares_solve(&problem, x);
        const double *steps = x + FIRST_POLE + count;
        const double shrink = 1 / fmax(1, tl_peak(steps, count, 1));
        tl_fit moved = *fit;
        for (size_t p = 0; p < count; p++)
            moved.poles[p].tau = tl_clamp(fit->poles[p].tau * exp(shrink * steps[p]),
                                          taus.shortest / 1000, taus.longest * 100);
        tl_fit_weights(data, &moved);
        if (moved.residual < fit->residual) {
            *fit = moved;
            *damping /= 5;
            return;
        }
        *damping = fmax(10 * *damping, 1e-5);
    }
}

void tl_fit_move_poles(const tl_fit_data *data, tl_fit *fit)
{
    const span taus = span_of(data);
    double damping = 1e-3;
    for (int round = 0, slow_rounds = 0; round < 50 && slow_rounds < 2; round++) {
        const double before = fit->residual;
        take_step(data, taus, &damping, fit);
        slow_rounds = fit->residual < 0.98 * before ? 0 : slow_rounds + 1;
    }
}

static void settle(const tl_fit_data *data, tl_fit *fit)
{
    tl_fit_weights(data, fit);
    tl_fit_move_poles(data, fit);
}

bool tl_fit_add_pole(const tl_fit_data *data, double gain, tl_fit *fit)
{
    const size_t count = fit->pole_count;
    if (count == TL_MOST_FITTED_POLES)
        return false;
    tl_fit grown = *fit;
    grown.poles[grown.pole_count++].tau = best_newcomer(data, span_of(data), fit);
    settle(data, &grown);
    /* A narrow spread of relaxations is better served by two poles where one was. */
    for (size_t p = 0; p < count && grown.residual > 0.7 * fit->residual; p++) {
        tl_fit split = *fit;
        split.poles[split.pole_count++].tau = fit->poles[p].tau * 1.3;
        split.poles[p].tau /= 1.3;
        settle(data, &split);
        if (split.residual < grown.residual)
            grown = split;
    }
    if (!(grown.residual < gain * fit->residual))
        return false;

    *fit = grown;
    fit->pole_count = 0;
    for (size_t p = 0; p < grown.pole_count; p++)
        if (grown.poles[p].weight > 0)
            fit->poles[fit->pole_count++] = grown.poles[p];
    return true;
}
