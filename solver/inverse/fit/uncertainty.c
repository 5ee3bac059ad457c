/* The covariance of a least-squares fit,  variance (J^T J)^-1,  by the singular values of J. */
#include "solver/inverse/fit/problem.h"

#include "models/constants.h"

#include <gsl/gsl_blas.h>
#include <gsl/gsl_linalg.h>

enum { MOST_COLUMNS = TL_MOST_UNKNOWNS + 2 };

static const double nudge = 1e-5;

/* With columns of length 1, a singular value below this is zero but for the differences' error. */
static const double least_singular = 2e-6;

/* Two unknowns are not separated if each is this many times less certain than it would be alone, is
 * uncertain by this share of its range or size, and they are correlated by so much. */
static const double least_inflation = 10, least_doubt = 0.1, least_correlation = 0.9;

typedef struct {
    size_t rows, columns;
    double *jacobian;           /* [row][column] */
    double norms[MOST_COLUMNS]; /* that the columns had */
    double singular[MOST_COLUMNS];
    double *vectors; /* [column][singular value] */
} decomposition;

static void fill_column(tl_solver_state *state, const tl_point *best, size_t column,
                        const double *model, double *work, decomposition *d)
{
    const tl_level *data = tl_data_level(state->problem->target);
    const double *sides[2] = {model, model};
    double span = 0;
    for (size_t side = 0; side < 2; side++) {
        tl_point moved = *best;
        moved.at[column] = tl_clamp(best->at[column] + (side ? nudge : -nudge), 0, 1);
        if (!tl_model_at(state, data, moved.at, work + side * data->count))
            continue;
        sides[side] = work + side * data->count;
        span += fabs(moved.at[column] - best->at[column]);
    }
    for (size_t k = 0; span > 0 && k < d->rows; k++)
        d->jacobian[k * d->columns + column] = state->gain * (sides[1][k] - sides[0][k]) / span;
}

/* A column far below the model's rounding is made zero. */
static void decompose(decomposition *d, double least_norm)
{
    gsl_matrix_view jacobian = gsl_matrix_view_array(d->jacobian, d->rows, d->columns);
    for (size_t j = 0; j < d->columns; j++) {
        gsl_vector_view column = gsl_matrix_column(&jacobian.matrix, j);
        d->norms[j] = gsl_blas_dnrm2(&column.vector);
        gsl_vector_scale(&column.vector, d->norms[j] > least_norm ? 1 / d->norms[j] : 0);
    }
    gsl_matrix_view vectors = gsl_matrix_view_array(d->vectors, d->columns, d->columns);
    gsl_vector_view singular = gsl_vector_view_array(d->singular, d->columns);
    gsl_linalg_SV_decomp_jacobi(&jacobian.matrix, &vectors.matrix, &singular.vector);
}

/* Of the scaled columns: over the singular values that are zero, or over the others. */
static double covariance(const decomposition *d, size_t a, size_t b, bool is_free)
{
    double sum = 0;
    for (size_t k = 0; k < d->columns; k++)
        if ((d->singular[k] < least_singular) == is_free)
            sum += d->vectors[a * d->columns + k] * d->vectors[b * d->columns + k] /
                   (is_free ? 1 : d->singular[k] * d->singular[k]);
    return sum;
}

/* A model's misfit is not noise: neighbouring samples share it, and count as fewer. This sums their
 * autocorrelation up to its first zero, in steps that grow with the lag. */
static double correlation_length(const tl_target *target, const double *residual, double misfit)
{
    const size_t count = tl_data_level(target)->count, parts = target->is_network ? 2 : 1;
    double length = 1;
    if (tl_residual_is_noise(target, residual, misfit))
        return length;
    for (size_t lag = 1, stride = 1; lag * parts < count / 2;
         lag += stride, stride = 1 + lag / 16) {
        double sum = 0;
        for (size_t k = lag * parts; k < count; k++)
            sum += residual[k] * residual[k - lag * parts];
        if (sum <= 0)
            break;
        length += 2 * (double)stride * sum / ((double)count * misfit);
    }
    return length;
}

static bool is_doubtful(const tl_solver_state *state, const tl_point *best, const decomposition *d,
                        const tl_uncertainty *out, size_t k)
{
    const tl_problem *problem = state->problem;
    double size = 1; /* of a gain, and of the cube */
    if (k < problem->count && problem->unknowns[k].low > 0)
        size = fmin(size, tl_unknown_value(&problem->unknowns[k], best->at[k]) /
                              tl_unknown_rate(&problem->unknowns[k], best->at[k]));
    return out->sigma[k] > least_doubt * size &&
           covariance(d, k, k, false) > pow(least_inflation, 2);
}

static void find_groups(const tl_solver_state *state, const tl_point *best, const decomposition *d,
                        tl_uncertainty *out)
{
    for (size_t a = 0, groups = 0; a < d->columns; a++) {
        for (size_t b = a + 1; b < d->columns; b++) {
            const bool are_free = isinf(out->sigma[a]) && isinf(out->sigma[b]);
            const double correlation =
                fabs(covariance(d, a, b, are_free)) /
                sqrt(covariance(d, a, a, are_free) * covariance(d, b, b, are_free));
            if (are_free
                    ? !(correlation > 0.05)
                    : !(correlation > least_correlation && is_doubtful(state, best, d, out, a) &&
                        is_doubtful(state, best, d, out, b)))
                continue;
            const size_t merged = out->group[b];
            out->group[a] = out->group[a] ? out->group[a] : merged ? merged : ++groups;
            for (size_t k = 0; k < d->columns; k++)
                if (k == b || (merged && out->group[k] == merged))
                    out->group[k] = out->group[a];
        }
    }
}

bool tl_find_uncertainty(tl_solver_state *state, const tl_point *best, tl_uncertainty *out)
{
    const tl_problem *problem = state->problem;
    const tl_level *data = tl_data_level(problem->target);
    const size_t rows = data->count,
                 columns = problem->count + problem->fits_gain + problem->fits_baseline;
    tl_arena arena = {0};
    decomposition d = {rows, columns, TL_NEW(&arena, double, (rows * columns)),
                       .vectors = TL_NEW(&arena, double, (columns * columns))};
    double *residual = TL_NEW(&arena, double, 4 * rows);
    *out = (tl_uncertainty){.count = columns};
    const bool ready =
        d.jacobian && d.vectors && residual && tl_model_at(state, data, best->at, residual + rows);
    if (ready) {
        const double *model = residual + rows,
                     misfit = tl_residual_at(state, data, best->at, residual);
        for (size_t j = 0; j < problem->count; j++)
            fill_column(state, best, j, model, residual + 2 * rows, &d);
        for (size_t j = problem->count; j < columns; j++)
            for (size_t k = 0; k < rows; k++)
                d.jacobian[k * columns + j] =
                    problem->fits_gain && j == problem->count ? model[k] : 1;
        for (size_t k = 0; k < rows; k++)
            for (size_t j = 0; j < columns; j++)
                d.jacobian[k * columns + j] *= tl_weight_at(data, k);
        decompose(&d, 1e-6 * tl_peak(data->measured, rows, 1) * sqrt((double)rows));
        out->correlation_length = correlation_length(problem->target, residual, misfit);
        const double variance =
            misfit * (double)rows / (double)(rows - columns) * out->correlation_length;
        for (size_t j = 0; j < columns; j++)
            out->sigma[j] = covariance(&d, j, j, true) > 1e-6
                                ? INFINITY
                                : sqrt(variance * covariance(&d, j, j, false)) / d.norms[j];
        find_groups(state, best, &d, out);
    }
    tl_arena_release(&arena);
    return ready && !state->lacks_memory;
}
