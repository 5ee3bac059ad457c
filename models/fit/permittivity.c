/* A measured permittivity as Debye poles: the ladder fit, applied to s eps(s). */
#include "models/fit/tables.h"

#include "models/constants.h"
#include "models/fit/poles.h"

/* A pole that takes less than this off the residual only follows the noise. */
static const double least_gain = 0.9;
/* Nor is there any use in following a table closer than this, in the mean. */
static const double close_enough = 3e-6;

/* Along a long line a small loss counts for much. So an error of ten percent in the loss weighs at
 * least as much as one percent in the permittivity; the neighbours guard against a noisy zero. */
static double loss_emphasis(const tl_permittivity_row *rows, size_t count, size_t k)
{
    double loss = 0;
    for (size_t n = k > 2 ? k - 2 : 0; n < count && n <= k + 2; n++)
        loss = fmax(loss, fabs(cimag(rows[n].eps)));
    return fmax(1, 1 / (10 * loss / cabs(rows[k].eps) + 1e-3));
}

static tl_fit fit_poles(const tl_fit_data *data)
{
    tl_fit fit = {0};
    tl_fit_weights(data, &fit);
    while (fit.residual > close_enough * sqrt((double)data->count) &&
           tl_fit_add_pole(data, least_gain, &fit))
        continue;
    return fit;
}

bool tl_fit_permittivity(const tl_permittivity_row *rows, size_t count, tl_arena *arena,
                         tl_material *out, tl_misfit *misfit)
{
    tl_arena scratch = {0};
    tl_fit_data data;
    if (!tl_fit_data_init(&data, count, &scratch)) {
        tl_arena_release(&scratch);
        return false;
    }
    for (size_t k = 0; k < count; k++) {
        const double complex s = 2 * M_PI * rows[k].frequency * I;
        data.points[k] = (tl_fit_point){s, s * rows[k].eps, 1 / (s * cabs(rows[k].eps)),
                                        loss_emphasis(rows, count, k)};
    }
    data.least.storage = 1;
    tl_fit fit = fit_poles(&data);

    /* Conduction would go on down to DC, so it must save a pole or do clearly better. */
    data.free_loss = true;
    const tl_fit conducting = fit_poles(&data);
    const double lowest = 2 * M_PI * rows[0].frequency;
    const bool matters = conducting.loss / lowest > 0.5 * -cimag(rows[0].eps);
    if (conducting.residual < 0.5 * fit.residual ||
        (matters && conducting.pole_count < fit.pole_count &&
         conducting.residual < fmax(1.2 * fit.residual, close_enough * sqrt((double)count))))
        fit = conducting;
    tl_arena_release(&scratch);

    *out = (tl_material){.eps_inf = fit.storage,
                         .conductivity = fit.loss * TL_VACUUM_PERMITTIVITY,
                         .relaxation_count = fit.pole_count,
                         .relaxations = TL_NEW(arena, tl_relaxation, fit.pole_count)};
    if (!out->relaxations)
        return false;
    for (size_t p = 0; p < fit.pole_count; p++)
        out->relaxations[p] = (tl_relaxation){fit.poles[p].weight, fit.poles[p].tau, 0};
    *misfit = (tl_misfit){0, rows[0].frequency};
    for (size_t k = 0; k < count; k++) {
        const double complex eps = tl_material_permittivity(out, 2 * M_PI * rows[k].frequency * I);
        tl_misfit_enter(misfit, cabs(eps / rows[k].eps - 1), rows[k].frequency);
    }
    return true;
}
