/* The linear algebra of coupled lines: small complex matrices, stored row by row. GSL has no
 * eigenvectors for complex matrices that are not Hermitian. */
#ifndef TL_MODELS_MATRIX_H
#define TL_MODELS_MATRIX_H

#include "models/arena.h"

#include <complex.h>
#include <stdbool.h>

/** A lane is one voltage with its current: a conductor's, or one that a model hides inside. */
enum { TL_MOST_LANES = 40, TL_MOST_ENTRIES = TL_MOST_LANES * TL_MOST_LANES };

/** Gauss-Jordan elimination with row exchanges, until the first pivots columns are those of the
 *  identity. */
void tl_eliminate(double complex *matrix, size_t rows, size_t columns, size_t pivots);

/** The inverse of a real matrix; out may be the matrix itself. */
void tl_invert(const double *matrix, size_t size, double *out);

/** The waves on a line with symmetric Z and Y. With V = voltages v and I = currents i, mode m obeys
 *  dv/dz = -i and di/dz = -squares[m] v. Either matrix's transpose is the other's inverse. */
typedef struct {
    size_t lanes;
    double complex *squares;             /**< gamma^2, in order of rising real part */
    double complex *voltages, *currents; /**< [lane][mode] */
} tl_modes;

/** Room for any modes, for use on the stack. */
typedef struct {
    double complex squares[TL_MOST_LANES], voltages[TL_MOST_ENTRIES], currents[TL_MOST_ENTRIES];
} tl_modes_room;

static inline tl_modes tl_modes_in(tl_modes_room *room, size_t lanes)
{
    return (tl_modes){lanes, room->squares, room->voltages, room->currents};
}

/** Returns false when out of memory. */
bool tl_modes_init(tl_modes *modes, size_t lanes, tl_arena *arena);

/** series must have a definite real or imaginary part. The squares are NaN if the search fails. */
void tl_modes_find(tl_modes *modes, const double complex *series, const double complex *shunt);

/** The same for real matrices; series may be NULL, for the identity. */
void tl_modes_find_real(tl_modes *modes, const double *series, const double *shunt);

/** out = vectors diag(weights) vectors^T, for one of the modes' two matrices. */
void tl_modes_combine(size_t lanes, const double complex *vectors, const double complex *weights,
                      double complex *out);

/** From 1 for a mode in which the neighbours among the first count lanes are alike, to -1 for one
 * in which they are opposed. */
double tl_modes_likeness(const tl_modes *modes, size_t count, size_t mode);

/** Each lane's voltage in the sum of the first count modes that gives the first count lanes these.
 */
void tl_modes_launch(const tl_modes *modes, size_t count, const double *voltages,
                     double complex *out);

#endif
