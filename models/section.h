/* The cross-section of a line, as its series impedance and shunt admittance per metre:
 *
 *   Z(s) = series ladder + metal(s)         Y(s) = shunt ladder + s / sum_layers 1 / (C eps(s))
 *
 * Every model comes down to this form, so the solvers know no models. What a ladder gives exactly
 * is kept in the ladders, and the FDTD fits the rest.
 *
 * A section of several lanes has a coupling. The form above then describes a typical mode, which
 * serves for estimates and for the fit, and enters the matrices as coupling.h says. */
#ifndef TL_MODELS_SECTION_H
#define TL_MODELS_SECTION_H

#include "models/material.h"
#include "models/metal.h"

typedef struct {
    double capacitance; /**< [F/m] in vacuum */
    tl_material dielectric;
} tl_layer;

typedef struct {
    tl_ladders ladders; /**< per metre */
    tl_metal metal;
    size_t layer_count;
    const tl_layer *layers;             /**< in series with each other */
    const struct tl_coupling *coupling; /**< NULL for a single lane */
} tl_section;

/** A wave on a section, at one complex frequency. */
typedef struct {
    double complex gamma;     /**< sqrt(Z Y) [1/m] */
    double complex impedance; /**< sqrt(Z / Y) [ohm] */
} tl_mode;

/** A lossless line of impedance z0 [ohm], with a velocity as a fraction of light's. */
tl_section tl_section_ideal(double z0, double velocity_factor);

/** Perfect conductors with layers of dielectric between them, each bounded by equipotentials. The
 *  layers are copied, but not their relaxations. Returns false when out of memory. */
bool tl_section_filled(const tl_layer *layers, size_t count, tl_arena *arena, tl_section *out);

/** Z(s) [ohm/m] or Y(s) [S/m], for Re s >= 0 and s other than 0. */
double complex tl_section_at(const tl_section *section, tl_side side, double complex s);

/** The exact mode at such an s [1/s]. */
tl_mode tl_section_mode(const tl_section *section, double complex s);

/** A ladder without poles that has a side's limits: its loss at DC, and its storage at infinite
 *  frequency. */
tl_ladder tl_section_limits(const tl_section *section, tl_side side);

/** Whether a side is all in its ladder. */
bool tl_section_is_ladder(const tl_section *section, tl_side side);

/** The inverse of the wavefront's velocity [s/m]. Nothing travels faster. */
double tl_section_front_slowness(const tl_section *section);

#endif
