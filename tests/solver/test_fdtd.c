/* The numerical properties of the march. */
#include "tests/support/support.h"

#include "validation/kernels/plain_loop.h"

#include <stdio.h>
#include <string.h>

#define PULSE "gaussian: {center: 5 ns, width: 1 ns}"
#define WATER "{eps_inf: 5.2, eps_static: 80.2, tau: 9.47 ps}"
#define LOAM "{eps_inf: 2.44, eps_static: 7.51, tau: 10.32 us}"

#define MIXED_LINE                                                                                 \
    "line:\n"                                                                                      \
    "  - {length: 1.31, rlgc: {r: 3, l: 250 nH/m, g: 1 mS/m, c: 100 pF/m}}\n"                      \
    "  - series: {r: 8, l: 15 nH}\n"                                                               \
    "  - {length: 0.83, tem: {z_air: 150, dielectric: {eps_inf: 3, eps_static: 7, tau: 2 ns}}}\n"  \
    "  - shunt: {c: 5 pF}\n"                                                                       \
    "  - {length: 0.57, ideal: {z0: 90, velocity_factor: 0.7}}\n"                                  \
    "source: {" PULSE "}\nload: {r: 200, c: 3 pF}\nduration: 60 ns\n"                              \
    "probes: {a: start, b: 1.7, c: end}\n"

TEST(the_error_falls_at_second_order)
{
    tl_result *exact = simulate(TL_FFT, MIXED_LINE);
    const char *const schemes[] = {"explicit", "implicit"};
    for (size_t s = 0; s < TL_COUNT(schemes); s++) {
        double errors[4];
        for (size_t k = 0; k < TL_COUNT(errors); k++) {
            tl_result *result = simulate(TL_FDTD, MIXED_LINE "grid: {time_step: %d ps, scheme: %s}",
                                         64 >> k, schemes[s]);
            errors[k] = largest_difference(result, exact);
            assert_string_equal(tl_result_info(result)->scheme, schemes[s]);
            /* The estimate is above the error, and not far above. */
            assert_near(tl_result_info(result)->error_estimate / errors[k], 1.3, 0.3);
            tl_result_free(result);
        }
        const double order = log2(errors[0] / errors[3]) / 3;
        print_message("%s: order %.2f\n", schemes[s], order);
        assert_below(1.95, order);
    }
    tl_result_free(exact);
}

/* With the same cells, a line that ends at the probe and one that goes on for four times as long
 * differ only by what their ends reflect. The steps are coarse, as for a tolerance of 1e-3 or so.
 */
TEST(matched_ends_reflect_under_1e_4)
{
    const struct {
        const char *name, *dielectric;
        double length, width, steps_per_width;
    } media[] = {{"water", WATER, 0.05, 100e-12, 30},
                 {"slow pulse in water", WATER, 2, 5e-9, 10},
                 {"loam", LOAM, 10e3, 10e-6, 15},
                 {"brine", "{eps_inf: 5.2, eps_static: 80.2, tau: 9.47 ps, conductivity: 0.3}", 0.2,
                  1e-9, 20}};
    for (size_t k = 0; k < 2 * TL_COUNT(media); k++) {
        const double width = media[k / 2].width, length = media[k / 2].length;
        tl_result *results[2];
        for (size_t longer = 0; longer < 2; longer++) {
            results[longer] = simulate(
                TL_FDTD,
                "materials: {m: %s}\nparameters: {l: %g}\n"
                "line: [&s {length: $l, tem: {z_air: 377, dielectric: m}}%s]\nload: matched\n"
                "source: {resistance: 0, %s: %g, center: %g}}\nprobes: {a: start, b: $l}\n"
                "duration: %g\ngrid: {time_step: %g}",
                media[k / 2].dielectric, length, longer ? ", *s, *s, *s, *s, *s, *s" : "",
                k % 2 ? "step: {rise" : "gaussian: {width", k % 2 ? 1.8 * width : width, 5 * width,
                80 * width, width / media[k / 2].steps_per_width);
        }
        const double reflection = largest_difference(results[0], results[1]);
        print_message("%s, %s: %.1e\n", media[k / 2].name, k % 2 ? "step" : "pulse", reflection);
        assert_below(reflection, 1e-4);
        tl_result_free(results[0]);
        tl_result_free(results[1]);
    }
}

TEST(a_million_steps_settle_at_the_divider)
{
    tl_result *result =
        simulate(TL_FDTD, "line: [{length: 0.1, ideal: {z0: 209}}]\nload: matched\n"
                          "source: {step: {center: 1 ns, rise: 200 ps}}\n"
                          "duration: 10 us\ngrid: {time_step: 10 ps}\nsamples: 1001");
    assert_below(1e6, (double)tl_result_info(result)->steps);
    for (size_t p = 0; p < 2; p++)
        for (size_t n = 1; n < 1001; n++)
            assert_near(tl_result_probe(result, p)->voltage[n], 209.0 / 259, 1e-9);
    tl_result_free(result);
}

/* The delay is exactly 20 steps, which tempts the grid to Courant 1. The circuit overshoots to
 * about 2 V, and then rings down to 1 V. */
TEST(an_abrupt_step_stays_bounded_for_a_million_steps)
{
    tl_result *result = simulate(
        TL_FDTD,
        "line: [{series: {r: 1, l: 1 nH}}, {length: 4 cm, rlgc: {l: 250 nH/m, c: 100 pF/m}}]\n"
        "source: {resistance: 0, step: {center: 0, rise: 0}}\nload: open\n"
        "probes: {inside: 1 cm, far: end}\nduration: 10 us\ngrid: {time_step: 10 ps}\n"
        "samples: 1000001");
    const double *far = tl_result_probe(result, 1)->voltage;
    assert_below(tl_peak(far, 1000001, 1), 2.6);
    for (size_t n = 900000; n <= 1000000; n++)
        assert_near(far[n], 1, 0.01);
    assert_non_null(strstr(tl_result_warning(result, 0), "the source jumps"));
    tl_result_free(result);
}

TEST(every_kernel_matches_the_plain_loop)
{
    const model_shape shapes[] = {
        {0, 0, 0, 1, 0, false}, {0, 0, 1, 1, 0, false}, {0, 2, 3, 1, 0, false},
        {0, 6, 6, 1, 0, false}, {0, 0, 0, 1, 0, true},  {0, 1, 2, 1, 0, true},
        {0, 0, 0, 2, 0, false}, {0, 2, 1, 3, 0, false}, {0, 1, 0, 2, 2, false},
        {0, 1, 2, 1, 4, false}, {0, 1, 1, 7, 0, false}};
    const size_t cells[] = {3, 16, 17, 47, 6007}; /* the last is enough for three threads */
    for (size_t k = 0; tl_kernel_at(k); k++) {
        for (size_t n = 0; n < TL_COUNT(shapes) * TL_COUNT(cells); n++) {
            model_shape shape = shapes[n % TL_COUNT(shapes)];
            shape.cells = cells[n / TL_COUNT(shapes)];
            const size_t steps = shape.cells > 100 ? 20 : 150;
            /* rounding alone */
            assert_below(plain_loop_difference(&shape, tl_kernel_at(k), 3, steps), 1e-12);
        }
    }
}

static void assert_same_records(const tl_result *a, const tl_result *b)
{
    const size_t bytes = tl_result_info(a)->samples * sizeof(double);
    for (size_t p = 0; p < tl_result_probe_count(a); p++) {
        assert_memory_equal(tl_result_probe(a, p)->voltage, tl_result_probe(b, p)->voltage, bytes);
        assert_memory_equal(tl_result_probe(a, p)->current, tl_result_probe(b, p)->current, bytes);
    }
}

static void assert_threads_agree(tl_case *sim, tl_method last_method)
{
    for (tl_method method = TL_FDTD; method <= last_method; method++) {
        snapshots first, other;
        tl_result *one = run_case(
            sim, (tl_run_options){.method = method, .threads = 1, .sink = keep_snapshots(&first)});
        for (int threads = 2; threads <= 5; threads += 3) {
            tl_result *many = run_case(sim, (tl_run_options){.method = method,
                                                             .threads = threads,
                                                             .sink = keep_snapshots(&other)});
            assert_same_records(one, many);
            assert_memory_equal(first.voltage, other.voltage,
                                2 * first.frames * first.points * sizeof(float));
            release_snapshots(&other);
            tl_result_free(many);
        }
        release_snapshots(&first);
        tl_result_free(one);
    }
    tl_case_free(sim);
}

/* Twenty thousand cells in thirty pieces, so that the threads' seams pass over junctions. */
TEST(any_number_of_threads_gives_the_same_bits)
{
    tl_case *sim =
        parse_case("line: [&a {length: 9.7, rlgc: {r: 0.1, l: 250 nH/m, c: 100 pF/m}}, &c {shunt: "
                   "{c: 1 pF}},\n"
                   " &b {length: 13.1, tem: {z_air: 90, dielectric: {eps_inf: 2, eps_static: 2.1, "
                   "tau: 9 ns}}},\n"
                   " &d {length: 0.1, ideal: {z0: 70}}, *a, *d, *b, *a, *c, *b, *d, *d, *a, *b, "
                   "*a, *b, *d, *a,\n"
                   " *b, *a, *d, *b, *a, *b, *c, *a, *b, *a, *b]\nsource: {" PULSE "}\nload: open\n"
                   "probes: {a: start, b: 100, c: end}\nduration: 1.4 us\nsnapshots: 30\n"
                   "grid: {time_step: 65 ps}");
    assert_threads_agree(sim, TL_FFT);
}

/* The long lines have room for threads between their forks, and the short ones make knots. */
TEST(and_so_it_does_on_a_tree_with_a_clamp)
{
    tl_case *sim = parse_case(
        "line: [{branch: {line: [&s {length: 0.4, ideal: {z0: 70}}], load: open}},\n"
        " &l {length: 45, ideal: {z0: 50}}, {branch: {load: {diode: {}}, line: [*l, *s]}}, *s,\n"
        " {branch: {load: short, line: [{branch: {line: [*s], load: 9}}, *s]}}, *l]\n"
        "source: {gaussian: {center: 5 ns, width: 1 ns, amplitude: 9}}\nload: open\n"
        "duration: 0.35 us\nsnapshots: 10\ngrid: {time_step: 20 ps}");
    assert_threads_agree(sim, TL_FDTD);
}

/* Three thousand layers of six cells. */
TEST(and_so_it_does_on_a_stack)
{
    enum { LAYERS = 3000, ROW = 64 };
    static char text[LAYERS * ROW + 256];
    size_t used = (size_t)sprintf(text, "source: {" PULSE "}\nload: open\nduration: 0.4 us\n"
                                        "snapshots: 10\ngrid: {time_step: 20 ps}\nline:\n");
    for (int k = 0; k < LAYERS; k++)
        used += (size_t)snprintf(text + used, ROW, "- {length: %d mm, ideal: {z0: %d}}\n",
                                 30 + k * k % 13, 45 + k * k % 11);
    tl_case *sim;
    tl_error err;
    assert_int_equal(tl_case_parse(text, "test", NULL, &sim, &err), TL_OK);
    assert_threads_agree(sim, TL_FFT);
}

/* Snapshots need every cell that the wave has reached, so they switch most of the skipping off. */
TEST(skipping_cells_changes_no_bit)
{
    tl_case *sim = parse_case("line: [{length: 150, rlgc: {r: 0.1, l: 250 nH/m, c: 100 pF/m}}, "
                              "{length: 90, ideal: {z0: 70}}]\n"
                              "source: {" PULSE
                              "}\nload: open\nprobes: {far: 200}\nduration: 940 ns\nsnapshots: 2\n"
                              "grid: {time_step: 100 ps}");
    snapshots store;
    tl_result *whole = run_case(sim, (tl_run_options){.sink = keep_snapshots(&store)});
    tl_result *skipped = run_case(sim, (tl_run_options){0});
    assert_same_records(whole, skipped);
    assert_below(0.4, tl_result_probe(skipped, 0)->peak_voltage);
    assert_below(tl_result_info(skipped)->cell_updates, 0.1 * tl_result_info(whole)->cell_updates);
    release_snapshots(&store);
    tl_result_free(whole);
    tl_result_free(skipped);
    tl_case_free(sim);
}

TEST(a_tiny_segment_does_not_set_the_step)
{
    tl_result *result =
        simulate(TL_FDTD, "line: [{length: 10, ideal: {z0: 50}}, {length: 1 um, ideal: {z0: 5}},"
                          " {length: 10, ideal: {z0: 50}}]\nsource: {" PULSE "}\nload: 50");
    assert_below(50e-12, tl_result_info(result)->time_step);
    tl_result_free(result);
}

/* A 1 ps pole doubles the permittivity. Left as it is, it would need about 5 ps at this length. */
TEST(a_fast_pole_is_kept_without_setting_the_step)
{
    static const char text[] =
        "line: [{length: 100, tem: {z_air: 100, dielectric: {eps_inf: 2, eps_static: 4, tau: 1 "
        "ps}}}]\n"
        "source: {" PULSE "}\nload: 50\nprobes: {far: end}\nduration: 690 ns";
    tl_result *fdtd = simulate(TL_FDTD, text), *fft = simulate(TL_FFT, text);
    assert_below(largest_difference(fdtd, fft), 1e-3);
    assert_below(40e-12, tl_result_info(fdtd)->time_step);
    tl_result_free(fdtd);
    tl_result_free(fft);
}

/* The samples straddle the pulse, and peak at a tenth of it. */
TEST(sparse_samples_are_held_to_their_own_peak)
{
    static const char text[] =
        "line: [{length: 0.3, tem: {z_air: 377, dielectric: " WATER "}}]\nload: matched\n"
        "source: {" PULSE "}\nprobes: {far: end}\nduration: 31 ns\nsamples: 11";
    tl_result *fdtd = simulate(TL_FDTD, text), *fft = simulate(TL_FFT, text);
    const tl_probe_result *far = tl_result_probe(fft, 0);
    assert_below(tl_peak(far->voltage, 11, 1), 0.2 * far->peak_voltage);
    assert_below(largest_difference(fdtd, fft), 1e-3);
    assert_below(tl_result_info(fdtd)->error_estimate, 1e-3);
    tl_result_free(fdtd);
    tl_result_free(fft);
}

/* The current of C dv/dt jumps at each corner, but the far end can still be right. */
TEST(a_record_that_jumps_is_reported_and_spoils_no_other)
{
#ifdef __SANITIZE_ADDRESS__
    skip(); /* both solvers refine as far as they may */
#endif
    static const char text[] =
        "line: [{shunt: {c: 10 pF}}, {length: 1, ideal: {z0: 50}}]\nload: 80\n"
        "source: {resistance: 0, trapezoid: {rise: 1 ns, length: 4 ns}}";
    tl_result *fdtd = simulate(TL_FDTD, text), *fft = simulate(TL_FFT, text);
    tl_difference differences[2];
    tl_error err;
    assert_int_equal(tl_result_compare(fdtd, fft, differences, &err), TL_OK);
    assert_below(differences[1].voltage, 1e-3);
    assert_non_null(strstr(tl_result_warning(fdtd, 0), "not met"));
    tl_result_free(fdtd);
    tl_result_free(fft);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_error_falls_at_second_order),
        cmocka_unit_test(matched_ends_reflect_under_1e_4),
        cmocka_unit_test(a_million_steps_settle_at_the_divider),
        cmocka_unit_test(an_abrupt_step_stays_bounded_for_a_million_steps),
        cmocka_unit_test(every_kernel_matches_the_plain_loop),
        cmocka_unit_test(any_number_of_threads_gives_the_same_bits),
        cmocka_unit_test(and_so_it_does_on_a_stack),
        cmocka_unit_test(and_so_it_does_on_a_tree_with_a_clamp),
        cmocka_unit_test(skipping_cells_changes_no_bit),
        cmocka_unit_test(a_tiny_segment_does_not_set_the_step),
        cmocka_unit_test(a_fast_pole_is_kept_without_setting_the_step),
        cmocka_unit_test(sparse_samples_are_held_to_their_own_peak),
        cmocka_unit_test(a_record_that_jumps_is_reported_and_spoils_no_other)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
