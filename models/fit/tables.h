/* Turning measured tables into passive, causal models. */
#ifndef TL_MODELS_FIT_TABLES_H
#define TL_MODELS_FIT_TABLES_H

#include "models/section.h"

/** The largest relative difference between a table and its model. */
typedef struct {
    double size;
    double frequency; /**< [Hz] at which it is found */
} tl_misfit;

static inline void tl_misfit_enter(tl_misfit *misfit, double size, double frequency)
{
    if (!(size <= misfit->size))
        *misfit = (tl_misfit){size, frequency};
}

typedef struct {
    double frequency;   /**< [Hz], positive */
    double complex eps; /**< other than 0; a loss is a negative imaginary part */
} tl_permittivity_row;

/** The Debye material that follows rows of rising frequency best. Returns false when out of memory.
 */
bool tl_fit_permittivity(const tl_permittivity_row *rows, size_t count, tl_arena *arena,
                         tl_material *out, tl_misfit *misfit);

typedef struct {
    double frequency;   /**< [Hz], positive */
    double attenuation; /**< [Np/m], positive */
} tl_attenuation_row;

typedef struct {
    double z0; /**< [ohm] */
    double velocity_factor;
    double dc_resistance; /**< [ohm/m] of the loop; NaN to fit it */
    size_t count;
    const tl_attenuation_row *rows; /**< in order of rising frequency */
} tl_datasheet;

/** The line that follows a cable's datasheet best. Returns false when out of memory. */
bool tl_fit_cable(const tl_datasheet *sheet, tl_arena *arena, tl_section *out, tl_misfit *misfit);

#endif
