#include "models/fit/least_squares.h"

#include <math.h>
#include <string.h>

enum { ROOM = TL_MOST_COLUMNS + 1 };

static double dot(const double *a, const double *b, size_t count)
{
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t k = 0; k < count; k++)
        sum += a[k] * b[k];
    return sum;
}

/* The R of a QR factorisation, by modified Gram-Schmidt. With b among the columns, that is as
 * stable as Householder's method. */
static void triangulate(double *values, size_t rows, size_t columns, double (*triangle)[ROOM])
{
    for (size_t j = 0; j < columns; j++) {
        const double *pivot = values + j * rows;
        const double square = dot(pivot, pivot, rows);
        triangle[j][j] = sqrt(square);
        for (size_t later = j + 1; later < columns; later++) {
            double *column = values + later * rows;
            const double share = square > 0 ? dot(pivot, column, rows) / square : 0;
            for (size_t k = 0; k < rows; k++)
                column[k] -= share * pivot[k];
            triangle[later][j] = share * triangle[j][j];
        }
    }
}

void tl_least_squares_init(tl_least_squares *problem, double *values, size_t rows, size_t columns)
{
    problem->columns = columns;
    triangulate(values, rows, columns + 1, problem->triangle);
    for (size_t j = 0; j < columns; j++) {
        problem->damping[j] = 1e-12;
        problem->excluded[j] = false;
    }
}

static double solve_without(const tl_least_squares *problem, const bool *held, double *x)
{
    size_t used[ROOM], count = 0;
    for (size_t j = 0; j < problem->columns; j++) {
        x[j] = 0;
        if (!held[j])
            used[count++] = j;
    }
    used[count] = problem->columns;

    double values[2 * ROOM * ROOM], triangle[ROOM][ROOM];
    const size_t height = problem->columns + 1, rows = height + count;
    memset(values, 0, rows * (count + 1) * sizeof *values);
    for (size_t j = 0; j <= count; j++) {
        double *column = values + j * rows;
        memcpy(column, problem->triangle[used[j]], (used[j] + 1) * sizeof *column);
        if (j < count)
            column[height + j] = problem->damping[used[j]] * sqrt(dot(column, column, height));
    }
    triangulate(values, rows, count + 1, triangle);
    for (size_t j = count; j-- > 0;) {
        double rest = triangle[count][j];
        for (size_t later = j + 1; later < count; later++)
            rest -= triangle[later][j] * x[used[later]];
        x[used[j]] = triangle[j][j] > 0 ? rest / triangle[j][j] : 0;
    }
    return triangle[count][count];
}

double tl_least_squares_solve(const tl_least_squares *problem, double *x)
{
    return solve_without(problem, problem->excluded, x);
}

/* Go from a feasible x toward the minimum over the free columns. Where one reaches zero on the way,
 * hold it there and aim again. */
static double descend(const tl_least_squares *problem, bool *held, double *x)
{
    for (;;) {
        double aim[TL_MOST_COLUMNS], reach = 1;
        const double residual = solve_without(problem, held, aim);
        size_t blocking = problem->columns;
        for (size_t j = 0; j < problem->columns; j++) {
            if (aim[j] < 0 && x[j] < reach * (x[j] - aim[j])) {
                reach = x[j] / (x[j] - aim[j]);
                blocking = j;
            }
        }
        for (size_t j = 0; j < problem->columns; j++)
            x[j] = j == blocking ? 0 : fmax(0, x[j] + reach * (aim[j] - x[j]));
        if (blocking == problem->columns)
            return residual;
        held[blocking] = true;
    }
}

/* The held column along which the residual falls fastest, or the count of columns if none does. */
static size_t steepest(const tl_least_squares *problem, const bool *held, const double *x)
{
    const size_t count = problem->columns;
    double rest[ROOM], best_slope = 0;
    memcpy(rest, problem->triangle[count], (count + 1) * sizeof *rest);
    for (size_t j = 0; j < count; j++)
        for (size_t k = 0; k <= j; k++)
            rest[k] -= problem->triangle[j][k] * x[j];
    size_t best = count;
    for (size_t j = 0; j < count; j++) {
        const double *column = problem->triangle[j];
        if (!held[j] || problem->excluded[j])
            continue;
        const double slope = dot(column, rest, j + 1) / sqrt(dot(column, column, j + 1));
        if (slope > best_slope) {
            best_slope = slope;
            best = j;
        }
    }
    return best;
}

/* Lawson and Hanson's active-set method, started with every column free. */
double tl_least_squares_solve_nonnegative(const tl_least_squares *problem, double *x)
{
    bool held[TL_MOST_COLUMNS];
    memcpy(held, problem->excluded, problem->columns * sizeof *held);
    memset(x, 0, problem->columns * sizeof *x);
    double residual = descend(problem, held, x);
    for (size_t round = 0; round < 3 * problem->columns; round++) {
        const size_t freed = steepest(problem, held, x);
        if (freed == problem->columns)
            break;
        held[freed] = false;
        const double before = residual;
        residual = descend(problem, held, x);
        if (!(residual < before))
            break;
    }
    return residual;
}
