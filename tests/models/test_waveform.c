#include "tests/support/support.h"

#include "models/special/erfcx.h"
#include "models/waveform/waveform.h"

#include <gsl/gsl_sf_dawson.h>
#include <gsl/gsl_sf_erf.h>

/* On the real axis erfcx is exp(x^2) erfc(x), and on the imaginary one it is
 * exp(-y^2) - j (2 / sqrt(pi)) times Dawson's integral. */
TEST(erfcx_matches_gsl_on_both_axes)
{
    for (int k = 0; k < 400; k++) {
        const double x = 0.03125 * k; /* hits every quadrature node */
        assert_near(creal(tl_erfcx(x)), exp(x * x + gsl_sf_log_erfc(x)), 1e-13);
        assert_near(creal(tl_erfcx(x * I)), exp(-x * x), 1e-13);
        assert_near(cimag(tl_erfcx(x * I)), -M_2_SQRTPI * gsl_sf_dawson(x), 1e-13);
    }
}

static const tl_waveform waveforms[] = {
    {TL_WAVE_GAUSSIAN, 2, 0, .bell = {7, 1}},
    {TL_WAVE_GAUSSIAN, 1, 0, .bell = {0.8, 1}}, /* cut at t = 0 */
    {TL_WAVE_GAUSSIAN, -1, 0.7, .bell = {0, 1}},
    {TL_WAVE_GAUSSIAN, 1, 0.4, .bell = {2.2, 1.5}},
    {TL_WAVE_STEP, 3, 0, .bell = {5, 0.6}},
    {TL_WAVE_STEP, 1, 0, .bell = {0.3, 1}},
    {TL_WAVE_STEP, 1, 0, .bell = {2, 0}},
    {TL_WAVE_TRAPEZOID, 1, 0, .trapezoid = {1, 6, 0.5, 2}},
    {TL_WAVE_TRAPEZOID, 1, 0, .trapezoid = {0, 4, 0, 0}},
    {TL_WAVE_TRAPEZOID, 5, 0.25, .trapezoid = {0.75, 4, 0.001, 0.5}},
};

/* The midpoint rule, on a mesh that has every corner on an edge, errs by (|s| h)^2 / 24 < 1e-7. */
TEST(spectra_match_quadrature)
{
    const double complex points[] = {0.5, 0.5 + 1.5 * I, 0.6 + 7 * I, 4 - 3 * I};
    const double h = 1.25e-4;
    for (size_t w = 0; w < TL_COUNT(waveforms); w++) {
        for (size_t p = 0; p < TL_COUNT(points); p++) {
            const double complex ratio = cexp(-points[p] * h);
            double complex sum = 0, kernel = h * csqrt(ratio);
            for (int n = 0; n < 320000; n++, kernel *= ratio)
                sum += kernel * tl_waveform_value(&waveforms[w], (n + 0.5) * h);
            assert_below(cabs(tl_waveform_spectrum(&waveforms[w], points[p], true, 0) - sum), 2e-7);
        }
    }
}

TEST(a_step_rises_from_10_to_90_percent_in_its_rise)
{
    const tl_waveform step = {TL_WAVE_STEP, 1, 0, .bell = {10, 2 / TL_RISE_PER_WIDTH}};
    assert_near(tl_waveform_value(&step, 9), 0.1, 1e-14);
    assert_near(tl_waveform_value(&step, 11), 0.9, 1e-14);
}

TEST(jumps_are_found_and_removed)
{
    const double jumps[] = {0, exp(-0.64), 1, exp(-2.2 * 2.2 / 2.25), 0, erfc(0.3) / 2, 1, 0, 1, 0};
    for (size_t w = 0; w < TL_COUNT(waveforms); w++) {
        double postponed;
        const tl_waveform even = tl_waveform_without_jumps(&waveforms[w], 40, &postponed);
        assert_near(tl_waveform_jump(&waveforms[w]), jumps[w], 1e-12);
        assert_below(tl_waveform_jump(&even), 1e-10);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(erfcx_matches_gsl_on_both_axes),
        cmocka_unit_test(spectra_match_quadrature),
        cmocka_unit_test(a_step_rises_from_10_to_90_percent_in_its_rise),
        cmocka_unit_test(jumps_are_found_and_removed)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
