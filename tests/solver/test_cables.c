/* Skin effect, tapers and stiff lines, against closed forms and against what physics demands. */
#include "tests/support/support.h"

#include <gsl/gsl_integration.h>
#include <gsl/gsl_sf_bessel.h>

#define PULSE "gaussian: {center: 5 ns, width: 1 ns}"
#define MAINS "trapezoid: {length: 20 ms, rise: 2 ms, carrier: 50 Hz}"

static const double ns = 1e-9;

static double pulse(double t)
{
    return exp(-pow(t / ns - 5, 2));
}

/* The core's 1 / (sigma pi r^2) is 6.577 ohm, and a thick shield adds none. */
TEST(a_coax_settles_at_its_dc_resistance_and_stays)
{
    const double resistance = 1 / (1e6 * M_PI * 0.22e-3 * 0.22e-3);
    BOTH_METHODS (method) {
        tl_result *result = simulate(
            method, "line: [{length: 1, coax: {inner_diameter: 0.44 mm, outer_diameter: 1.5 mm, "
                    "conductor: 1e6 S/m, dielectric: 2.1}}]\nload: short\nduration: 200 us\n"
                    "source: {step: {center: 50 ns, rise: 10 ns}}\ntolerance: 1e-4\nsamples: 201");
        const tl_probe_result *input = tl_result_probe(result, 0);
        /* The current spreads into an endless shield only slowly: it adds mu_0 / (4 pi t). */
        for (size_t n = 20; n <= 200; n++)
            assert_near(input->voltage[n] / input->current[n],
                        resistance + 1e-7 / sample_time(result, n), 2e-3);
        assert_near(input->voltage[200] / input->current[200], 6.577, 2e-3);
        tl_result_free(result);
    }
}

/* The source is zero until 2 ns. Light takes 20 m sqrt(eps_inf) / c more, and the wideband form's
 * eps_inf is 4.4 (1 - 0.02 (2 / pi) ln(1000)). */
TEST(nothing_arrives_ahead_of_the_wavefront)
{
    const double front = 2 * ns + 20 * sqrt(4.4 * (1 - 0.02 * M_2_PI * log(1e3))) / TL_LIGHT_SPEED;
    const char *const sources[] = {"trapezoid: {delay: 2 ns, rise: 1 ns, length: 5 ns}",
                                   "gaussian: {center: 6 ns, width: 1 ns}"};
    for (size_t k = 0; k < 2 * TL_COUNT(sources); k++) {
        tl_result *result =
            simulate(k % 2 ? TL_FFT : TL_FDTD,
                     "line: [{length: 20, coax: {inner_diameter: 1 mm, outer_diameter: 5 mm, "
                     "conductor: copper, "
                     "dielectric: {eps: 4.4, loss_tangent: 0.02, at: 1 GHz}}}]\nload: matched\n"
                     "source: {%s}\nprobes: {far: end}\nduration: 200 ns",
                     sources[k / 2]);
        const tl_probe_result *far = tl_result_probe(result, 0);
        const size_t early = (size_t)(front / tl_result_info(result)->sample_step);
        assert_below(0.03, far->peak_voltage);
        assert_below(tl_peak(far->voltage, early + 1, 1), 1e-6 * far->peak_voltage);
        tl_result_free(result);
    }
}

static double complex transform(const tl_result *result, size_t probe, double frequency)
{
    double complex sum = 0;
    for (size_t n = 0; n < tl_result_info(result)->samples; n++)
        sum += tl_result_probe(result, probe)->voltage[n] *
               cexp(-2 * M_PI * frequency * sample_time(result, n) * I);
    return sum;
}

TEST(a_marched_pulse_is_attenuated_as_dispersion_says)
{
    const char *const cables[] = {"rg58", "rg213"};
    const double frequencies[] = {10e6, 50e6, 200e6, 700e6, 1500e6};
    for (size_t c = 0; c < TL_COUNT(cables); c++) {
        tl_case *sim =
            parse_case("line: [{length: 20, cable: %s}]\nload: matched\nduration: 2 us\n"
                       "source: {resistance: matched, gaussian: {center: 2 ns, width: 0.3 ns}}",
                       cables[c]);
        tl_result *result = run_case(sim, (tl_run_options){0});
        tl_dispersion_table *table;
        tl_error err;
        const tl_dispersion_options options = {.frequencies = frequencies,
                                               .count = TL_COUNT(frequencies)};
        assert_int_equal(tl_dispersion(sim, &options, &table, &err), TL_OK);
        double worst = 0;
        for (size_t k = 0; k < table->count; k++) {
            const double alpha = log(cabs(transform(result, 0, frequencies[k]) /
                                          transform(result, 1, frequencies[k]))) /
                                 20;
            worst = fmax(worst, fabs(alpha / table->rows[k].alpha - 1));
        }
        print_message("%s: attenuation within %.2f %%\n", cables[c], 100 * worst);
        assert_below(worst, 0.01);
        tl_dispersion_free(table);
        tl_result_free(result);
        tl_case_free(sim);
    }
}

/* Where Z0 grows as exp(2 k z / c), V exp(-k z / c) obeys the Klein-Gordon equation. An imposed
 * pulse arrives after T = z / c, with the wake  -k T J1(k r) / r,  r^2 = t^2 - T^2. */
static const double taper_rate = 0.125e9, taper_delay = 2.5 / TL_LIGHT_SPEED;

static double wake(double t, void *now)
{
    const double r = sqrt(t * t - taper_delay * taper_delay);
    return taper_rate * taper_delay * gsl_sf_bessel_J1(taper_rate * r) / r *
           pulse(*(double *)now - t);
}

static double along_exponential_taper(double t)
{
    gsl_integration_glfixed_table *rule = gsl_integration_glfixed_table_alloc(100);
    const double trail =
        t > taper_delay ? gsl_integration_glfixed(&(gsl_function){wake, &t}, taper_delay, t, rule)
                        : 0;
    gsl_integration_glfixed_table_free(rule);
    return exp(taper_rate * taper_delay) * (pulse(t - taper_delay) - trail);
}

/* The run ends before anything returns from the taper's end. */
TEST(an_exponential_taper_matches_its_closed_form)
{
    BOTH_METHODS (method) {
        tl_result *result = simulate(method,
                                     "line: [{length: 5, ideal: {z0: {from: 10, to: %.15g, shape: "
                                     "exponential}}}]\nload: open\n"
                                     "source: {resistance: 0, " PULSE
                                     "}\nprobes: {half: 2.5}\nduration: 25 ns\ntolerance: 1e-5",
                                     10 * exp(4 * taper_rate * taper_delay));
        assert_follows(result, tl_result_probe(result, 0)->voltage, 1, along_exponential_taper);
        tl_result_free(result);
    }
}

/* l and c triple together, so Z0 stays 50 ohm, and the delay is that of their mean. */
static double along_slowing_taper(double t)
{
    return 0.5 * pulse(t - 3 * 50 * (100e-12 + 300e-12) / 2);
}

TEST(a_taper_of_constant_impedance_only_delays)
{
    BOTH_METHODS (method) {
        tl_result *result =
            simulate(method, "line: [{length: 3, rlgc: {l: {from: 250 nH/m, to: 750 nH/m}, c: "
                             "{from: 100 pF/m, to: 300 pF/m}}}]\n"
                             "load: 50\nsource: {" PULSE "}\nduration: 60 ns\ntolerance: 1e-5");
        assert_follows(result, tl_result_probe(result, 1)->voltage, 1, along_slowing_taper);
        tl_result_free(result);
    }
}

static double mains(double t)
{
    return fmax(0, fmin(1, fmin(t, 20e-3 - t) / 2e-3)) * sin(100 * M_PI * t);
}

/* 10 m of RG-58 has 0.54 ohm. */
static double mains_divided(double t)
{
    return mains(t) * 50 / 100.54;
}

TEST(mains_on_a_short_cable_is_cheap)
{
    BOTH_METHODS (method) {
        tl_result *result =
            simulate(method, "line: [{length: 10, cable: rg58}]\nsource: {" MAINS "}\nload: 50");
        assert_follows(result, tl_result_probe(result, 1)->voltage, 1, mains_divided);
        assert_below(tl_result_info(result)->cell_updates, 1e8);
        tl_result_free(result);
    }
}

/* C dv/dt, taken from before each sample: the current has not yet jumped at a corner itself. */
static double charging_current(double t)
{
    return 1e-9 * (mains(t - 1e-9) - mains(t - 2e-9)) / 1e-9;
}

/* The current jumps within 100 ns at each corner, and with an ideal source rings long after. A
 * fixed step would have to resolve that for all 30 ms. */
TEST(mains_on_an_open_cable_takes_a_step_that_varies)
{
    for (int resistance = 0; resistance <= 50; resistance += 50) {
        tl_result *result = simulate(
            TL_FDTD,
            "line: [{length: 10, rlgc: {r: 0.5, r_skin: 1e-4, l: 250 nH/m, c: 100 pF/m}}]\n"
            "source: {resistance: %d, " MAINS "}\nload: open\nduration: 30 ms\nsamples: 601",
            resistance);
        assert_true(tl_result_info(result)->step_varies);
        assert_follows(result, tl_result_probe(result, 0)->current, 1, charging_current);
        assert_follows(result, tl_result_probe(result, 1)->voltage, 1, mains);
        assert_below(tl_result_info(result)->cell_updates, 1e8);
        tl_result_free(result);
    }
}

/* An edge 1000 times slower than a lossless LC circuit leaves it ringing for ever, and the ringing
 * is as large as the current itself. A step that damps it would give a smooth, wrong answer. */
static double ringing_current(double t)
{
    const double since = t - 1e-6;
    return since > 0 ? 1e-9 / 1e-3 * (1 - cos(since / 1e-6)) : 0;
}

TEST(a_step_that_varies_does_not_damp_a_ringing_away)
{
    tl_result *result = simulate(
        TL_FDTD, "line: [{series: {l: 1 mH}}, {length: 1 nm, ideal: {z0: 50}}]\nload: {c: 1 nF}\n"
                 "source: {resistance: 0, trapezoid: {delay: 1 us, rise: 1 ms, length: 3 ms}}\n"
                 "duration: 0.9 ms\ngrid: {time_step: varying}");
    assert_follows(result, tl_result_probe(result, 0)->current, 1, ringing_current);
    tl_result_free(result);
}

TEST(a_looser_tolerance_takes_fewer_poles)
{
    size_t poles[3];
    for (size_t k = 0; k < TL_COUNT(poles); k++) {
        tl_result *result = simulate(TL_FDTD,
                                     "line: [{length: 30, cable: rg58}]\nsource: {" PULSE
                                     "}\nload: 50\ntolerance: %g",
                                     pow(30, -1.0 - (double)k));
        poles[k] = tl_result_info(result)->poles;
        tl_result_free(result);
    }
    assert_true(poles[0] < poles[1] && poles[1] < poles[2]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_coax_settles_at_its_dc_resistance_and_stays),
        cmocka_unit_test(nothing_arrives_ahead_of_the_wavefront),
        cmocka_unit_test(a_marched_pulse_is_attenuated_as_dispersion_says),
        cmocka_unit_test(an_exponential_taper_matches_its_closed_form),
        cmocka_unit_test(a_taper_of_constant_impedance_only_delays),
        cmocka_unit_test(mains_on_a_short_cable_is_cheap),
        cmocka_unit_test(mains_on_an_open_cable_takes_a_step_that_varies),
        cmocka_unit_test(a_step_that_varies_does_not_damp_a_ringing_away),
        cmocka_unit_test(a_looser_tolerance_takes_fewer_poles)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
