/* A dielectric with Debye relaxations and conduction:
 *
 *   eps(s) = eps_inf + sum_k delta_k / (1 + s tau_k) + conductivity / (s eps_0)
 */
#ifndef TL_MODELS_MATERIAL_H
#define TL_MODELS_MATERIAL_H

#include "models/ladder.h"

typedef struct {
    double eps_inf;      /**< at least 1 */
    double conductivity; /**< [S/m], not negative */
    size_t pole_count;
    tl_pole *poles; /**< each weight is a delta_k, and positive */
} tl_material;

/** The relative permittivity at s [1/s]. */
double complex tl_material_permittivity(const tl_material *material, double complex s);

/** The admittance s C eps(s) of a capacitor whose capacitance in vacuum is C [F or F/m].
 *  Returns false when out of memory. */
bool tl_material_ladder(const tl_material *material, double vacuum_capacitance, tl_arena *arena,
                        tl_ladder *out);

#endif
