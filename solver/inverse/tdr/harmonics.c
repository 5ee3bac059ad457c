/* A sweep brought to the multiples of one frequency, down to DC. */
#include "solver/inverse/tdr/steps.h"

#include "models/constants.h"
#include "solver/lagrange.h"

#include <string.h>

enum { STENCIL = 12, MOST_ORDER = 60 };

/* The widest step sets the longest delay that the whole sweep can tell. */
static double widest_step(const tl_sparams *network)
{
    const double *f = network->frequency;
    const size_t last = network->count - 1;
    double widest = 0;
    for (size_t k = 0; k < last; k++)
        widest = fmax(widest, f[k + 1] - f[k]);
    const double mean = (f[last] - f[0]) / (double)last;
    return widest < 1.02 * mean ? mean : widest;
}

/* [s], from the phase between neighbours. The widest steps have the most say. */
static double mean_delay(const tl_sparams *network, size_t port, double step)
{
    double complex sum = 0;
    for (size_t k = 0; k + 1 < network->count; k++)
        if (network->frequency[k + 1] - network->frequency[k] > 0.8 * step)
            sum += tl_sparams_at(network, k, port, port) *
                   conj(tl_sparams_at(network, k + 1, port, port));
    const double turns = carg(sum) / (2 * M_PI);
    return (turns < -0.1 ? turns + 1 : turns) / step;
}

/* Without the mean delay, the phase turns slowly enough for a polynomial. A stencil with as many
 * points on either side does not magnify noise, as long as they are spaced alike. */
static double complex interpolate(const tl_sparams *network, size_t port, size_t below,
                                  double frequency, double delay)
{
    const double *f = network->frequency, gap = f[below + 1] - f[below];
    size_t half = 1;
    while (half < STENCIL / 2 && half <= below && below + half + 1 < network->count &&
           fmin(f[below - half + 1] - f[below - half], f[below + half + 1] - f[below + half]) >
               0.5 * gap)
        half++;
    const size_t first = below + 1 - half;
    double weights[STENCIL];
    tl_lagrange_weights_among(f + first, 2 * half, frequency, weights);
    double complex sum = 0;
    for (size_t k = 0; k < 2 * half; k++)
        sum += weights[k] * tl_sparams_at(network, first + k, port, port) *
               cexp(2 * M_PI * (f[first + k] - frequency) * delay * I);
    return sum;
}

/* Each echo is an exponential in frequency, so each value follows from some above it:
 *
 *   S[n] = sum_j a_j S[n + j stride]
 *
 * The a_j are fitted to the lower part of the sweep, by least squares (Prony's method). A stride
 * lets few terms span a wide gap in few leaps. */
static void predict(tl_harmonics *h, size_t most_order, double damping)
{
    const size_t known = h->count - h->missing;
    const size_t stride =
        tl_max_size(1, tl_min_size(h->missing / 6, known / (2 * (size_t)MOST_ORDER)));
    const size_t order =
        tl_min_size(most_order, known / stride * most_order / (2 * (size_t)MOST_ORDER + 40) + 1);
    const size_t rows = tl_min_size(known - order * stride, 4 * order * stride), width = order + 1;
    double complex system[MOST_ORDER * (MOST_ORDER + 1)] = {0};
    for (const double complex *s = h->values + h->missing; s < h->values + h->missing + rows; s++)
        for (size_t i = 0; i < order; i++)
            for (size_t j = 0; j < width; j++)
                system[i * width + j] += conj(s[(i + 1) * stride]) * s[(j + 1) % width * stride];
    const double added = damping * creal(system[0]) + 1e-100;
    for (size_t i = 0; i < order; i++)
        system[i * width + i] += added;
    tl_eliminate(system, order, width, order);
    for (size_t n = h->missing; n-- > 0;) {
        h->values[n] = 0;
        for (size_t j = 0; j < order; j++)
            h->values[n] += system[j * width + order] * h->values[n + (j + 1) * stride];
    }
}

static double largest(const double complex *values, size_t count)
{
    double size = 0;
    for (size_t k = 0; k < count; k++)
        size = !(cabs(values[k]) <= size) ? cabs(values[k]) : size;
    return size;
}

/* Noise can give the recursion a root that grows. It is damped until the prediction stays near the
 * size of the data. */
static void predict_calmly(tl_harmonics *h, size_t most_order)
{
    const size_t near = tl_min_size(h->count - h->missing, 4 * h->missing + MOST_ORDER);
    const double size = largest(h->values + h->missing, near);
    const double allowed = fmin(fmax(size, 1) * 1.02, (h->missing > 3 ? 1.5 : 10) * size);
    for (int power = -10; power <= 4; power++) {
        predict(h, most_order, pow(10, power));
        if (largest(h->values, h->missing) <= allowed)
            return;
    }
}

/* Two predictions of different order differ by about their error. DC is left out, since it is found
 * another way. Returns false when out of memory. */
static bool predict_missing(tl_harmonics *h, tl_arena *arena)
{
    double complex *other = TL_NEW(arena, double complex, h->missing);
    if (!other)
        return false;
    predict_calmly(h, 2 * MOST_ORDER / 3);
    memcpy(other, h->values, h->missing * sizeof *other);
    predict_calmly(h, MOST_ORDER);
    for (size_t n = 1; n < h->missing; n++)
        h->doubt = hypot(h->doubt, cabs(h->values[n] - other[n]) / sqrt((double)h->missing));
    return true;
}

bool tl_harmonics_of(const tl_sparams *network, size_t port, tl_arena *arena, tl_harmonics *out)
{
    const double *f = network->frequency, step = widest_step(network);
    const size_t count = (size_t)(f[network->count - 1] / step + 1e-3) + 1;
    *out = (tl_harmonics){count, step, TL_NEW(arena, double complex, count),
                          (size_t)ceil(f[0] / step - 1e-3), 0};
    if (!out->values)
        return false;
    const double delay = mean_delay(network, port, step);
    for (size_t n = out->missing, below = 0; n < count; n++) {
        while (below + 2 < network->count && f[below + 1] <= (double)n * step)
            below++;
        out->values[n] = interpolate(network, port, below, (double)n * step, delay);
    }
    return out->missing == 0 || count < out->missing + 6 || predict_missing(out, arena);
}
