#include "models/metal.h"

#include "models/constants.h"
#include "models/special/bessel.h"

/* Schelkunoff's impedances, with k = sqrt(s mu_0 sigma) and the radii a < b < d:
 *
 *   core:    k / (2 pi a sigma)  I0(ka) / I1(ka)
 *   shield:  k / (2 pi b sigma)  (I0(kb) K1(kd) + K0(kb) I1(kd)) / (I1(kd) K1(kb) - I1(kb) K1(kd))
 */
static double complex coax_impedance(const tl_metal *metal, double complex k)
{
    const double a = metal->coax.core, b = metal->coax.inside, d = metal->coax.outside;
    const tl_bessel core = tl_bessel_i(k * a);
    tl_bessel shield = tl_bessel_k(k * b);
    if (creal(k) * (d - b) < 20) { /* the field reaches the outside */
        const tl_bessel growing = tl_bessel_i(k * b);
        const double complex returned =
            cexp(-2 * k * (d - b)) * tl_bessel_k(k * d).order1 / tl_bessel_i(k * d).order1;
        shield.order0 += returned * growing.order0;
        shield.order1 -= returned * growing.order1;
    }
    return k / (2 * M_PI * metal->conductivity) *
           (core.order0 / (a * core.order1) + shield.order0 / (b * shield.order1));
}

enum { MOST_MULTIPOLES = 48 };

/* The flux that eddy currents take from between two wires, in units of mu_0 I / pi. With u the
 * radius over the spacing, each wire answers the m-th harmonic of the other's field by
 *
 *   c_m / answer_m = u^m / m + sum_n binomial(n + m - 1, m) u^(n + m) c_n,    flux = sum_m c_m u^m
 *
 * Times m, the system is symmetric, and eliminating it gives the flux as a sum of squares. */
static double complex eddy_flux(double u, size_t count, const double complex *answers)
{
    double complex matrix[MOST_MULTIPOLES][MOST_MULTIPOLES], drive[MOST_MULTIPOLES], flux = 0;
    double power = 1;
    for (size_t m = 1; m <= count; m++) {
        drive[m - 1] = power *= u;
        double coupling = power * u;
        for (size_t n = 1; n <= m; n++) {
            matrix[m - 1][n - 1] = -(double)m * coupling;
            coupling *= u * (double)(n + m) / (double)n;
        }
        matrix[m - 1][m - 1] += (double)m / answers[m - 1];
    }
    for (size_t pivot = 0; pivot < count; pivot++) {
        const double complex inverse = 1 / matrix[pivot][pivot];
        flux += drive[pivot] * drive[pivot] * inverse;
        for (size_t m = pivot + 1; m < count; m++) {
            const double complex factor = matrix[m][pivot] * inverse;
            drive[m] -= factor * drive[pivot];
            for (size_t n = pivot + 1; n <= m; n++)
                matrix[m][n] -= factor * matrix[n][pivot];
        }
    }
    return flux;
}

/* Each wire has the core's impedance, and answers a harmonic by I_(m+1)(ka) / I_(m-1)(ka), where a
 * perfect one would by 1. The difference in flux is the proximity effect. */
static double complex two_wire_impedance(const tl_metal *metal, double complex s, double complex k)
{
    const double a = metal->pair.radius, u = a / metal->pair.spacing;
    /* The harmonics' shares fall by exp(-2 acosh(1 / 2u)) each. */
    const size_t count = (size_t)fmin(ceil(9 / acosh(0.5 / u)), MOST_MULTIPOLES);
    double complex ratios[MOST_MULTIPOLES + 1], answers[MOST_MULTIPOLES], perfect[MOST_MULTIPOLES];
    tl_bessel_i_ratios(k * a, count + 1, ratios);
    for (size_t m = 0; m < count; m++) {
        answers[m] = ratios[m] * ratios[m + 1];
        perfect[m] = 1;
    }
    return k / (M_PI * a * metal->conductivity * ratios[0]) +
           s * TL_VACUUM_PERMEABILITY / M_PI *
               (eddy_flux(u, count, perfect) - eddy_flux(u, count, answers));
}

double complex tl_metal_impedance(const tl_metal *metal, double complex s)
{
    if (metal->kind == TL_METAL_PERFECT)
        return 0;
    if (metal->kind == TL_METAL_SKIN)
        return metal->skin.strength / sqrt(M_PI) * s /
               (csqrt(s + metal->skin.corner) + sqrt(metal->skin.corner));
    const double complex k = csqrt(s * TL_VACUUM_PERMEABILITY * metal->conductivity);
    return metal->kind == TL_METAL_COAX ? coax_impedance(metal, k)
                                        : two_wire_impedance(metal, s, k);
}

double tl_metal_dc_resistance(const tl_metal *metal)
{
    if (metal->kind == TL_METAL_TWO_WIRE)
        return 2 / (metal->conductivity * M_PI * metal->pair.radius * metal->pair.radius);
    if (metal->kind != TL_METAL_COAX)
        return 0;
    const double a = metal->coax.core, b = metal->coax.inside, d = metal->coax.outside;
    return (1 / (a * a) + 1 / ((d - b) * (d + b))) / (metal->conductivity * M_PI);
}
