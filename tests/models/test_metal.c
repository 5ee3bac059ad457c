/* Conductors against their limits, and Bessel functions against GSL and against their integrals. */
#include "tests/support/support.h"

#include "models/metal.h"
#include "models/special/bessel.h"

#include <gsl/gsl_sf_bessel.h>

static const double mu0 = TL_VACUUM_PERMEABILITY, copper = 5.8e7;

static void assert_close(double complex actual, double complex expected, double share)
{
    assert_below(cabs(actual / expected - 1), share);
}

TEST(bessel_functions_match_gsl_on_the_real_axis)
{
    for (int k = -100; k <= 100; k++) {
        const double x = pow(1.12, k);
        assert_close(tl_bessel_i(x).order0, gsl_sf_bessel_I0_scaled(x), 1e-13);
        assert_close(tl_bessel_i(x).order1, gsl_sf_bessel_I1_scaled(x), 1e-13);
        assert_close(tl_bessel_k(x).order0, gsl_sf_bessel_K0_scaled(x), 1e-13);
        assert_close(tl_bessel_k(x).order1, gsl_sf_bessel_K1_scaled(x), 1e-13);
    }
}

/* exp(-x) I_n(x) is the mean of exp(x (cos t - 1)) cos(n t) over a turn. */
static double complex i_by_integral(int n, double complex x)
{
    double complex sum = 0;
    for (int k = 0; k < 2000; k++)
        sum += cexp(x * (cos(k * M_PI / 1000) - 1)) * cos(n * k * M_PI / 1000) / 2000;
    return sum;
}

/* exp(x) K_n(x) is the integral of exp(-x (cosh t - 1)) cosh(n t) from 0 on. */
static double complex k_by_integral(int n, double complex x)
{
    double complex sum = 0.001;
    for (int k = 1; k < 5000; k++)
        sum += 0.002 * cexp(-x * (cosh(0.002 * k) - 1)) * cosh(n * 0.002 * k);
    return sum;
}

TEST(bessel_functions_match_their_integrals_at_45_degrees)
{
    for (int k = -10; k <= 30; k++) {
        const double complex x = pow(1.25, k) * cexp(M_PI / 4 * I);
        assert_close(tl_bessel_i(x).order0, i_by_integral(0, x), 1e-11);
        assert_close(tl_bessel_i(x).order1, i_by_integral(1, x), 1e-11);
        assert_close(tl_bessel_k(x).order0, k_by_integral(0, x), 1e-11);
        assert_close(tl_bessel_k(x).order1, k_by_integral(1, x), 1e-11);
        double complex ratios[20];
        tl_bessel_i_ratios(x, TL_COUNT(ratios), ratios);
        const int n = k < 15 ? 1 : 19; /* the integral loses high orders of a small x */
        assert_close(ratios[n], i_by_integral(n + 1, x) / i_by_integral(n, x), 1e-9);
    }
}

static double surface_resistance(double omega)
{
    return sqrt(omega * mu0 / (2 * copper));
}

TEST(a_coax_goes_from_its_dc_values_to_its_surface_impedance)
{
    const double a = 1e-3, b = 3.5e-3, d = 3.9e-3, ring = d * d - b * b;
    const tl_metal metal = {TL_METAL_COAX, copper, .coax = {a, b, d}};
    const double resistance = (1 / (a * a) + 1 / ring) / (M_PI * copper);
    /* From the energy of a uniform current in the core and in the shield. */
    const double inductance = mu0 / (8 * M_PI) + mu0 / (2 * M_PI) *
                                                     (pow(d, 4) * log(d / b) / (ring * ring) -
                                                      (3 * d * d - b * b) / (4 * ring));
    assert_close(tl_metal_dc_resistance(&metal), resistance, 1e-14);
    assert_close(creal(tl_metal_impedance(&metal, I)), resistance, 1e-9);
    assert_close(cimag(tl_metal_impedance(&metal, I)), inductance, 1e-7);
    assert_close(tl_metal_impedance(&metal, 1e13 * I),
                 (1 + I) * surface_resistance(1e13) / (2 * M_PI) * (1 / a + 1 / b), 1e-4);
}

TEST(two_wires_go_from_their_dc_values_to_the_proximity_limit)
{
    const double a = 1e-3, spacings[] = {2.05e-3, 2.4e-3, 4e-3, 0.1};
    for (size_t k = 0; k < TL_COUNT(spacings); k++) {
        const double ratio = spacings[k] / (2 * a);
        const tl_metal metal = {TL_METAL_TWO_WIRE, copper, .pair = {a, spacings[k]}};
        assert_close(creal(tl_metal_impedance(&metal, I)), 2 / (M_PI * a * a * copper), 1e-9);
        assert_close(tl_metal_dc_resistance(&metal), 2 / (M_PI * a * a * copper), 1e-14);
        assert_close(cimag(tl_metal_impedance(&metal, I)) + mu0 / M_PI * acosh(ratio),
                     mu0 / M_PI * (log(2 * ratio) + 0.25), 1e-6);
        assert_close(tl_metal_impedance(&metal, 1e15 * I),
                     (1 + I) * surface_resistance(1e15) / (M_PI * a) * ratio /
                         sqrt(ratio * ratio - 1),
                     1e-3);
    }
}

/* From a separate calculation that cuts each wire into 700 and into 2800 filaments, and
 * extrapolates: the whole series impedance, where the skin depth is 0.66 and 0.21 of the radius. */
TEST(close_wires_match_a_filament_model)
{
    const tl_metal metal = {TL_METAL_TWO_WIRE, copper, .pair = {1e-3, 2.4e-3}};
    const double complex expected[] = {0.01389487 + 0.02685241 * I, 0.04342236 + 0.20238678 * I};
    for (size_t k = 0; k < TL_COUNT(expected); k++) {
        const double complex s = 2 * M_PI * (k == 0 ? 1e4 : 1e5) * I;
        assert_close(tl_metal_impedance(&metal, s) + s * mu0 / M_PI * acosh(1.2), expected[k],
                     1e-5);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bessel_functions_match_gsl_on_the_real_axis),
        cmocka_unit_test(bessel_functions_match_their_integrals_at_45_degrees),
        cmocka_unit_test(a_coax_goes_from_its_dc_values_to_its_surface_impedance),
        cmocka_unit_test(two_wires_go_from_their_dc_values_to_the_proximity_limit),
        cmocka_unit_test(close_wires_match_a_filament_model)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
