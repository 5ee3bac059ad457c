/* A causal dielectric: Debye and Cole-Cole relaxations, Djordjevic and Sarkar's wideband term with
 * its upper corner at 1 THz, and conduction.
 *
 *   eps(s) = eps_inf + sum_k delta_k / (1 + (s tau_k)^(1 - alpha_k))
 *            + wideband ln((omega_2 + s) / (omega_1 + s)) + conductivity / (s eps_0)
 */
#ifndef TL_MODELS_MATERIAL_H
#define TL_MODELS_MATERIAL_H

#include "models/ladder.h"

#define TL_WIDEBAND_FROM 1e3 /* [Hz], the usual lower corner */
#define TL_WIDEBAND_TO 1e12  /* [Hz] */

typedef struct {
    double delta; /**< not negative */
    double tau;   /**< [s], positive */
    double alpha; /**< from 0, for Debye, to below 1 */
} tl_relaxation;

typedef struct {
    double eps_inf;       /**< positive */
    double conductivity;  /**< [S/m], not negative */
    double wideband;      /**< not negative */
    double wideband_from; /**< [Hz], its lower corner */
    size_t relaxation_count;
    tl_relaxation *relaxations;
} tl_material;

/** The relative permittivity at s [1/s]. */
double complex tl_material_permittivity(const tl_material *material, double complex s);

/** The wideband material with the permittivity eps (1 - j loss_tangent) at a frequency [Hz], and a
 * lower corner [Hz]. Too much loss leaves its eps_inf below 1, or even negative. */
tl_material tl_material_wideband(double eps, double loss_tangent, double frequency, double from);

/** Pure water at a temperature [K]. Its relaxation is stored in *relaxation. */
tl_material tl_material_water(double temperature, tl_relaxation *relaxation);

/** The material whose permittivity is 1 - share of the first's and share of the second's. Returns
 *  false when out of memory. */
bool tl_material_mix(const tl_material *first, const tl_material *second, double share,
                     tl_arena *arena, tl_material *out);

/** Whether a finite ladder gives it exactly. */
bool tl_material_is_debye(const tl_material *material);

/** For a Debye material, the admittance s C eps(s) of a capacitor whose capacitance in vacuum is
 *  C [F or F/m]. Returns false when out of memory. */
bool tl_material_ladder(const tl_material *material, double vacuum_capacitance, tl_arena *arena,
                        tl_ladder *out);

#endif
