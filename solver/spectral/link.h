/* The equations of one element in a chain of several lanes, and their elimination.
 *
 * A link has a near and a far port, and as many equations as those have lanes. All before it has
 * been reduced to one relation for each near lane. Elimination gives the near port in terms of the
 * far one, and leaves such relations for the far port. A chain starts with a link that has no near
 * lanes, and ends with one that has no far lanes. */
#ifndef TL_SOLVER_SPECTRAL_LINK_H
#define TL_SOLVER_SPECTRAL_LINK_H

#include "models/matrix.h"

/** The columns are V and I of the near port, V and I of the far port, and the right-hand sides.
 *  The rows are the near port's relations, and then the link's own equations. */
typedef struct {
    size_t near, far, sides;
    double complex *values;
} tl_link;

static inline size_t tl_link_height(const tl_link *link)
{
    return 2 * link->near + link->far;
}

static inline size_t tl_link_width(const tl_link *link)
{
    return 2 * (link->near + link->far) + link->sides;
}

static inline double complex *tl_link_row(const tl_link *link, size_t row)
{
    return link->values + row * tl_link_width(link);
}

/** A row's first right-hand side. */
static inline double complex *tl_link_side(const tl_link *link, size_t row)
{
    return tl_link_row(link, row) + 2 * (link->near + link->far);
}

/** Returns false when out of memory. */
bool tl_link_init(tl_link *link, size_t near, size_t far, size_t sides, tl_arena *arena);

/* Each of the next four sets a link's equations, with right-hand sides of zero. */

/** An implicit cell, as in grid.h: first its drops of voltage, then of current. NULL is zero. */
void tl_link_cell(tl_link *link, const double complex *series, const double complex *shunt);

/** The lanes that both ports have go through, and the others are shorted. */
void tl_link_tie(tl_link *link);

/** An end of the chain: each lane's current is given if it is open, and otherwise its voltage. open
 *  may be NULL, for none. */
void tl_link_end(tl_link *link, const bool *open);

/** A line on which each mode has an impedance and a transmission. */
void tl_link_line(tl_link *link, const tl_modes *modes, const double complex *impedances,
                  const double complex *transmissions);

/** Take over the relations that the link before left, but not their right-hand sides, and
 *  eliminate. The first 2 near rows then give the near port. before is NULL for the first link. */
void tl_link_eliminate(tl_link *link, const tl_link *before);

#endif
