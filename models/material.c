#include "models/material.h"

#include "models/constants.h"

static double complex wideband_term(double complex s, double from)
{
    return clog((2 * M_PI * TL_WIDEBAND_TO + s) / (2 * M_PI * from + s));
}

double complex tl_material_permittivity(const tl_material *material, double complex s)
{
    double complex eps = material->eps_inf + material->conductivity / (s * TL_VACUUM_PERMITTIVITY);
    for (size_t k = 0; k < material->relaxation_count; k++) {
        const tl_relaxation *term = &material->relaxations[k];
        const double complex x = s * term->tau;
        eps += term->delta / (1 + (term->alpha == 0 ? x : cpow(x, 1 - term->alpha)));
    }
    return material->wideband == 0
               ? eps
               : eps + material->wideband * wideband_term(s, material->wideband_from);
}

tl_material tl_material_wideband(double eps, double loss_tangent, double frequency, double from)
{
    const double complex term = wideband_term(2 * M_PI * frequency * I, from);
    const double wideband = eps * loss_tangent / -cimag(term);
    return (tl_material){
        .eps_inf = eps - wideband * creal(term), .wideband = wideband, .wideband_from = from};
}

/* Kaatze's fits of 1989. */
tl_material tl_material_water(double temperature, tl_relaxation *relaxation)
{
    const double celsius = temperature - 273.15, from_27 = temperature - 300.65;
    const double eps_inf = 5.77 - 2.74e-2 * celsius;
    *relaxation = (tl_relaxation){.delta = pow(10, 1.94404 - 1.991e-3 * celsius) - eps_inf,
                                  .tau = 3.745e-15 * (1 + 7e-5 * from_27 * from_27) *
                                         exp(2295.7 / temperature)};
    return (tl_material){.eps_inf = eps_inf, .relaxation_count = 1, .relaxations = relaxation};
}

bool tl_material_mix(const tl_material *first, const tl_material *second, double share,
                     tl_arena *arena, tl_material *out)
{
    const size_t count = first->relaxation_count + second->relaxation_count;
    *out = (tl_material){.wideband_from = TL_WIDEBAND_TO,
                         .relaxations = TL_NEW(arena, tl_relaxation, count)};
    for (size_t part = 0; out->relaxations && part < 2; part++) {
        const tl_material *material = part == 0 ? first : second;
        const double weight = part == 0 ? 1 - share : share;
        out->eps_inf += weight * material->eps_inf;
        out->conductivity += weight * material->conductivity;
        out->wideband += weight * material->wideband;
        if (material->wideband > 0) /* of two different corners, the lower serves */
            out->wideband_from = fmin(out->wideband_from, material->wideband_from);
        for (size_t k = 0; k < material->relaxation_count; k++) {
            out->relaxations[out->relaxation_count] = material->relaxations[k];
            out->relaxations[out->relaxation_count++].delta *= weight;
        }
    }
    return out->relaxations != NULL;
}

bool tl_material_is_debye(const tl_material *material)
{
    for (size_t k = 0; k < material->relaxation_count; k++)
        if (material->relaxations[k].alpha > 0)
            return false;
    return material->wideband == 0;
}

bool tl_material_ladder(const tl_material *material, double vacuum_capacitance, tl_arena *arena,
                        tl_ladder *out)
{
    *out = (tl_ladder){.loss = vacuum_capacitance * material->conductivity / TL_VACUUM_PERMITTIVITY,
                       .storage = vacuum_capacitance * material->eps_inf,
                       .pole_count = material->relaxation_count,
                       .poles = TL_NEW(arena, tl_pole, material->relaxation_count)};
    for (size_t k = 0; out->poles && k < out->pole_count; k++)
        out->poles[k] = (tl_pole){vacuum_capacitance * material->relaxations[k].delta,
                                  material->relaxations[k].tau};
    return out->poles != NULL;
}
