/* Small linear least-squares problems, with or without the bound x >= 0 that GSL does not offer. */
#ifndef TL_MODELS_FIT_LEAST_SQUARES_H
#define TL_MODELS_FIT_LEAST_SQUARES_H

#include <stdbool.h>
#include <stddef.h>

enum { TL_MOST_COLUMNS = 64 };

/** |A x - b|^2 + sum_j (damping_j |A_j| x_j)^2, in a form whose size is that of x alone. */
typedef struct {
    size_t columns;
    double triangle[TL_MOST_COLUMNS + 1][TL_MOST_COLUMNS + 1]; /**< [column][row]; b comes last */
    double damping[TL_MOST_COLUMNS];
    bool excluded[TL_MOST_COLUMNS]; /**< x_j is held at 0 */
} tl_least_squares;

/** values holds the columns of A and then b, each of rows values, and is overwritten. No column is
 *  excluded, and the damping is just enough to settle columns that depend on others. */
void tl_least_squares_init(tl_least_squares *problem, double *values, size_t rows, size_t columns);

/** Both fill in x, and return the square root of the minimum. */
double tl_least_squares_solve(const tl_least_squares *problem, double *x);
double tl_least_squares_solve_nonnegative(const tl_least_squares *problem, double *x);

#endif
