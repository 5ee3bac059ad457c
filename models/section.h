/* The cross-section of a segment. The solvers know it only through the functions here: the FFT
 * propagator takes its exact Z(s) and Y(s), and the FDTD its ladders. */
#ifndef TL_MODELS_SECTION_H
#define TL_MODELS_SECTION_H

#include "models/material.h"

typedef enum { TL_SECTION_RLGC, TL_SECTION_TEM } tl_section_kind;

typedef struct {
    tl_section_kind kind;
    union {
        struct {
            double r, l, g, c; /**< [ohm/m], [H/m], [S/m], [F/m]; l and c positive */
        } rlgc;
        struct {
            double z_air; /**< [ohm], the impedance with the dielectric taken out */
            tl_material dielectric;
        } tem;
    };
} tl_section;

/** A wave on a section, at one complex frequency. */
typedef struct {
    double complex gamma;     /**< sqrt(Z Y) [1/m] */
    double complex impedance; /**< sqrt(Z / Y) [ohm] */
} tl_mode;

/** A lossless line of impedance z0 [ohm], with a velocity as a fraction of light's. */
tl_section tl_section_ideal(double z0, double velocity_factor);

/** The exact mode at s [1/s], which lies in the right half-plane. */
tl_mode tl_section_mode(const tl_section *section, double complex s);

/** The inverse of the wavefront's velocity [s/m]. Nothing travels faster. */
double tl_section_front_slowness(const tl_section *section);

/** Z(s) and Y(s) per metre as passive ladders. Returns false when out of memory. */
bool tl_section_ladders(const tl_section *section, tl_arena *arena, tl_ladders *out);

#endif
