/* An implicit cell with series impedance Z h and shunt admittance Y h has exactly the line's
 * impedance sqrt(Z / Y), however long h is, and passes (1 - gamma h / 2) / (1 + gamma h / 2) of a
 * wave. So a few such cells absorb all but the square of the product of these factors, and each can
 * be made to swallow one band: the idea of Guddati's perfectly matched discrete layers.
 *
 * A real h absorbs where the wave diffuses. The stretch h = a / s absorbs where it travels. Both
 * keep Z h and Y h passive, so the whole is passive by construction, and nothing needs fitting.
 */
#include "solver/fdtd/grid/absorber.h"

#include "models/constants.h"

/* a W(s) / s. With 1 / (1 + s tau) = 1 - s tau / (1 + s tau), that is again a ladder. */
static bool stretch(const tl_ladder *ladder, double a, tl_arena *arena, tl_ladder *out)
{
    if (!tl_ladder_scale(ladder, a, arena, out))
        return false;
    out->inverse = out->loss;
    out->loss = out->storage;
    out->storage = 0;
    for (size_t k = 0; k < out->pole_count; k++) {
        out->loss += out->poles[k].weight;
        out->poles[k].weight *= -out->poles[k].tau;
    }
    return true;
}

/* The explicit grid's admittance is that of the line times sqrt(1 + x), with
 * x = (Z Y dz^2 - s^2 dt^2) / 4, which would reflect x / 4. A length dz / sqrt(8) of the medium
 * cancels that to the next order if what makes x, all but the storage that travels at dz / dt, is
 * taken out of it: the shunt part before, and the series part after. */
static bool add_transition(const tl_absorber_spec *spec, tl_arena *arena, tl_absorber *out)
{
    const tl_ladders *medium = &spec->medium;
    const double courant =
        fmin(1, spec->time_step /
                    (spec->cell_length * sqrt(medium->series.storage * medium->shunt.storage)));
    tl_ladders rest;
    if (!tl_ladders_scale(medium, spec->cell_length / sqrt(8), arena, &rest))
        return false;
    const tl_ladders travelling = {.series = {.storage = courant * rest.series.storage},
                                   .shunt = {.storage = courant * rest.shunt.storage}};
    rest.series.storage -= travelling.series.storage;
    rest.shunt.storage -= travelling.shunt.storage;
    out->cells[out->count++] = (tl_ladders){.shunt = rest.shunt};
    out->cells[out->count++] = travelling;
    out->cells[out->count++] = (tl_ladders){.series = rest.series};
    return true;
}

/* The share of a wave that a cell returns after both passes, where gamma h / 2 = g. */
static double round_trip(double complex g)
{
    const double passed = cabs((1 - g) / (1 + g));
    return passed * passed;
}

bool tl_absorber_design(const tl_absorber_spec *spec, tl_arena *arena, tl_absorber *out)
{
    out->count = 0;
    if (spec->cell_length > 0 && !add_transition(spec, arena, out))
        return false;

    /* Frequencies from below 1 / duration to past what the steps carry, damped as a record of that
     * duration sees them. The closing resistor matches the lowest. */
    enum { TESTS = 128 };
    double complex s[TESTS], gamma[TESTS];
    double reflection[TESTS], resistance = 0;
    const double lowest = 0.05 / spec->duration, highest = 10 / spec->time_step;
    for (size_t k = 0; k < TESTS; k++) {
        s[k] = 0.5 / spec->duration + lowest * pow(highest / lowest, (double)k / (TESTS - 1)) * I;
        const double complex series = tl_ladder_at(&spec->medium.series, s[k]);
        gamma[k] = csqrt(series * tl_ladder_at(&spec->medium.shunt, s[k]));
        const double complex z0 = series / gamma[k];
        if (k == 0)
            resistance = cabs(z0);
        reflection[k] = cabs((resistance - z0) / (resistance + z0));
    }

    /* Aim each cell at the frequency that is reflected most. One of the two kinds always takes at
     * least 5/6 of it. */
    while (out->count + 1 < TL_ABSORBER_MOST_CELLS) {
        size_t worst = 0;
        for (size_t k = 0; k < TESTS; k++)
            if (reflection[k] > reflection[worst])
                worst = k;
        if (!(reflection[worst] > spec->reflection))
            break;
        const bool travels = fabs(carg(gamma[worst] / s[worst])) < fabs(carg(gamma[worst]));
        const double size = 2 / cabs(travels ? gamma[worst] / s[worst] : gamma[worst]);
        tl_ladders *cell = &out->cells[out->count++];
        if (travels ? !stretch(&spec->medium.series, size, arena, &cell->series) ||
                          !stretch(&spec->medium.shunt, size, arena, &cell->shunt)
                    : !tl_ladders_scale(&spec->medium, size, arena, cell))
            return false;
        for (size_t k = 0; k < TESTS; k++)
            reflection[k] *= round_trip(size / 2 * (travels ? gamma[k] / s[k] : gamma[k]));
    }
    out->cells[out->count++] = (tl_ladders){.series = {.loss = resistance}};
    return true;
}
