/* An implicit cell with series impedance Z h and shunt admittance Y h has exactly the line's
 * impedance sqrt(Z / Y), however long h is, and passes (1 - gamma h / 2) / (1 + gamma h / 2) of a
 * wave. So a few such cells absorb all but the square of the product of these factors, and each can
 * be made to swallow one band: the idea of Guddati's perfectly matched discrete layers.
 *
 * A real h absorbs where the wave diffuses. The stretch h = a / s absorbs where it travels. Both
 * keep Z h and Y h passive, so the whole is passive by construction, and nothing needs fitting.
 *
 * The coupling of a microstrip's lines, stretched, is not passive. But no layer returns more than
 * it takes, so the whole is passive to within what it reflects, and cannot grow within the
 * duration.
 */
#include "solver/fdtd/grid/absorber.h"

#include "models/constants.h"

/* With 1 / (1 + s tau) = 1 - s tau / (1 + s tau), W(s) / s is again a ladder. */
bool tl_absorber_ladder(const tl_absorber *absorber, size_t layer, const tl_ladder *medium,
                        tl_arena *arena, tl_ladder *out)
{
    if (!tl_ladder_scale(medium, absorber->sizes[layer], arena, out))
        return false;
    if (!absorber->stretched[layer])
        return true;
    out->inverse_square = out->inverse;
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
bool tl_absorber_transition(const tl_ladders *medium, double cell_length, double time_step,
                            tl_arena *arena, tl_ladders *out)
{
    const double courant =
        fmin(1, time_step / (cell_length * sqrt(medium->series.storage * medium->shunt.storage)));
    tl_ladders rest;
    if (!tl_ladders_scale(medium, cell_length / sqrt(8), arena, &rest))
        return false;
    out[1] = (tl_ladders){.series = {.storage = courant * rest.series.storage},
                          .shunt = {.storage = courant * rest.shunt.storage}};
    rest.series.storage -= out[1].series.storage;
    rest.shunt.storage -= out[1].shunt.storage;
    out[0] = (tl_ladders){.shunt = rest.shunt};
    out[2] = (tl_ladders){.series = rest.series};
    return true;
}

static double complex round_trip(const tl_absorber *absorber, size_t layer, double complex s,
                                 double complex gamma)
{
    const double complex g =
        absorber->sizes[layer] / 2 * (absorber->stretched[layer] ? gamma / s : gamma);
    const double complex passed = (1 - g) / (1 + g);
    return passed * passed;
}

double complex tl_absorber_round_trip(const tl_absorber *absorber, double complex s,
                                      double complex gamma)
{
    double complex product = 1;
    for (size_t layer = 0; layer < absorber->count; layer++)
        product *= round_trip(absorber, layer, s, gamma);
    return product;
}

/* A wave that the absorber must swallow. */
typedef struct {
    double complex s, gamma;
    double reflection;
} test;

typedef struct {
    const tl_section *medium;
    size_t count, room;
    test *tests;
} test_list;

/* Add each mode at s, and return how many of them travel rather than die away. The higher modes of
 * a microstrip carry little, and count for less. */
static size_t add_modes(test_list *list, double complex s)
{
    const tl_coupling *coupling = list->medium->coupling;
    tl_modes_room room;
    tl_modes modes = tl_modes_in(&room, coupling->lanes);
    tl_section_modes(list->medium, s, &modes);
    size_t travelling = 0;
    for (size_t m = 0; m < coupling->lanes; m++) {
        if (list->count < list->room)
            list->tests[list->count++] =
                (test){s, csqrt(modes.squares[m]), m < coupling->conductors ? 1 : 0.01};
        travelling += m >= coupling->conductors && creal(modes.squares[m]) < 0;
    }
    return travelling;
}

/* A mode is hardest to absorb at its cut-off, so halve the gap toward each that lies within it. */
static void add_cut_offs(test_list *list, double complex low, size_t low_count, double complex high,
                         size_t high_count)
{
    if (low_count == high_count || cimag(high - low) < fmax(creal(low), 1e-5 * cimag(low)))
        return;
    const size_t count = add_modes(list, (low + high) / 2);
    add_cut_offs(list, low, low_count, (low + high) / 2, count);
    add_cut_offs(list, (low + high) / 2, count, high, high_count);
}

/* Aim each layer at the wave that is reflected most. One of the two kinds always takes at least 5/6
 * of it. */
static void add_layers(const test_list *list, double goal, tl_absorber *out)
{
    while (out->count < TL_ABSORBER_MOST_LAYERS) {
        const test *worst = list->tests;
        for (const test *t = list->tests; t < list->tests + list->count; t++)
            worst = t->reflection > worst->reflection ? t : worst;
        if (!(worst->reflection > goal))
            return;
        const bool travels = fabs(carg(worst->gamma / worst->s)) < fabs(carg(worst->gamma));
        out->stretched[out->count] = travels;
        out->sizes[out->count] = 2 / cabs(travels ? worst->gamma / worst->s : worst->gamma);
        for (test *t = list->tests; t < list->tests + list->count; t++)
            t->reflection *= cabs(round_trip(out, out->count, t->s, t->gamma));
        out->count++;
    }
}

/* The frequencies run from below 1 / duration to past what the steps carry, damped as a record of
 * that duration sees them. With one lane, the closing resistor matches the lowest. */
bool tl_absorber_design(const tl_absorber_spec *spec, const tl_section *medium, tl_absorber *out)
{
    enum { FREQUENCIES = 128 };
    const size_t lanes = tl_section_lanes(medium);
    tl_arena arena = {0};
    test_list list = {.medium = medium, .room = lanes * (FREQUENCIES + 16 * lanes)};
    list.tests = TL_NEW(&arena, test, list.room);
    *out = (tl_absorber){.medium = *medium};
    const double lowest = 0.05 / spec->duration, highest = 10 / spec->time_step;
    double complex before = 0;
    for (size_t k = 0, travelled = 0; list.tests && k < FREQUENCIES; k++) {
        const double complex s = 0.5 / spec->duration +
                                 lowest * pow(highest / lowest, (double)k / (FREQUENCIES - 1)) * I;
        if (lanes > 1) {
            const size_t travelling = add_modes(&list, s);
            add_cut_offs(&list, before, k > 0 ? travelled : travelling, s, travelling);
            travelled = travelling;
            before = s;
            continue;
        }
        const tl_mode mode = tl_section_mode(medium, s);
        out->resistance = k == 0 ? cabs(mode.impedance) : out->resistance;
        list.tests[list.count++] =
            (test){s, mode.gamma,
                   cabs((out->resistance - mode.impedance) / (out->resistance + mode.impedance))};
    }
    const bool ready = list.tests != NULL;
    if (ready)
        add_layers(&list, spec->reflection, out);
    tl_arena_release(&arena);
    return ready;
}
