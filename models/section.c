#include "models/section.h"

#include "models/constants.h"

tl_section tl_section_ideal(double z0, double velocity_factor)
{
    const double velocity = velocity_factor * TL_LIGHT_SPEED;
    return (tl_section){.kind = TL_SECTION_RLGC,
                        .rlgc = {.l = z0 / velocity, .c = 1 / (z0 * velocity)}};
}

tl_mode tl_section_mode(const tl_section *section, double complex s)
{
    double complex series = 0, shunt = 0;
    switch (section->kind) {
    case TL_SECTION_RLGC:
        series = section->rlgc.r + s * section->rlgc.l;
        shunt = section->rlgc.g + s * section->rlgc.c;
        break;
    case TL_SECTION_TEM: /* Z = s z_air / c and Y = s eps(s) / (z_air c) */
        series = s * (section->tem.z_air / TL_LIGHT_SPEED);
        shunt = s * tl_material_permittivity(&section->tem.dielectric, s) /
                (section->tem.z_air * TL_LIGHT_SPEED);
        break;
    }
    /* Z and Y both lie in the right half-plane, so the principal root is the decaying wave. */
    const double complex gamma = csqrt(series * shunt);
    return (tl_mode){gamma, series / gamma};
}

double tl_section_front_slowness(const tl_section *section)
{
    if (section->kind == TL_SECTION_TEM)
        return sqrt(section->tem.dielectric.eps_inf) / TL_LIGHT_SPEED;
    return sqrt(section->rlgc.l * section->rlgc.c);
}

bool tl_section_ladders(const tl_section *section, tl_arena *arena, tl_ladders *out)
{
    if (section->kind == TL_SECTION_TEM) {
        out->series = (tl_ladder){.storage = section->tem.z_air / TL_LIGHT_SPEED};
        return tl_material_ladder(&section->tem.dielectric,
                                  1 / (section->tem.z_air * TL_LIGHT_SPEED), arena, &out->shunt);
    }
    *out = (tl_ladders){.series = {.loss = section->rlgc.r, .storage = section->rlgc.l},
                        .shunt = {.loss = section->rlgc.g, .storage = section->rlgc.c}};
    return true;
}
