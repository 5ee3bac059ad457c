/* Both solvers against answers that are known in the time domain. */
#include "tests/support/support.h"

#include <gsl/gsl_integration.h>
#include <gsl/gsl_sf_bessel.h>

#define PULSE "gaussian: {center: 5 ns, width: 1 ns}"

static const double ns = 1e-9, metre = 1 / TL_LIGHT_SPEED; /* [s], the latter in air */

static double pulse(double t)
{
    return exp(-pow(t / ns - 5, 2));
}

/* A 150 ohm slab of 0.7 m between 50 ohm lines reflects 1/2 at its face. */
static double slab_transmitted(double t)
{
    double sum = 0;
    for (int n = 0; n < 40; n++)
        sum += 0.5 * 0.75 * pow(0.25, n) * pulse(t - (1.1 + 0.7 + 0.25 + 1.4 * n) * metre);
    return sum;
}

static double slab_at_input(double t)
{
    double sum = 0.5 * pulse(t) + 0.25 * pulse(t - 2.2 * metre);
    for (int n = 1; n < 40; n++)
        sum -= 0.5 * 0.75 * pow(0.5, 2 * n - 1) * pulse(t - (2.2 + 1.4 * n) * metre);
    return sum;
}

TEST(two_interfaces_give_the_reflection_series)
{
    BOTH_METHODS (method) {
        tl_result *result = simulate(
            method, "line: [{length: 1.1, ideal: {z0: 50}}, {length: 0.7, ideal: {z0: 150}},"
                    " {length: 1, ideal: {z0: 50}}]\nsource: {resistance: matched, " PULSE "}\n"
                    "load: matched\nprobes: {a: start, b: 2.05}\nduration: 50 ns\ntolerance: 1e-6");
        assert_follows(result, tl_result_probe(result, 0)->voltage, 1, slab_at_input);
        assert_follows(result, tl_result_probe(result, 1)->voltage, 1, slab_transmitted);
        assert_follows(result, tl_result_probe(result, 1)->current, 50, slab_transmitted);
        tl_result_free(result);
    }
}

/* With R / L = G / C the pulse keeps its shape, and loses sqrt(R G) = 0.04 Np/m. */
static double distortionless(double t)
{
    return exp(-0.04 * 30) * pulse(t - 150 * ns);
}

TEST(a_distortionless_line_only_attenuates)
{
    BOTH_METHODS (method) {
        tl_result *result = simulate(
            method, "line: [{length: 30, rlgc: {r: 2, l: 250 nH/m, g: 0.8 mS/m, c: 100 pF/m}}]\n"
                    "source: {resistance: 0, " PULSE "}\nload: matched\nprobes: {far: end}\n"
                    "duration: 400 ns\ntolerance: 1e-5");
        assert_follows(result, tl_result_probe(result, 0)->voltage, 1, distortionless);
        tl_result_free(result);
    }
}

/* Heaviside's current into an endless line with R but no G, after a unit step, is
 * exp(-a t) I_0(a t) / Z0 with a = R / (2 L). A ramp of 2 ns averages it. */
static double heaviside_step(double t, void *unused)
{
    (void)unused;
    return gsl_sf_bessel_I0_scaled(t * 20 / (2 * 250e-9)) / 50;
}

static double heaviside_ramp(double t)
{
    const gsl_function step = {heaviside_step, NULL};
    double integral = 0, error;
    size_t calls;
    if (t > 0)
        gsl_integration_qng(&step, fmax(0, t - 2 * ns), t, 0, 1e-10, &integral, &error, &calls);
    return integral / (2 * ns);
}

TEST(a_lossy_line_draws_heavisides_current)
{
    BOTH_METHODS (method) {
        tl_result *result = simulate(
            method,
            "line: [{length: 0.5, rlgc: {r: 20, l: 250 nH/m, c: 100 pF/m}}]\nload: matched\n"
            "source: {resistance: 0, trapezoid: {rise: 2 ns, length: 1 us}}\n"
            "probes: {input: start}\nduration: 200 ns");
        assert_follows(result, tl_result_probe(result, 0)->current, 1, heaviside_ramp);
        tl_result_free(result);
    }
}

/* The pulse, after 1 m, through a first-order low pass with a time constant of 2 ns. */
static double low_passed(double t)
{
    const double x = (t - metre) / ns - 5;
    return sqrt(M_PI) / 4 * exp(1.0 / 16 - x / 2) * erfc(0.25 - x);
}

static double high_passed(double t)
{
    return pulse(t - metre) - low_passed(t);
}

TEST(each_reactive_part_is_a_first_order_filter)
{
    const struct {
        const char *part, *load;
        double gain, (*exact)(double);
    } cases[] = {{"shunt: {c: 0}", "{c: 40 pF}", 1, low_passed},
                 {"shunt: {c: 0}", "{l: 100 nH}", 1, high_passed},
                 {"shunt: {c: 80 pF}", "50", 0.5, low_passed},
                 {"shunt: {l: 50 nH}", "matched", 0.5, high_passed},
                 {"series: {l: 200 nH}", "50", 0.5, low_passed},
                 {"series: {c: 20 pF}", "50", 0.5, high_passed},
                 {"series: {r: 100, l: 400 nH}", "50", 0.25, low_passed}};
    for (size_t k = 0; k < TL_COUNT(cases); k++) {
        BOTH_METHODS (method) {
            tl_result *result = simulate(method,
                                         "line: [{length: 1, ideal: {z0: 50}}, {%s}]\nload: %s\n"
                                         "source: {" PULSE "}\nduration: 30 ns\ntolerance: 1e-5",
                                         cases[k].part, cases[k].load);
            assert_follows(result, tl_result_probe(result, 1)->voltage, 1 / cases[k].gain,
                           cases[k].exact);
            tl_result_free(result);
        }
    }
}

static double after_a_metre(double t)
{
    return pulse(t - metre);
}

TEST(a_probe_on_a_part_reads_its_source_side)
{
    BOTH_METHODS (method) {
        /* The line sees 100 + 50 ohm, so 3/4 of the source stands before the resistor. */
        tl_result *result = simulate(
            method, "line: [{length: 1, ideal: {z0: 50}}, {series: {r: 100}}]\nload: 50\n"
                    "source: {" PULSE "}\nprobes: {part: 1 m, load: end}\ntolerance: 1e-5");
        assert_follows(result, tl_result_probe(result, 0)->voltage, 4.0 / 3, after_a_metre);
        assert_follows(result, tl_result_probe(result, 1)->voltage, 4, after_a_metre);
        assert_follows(result, tl_result_probe(result, 1)->current, 200, after_a_metre);
        tl_result_free(result);
    }
}

/* A pulse that t = 0 cuts in half must not have charged the line beforehand. */
TEST(the_line_starts_at_rest)
{
    BOTH_METHODS (method) {
        tl_result *result = simulate(method, "line: [{length: 3, ideal: {z0: 50}}]\nload: 50\n"
                                             "source: {gaussian: {center: 0, width: 1 ns}}\n"
                                             "duration: 20 ns\nsamples: 41");
        const double *far = tl_result_probe(result, 1)->voltage;
        assert_near(far[19], 0, 1e-3); /* half a width before the jump arrives */
        assert_near(far[22], 0.5 * exp(-pow(11 - 3 * metre / ns, 2)), 1e-3);
        assert_non_null(tl_result_warning(result, 0));
        tl_result_free(result);
    }
}

TEST(snapshots_show_the_travelling_pulse)
{
    tl_case *sim = parse_case("line: [{length: 6, ideal: {z0: 50}}]\nload: open\n"
                              "source: {" PULSE "}\nduration: 40 ns\ntolerance: 1e-5\n"
                              "snapshots: {count: 23, points: 157}");
    BOTH_METHODS (method) {
        snapshots store;
        tl_result_free(
            run_case(sim, (tl_run_options){.method = method, .sink = keep_snapshots(&store)}));
        for (size_t frame = 0; frame < 23; frame++) {
            for (size_t point = 0; point < 157; point++) {
                const double t = 40 * ns * (double)frame / 22, z = 6 * (double)point / 156;
                const double out = pulse(t - z * metre) / 2, back = pulse(t - (12 - z) * metre) / 2;
                assert_near(store.voltage[frame * 157 + point], out + back, 1e-5);
                assert_near(50 * store.current[frame * 157 + point], out - back, 0.5e-5);
            }
        }
        release_snapshots(&store);
    }
    tl_case_free(sim);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(two_interfaces_give_the_reflection_series),
                                       cmocka_unit_test(a_distortionless_line_only_attenuates),
                                       cmocka_unit_test(a_lossy_line_draws_heavisides_current),
                                       cmocka_unit_test(each_reactive_part_is_a_first_order_filter),
                                       cmocka_unit_test(a_probe_on_a_part_reads_its_source_side),
                                       cmocka_unit_test(the_line_starts_at_rest),
                                       cmocka_unit_test(snapshots_show_the_travelling_pulse)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
