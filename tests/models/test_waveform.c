#include "tests/support/support.h"

#include "models/special/erfcx.h"
#include "models/waveform/waveform.h"
#include "solver/spectral/source.h"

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
static void assert_spectrum_matches_quadrature(const tl_waveform *wave)
{
    const double complex points[] = {0.5, 0.5 + 1.5 * I, 0.6 + 7 * I, 4 + 3 * I};
    const double h = 1.25e-4;
    for (size_t p = 0; p < TL_COUNT(points); p++) {
        const double complex ratio = cexp(-points[p] * h);
        double complex sum = 0, kernel = h * csqrt(ratio);
        for (int n = 0; n < 320000; n++, kernel *= ratio)
            sum += kernel * tl_waveform_value(wave, (n + 0.5) * h);
        tl_arena arena = {0};
        tl_source_spectrum spectrum;
        assert_true(tl_source_spectrum_init(&spectrum, wave, true, creal(points[p]), &arena));
        assert_below(cabs(tl_source_spectrum_at(&spectrum, points[p]) - sum), 2e-7);
        tl_arena_release(&arena);
    }
}

TEST(spectra_match_quadrature)
{
    for (size_t w = 0; w < TL_COUNT(waveforms); w++)
        assert_spectrum_matches_quadrature(&waveforms[w]);

    tl_arena arena = {0};
    double even[200], uneven[200], values[200];
    for (size_t k = 0; k < TL_COUNT(values); k++) {
        even[k] = 0.05 * (double)k;
        uneven[k] = 0.00025 * (double)(k * k);
        values[k] = cos(even[k]) + (k % 3 == 0 ? 0.1 : 0);
    }
    tl_waveform made[5] = {{.amplitude = 2, .surge.delay = 0.5},
                           {.amplitude = 1},
                           {.amplitude = 1},
                           {.amplitude = 1},
                           {.amplitude = 3}};
    assert_true(tl_waveform_surge(&made[0], 0.7, 6));
    assert_true(tl_waveform_prbs(&made[1], 7, 150, 4, 0.2, &arena));
    assert_true(tl_waveform_recorded(&made[2], even, values, 200, 0, &arena));
    assert_true(tl_waveform_recorded(&made[3], even, values, 200, 0.3, &arena));
    assert_true(tl_waveform_recorded(&made[4], uneven, values, 200, 0.3, &arena));
    for (size_t w = 0; w < TL_COUNT(made); w++)
        assert_spectrum_matches_quadrature(&made[w]);
    tl_arena_release(&arena);
}

TEST(a_long_train_is_interpolated_to_rounding)
{
    tl_arena arena = {0};
    tl_waveform wave = {.amplitude = 1};
    tl_source_spectrum spectrum;
    assert_true(tl_waveform_prbs(&wave, 15, 5001, 1, 0.01, &arena));
    assert_true(tl_source_spectrum_init(&spectrum, &wave, false, 2e-3, &arena));
    for (int k = 0; k < 300; k++) {
        const double complex s = 2e-3 + 0.0713 * k * I;
        const double complex summed =
            tl_waveform_spectrum(&wave, s, false, tl_train_sum(&wave.train, s));
        assert_below(cabs(s * (tl_source_spectrum_at(&spectrum, s) - summed)), 1e-10);
    }
    tl_arena_release(&arena);
}

/* The constants that textbooks give for the standard impulse: 68.2 us, 0.405 us and 1.037. */
TEST(the_lightning_impulse_has_its_standard_constants)
{
    tl_waveform wave = {.amplitude = 1};
    assert_true(tl_waveform_surge(&wave, 1.2, 50));
    assert_near(wave.surge.tail, 68.2, 0.05);
    assert_near(wave.surge.front, 0.405, 0.0005);
    assert_near(wave.surge.gain, 1.037, 0.0005);
    assert_true(tl_waveform_surge(&wave, 1, TL_SURGE_LEAST_RATIO));
    assert_below(wave.surge.front, 0.99 * wave.surge.tail);
    assert_false(tl_waveform_surge(&wave, 8, 20));
}

/* Such a sequence starts with its only run of `order` ones, and comes back to it after all other
 * patterns but that of zeros alone. */
TEST(bit_streams_are_of_maximal_length)
{
    for (unsigned order = TL_PRBS_LEAST_ORDER; order <= 23; order++) {
        tl_arena arena = {0};
        tl_waveform wave = {.amplitude = 1};
        const size_t period = ((size_t)1 << order) - 1;
        assert_true(tl_waveform_prbs(&wave, order, period + order, 1, 0.1, &arena));
        size_t run = 0, k = 1;
        for (; k < period + order && run < order; k++)
            run = wave.prbs.levels[k] == 1 ? run + 1 : 0;
        assert_int_equal(run, order);
        assert_int_equal(k, period + order);
        assert_near(tl_waveform_value(&wave, 1.5), 1, 1e-15);
        tl_arena_release(&arena);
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
        cmocka_unit_test(a_long_train_is_interpolated_to_rounding),
        cmocka_unit_test(the_lightning_impulse_has_its_standard_constants),
        cmocka_unit_test(bit_streams_are_of_maximal_length),
        cmocka_unit_test(a_step_rises_from_10_to_90_percent_in_its_rise),
        cmocka_unit_test(jumps_are_found_and_removed)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
