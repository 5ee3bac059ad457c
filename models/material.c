#include "models/material.h"

#include "models/constants.h"

double complex tl_material_permittivity(const tl_material *material, double complex s)
{
    double complex eps = material->eps_inf + material->conductivity / (s * TL_VACUUM_PERMITTIVITY);
    for (size_t k = 0; k < material->pole_count; k++)
        eps += material->poles[k].weight / (1 + s * material->poles[k].tau);
    return eps;
}

bool tl_material_ladder(const tl_material *material, double vacuum_capacitance, tl_arena *arena,
                        tl_ladder *out)
{
    const tl_ladder relative = {.loss = material->conductivity / TL_VACUUM_PERMITTIVITY,
                                .storage = material->eps_inf,
                                .pole_count = material->pole_count,
                                .poles = material->poles};
    return tl_ladder_scale(&relative, vacuum_capacitance, arena, out);
}
