/* What a line's conductors add to its series impedance, beyond the inductance that perfect ones
 * would have. The metal is not magnetic. */
#ifndef TL_MODELS_METAL_H
#define TL_MODELS_METAL_H

#include <complex.h>

typedef enum { TL_METAL_PERFECT, TL_METAL_SKIN, TL_METAL_COAX, TL_METAL_TWO_WIRE } tl_metal_kind;

typedef struct {
    tl_metal_kind kind;
    double conductivity; /**< [S/m], of a coax or of two wires */
    union {
        /** strength (sqrt(s + corner) - sqrt(corner)) / sqrt(pi): well above the corner, a
         *  resistance of strength sqrt(f) and as large a reactance. */
        struct {
            double strength; /**< [ohm / (m sqrt Hz)] */
            double corner;   /**< [1/s]; may be 0 */
        } skin;
        struct {
            double core, inside, outside; /**< radii [m]; INFINITY outside a thick shield */
        } coax;
        struct {
            double radius, spacing; /**< [m], the latter between centres */
        } pair;
    };
} tl_metal;

/** [ohm/m] at s [1/s], for Re s >= 0 and s other than 0. */
double complex tl_metal_impedance(const tl_metal *metal, double complex s);

/** [ohm/m] */
double tl_metal_dc_resistance(const tl_metal *metal);

#endif
