#include "models/coupling.h"

#include "models/constants.h"

#include <string.h>

tl_section tl_section_with_air_lines(const tl_section *section, size_t air_lines)
{
    tl_section out = *section;
    if (tl_section_lanes(section) > (air_lines + 1) * tl_section_conductors(section))
        out.coupling = section->coupling->simpler[air_lines];
    return out;
}

void tl_section_matrix(const tl_section *section, tl_side side, double complex s,
                       double complex *out)
{
    const size_t lanes = section->coupling->lanes;
    const tl_side_matrices *parts = &TL_SIDE(*section->coupling, side);
    memset(out, 0, lanes * lanes * sizeof *out);
    tl_matrix_add(out, lanes, parts->loss, 1);
    tl_matrix_add(out, lanes, parts->storage, s);
    tl_matrix_add(out, lanes, parts->inverse, 1 / s);
    if (parts->share)
        tl_matrix_add(out, lanes, parts->share, tl_section_at(section, side, s));
}

void tl_section_modes(const tl_section *section, double complex s, tl_modes *modes)
{
    double complex series[TL_MOST_ENTRIES], shunt[TL_MOST_ENTRIES];
    tl_section_matrix(section, TL_SERIES, s, series);
    tl_section_matrix(section, TL_SHUNT, s, shunt);
    tl_modes_find(modes, series, shunt);
}

double tl_coupling_slowness(const tl_coupling *coupling, double inductance, double capacitance)
{
    double complex storages[TL_SIDES][TL_MOST_ENTRIES] = {0};
    for (tl_side side = TL_SERIES; side < TL_SIDES; side++) {
        const tl_side_matrices *parts = &TL_SIDE(*coupling, side);
        tl_matrix_add(storages[side], coupling->lanes, parts->storage, 1);
        tl_matrix_add(storages[side], coupling->lanes, parts->share,
                      side == TL_SERIES ? inductance : capacitance);
    }
    tl_modes_room room;
    tl_modes modes = tl_modes_in(&room, coupling->lanes);
    tl_modes_find(&modes, storages[TL_SERIES], storages[TL_SHUNT]);
    return sqrt(creal(modes.squares[0]));
}

bool tl_coupling_ladders(const tl_coupling *coupling, const tl_ladders *typical, tl_arena *arena,
                         tl_matrix_ladders *out)
{
    for (tl_side side = TL_SERIES; side < TL_SIDES; side++) {
        const tl_side_matrices *parts = &TL_SIDE(*coupling, side);
        const tl_group groups[] = {{parts->loss, {.loss = 1}},
                                   {parts->storage, {.storage = 1}},
                                   {parts->inverse, {.inverse = 1}},
                                   {parts->share, TL_SIDE(*typical, side)}};
        tl_matrix_ladder *ladder = &TL_SIDE(*out, side);
        *ladder = (tl_matrix_ladder){0, TL_NEW(arena, tl_group, TL_COUNT(groups))};
        if (!ladder->groups)
            return false;
        for (size_t g = 0; g < TL_COUNT(groups); g++)
            if (groups[g].matrix &&
                tl_peak(groups[g].matrix, coupling->lanes * coupling->lanes, 1) > 0)
                ladder->groups[ladder->count++] = groups[g];
    }
    return true;
}

void tl_coupling_finish(tl_coupling *coupling, const tl_section *typical)
{
    const tl_side_matrices *series = &coupling->series;
    for (size_t k = 0; series->share && k < coupling->lanes * coupling->lanes; k++) {
        series->loss[k] -= typical->ladders.series.loss * series->share[k];
        series->storage[k] -= typical->ladders.series.storage * series->share[k];
    }
    coupling->front_slowness =
        tl_coupling_slowness(coupling, tl_section_limits(typical, TL_SERIES).storage,
                             tl_section_limits(typical, TL_SHUNT).storage);
}

static double mean_diagonal(const double *matrix, size_t size)
{
    double sum = 0;
    for (size_t k = 0; matrix && k < size; k++)
        sum += matrix[k * size + k];
    return sum / (double)size;
}

bool tl_section_of_matrices(const tl_rlgc *rlgc, tl_arena *arena, tl_section *out)
{
    const size_t size = rlgc->size, entries = size * size;
    tl_coupling *coupling = TL_NEW(arena, tl_coupling, 1);
    double *values = TL_NEW(arena, double, 5 * entries);
    if (!coupling || !values)
        return false;
    const double *const given[] = {rlgc->r, rlgc->l, rlgc->g, rlgc->c, rlgc->r_skin};
    for (size_t k = 0; k < TL_COUNT(given); k++)
        if (given[k])
            memcpy(values + k * entries, given[k], entries * sizeof *values);
    *coupling = (tl_coupling){.conductors = size,
                              .lanes = size,
                              .series = {values, values + entries, NULL, NULL},
                              .shunt = {values + 2 * entries, values + 3 * entries, NULL, NULL}};

    /* The typical mode is as slow as the slowest. */
    tl_modes_room room;
    tl_modes modes = tl_modes_in(&room, size);
    tl_modes_find_real(&modes, rlgc->l, rlgc->c);
    const double l = mean_diagonal(rlgc->l, size), skin = mean_diagonal(rlgc->r_skin, size);
    *out = (tl_section){.ladders = {.series = {.loss = mean_diagonal(rlgc->r, size), .storage = l},
                                    .shunt = {.loss = mean_diagonal(rlgc->g, size),
                                              .storage = creal(modes.squares[size - 1]) / l}},
                        .coupling = coupling};
    if (skin > 0) {
        out->metal = (tl_metal){.kind = TL_METAL_SKIN, .skin.strength = skin};
        coupling->series.share = values + 4 * entries;
        for (size_t k = 0; k < entries; k++)
            coupling->series.share[k] /= skin;
    }
    tl_coupling_finish(coupling, out);
    return true;
}
