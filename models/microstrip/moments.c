/* The charge on the strips, in panels that crowd toward the edges, from the potential at each
 * panel's middle. Lengths are over the height, and y counts up from the substrate's face. Above a
 * grounded slab a unit line charge has, with K = (eps - 1) / (eps + 1), the potential
 *
 *   -(ln r - K ln r_0 - (1 - K^2) sum_(n >= 1) (-K)^(n - 1) ln r_n) / (2 pi eps_0)
 *
 * where r_n is the distance from its mirror image in the face, lowered by 2 n.
 */
#include "models/microstrip/microstrip.h"

#include "models/constants.h"
#include "models/special/gsl_quiet.h"

#include <gsl/gsl_linalg.h>

enum { FACE_PANELS = 32, SIDE_PANELS = 6, MOST_IMAGES = 28, AVERAGED_IMAGES = 14 };

typedef struct {
    double x, y, length; /* of its middle */
    bool upright;
} panel;

/* The mean of ln(distance) from a panel to a point that lies along and across from its middle. */
static double mean_logarithm(double length, double along, double across)
{
    const double square = along * along + across * across;
    if (square > 25 * length * length)
        return log(square) / 2 +
               length * length / 24 * (across * across - along * along) / (square * square);
    double sum = -length;
    for (int end = -1; end <= 1; end += 2) {
        const double x = length / 2 + end * along;
        if (x != 0)
            sum += x * log(x * x + across * across) / 2 + fabs(across) * atan2(x, fabs(across));
    }
    return sum / length;
}

typedef struct {
    size_t count;
    double weights[MOST_IMAGES];
} images;

/* The series alternates, so the mean of its last partial sums, by binomial weights, is far nearer
 * its limit than they are. */
static images images_for(double eps)
{
    const double k = (eps - 1) / (eps + 1);
    images out = {2, {-k, -(1 - k * k)}};
    for (; out.count < MOST_IMAGES && fabs(k * out.weights[out.count - 1]) > 1e-10; out.count++)
        out.weights[out.count] = -k * out.weights[out.count - 1];
    double binomial = ldexp(1, -AVERAGED_IMAGES), kept = 1;
    for (size_t n = 0; n < AVERAGED_IMAGES; n++) {
        kept -= binomial;
        binomial *= (double)(AVERAGED_IMAGES - n) / (double)(n + 1);
        out.weights[MOST_IMAGES - AVERAGED_IMAGES + n] *= kept;
    }
    return out;
}

static double potential(const panel *from, const panel *at, double shift, const images *mirror)
{
    const double x = at->x + shift - from->x;
    double sum = 0;
    for (size_t n = 0; n <= mirror->count; n++) {
        const double y = n == 0 ? at->y - from->y : at->y + from->y + 2 * (double)(n - 1);
        sum -= (n == 0 ? 1 : mirror->weights[n - 1]) *
               mean_logarithm(from->length, from->upright ? y : x, from->upright ? x : y);
    }
    return sum;
}

static size_t add_panels(panel *out, size_t count, double x, double y, double length, bool upright)
{
    for (size_t k = 0; k < count; k++) {
        const double from = length * pow(sin(M_PI / 2 * (double)k / (double)count), 2);
        const double to = length * pow(sin(M_PI / 2 * (double)(k + 1) / (double)count), 2);
        out[k] = (panel){x + (upright ? 0 : (from + to) / 2), y + (upright ? (from + to) / 2 : 0),
                         to - from, upright};
    }
    return count;
}

/* The panels of the first strip. */
static size_t mesh(const tl_strips *strips, panel *out)
{
    const double u = strips->width / strips->height, t = strips->thickness / strips->height;
    if (t == 0)
        return add_panels(out, 2 * FACE_PANELS, 0, 0, u, false);
    size_t count = add_panels(out, FACE_PANELS, 0, 0, u, false);
    count += add_panels(out + count, FACE_PANELS, 0, t, u, false);
    count += add_panels(out + count, SIDE_PANELS, 0, 0, t, true);
    return count + add_panels(out + count, SIDE_PANELS, u, 0, t, true);
}

/* The block for two strips depends only on how many pitches lie between them. */
static void fill(const tl_strips *strips, const panel *panels, size_t each, double *matrix)
{
    const images mirror = images_for(strips->eps);
    const size_t count = strips->count, size = count * each;
    const double pitch = (strips->width + strips->gap) / strips->height;
    for (size_t row = 0; row < size; row++) {
        for (size_t column = 0; column < size; column++) {
            const size_t at = row / each, from = column / each;
            matrix[row * size + column] =
                at > 0 && from > 0 ? matrix[(row - each) * size + column - each]
                                   : potential(&panels[column % each], &panels[row % each],
                                               pitch * ((double)at - (double)from), &mirror);
        }
    }
}

bool tl_moments_capacitance(const tl_strips *strips, double *out)
{
    panel panels[2 * (FACE_PANELS + SIDE_PANELS)];
    const size_t count = strips->count, each = mesh(strips, panels), size = count * each;
    tl_arena arena = {0};
    double *values = TL_NEW(&arena, double, (size + 1) * size);
    gsl_permutation order = {size, TL_NEW(&arena, size_t, size)};
    if (!values || !order.data) {
        tl_arena_release(&arena);
        return false;
    }
    tl_quiet_gsl();
    fill(strips, panels, each, values);
    gsl_matrix_view matrix = gsl_matrix_view_array(values, size, size);
    gsl_vector_view charges = gsl_vector_view_array(values + size * size, size);
    int sign;
    bool solved = gsl_linalg_LU_decomp(&matrix.matrix, &order, &sign) == GSL_SUCCESS;

    for (size_t k = 0; k < count * count; k++)
        out[k] = 0;
    for (size_t driven = 0; solved && driven < count; driven++) {
        for (size_t k = 0; k < size; k++)
            charges.vector.data[k] = k / each == driven ? 2 * M_PI * TL_VACUUM_PERMITTIVITY : 0;
        solved = gsl_linalg_LU_svx(&matrix.matrix, &order, &charges.vector) == GSL_SUCCESS;
        for (size_t k = 0; k < size; k++) { /* the mesh leaves it a hair from symmetric */
            out[driven * count + k / each] += charges.vector.data[k] / 2;
            out[k / each * count + driven] += charges.vector.data[k] / 2;
        }
    }
    tl_arena_release(&arena);
    return solved;
}
