/* A cross-section of several lanes. Each of Z and Y is a symmetric matrix
 *
 *   W(s) = loss + s storage + inverse / s + w(s) share
 *
 * where w(s) is that side of the section's typical mode, and holds all that a fit must follow.
 *
 * The conductors' lanes come first, and only they have a share. A microstrip adds hidden lanes, one
 * for each conductor and air line, and only they have an inverse. A hidden lane's voltage is its
 * air line's less the conductor's, and a conductor's current is the total of all its lines. So the
 * lines are tied together by shorting the hidden lanes, and the power is V I summed over lanes.
 */
#ifndef TL_MODELS_COUPLING_H
#define TL_MODELS_COUPLING_H

#include "models/matrix.h"
#include "models/section.h"

enum {
    TL_AIR_LINES = 4,
    TL_MOST_CONDUCTORS = 32,
    TL_MOST_STRIPS = TL_MOST_LANES / (TL_AIR_LINES + 1)
};

/** Per metre; NULL stands for zeros. */
typedef struct {
    double *loss, *storage, *inverse, *share;
} tl_side_matrices;

typedef struct tl_coupling {
    size_t conductors, lanes; /**< lane k belongs to conductor k % conductors */
    tl_side_matrices series, shunt;
    double front_slowness; /**< [s/m] of the fastest mode */
    /** [1/s]: the fundamental modes' shapes lead and lag as exp(-rate |t|), or fall faster. */
    double launch_rate;
    /** The same microstrip with each smaller number of air lines; NULL for a single lane. */
    const struct tl_coupling *simpler[TL_AIR_LINES];
} tl_coupling;

static inline size_t tl_section_lanes(const tl_section *section)
{
    return section->coupling ? section->coupling->lanes : 1;
}

static inline size_t tl_section_conductors(const tl_section *section)
{
    return section->coupling ? section->coupling->conductors : 1;
}

/** A copy with at most that many air lines. */
tl_section tl_section_with_air_lines(const tl_section *section, size_t air_lines);

/** Z(s) or Y(s) of a section with a coupling. */
void tl_section_matrix(const tl_section *section, tl_side side, double complex s,
                       double complex *out);

/** Its modes at s [1/s]; the fundamental ones come first, for Re s below the launch rate. */
void tl_section_modes(const tl_section *section, double complex s, tl_modes *modes);

/** The slowness [s/m] of the fastest mode at infinite frequency, where the typical mode has these
 *  storages. */
double tl_coupling_slowness(const tl_coupling *coupling, double inductance, double capacitance);

/** A metre as matrix ladders, given its typical mode's. Returns false when out of memory. */
bool tl_coupling_ladders(const tl_coupling *coupling, const tl_ladders *typical, tl_arena *arena,
                         tl_matrix_ladders *out);

/** Matrices per metre, of size by size. Only l and c must be given. */
typedef struct {
    size_t size;
    const double *r, *l, *g, *c, *r_skin;
} tl_rlgc;

/** A section with those matrices, for a size above 1. Returns false when out of memory. */
bool tl_section_of_matrices(const tl_rlgc *rlgc, tl_arena *arena, tl_section *out);

/** Complete a coupling that has its matrices, but counts in them the R and L of its typical mode's
 *  share: take those out. Its series loss and storage must be there. */
void tl_coupling_finish(tl_coupling *coupling, const tl_section *typical);

#endif
