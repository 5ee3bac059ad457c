/* A network of implicit cells that stands in for a line that goes on for ever. */
#ifndef TL_SOLVER_FDTD_GRID_ABSORBER_H
#define TL_SOLVER_FDTD_GRID_ABSORBER_H

#include "models/coupling.h"

enum { TL_ABSORBER_MOST_LAYERS = 64, TL_ABSORBER_MOST_CELLS = TL_ABSORBER_MOST_LAYERS + 4 };

typedef struct {
    double time_step;  /**< [s] */
    double duration;   /**< [s] for which the match must hold */
    double reflection; /**< the most that may come back, as a fraction */
} tl_absorber_spec;

/** Each layer is a cell of the medium, whose length is its size, or size / s if it is stretched. */
typedef struct {
    tl_section medium; /**< all ladders */
    size_t count;
    double sizes[TL_ABSORBER_MOST_LAYERS]; /**< [m] or [m/s] */
    bool stretched[TL_ABSORBER_MOST_LAYERS];
    double resistance; /**< [ohm] between the last layer and a short; 0 with several lanes */
} tl_absorber;

/** Returns false when out of memory. */
bool tl_absorber_design(const tl_absorber_spec *spec, const tl_section *medium, tl_absorber *out);

/** What comes back at s [1/s], of a wave with gamma [1/m], if the last layer reflects all. */
double complex tl_absorber_round_trip(const tl_absorber *absorber, double complex s,
                                      double complex gamma);

/** A layer's ladder, from one of the medium's. Returns false when out of memory. */
bool tl_absorber_ladder(const tl_absorber *absorber, size_t layer, const tl_ladder *medium,
                        tl_arena *arena, tl_ladder *out);

enum { TL_TRANSITION_CELLS = 3 };

/** The cells that go between explicit ones of one lane and of a length [m], and the layers. Returns
 *  false when out of memory. */
bool tl_absorber_transition(const tl_ladders *medium, double cell_length, double time_step,
                            tl_arena *arena, tl_ladders *out);

#endif
