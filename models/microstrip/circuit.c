/* The modes that make both capacitance matrices diagonal are each a single microstrip. Take one
 * with a capacitance of 1 in air, so an inductance L = 1 / c^2, and a share w of its field in air.
 * Its substrate line has the share W_0 = 1 - w, and air line k the share W_k:
 *
 *   line k has the inductance L / W_k, and the capacitance W_k, times eps(s) for the substrate line
 *   between the substrate line and line k lies the admittance a_k W_k (eps_ref - 1) omega_g^2 / s
 *
 * The metal's impedance acts on each strip's total current.
 */
#include "models/microstrip/microstrip.h"

#include "models/constants.h"

typedef struct {
    const tl_statics *statics;
    tl_modes modes;
    double air_shares[TL_MOST_STRIPS], rates[TL_MOST_STRIPS];
    double skin[TL_MOST_STRIP_ENTRIES]; /* over the typical mode's */
    double dc_resistance;               /* [ohm/m] */
    tl_section typical;
    double typical_filling; /* [F/m] for each unit of the substrate's permittivity */
    double typical_air;     /* [F/m] beside that */
} design;

static void find_modes(design *d)
{
    const tl_statics *statics = d->statics;
    double elastance[TL_MOST_STRIP_ENTRIES];
    tl_invert(statics->in_air, statics->count, elastance);
    tl_modes_find_real(&d->modes, elastance, statics->loaded);
    for (size_t m = 0; m < statics->count; m++) {
        const double alike = tl_modes_likeness(&d->modes, statics->count, m);
        const double rate = alike > 0 ? statics->even_rate : statics->odd_rate;
        d->air_shares[m] =
            tl_clamp((statics->eps - creal(d->modes.squares[m])) / (statics->eps - 1), 1e-9, 0.999);
        d->rates[m] = pow(statics->single_rate, 1 - fabs(alike)) * pow(rate, fabs(alike));
    }
}

/* Add one mode's value to the block that joins two of the circuit's lines. */
static void add(const design *d, tl_side side, size_t mode, size_t row, size_t column, double value,
                size_t lanes, double *matrix)
{
    const size_t n = d->statics->count;
    const double complex *vectors = side == TL_SERIES ? d->modes.voltages : d->modes.currents;
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++)
            matrix[(row * n + i) * lanes + column * n + j] +=
                value * creal(vectors[i * n + mode]) * creal(vectors[j * n + mode]);
}

/* In the lanes of coupling.h, the substrate line carries the first lane's current less all others,
 * and air line k has the first lane's voltage plus its own. */
static void add_mode(const design *d, size_t mode, size_t air_lines, tl_coupling *out)
{
    const size_t lanes = out->lanes;
    const double w = d->air_shares[mode], inductance = 1 / (TL_LIGHT_SPEED * TL_LIGHT_SPEED);
    const double substrate_inductance = air_lines > 0 ? inductance / (1 - w) : inductance;
    add(d, TL_SHUNT, mode, 0, 0, w - (1 - w) * d->typical_air / d->typical_filling, lanes,
        out->shunt.storage);
    add(d, TL_SHUNT, mode, 0, 0, (1 - w) / d->typical_filling, lanes, out->shunt.share);
    for (size_t row = 0; row <= air_lines; row++)
        for (size_t column = 0; column <= air_lines; column++)
            add(d, TL_SERIES, mode, row, column,
                (row == 0) == (column == 0) ? substrate_inductance : -substrate_inductance, lanes,
                out->series.storage);
    if (air_lines == 0)
        return;

    const tl_air_lines lines = tl_air_lines_for(w, air_lines);
    for (size_t k = 1; k <= air_lines; k++) {
        const double share = lines.shares[k - 1];
        add(d, TL_SERIES, mode, k, k, inductance / share, lanes, out->series.storage);
        add(d, TL_SHUNT, mode, k, k, share, lanes, out->shunt.storage);
        add(d, TL_SHUNT, mode, 0, k, share, lanes, out->shunt.storage);
        add(d, TL_SHUNT, mode, k, 0, share, lanes, out->shunt.storage);
        add(d, TL_SHUNT, mode, k, k,
            lines.stiffnesses[k - 1] * share * (d->statics->eps - 1) * pow(d->rates[mode], 2),
            lanes, out->shunt.inverse);
    }
    /* The continuum's fundamental mode first meets another at x^2 = -(1 - sqrt(w)). */
    out->launch_rate = fmin(out->launch_rate, 0.9 * d->rates[mode] * sqrt(1 - sqrt(w)));
}

static tl_coupling *build(const design *d, size_t air_lines, tl_arena *arena)
{
    const size_t n = d->statics->count, lanes = n * (air_lines + 1), entries = lanes * lanes;
    tl_coupling *out = TL_NEW(arena, tl_coupling, 1);
    double *v = TL_NEW(arena, double, 7 * entries);
    if (!out || !v)
        return NULL;
    *out =
        (tl_coupling){.conductors = n,
                      .lanes = lanes,
                      .series = {v, v + entries, NULL, v + 2 * entries},
                      .shunt = {v + 3 * entries, v + 4 * entries, v + 5 * entries, v + 6 * entries},
                      .launch_rate = INFINITY};
    for (size_t mode = 0; mode < n; mode++)
        add_mode(d, mode, air_lines, out);
    for (size_t k = 0; k < n * n; k++) {
        out->series.loss[k / n * lanes + k % n] = k / n == k % n ? d->dc_resistance : 0;
        out->series.share[k / n * lanes + k % n] = d->skin[k];
    }
    tl_coupling_finish(out, &d->typical);
    return out;
}

/* Wheeler's rule gives the resistance sqrt(pi f / (mu_0 sigma)) dL/dn. The corner joins that to
 * the DC resistance R as sqrt(R^2 + strength^2 s / pi). */
static void add_metal(design *d, const tl_microstrip *strip)
{
    const size_t n = d->statics->count;
    const double recession = d->statics->recession[0];
    for (size_t k = 0; k < n * n; k++)
        d->skin[k] = d->statics->recession[k] / recession;
    const double strength = recession * sqrt(M_PI / (TL_VACUUM_PERMEABILITY * strip->conductivity));
    d->dc_resistance = 1 / (strip->conductivity * strip->area);
    d->typical.ladders.series.loss = d->dc_resistance;
    d->typical.metal = (tl_metal){.kind = TL_METAL_SKIN,
                                  .skin = {strength, M_PI * pow(d->dc_resistance / strength, 2)}};
}

bool tl_section_of_microstrip(const tl_statics *statics, const tl_microstrip *strip,
                              tl_arena *arena, tl_section *out)
{
    tl_modes_room room;
    design d = {.statics = statics, .modes = tl_modes_in(&room, statics->count)};
    find_modes(&d);
    const double capacitance = statics->in_air[0], w = d.air_shares[statics->count - 1];
    d.typical_filling = capacitance * (1 - w);
    if (!tl_section_filled(&(tl_layer){d.typical_filling, strip->substrate}, 1, arena, &d.typical))
        return false;
    d.typical.ladders.series.storage = 1 / (capacitance * TL_LIGHT_SPEED * TL_LIGHT_SPEED);
    d.typical.ladders.shunt.storage += d.typical_air = capacitance * w;
    if (strip->conductivity > 0)
        add_metal(&d, strip);

    const tl_coupling *couplings[TL_AIR_LINES + 1] = {0};
    const size_t air_lines = strip->disperses ? TL_AIR_LINES : 0;
    *out = d.typical;
    for (size_t k = statics->count == 1; k <= air_lines; k++) {
        tl_coupling *coupling = build(&d, k, arena);
        if (!coupling)
            return false;
        for (size_t fewer = 0; fewer < k; fewer++)
            coupling->simpler[fewer] = couplings[fewer];
        out->coupling = couplings[k] = coupling;
    }
    return true;
}
