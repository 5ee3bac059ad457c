/* A junction that has forks or nonlinear parts, solved as one with the first junction of each of
 * its branches, and with theirs in turn. */
#ifndef TL_SOLVER_FDTD_MARCH_HUB_H
#define TL_SOLVER_FDTD_MARCH_HUB_H

#include "solver/fdtd/march/operating_point.h"
#include "solver/fdtd/march/stretch.h"

/** A cell of a junction, and the port on its source side. */
typedef struct {
    tl_stretch *stretch;
    size_t cell;
} tl_hub_cell;

typedef struct {
    tl_stretch *stretch; /**< the branch's first */
    tl_hub_cell fork;
} tl_hub_branch;

typedef struct {
    tl_hub_cell at;
    tl_place place;
} tl_hub_part;

typedef struct tl_hub {
    tl_stretch *root;
    size_t branch_count;
    tl_hub_branch *branches; /**< each after its parent */
    tl_hub_part *parts;      /**< one for each of the point's */
    tl_operating_point point;
    bool has_failed;
    size_t failed_step, failed_part;
} tl_hub;

/** Where a stretch's junction has a fork or nonlinear parts, make it a hub's root; hub->root is
 *  otherwise NULL. starts has each line's first stretch. The junctions are built, and at rest.
 *  Returns false when out of memory. */
bool tl_hub_init(tl_hub *hub, tl_stretch *stretch, tl_stretch *const *starts, tl_arena *arena);

/** The gain [S] of a branch's first junction, conductors by conductors, while it is at rest. */
void tl_hub_find_admittance(tl_stretch *start, double *out);

/** If the nonlinear parts have no solution, that is noted, and they are left out from then on. */
void tl_hub_advance(tl_hub *hub, size_t step);

#endif
