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
    tl_pole *poles;        /**< in the arena of whatever holds the ladder */
    double inverse_square; /**< of a term in 1 / s^2, which only an absorber of microstrip has */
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

/** factor W(s), with its own copy of the poles. Returns false when out of memory. */
bool tl_ladder_scale(const tl_ladder *ladder, double factor, tl_arena *arena, tl_ladder *out);

/** The same for both ladders. */
bool tl_ladders_scale(const tl_ladders *ladders, double factor, tl_arena *arena, tl_ladders *out);

/** Add factor W(s) to a sum that has room for so many poles. Poles of equal tau become one. Returns
 *  false, and adds nothing, if the room is too small. */
bool tl_ladder_add(tl_ladder *sum, size_t room, const tl_ladder *ladder, double factor);

/** Make one pole of the two whose taus are closest, for as long as there are more than most, or
 * they differ by less than a fraction. The sums of weight and of weight times tau stay. */
void tl_ladder_merge_poles(tl_ladder *ladder, size_t most, double closeness);

/** A term of a matrix W(s): a constant symmetric matrix times a ladder. */
typedef struct {
    const double *matrix;
    tl_ladder ladder;
} tl_group;

typedef struct {
    size_t count;
    tl_group *groups;
} tl_matrix_ladder;

/** What tl_ladders is for one lane. */
typedef struct {
    tl_matrix_ladder series, shunt;
} tl_matrix_ladders;

/** Add a matrix times factor to one of lanes by lanes; NULL adds nothing. */
void tl_matrix_add(double complex *sum, size_t lanes, const double *matrix, double complex factor);

/** The matrix W(s), for s [1/s] other than 0. */
void tl_matrix_ladder_at(const tl_matrix_ladder *ladder, size_t lanes, double complex s,
                         double complex *out);

/** factor W(s), sharing the matrices. Returns false when out of memory. */
bool tl_matrix_ladder_scale(const tl_matrix_ladder *ladder, double factor, tl_arena *arena,
                            tl_matrix_ladder *out);

/** The diagonal matrix with a ladder for each lane. Returns false when out of memory. */
bool tl_matrix_ladder_diagonal(const tl_ladder *ladders, size_t lanes, tl_arena *arena,
                               tl_matrix_ladder *out);

#endif
