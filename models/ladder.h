/* An impedance or an admittance as a sum of first-order terms:
 *
 *   W(s) = loss + s storage + inverse / s + sum_k s weight_k / (1 + s tau_k)
 *
 * As an impedance, the terms are R [ohm], L [H], 1/C [1/F] and L_k [H], in series.
 * As an admittance, they are G [S], C [F], 1/L [1/H] and C_k [F], in parallel.
 */
#ifndef TL_MODELS_LADDER_H
#define TL_MODELS_LADDER_H

#include "models/arena.h"

#include <complex.h>
#include <stdbool.h>

typedef struct {
    double weight;
    double tau; /**< [s], positive */
} tl_pole;

typedef struct {
    double loss, storage, inverse;
    size_t pole_count;
    tl_pole *poles; /**< in the arena of whatever holds the ladder */
} tl_ladder;

/** The series impedance and the shunt admittance of a metre, a cell or a lumped part. */
typedef struct {
    tl_ladder series, shunt;
} tl_ladders;

typedef enum { TL_SERIES, TL_SHUNT, TL_SIDES } tl_side;

/** One of a tl_ladders, as an lvalue. */
#define TL_SIDE(ladders, side) (*((side) == TL_SERIES ? &(ladders).series : &(ladders).shunt))

/** W(s), for s [1/s] other than 0. */
double complex tl_ladder_at(const tl_ladder *ladder, double complex s);

bool tl_ladder_is_zero(const tl_ladder *ladder);

/** factor W(s), with its own copy of the poles. Returns false when out of memory. */
bool tl_ladder_scale(const tl_ladder *ladder, double factor, tl_arena *arena, tl_ladder *out);

/** The same for both ladders. */
bool tl_ladders_scale(const tl_ladders *ladders, double factor, tl_arena *arena, tl_ladders *out);

#endif
