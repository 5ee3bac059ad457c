/* Polynomial interpolation on evenly spaced values. */
#ifndef TL_SOLVER_LAGRANGE_H
#define TL_SOLVER_LAGRANGE_H

#include <stddef.h>

/** Values used for each interpolation in time, half on either side. */
enum { TL_TIME_STENCIL = 8 };

/** The weights at x of count values that lie at 0, 1, ... count - 1. */
void tl_lagrange_weights(size_t count, double x, double *weights);

/** The same for nodes that lie anywhere. */
void tl_lagrange_weights_among(const double *nodes, size_t count, double x, double *weights);

#endif
