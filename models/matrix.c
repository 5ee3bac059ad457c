#include "models/matrix.h"

#include "models/constants.h"

#include <string.h>

static double size_of(double complex value)
{
    return fabs(creal(value)) + fabs(cimag(value));
}

static void swap(double complex *a, double complex *b, size_t count, size_t stride)
{
    for (size_t k = 0; a != b && k < count * stride; k += stride) {
        const double complex kept = a[k];
        a[k] = b[k];
        b[k] = kept;
    }
}

void tl_eliminate(double complex *matrix, size_t rows, size_t columns, size_t pivots)
{
    for (size_t p = 0; p < pivots; p++) {
        size_t best = p;
        for (size_t r = p + 1; r < rows; r++)
            if (size_of(matrix[r * columns + p]) > size_of(matrix[best * columns + p]))
                best = r;
        double complex *pivot = matrix + p * columns;
        swap(pivot, matrix + best * columns, columns, 1);
        const double complex inverse = 1 / pivot[p];
        for (size_t c = p; c < columns; c++)
            pivot[c] *= inverse;
        for (double complex *row = matrix; row < matrix + rows * columns; row += columns) {
            const double complex factor = row[p];
            if (row != pivot && factor != 0)
                for (size_t c = p; c < columns; c++)
                    row[c] -= factor * pivot[c];
        }
    }
}

void tl_invert(const double *matrix, size_t size, double *out)
{
    double complex both[2 * TL_MOST_ENTRIES];
    for (size_t r = 0; r < size; r++)
        for (size_t c = 0; c < 2 * size; c++)
            both[r * 2 * size + c] = c < size ? matrix[r * size + c] : c - size == r;
    tl_eliminate(both, size, 2 * size, size);
    for (size_t r = 0; r < size; r++)
        for (size_t c = 0; c < size; c++)
            out[r * size + c] = creal(both[(2 * r + 1) * size + c]);
}

bool tl_modes_init(tl_modes *modes, size_t lanes, tl_arena *arena)
{
    double complex *values = TL_NEW(arena, double complex, lanes + 2 * lanes * lanes);
    if (values)
        *modes = (tl_modes){lanes, values, values + lanes, values + lanes + lanes * lanes};
    return values != NULL;
}

/* The upper triangle Q with Q Q^T = series. Being upper, it keeps the last lanes' entries of Y out
 * of the first lanes' entries of Q^T Y Q: at low frequency the hidden lanes' are far the larger. */
static void factorise(const double complex *series, size_t n, double complex *q)
{
    memset(q, 0, n * n * sizeof *q);
    for (size_t c = n; c-- > 0;) {
        for (size_t r = c + 1; r-- > 0;) {
            double complex rest = series[r * n + c];
            for (size_t k = c + 1; k < n; k++)
                rest -= q[r * n + k] * q[c * n + k];
            q[r * n + c] = r == c ? csqrt(rest) : rest / q[c * n + c];
        }
    }
}

static void rotate(double complex *a, double complex *b, size_t count, size_t stride,
                   double complex cosine, double complex sine)
{
    for (size_t k = 0; k < count * stride; k += stride) {
        const double complex first = a[k], second = b[k];
        a[k] = cosine * first - sine * second;
        b[k] = sine * first + cosine * second;
    }
}

/* Jacobi's method, with complex rotations that keep the matrix symmetric. It holds small
 * eigenvalues to their own precision, and does not mind equal ones. */
static bool diagonalise(double complex *b, size_t n, double complex *vectors)
{
    for (int sweep = 0; sweep < 100; sweep++) {
        bool settled = true;
        for (size_t p = 0; p < n; p++) {
            for (size_t q = p + 1; q < n; q++) {
                const double complex off = b[p * n + q], first = b[p * n + p], last = b[q * n + q];
                if (!(size_of(off) > 3e-16 * sqrt(size_of(first)) * sqrt(size_of(last))))
                    continue;
                settled = false;
                const double complex ratio = 2 * off / (last - first);
                const double complex half_gap = (last - first) / (2 * off);
                double complex tangent = ratio / (1 + csqrt(1 + ratio * ratio));
                if (size_of(half_gap) < 1) {
                    const double complex root = csqrt(1 + half_gap * half_gap);
                    tangent = 1 / (half_gap + (creal(half_gap * conj(root)) < 0 ? -root : root));
                }
                /* Near j the rotation is huge. Half of it still brings the matrix closer. */
                const bool is_whole = sweep > 30 || size_of(1 + tangent * tangent) > 0.2;
                tangent *= is_whole ? 1 : 0.7;
                const double complex cosine = 1 / csqrt(1 + tangent * tangent);
                rotate(b + p, b + q, n, n, cosine, tangent * cosine);
                rotate(b + p * n, b + q * n, n, 1, cosine, tangent * cosine);
                rotate(vectors + p, vectors + q, n, n, cosine, tangent * cosine);
                if (is_whole) {
                    b[p * n + p] = first - tangent * off;
                    b[q * n + q] = last + tangent * off;
                    b[p * n + q] = b[q * n + p] = 0;
                }
            }
        }
        if (settled)
            return true;
    }
    return false;
}

/* With Z = Q Q^T and Q^T Y Q = P diag(squares) P^T, the voltages are Q P and the currents Q^-T P.
 */
void tl_modes_find(tl_modes *modes, const double complex *series, const double complex *shunt)
{
    const size_t n = modes->lanes;
    double complex q[TL_MOST_ENTRIES], b[TL_MOST_ENTRIES];
    double complex *product = modes->voltages, *p = modes->currents;
    factorise(series, n, q);
    for (size_t k = 0; k < n * n; k++) {
        product[k] = 0;
        for (size_t j = 0; j <= k % n; j++)
            product[k] += shunt[k / n * n + j] * q[j * n + k % n];
    }
    for (size_t k = 0; k < n * n; k++) {
        b[k] = 0;
        for (size_t j = 0; j <= k / n; j++)
            b[k] += q[j * n + k / n] * product[j * n + k % n];
        p[k] = k / n == k % n;
    }
    const bool found = diagonalise(b, n, p);
    for (size_t m = 0; m < n; m++)
        modes->squares[m] = found ? b[m * n + m] : NAN;
    for (size_t m = 0; m < n; m++) {
        size_t least = m;
        for (size_t k = m + 1; k < n; k++)
            least = creal(modes->squares[k]) < creal(modes->squares[least]) ? k : least;
        swap(modes->squares + m, modes->squares + least, 1, 1);
        swap(p + m, p + least, n, n);
    }

    for (size_t r = 0; r < n; r++) {
        for (size_t m = 0; m < n; m++) {
            modes->voltages[r * n + m] = 0;
            for (size_t j = r; j < n; j++)
                modes->voltages[r * n + m] += q[r * n + j] * p[j * n + m];
        }
    }
    for (size_t r = 0; r < n; r++) {
        const double complex inverse = 1 / q[r * n + r];
        for (size_t m = 0; m < n; m++) {
            for (size_t j = 0; j < r; j++)
                p[r * n + m] -= q[j * n + r] * p[j * n + m];
            p[r * n + m] *= inverse;
        }
    }
}

void tl_modes_find_real(tl_modes *modes, const double *series, const double *shunt)
{
    const size_t n = modes->lanes;
    double complex z[TL_MOST_ENTRIES] = {0}, y[TL_MOST_ENTRIES] = {0};
    for (size_t k = 0; k < n * n; k++) {
        z[k] = series ? series[k] : k / n == k % n;
        y[k] = shunt[k];
    }
    tl_modes_find(modes, z, y);
}

void tl_modes_combine(size_t lanes, const double complex *vectors, const double complex *weights,
                      double complex *out)
{
    for (size_t r = 0; r < lanes; r++) {
        for (size_t c = 0; c <= r; c++) {
            double complex sum = 0;
            for (size_t m = 0; m < lanes; m++)
                sum += vectors[r * lanes + m] * weights[m] * vectors[c * lanes + m];
            out[r * lanes + c] = out[c * lanes + r] = sum;
        }
    }
}

double tl_modes_likeness(const tl_modes *modes, size_t count, size_t mode)
{
    double product = 0, square = 0;
    for (size_t k = 0; k + 1 < count; k++) {
        const double complex a = modes->voltages[k * modes->lanes + mode];
        const double complex b = modes->voltages[(k + 1) * modes->lanes + mode];
        product += 2 * creal(a * conj(b));
        square += creal(a * conj(a) + b * conj(b));
    }
    return square > 0 ? product / square : 0;
}

void tl_modes_launch(const tl_modes *modes, size_t count, const double *voltages,
                     double complex *out)
{
    const size_t n = modes->lanes;
    double complex system[TL_MOST_ENTRIES + TL_MOST_LANES];
    for (size_t r = 0; r < count; r++)
        for (size_t m = 0; m <= count; m++)
            system[r * (count + 1) + m] = m < count ? modes->voltages[r * n + m] : voltages[r];
    tl_eliminate(system, count, count + 1, count);
    for (size_t r = 0; r < n; r++) {
        out[r] = r < count ? voltages[r] : 0;
        for (size_t m = 0; r >= count && m < count; m++)
            out[r] += modes->voltages[r * n + m] * system[m * (count + 1) + count];
    }
}
