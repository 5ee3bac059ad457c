#include "models/section.h"

#include "models/constants.h"
#include "models/coupling.h"

#include <string.h>

tl_section tl_section_ideal(double z0, double velocity_factor)
{
    const double velocity = velocity_factor * TL_LIGHT_SPEED;
    return (tl_section){.ladders = {.series = {.storage = z0 / velocity},
                                    .shunt = {.storage = 1 / (z0 * velocity)}}};
}

bool tl_section_filled(const tl_layer *layers, size_t count, tl_arena *arena, tl_section *out)
{
    *out = (tl_section){0};
    for (size_t k = 0; k < count; k++) /* in vacuum, L C = 1 / c^2 */
        out->ladders.series.storage +=
            1 / (layers[k].capacitance * TL_LIGHT_SPEED * TL_LIGHT_SPEED);
    if (count == 1 && tl_material_is_debye(&layers->dielectric))
        return tl_material_ladder(&layers->dielectric, layers->capacitance, arena,
                                  &out->ladders.shunt);
    tl_layer *copy = TL_NEW(arena, tl_layer, count);
    if (!copy)
        return false;
    out->layers = memcpy(copy, layers, count * sizeof *copy);
    out->layer_count = count;
    return true;
}

double complex tl_section_at(const tl_section *section, tl_side side, double complex s)
{
    const double complex ladder = tl_ladder_at(&TL_SIDE(section->ladders, side), s);
    if (tl_section_is_ladder(section, side))
        return ladder;
    if (side == TL_SERIES)
        return ladder + tl_metal_impedance(&section->metal, s);
    double complex elastance = 0;
    for (size_t k = 0; k < section->layer_count; k++) {
        const tl_layer *layer = &section->layers[k];
        elastance += 1 / (layer->capacitance * tl_material_permittivity(&layer->dielectric, s));
    }
    return ladder + s / elastance;
}

tl_mode tl_section_mode(const tl_section *section, double complex s)
{
    /* Z and Y both lie in the right half-plane, so the principal root is the decaying wave. Without
     * any decay, Z Y lies on the root's cut, and the wave is the one that travels forward. */
    const double complex series = tl_section_at(section, TL_SERIES, s);
    double complex gamma = csqrt(series * tl_section_at(section, TL_SHUNT, s));
    if (cimag(gamma) * cimag(s) < 0)
        gamma = conj(gamma);
    return (tl_mode){gamma, series / gamma};
}

tl_ladder tl_section_limits(const tl_section *section, tl_side side)
{
    const tl_ladder *ladder = &TL_SIDE(section->ladders, side);
    tl_ladder limits = {.loss = ladder->loss, .storage = ladder->storage};
    if (side == TL_SERIES) {
        limits.loss += tl_metal_dc_resistance(&section->metal);
    } else if (section->layer_count > 0) {
        double resistance = 0, elastance = 0;
        for (size_t k = 0; k < section->layer_count; k++) {
            const tl_layer *layer = &section->layers[k];
            const double conductivity = layer->dielectric.conductivity;
            resistance += conductivity > 0
                              ? TL_VACUUM_PERMITTIVITY / (layer->capacitance * conductivity)
                              : INFINITY;
            elastance += 1 / (layer->capacitance * layer->dielectric.eps_inf);
        }
        limits.loss += 1 / resistance;
        limits.storage += 1 / elastance;
    }
    return limits;
}

bool tl_section_is_ladder(const tl_section *section, tl_side side)
{
    return side == TL_SERIES ? section->metal.kind == TL_METAL_PERFECT : section->layer_count == 0;
}

double tl_section_front_slowness(const tl_section *section)
{
    if (section->coupling)
        return section->coupling->front_slowness;
    return sqrt(tl_section_limits(section, TL_SERIES).storage *
                tl_section_limits(section, TL_SHUNT).storage);
}
