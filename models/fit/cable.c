/* A datasheet as a causal line. Its loss is put down to what a cable has, each with the reactance
 * that causality demands: a DC resistance, skin effect and a wideband dielectric. Series poles take
 * up what a braid or a plating adds to those, but at a price, so that they come last.
 *
 * z0 and the velocity set the inductance outside the metal, and the capacitance at the table's top.
 */
#include "models/fit/tables.h"

#include "models/constants.h"
#include "models/fit/least_squares.h"

enum { SKIN, DIELECTRIC, RESISTANCE, FIRST_POLE, MOST_POLES = 24, ROUNDS = 30 };

/* The price of each part: the damping of least_squares.h. It also settles a table of one row. */
static const double prices[] = {[SKIN] = 1e-6, [DIELECTRIC] = 1e-3, [RESISTANCE] = 1e-2};
static const double pole_price = 0.05;

typedef struct {
    const tl_datasheet *sheet;
    size_t columns;
    double x[FIRST_POLE + MOST_POLES];
    tl_section section;
    tl_layer *layer;
} cable;

static double complex row_frequency(const tl_datasheet *sheet, size_t k)
{
    return 2 * M_PI * sheet->rows[k].frequency * I;
}

static double complex wideband_term(double complex s)
{
    return tl_material_permittivity(
        &(tl_material){.wideband = 1, .wideband_from = TL_WIDEBAND_FROM}, s);
}

/* Make the section say what x does. With a known DC resistance R, the skin effect's corner makes
 * the two add up to sqrt(R^2 + strength^2 s / pi), which is how a wire behaves. */
static void build(cable *c)
{
    const double known = c->sheet->dc_resistance, strength = c->x[SKIN];
    tl_ladder *series = &c->section.ladders.series;
    series->loss = isnan(known) ? c->x[RESISTANCE] : known;
    c->section.metal.skin.strength = strength;
    if (known > 0 && strength > 0)
        c->section.metal.skin.corner = M_PI * (known / strength) * (known / strength);
    for (size_t p = 0; p < series->pole_count; p++)
        series->poles[p].weight = c->x[FIRST_POLE + p];
    const double top = creal(wideband_term(row_frequency(c->sheet, c->sheet->count - 1)));
    c->layer->dielectric.eps_inf = 1 / (1 + c->x[DIELECTRIC] * top);
    c->layer->dielectric.wideband = c->x[DIELECTRIC] * c->layer->dielectric.eps_inf;
}

/* d gamma = dZ / (2 Z0) + Z0 dY / 2, for each part's unit. */
static void find_slopes(const cable *c, double complex s, double complex z0, double *slopes)
{
    tl_metal skin = c->section.metal;
    skin.skin.strength = 1;
    slopes[SKIN] = creal(tl_metal_impedance(&skin, s) / (2 * z0));
    const double top = creal(wideband_term(row_frequency(c->sheet, c->sheet->count - 1)));
    const double eps_inf = c->layer->dielectric.eps_inf;
    slopes[DIELECTRIC] =
        creal(z0 / 2 * s * c->layer->capacitance * eps_inf * eps_inf * (wideband_term(s) - top));
    slopes[RESISTANCE] = isnan(c->sheet->dc_resistance) ? creal(1 / (2 * z0)) : 0;
    for (size_t j = FIRST_POLE; j < c->columns; j++)
        slopes[j] =
            creal(s / (1 + s * c->section.ladders.series.poles[j - FIRST_POLE].tau) / (2 * z0));
}

/* Half a Gauss-Newton step on the relative errors of the attenuation. */
static void improve(cable *c, double *values)
{
    const size_t rows = c->sheet->count;
    for (size_t k = 0; k < rows; k++) {
        const double complex s = row_frequency(c->sheet, k);
        const tl_mode mode = tl_section_mode(&c->section, s);
        const double wanted = c->sheet->rows[k].attenuation;
        double slopes[FIRST_POLE + MOST_POLES], target = wanted - creal(mode.gamma);
        find_slopes(c, s, mode.impedance, slopes);
        for (size_t j = 0; j < c->columns; j++) {
            values[j * rows + k] = slopes[j] / wanted;
            target += slopes[j] * c->x[j];
        }
        values[c->columns * rows + k] = target / wanted;
    }
    tl_least_squares problem;
    tl_least_squares_init(&problem, values, rows, c->columns);
    for (size_t j = 0; j < c->columns; j++)
        problem.damping[j] = j < FIRST_POLE ? prices[j] : pole_price;
    double aim[TL_MOST_COLUMNS];
    tl_least_squares_solve_nonnegative(&problem, aim);
    for (size_t j = 0; j < c->columns; j++)
        c->x[j] = (c->x[j] + aim[j]) / 2;
    build(c);
}

bool tl_fit_cable(const tl_datasheet *sheet, tl_arena *arena, tl_section *out, tl_misfit *misfit)
{
    const double lowest = sheet->rows[0].frequency, top = sheet->rows[sheet->count - 1].frequency;
    const size_t pole_count =
        sheet->count < 3 ? 0 : (size_t)tl_clamp(2 * log10(top / lowest) + 1, 2, MOST_POLES);
    tl_arena scratch = {0};
    double *values = TL_NEW(&scratch, double, (FIRST_POLE + pole_count + 1) * sheet->count);
    tl_pole *poles = TL_NEW(arena, tl_pole, pole_count);
    tl_layer *layer = TL_NEW(arena, tl_layer, 1);
    const bool ready = values && poles && layer;
    if (ready) {
        const tl_ladders ideal = tl_section_ideal(sheet->z0, sheet->velocity_factor).ladders;
        layer->dielectric.wideband_from = TL_WIDEBAND_FROM;
        layer->capacitance = ideal.shunt.storage;
        for (size_t p = 0; p < pole_count; p++)
            poles[p].tau = 1 / (2 * M_PI * lowest *
                                pow(2 * top / lowest, (double)p / (double)(pole_count - 1)));
        cable c = {.sheet = sheet,
                   .columns = FIRST_POLE + pole_count,
                   .section = {.ladders.series = {.storage = ideal.series.storage,
                                                  .pole_count = pole_count,
                                                  .poles = poles},
                               .metal.kind = TL_METAL_SKIN,
                               .layer_count = 1,
                               .layers = layer},
                   .layer = layer};
        build(&c);
        for (int round = 0; round < ROUNDS; round++)
            improve(&c, values);
        *out = c.section;
        *misfit = (tl_misfit){0, lowest};
        for (size_t k = 0; k < sheet->count; k++) {
            const double alpha = creal(tl_section_mode(out, row_frequency(sheet, k)).gamma);
            tl_misfit_enter(misfit, fabs(alpha / sheet->rows[k].attenuation - 1),
                            sheet->rows[k].frequency);
        }
    }
    tl_arena_release(&scratch);
    return ready;
}
