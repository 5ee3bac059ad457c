/* Where a case's probes, items and branches lie, as plain numbers in one block. */
#ifndef TL_MODELS_GEOMETRY_H
#define TL_MODELS_GEOMETRY_H

#include "models/case.h"

/** Distances [m] count along each one's own line. */
typedef struct {
    size_t probes, items, lines; /**< the slices of a taper count as one item */
    double *probe_z, *gate_from, *gate_to, *probe_conductor;
    double *item_z;           /**< line after line */
    double *fork_z, *lengths; /**< of each line */
} tl_geometry;

/** How many numbers it takes. */
size_t tl_geometry_size(const tl_case *sim);

/** Lay it out in such a block. */
tl_geometry tl_geometry_in(const tl_case *sim, double *block);

void tl_geometry_fill(const tl_case *sim, double *block);

#endif
