#include "models/special/bessel.h"

#include <math.h>

static const double euler_gamma = 0.57721566490153286, negligible = 1e-17;

/* From here up, the exp(-2 x) that Hankel's expansion leaves out is below rounding. */
static const double large = 25;

static double size_of(double complex x)
{
    return fabs(creal(x)) + fabs(cimag(x));
}

/* Hankel's sum_k a_k(n) / x^k, with a_k = a_(k-1) (4 n^2 - (2 k - 1)^2) / (8 k). */
static tl_bessel hankel_sums(double complex x, double complex factor)
{
    const double complex inverse = 1 / (8 * x);
    tl_bessel term = {1, 1}, sum = {1, 1};
    for (int k = 1; k < 40 && size_of(term.order1) > negligible; k++) {
        const double odd = (2 * k - 1) * (2 * k - 1);
        term.order0 *= -odd / k * inverse;
        term.order1 *= (4 - odd) / k * inverse;
        sum.order0 += term.order0;
        sum.order1 += term.order1;
    }
    return (tl_bessel){factor * sum.order0, factor * sum.order1};
}

/* With t_k = (x / 2)^(2 k) / k!^2 and the harmonic numbers H_k, unscaled:
 *
 *   I_0 = sum t_k       I_1 = (x / 2) sum t_k / (k + 1)       *harmonic = sum H_k t_k
 */
static tl_bessel power_series(double complex x, double complex *harmonic)
{
    const double complex square = x * x / 4;
    double complex term = 1;
    double harmonic_number = 0;
    tl_bessel sum = {1, 1};
    *harmonic = 0;
    for (int k = 1; size_of(term) > negligible * size_of(sum.order0); k++) {
        const double inverse = 1.0 / k;
        term *= square * (inverse * inverse);
        harmonic_number += inverse;
        sum.order0 += term;
        sum.order1 += term / (k + 1);
        *harmonic += harmonic_number * term;
    }
    return (tl_bessel){sum.order0, x / 2 * sum.order1};
}

tl_bessel tl_bessel_i(double complex x)
{
    if (cabs(x) >= large)
        return hankel_sums(-x, 1 / csqrt(2 * M_PI * x));
    double complex unused;
    const tl_bessel plain = power_series(x, &unused);
    const double complex scale = cexp(-x);
    return (tl_bessel){scale * plain.order0, scale * plain.order1};
}

/* exp(x) K_n(x) = integral exp(-t^2) (1 + n t^2 / x) / sqrt(2 x + t^2) dt  over all real t. For
 * |x| >= 2 the branch points lie far enough from that axis for the trapezoidal rule to be exact. */
static tl_bessel k_by_quadrature(double complex x)
{
    const double h = 0.3;
    double complex plain = 0, squared = 0;
    for (int n = 0; n < 21; n++) {
        const double square = n * n * h * h;
        const double complex term = (n == 0 ? h : 2 * h) * exp(-square) / csqrt(2 * x + square);
        plain += term;
        squared += square * term;
    }
    return (tl_bessel){plain, plain + squared / x};
}

tl_bessel tl_bessel_k(double complex x)
{
    const double size = cabs(x);
    if (size >= large)
        return hankel_sums(x, csqrt(M_PI / (2 * x)));
    if (size >= 2)
        return k_by_quadrature(x);
    /* K_1 follows from the Wronskian, I_0 K_1 + I_1 K_0 = 1 / x. */
    double complex harmonic;
    const tl_bessel i = power_series(x, &harmonic);
    const double complex k0 = harmonic - (clog(x / 2) + euler_gamma) * i.order0, scale = cexp(x);
    return (tl_bessel){scale * k0, scale * (1 / x - i.order1 * k0) / i.order0};
}

/* 1 / r_(n-1) = 2 n / x + r_n. Upward, errors grow as exp(n^2 / x); downward, they fade likewise.
 */
void tl_bessel_i_ratios(double complex x, size_t count, double complex *ratios)
{
    const double complex inverse = 2 / x;
    if (4 * cabs(x) > (double)(count * count) + 4 * large) {
        const tl_bessel first = tl_bessel_i(x);
        ratios[0] = first.order1 / first.order0;
        for (size_t n = 1; n < count; n++)
            ratios[n] = 1 / ratios[n - 1] - (double)n * inverse;
        return;
    }
    double complex ratio = 0;
    for (size_t n = count + 10 + (size_t)sqrt(60 * cabs(x)); n > 0; n--) {
        ratio = 1 / ((double)n * inverse + ratio);
        if (n <= count)
            ratios[n - 1] = ratio;
    }
}
