/* Microstrip, single or coupled: from a geometry to static figures, and from those to a causal
 * circuit that has Getsinger's dispersion. docs/microstrip.md explains it. */
#ifndef TL_MODELS_MICROSTRIP_MICROSTRIP_H
#define TL_MODELS_MICROSTRIP_MICROSTRIP_H

#include "models/coupling.h"

/** Equal strips at equal gaps, on a substrate that is open above and to the sides. */
typedef struct {
    size_t count;
    double width, height, thickness, gap; /**< [m]; the thickness may be 0 */
    double eps;                           /**< the substrate's reference permittivity, above 1 */
} tl_strips;

enum { TL_MOST_STRIP_ENTRIES = TL_MOST_STRIPS * TL_MOST_STRIPS };

/** The matrices are count by count. */
typedef struct {
    size_t count;
    double eps;                           /**< the reference permittivity */
    double in_air[TL_MOST_STRIP_ENTRIES]; /**< the capacitance [F/m] without the substrate */
    double loaded[TL_MOST_STRIP_ENTRIES]; /**< and with it */
    /** Wheeler's dL/dn [H/m^2]: how the inductance grows as every metal surface recedes. */
    double recession[TL_MOST_STRIP_ENTRIES];

    /** Getsinger's 2 pi fp / sqrt(G) [1/s], of the modes in which neighbours are alike, opposed,
     *  and unrelated. */
    double even_rate, odd_rate, single_rate;
} tl_statics;

/** One of the strips alone, by Hammerstad and Jensen. */
tl_statics tl_statics_of_one(const tl_strips *strips);

/** From its impedance [ohm] and effective permittivity. The rates are left at 0. */
tl_statics tl_statics_of_figures(double z0, double eps_eff, double eps);

/** The impedance [ohm] of a single strip. */
double tl_statics_impedance(const tl_statics *statics);

/** Getsinger's fp [Hz] and G, for an impedance [ohm] and a height [m]. */
double tl_getsinger_fp(double z0, double height);
double tl_getsinger_g(double z0);

/** A pair, by Garg and Bahl. Returns false when out of memory. */
bool tl_statics_by_garg_bahl(const tl_strips *strips, tl_statics *out);

/** Two or more strips, by the method of moments. Returns false when out of memory. */
bool tl_statics_by_moments(const tl_strips *strips, tl_statics *out);

/** The capacitance matrix [F/m] by that method alone; eps may be 1. False when out of memory. */
bool tl_moments_capacitance(const tl_strips *strips, double *out);

typedef struct {
    tl_material substrate;
    bool disperses;
    double conductivity; /**< [S/m]; 0 for a perfect metal */
    double area;         /**< [m^2] of each strip's cross-section, unless it is perfect */
} tl_microstrip;

/** Returns false when out of memory. */
bool tl_section_of_microstrip(const tl_statics *statics, const tl_microstrip *strip,
                              tl_arena *arena, tl_section *out);

/** The air lines that give one mode its dispersion, in order of rising stiffness. */
typedef struct {
    double shares[TL_AIR_LINES];      /**< W_k, which add up to the mode's share in air */
    double stiffnesses[TL_AIR_LINES]; /**< kappa_k / W_k */
} tl_air_lines;

/** count of them, for a share in air between 0 and 1. */
tl_air_lines tl_air_lines_for(double air_share, size_t count);

#endif
