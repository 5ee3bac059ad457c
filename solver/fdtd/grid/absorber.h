/* A passive network that stands in for a line that goes on for ever. */
#ifndef TL_SOLVER_FDTD_GRID_ABSORBER_H
#define TL_SOLVER_FDTD_GRID_ABSORBER_H

#include "models/ladder.h"

enum { TL_ABSORBER_MOST_CELLS = 68 };

typedef struct {
    tl_ladders medium;  /**< per metre */
    double cell_length; /**< [m] of the explicit grid to be matched; 0 for implicit cells */
    double time_step;   /**< [s] */
    double duration;    /**< [s] for which the match must hold */
    double reflection;  /**< the most that may come back, as a fraction */
} tl_absorber_spec;

/** Implicit cells, from the line outward; a short follows the last. */
typedef struct {
    size_t count;
    tl_ladders cells[TL_ABSORBER_MOST_CELLS];
} tl_absorber;

/** Returns false when out of memory. */
bool tl_absorber_design(const tl_absorber_spec *spec, tl_arena *arena, tl_absorber *out);

#endif
