/* Lines of several lanes, against closed forms and against lines of one. */
#include "tests/support/support.h"

#include "solver/fdtd/march/kernel.h"

#define EDGE "step: {center: 200 ps, rise: 60 ps}"
#define STRIP "width: 1 mm, height: 0.635 mm, thickness: 17 um, conductor: gold, substrate: alumina"

static const double ns = 1e-9;

static double pulse(double t)
{
    return exp(-pow(t / ns - 5, 2));
}

/* Half of the source goes into each mode, and a matched source launches half of that. The even mode
 * has l = 400 nH/m and c = 100 pF/m, and the odd one 200 nH/m and 120 pF/m. */
static double victim(double t)
{
    return (pulse(t - 2 * sqrt(400e-9 * 100e-12)) - pulse(t - 2 * sqrt(200e-9 * 120e-12))) / 4;
}

TEST(a_symmetric_pair_is_its_even_and_its_odd_mode)
{
    BOTH_METHODS (method) {
        tl_result *result = simulate(
            method,
            "line: [{length: 2, rlgc: {l: [[3e-7, 1e-7], [1e-7, 3e-7]], c: [[1.1e-10, -1e-11], "
            "[-1e-11, 1.1e-10]]}}]\n"
            "source: {resistance: matched, gaussian: {center: 5 ns, width: 1 ns}}\nload: matched\n"
            "probes: {far: {at: end, conductor: 2}, through: end}\nduration: 40 ns\ntolerance: "
            "1e-4");
        assert_follows(result, tl_result_probe(result, 0)->voltage, 1, victim);
        /* Each mode carries V^2 / Z on each of the two conductors. */
        const double energy =
            2 * sqrt(M_PI / 2) * ns / 16 * (sqrt(100e-12 / 400e-9) + sqrt(120e-12 / 200e-9));
        double forward = 0, backward = 0;
        for (size_t p = 0; p < 2; p++) {
            forward += tl_result_probe(result, p)->centroid[TL_FORWARD].energy;
            backward += tl_result_probe(result, p)->centroid[TL_BACKWARD].energy;
        }
        assert_near(forward, energy, 3e-4 * energy);
        assert_near(backward, 0, 1e-7 * energy);
        tl_result_free(result);
    }
}

static void assert_same_voltage(const tl_result *a, size_t probe, const tl_result *b, double share)
{
    const size_t samples = tl_result_info(a)->samples;
    const double *first = tl_result_probe(a, probe)->voltage,
                 *second = tl_result_probe(b, probe)->voltage;
    const double peak = tl_peak(second, samples, 1);
    for (size_t n = 0; n < samples; n++)
        assert_near(first[n], second[n], share * peak);
}

TEST(a_pair_with_a_wide_gap_is_two_single_lines)
{
    static const char rest[] = "source: {" EDGE "}\nload: 200\nduration: 1.5 ns\n";
    tl_result *single =
        simulate(TL_FFT, "line: [{length: 4 cm, microstrip: {" STRIP "}}]\n%s", rest);
    BOTH_METHODS (method) {
        tl_result *pair =
            simulate(method,
                     "line: [{length: 4 cm, coupled_microstrip: {gap: 100 mm, " STRIP "}}]\n%s"
                     "probes: {a: start, b: end, far: {at: end, conductor: 2}}",
                     rest);
        assert_same_voltage(pair, 0, single, 1e-3);
        assert_same_voltage(pair, 1, single, 1e-3);
        assert_near(tl_result_probe(pair, 2)->peak_voltage, 0, 2e-4);
        tl_result_free(pair);
    }
    tl_result_free(single);
}

TEST(a_pair_in_one_medium_has_no_far_end_crosstalk)
{
    BOTH_METHODS (method) {
        for (int eps = 1; eps <= 4; eps += 3) {
            tl_result *result =
                simulate(method,
                         "line: [{length: 10 cm, coupled_microstrip: {width: 2 mm, gap: 0.5 mm, "
                         "height: 1 mm, substrate: %d}}]\n"
                         "source: {resistance: matched, " EDGE
                         "}\nload: matched\nprobes: {through: end, far: {at: end, conductor: 2}}",
                         eps);
            const double far = fabs(tl_result_probe(result, 1)->peak_voltage);
            assert_true(eps == 1 ? far < 1e-6 : far > 0.1);
            tl_result_free(result);
        }
    }
}

TEST(cutting_a_microstrip_in_ten_changes_nothing)
{
    static const char rest[] =
        "source: {gaussian: {center: 60 ps, width: 12 ps}}\nload: 80\nduration: 0.6 ns";
    tl_result *whole =
        simulate(TL_FFT, "line: [{length: 2 cm, microstrip: {" STRIP "}}]\n%s", rest);
    BOTH_METHODS (method) {
        tl_result *cut = simulate(method,
                                  "line: [&s {length: 2 mm, microstrip: {" STRIP
                                  "}}, *s, *s, *s, *s, *s, *s, *s, *s, *s]\n%s",
                                  rest);
        assert_below(largest_difference(cut, whole), method == TL_FFT ? 1e-8 : 1e-3);
        tl_result_free(cut);
    }
    tl_result_free(whole);
}

TEST(a_slow_edge_on_a_board_takes_long_steps)
{
    const char *const sections[] = {"microstrip: {", "coupled_microstrip: {gap: 1 mm, "};
    for (size_t k = 0; k < TL_COUNT(sections); k++) {
        tl_result *result = simulate(TL_FDTD,
                                     "line: [{length: 10 cm, %s" STRIP "}}]\nload: 50\n"
                                     "source: {step: {center: 400 ns, rise: 100 ns}}",
                                     sections[k]);
        assert_below(1 * ns, tl_result_info(result)->time_step);
        tl_result_free(result);
    }
}

/* A lossless microstrip passes on all that enters where its lines are tied, although further on the
 * substrate's voltage times the total current is a few percent more. */
TEST(a_microstrip_s_power_is_summed_over_its_lines)
{
    BOTH_METHODS (method) {
        tl_result *result = simulate(
            method,
            "line: [{length: 1 cm, microstrip: {substrate: 10.2, z0: 50, eps_eff: 7, fp: 9 GHz}}]\n"
            "source: {gaussian: {center: 60 ps, width: 12 ps}}\nload: matched\n"
            "probes: {a: start, b: 4 mm, c: end}\nduration: 0.8 ns");
        const double energy = tl_result_probe(result, 0)->centroid[TL_NET].energy;
        assert_near(tl_result_probe(result, 1)->centroid[TL_NET].energy, energy, 3e-3 * energy);
        assert_near(tl_result_probe(result, 2)->centroid[TL_NET].energy, energy, 3e-3 * energy);
        tl_result_free(result);
    }
}

TEST(a_matched_microstrip_stays_quiet_for_a_hundred_thousand_steps)
{
    tl_result *result = simulate(
        TL_FDTD,
        "line: [{length: 2 mm, microstrip: {substrate: 10.2, z0: 50, eps_eff: 7, fp: 9 GHz}}]\n"
        "source: {step: {center: 30 ps, rise: 10 ps}}\nload: matched\nduration: 30 ns\n"
        "samples: 301\ngrid: {time_step: 0.3 ps}");
    for (size_t n = 100; n <= 300; n++)
        assert_near(tl_result_probe(result, 1)->voltage[n], 0.5, 1e-4);
    tl_result_free(result);
}

/* The FFT is the plain reference here; the threads must not change a bit. */
TEST(every_kernel_and_any_threads_march_several_lanes)
{
    tl_case *sim = parse_case(
        "line: [{length: 25 cm, microstrip: {" STRIP "}}, {length: 1 cm, ideal: {z0: 60}}]\n"
        "source: {" EDGE "}\nload: open\nduration: 2.6 ns\ngrid: {time_step: 0.3 ps}");
    tl_result *exact = run_case(sim, (tl_run_options){.method = TL_FFT});
    for (size_t k = 0; tl_kernel_at(k); k++) {
        tl_result *one =
            run_case(sim, (tl_run_options){.kernel = tl_kernel_at(k)->name, .threads = 1});
        assert_below(largest_difference(one, exact), tl_result_info(one)->error_estimate);
        assert_below(tl_result_info(one)->error_estimate, 3e-3);
        if (k == 0) {
            tl_result *many = run_case(sim, (tl_run_options){.threads = 2});
            assert_near(largest_difference(one, many), 0, 0);
            tl_result_free(many);
        }
        tl_result_free(one);
    }
    tl_result_free(exact);
    tl_case_free(sim);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_symmetric_pair_is_its_even_and_its_odd_mode),
        cmocka_unit_test(a_pair_with_a_wide_gap_is_two_single_lines),
        cmocka_unit_test(a_pair_in_one_medium_has_no_far_end_crosstalk),
        cmocka_unit_test(cutting_a_microstrip_in_ten_changes_nothing),
        cmocka_unit_test(a_slow_edge_on_a_board_takes_long_steps),
        cmocka_unit_test(a_microstrip_s_power_is_summed_over_its_lines),
        cmocka_unit_test(a_matched_microstrip_stays_quiet_for_a_hundred_thousand_steps),
        cmocka_unit_test(every_kernel_and_any_threads_march_several_lanes)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
