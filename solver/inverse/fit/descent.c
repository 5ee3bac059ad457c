/* GSL's trust-region least squares, kept in the cube by  place = (1 + sin x) / 2. */
#include "solver/inverse/fit/problem.h"

#include "models/constants.h"
#include "models/special/gsl_quiet.h"

#include <gsl/gsl_blas.h>
#include <gsl/gsl_multifit_nlinear.h>
#include <stdlib.h>

/* In the cube: far above the model's noise, and far below a turn of any phase. */
static const double nudge = 2e-6;

/* At a bound the sine has no slope, so a start is kept this far inside. */
static const double inset = 1e-4;

enum { MOST_STEPS = 200 };

typedef struct {
    tl_solver_state *state;
    const tl_level *level;
    double *residual, *nudged;
    double last[TL_MOST_UNKNOWNS]; /* the place of that residual */
    double misfit;
    double lowest, least_gain;
    double penalty; /* each residual of an invalid case */
} descent;

static bool evaluate_at(descent *d, const gsl_vector *x)
{
    bool is_same = !isnan(d->misfit);
    for (size_t k = 0; k < x->size; k++) {
        const double place = (1 + sin(gsl_vector_get(x, k))) / 2;
        is_same &= place == d->last[k];
        d->last[k] = place;
    }
    if (!is_same)
        d->misfit = tl_residual_at(d->state, d->level, d->last, d->residual);
    return isfinite(d->misfit);
}

static int find_residual(const gsl_vector *x, void *context, gsl_vector *out)
{
    descent *d = context;
    const bool is_valid = evaluate_at(d, x);
    /* At a minimum, GSL would try ever shorter steps. */
    if (d->misfit > d->lowest && d->misfit < (1 + d->least_gain) * d->lowest)
        return GSL_ENOPROG;
    d->lowest = fmin(d->lowest, d->misfit);
    gsl_vector_set_zero(out);
    for (size_t k = 0; k < d->level->count; k++)
        gsl_vector_set(out, k, is_valid ? d->residual[k] : d->penalty);
    return GSL_SUCCESS;
}

static int find_jacobian(const gsl_vector *x, void *context, gsl_matrix *out)
{
    descent *d = context;
    gsl_matrix_set_zero(out);
    const bool is_valid = evaluate_at(d, x);
    for (size_t j = 0; is_valid && j < x->size; j++) {
        const double place = d->last[j], step = place < 0.5 ? nudge : -nudge;
        d->last[j] = place + step;
        const bool is_known = isfinite(tl_residual_at(d->state, d->level, d->last, d->nudged));
        d->last[j] = place;
        const double factor = cos(gsl_vector_get(x, j)) / 2 / step;
        for (size_t k = 0; is_known && k < d->level->count; k++)
            gsl_matrix_set(out, k, j, factor * (d->nudged[k] - d->residual[k]));
    }
    return GSL_SUCCESS;
}

static void iterate(descent *d, gsl_multifit_nlinear_workspace *work, tl_point *point)
{
    const double count = (double)d->level->count;
    const double exact = pow(1e-8 * tl_peak(d->level->measured, d->level->count, 1), 2);
    for (int step = 0, slow = 0; step < MOST_STEPS && slow < 2 && point->misfit > exact; step++) {
        const int status = gsl_multifit_nlinear_iterate(work);
        const double misfit = pow(gsl_blas_dnrm2(gsl_multifit_nlinear_residual(work)), 2) / count;
        if (status != GSL_SUCCESS || !(misfit < point->misfit))
            return;
        slow = misfit > (1 - d->least_gain) * point->misfit ? slow + 1 : 0;
        point->misfit = misfit;
        for (size_t k = 0; k < d->state->problem->count; k++)
            point->at[k] = (1 + sin(gsl_vector_get(gsl_multifit_nlinear_position(work), k))) / 2;
    }
}

void tl_descend(tl_solver_state *state, const tl_level *level, double least_gain, tl_point *point)
{
    const size_t unknowns = state->problem->count, rows = tl_max_size(level->count, unknowns);
    descent d = {state,
                 level,
                 calloc(2 * level->count, sizeof(double)),
                 .misfit = NAN,
                 .lowest = INFINITY,
                 .least_gain = least_gain};
    double angles[TL_MOST_UNKNOWNS];
    for (size_t k = 0; k < unknowns; k++) {
        point->at[k] = tl_clamp(point->at[k], inset, 1 - inset);
        angles[k] = asin(2 * point->at[k] - 1);
    }
    tl_quiet_gsl();
    gsl_multifit_nlinear_parameters settings = gsl_multifit_nlinear_default_parameters();
    settings.scale = gsl_multifit_nlinear_scale_levenberg; /* the cube has scaled them already */
    settings.factor_down = 10;
    settings.solver = gsl_multifit_nlinear_solver_cholesky;
    gsl_multifit_nlinear_workspace *work =
        gsl_multifit_nlinear_alloc(gsl_multifit_nlinear_trust, &settings, rows, unknowns);
    state->lacks_memory |= !work || !d.residual;
    point->misfit = INFINITY;
    const gsl_vector_view start = gsl_vector_view_array(angles, unknowns);
    d.nudged = d.residual ? d.residual + level->count : NULL;
    if (work && d.residual && evaluate_at(&d, &start.vector)) {
        point->misfit = d.misfit;
        d.penalty = 10 * sqrt(d.misfit) + 1e-30;
        gsl_multifit_nlinear_fdf functions = {
            .f = find_residual, .df = find_jacobian, .n = rows, .p = unknowns, .params = &d};
        if (gsl_multifit_nlinear_init(&start.vector, &functions, work) == GSL_SUCCESS)
            iterate(&d, work, point);
    }
    if (work)
        gsl_multifit_nlinear_free(work);
    free(d.residual);
}
