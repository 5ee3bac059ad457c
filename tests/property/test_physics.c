/* Laws that every line obeys, on seeded random lines. */
#include "tests/support/random_line.h"
#include "tests/support/support.h"

#include <stdio.h>

enum { LINES = 12 };
static const double tolerance = 1e-4;

static tl_result *run_between_resistors(tl_method method, const random_line *line, bool reversed,
                                        double crossings)
{
    return simulate(method,
                    "line:\n%ssource: {resistance: %d, gaussian: {center: %g, width: %g}}\n"
                    "load: %d\nduration: %g\ntolerance: %g",
                    line_items(line, reversed).text, reversed ? 120 : 35, 5 * line->pulse,
                    line->pulse, reversed ? 35 : 120, crossings * (10 * line->pulse + line->delay),
                    tolerance);
}

/* A source at either end drives the same current through the other. */
TEST(lines_are_reciprocal)
{
    for (uint64_t n = 0; n < (uint64_t)2 * LINES; n++) {
        const random_line line = draw_line(n / 2, 10, false);
        tl_result *there = run_between_resistors(n % 2 ? TL_FFT : TL_FDTD, &line, false, 3);
        tl_result *back = run_between_resistors(n % 2 ? TL_FFT : TL_FDTD, &line, true, 3);
        const size_t samples = tl_result_info(there)->samples;
        const double *a = tl_result_probe(there, 1)->current,
                     *b = tl_result_probe(back, 1)->current;
        const double scale = fmax(tl_peak(a, samples, 1), 1e-3 / 35);
        for (size_t k = 0; k < samples; k++)
            assert_near(a[k], b[k], 2 * tolerance * scale);
        tl_result_free(there);
        tl_result_free(back);
    }
}

/* Up to any moment, no more energy has left the line than has entered it. */
TEST(lines_are_passive)
{
    for (uint64_t seed = 100; seed < 100 + LINES; seed++) {
        const random_line line = draw_line(seed, 10, false);
        tl_result *result = run_between_resistors(TL_FDTD, &line, false, 3);
        const tl_probe_result *in = tl_result_probe(result, 0), *out = tl_result_probe(result, 1);
        double kept = 0, least = 0;
        for (size_t k = 0; k < tl_result_info(result)->samples; k++) {
            kept += in->voltage[k] * in->current[k] - out->voltage[k] * out->current[k];
            least = fmin(least, kept * tl_result_info(result)->sample_step);
        }
        const double available = sqrt(M_PI / 2) * line.pulse / (4 * 35);
        assert_below(-least, 2 * tolerance * available);
        assert_below(0, kept);
        tl_result_free(result);
    }
}

/* Once a lossless line has rung down, the load has taken all that went in. */
TEST(lossless_lines_balance_their_energy)
{
    for (uint64_t seed = 200; seed < 200 + LINES; seed++) {
        const random_line line = draw_line(seed, 3, true);
        tl_result *result = run_between_resistors(TL_FDTD, &line, false, 150);
        const double available = sqrt(M_PI / 2) * line.pulse / (4 * 35);
        assert_near(tl_result_probe(result, 1)->centroid[TL_NET].energy,
                    tl_result_probe(result, 0)->centroid[TL_NET].energy, 4 * tolerance * available);
        tl_result_free(result);
    }
}

static tl_result *run_coupled(const random_line *line, bool reversed)
{
    char drive[32] = "";
    for (size_t k = 0; k < line->conductors; k++)
        snprintf(drive + 2 * k, 3, "%d,", k == (reversed ? line->conductors - 1 : 0));
    return simulate(TL_FDTD,
                    "line:\n%ssource: {drive: [%s], gaussian: {center: %g, width: %g}}\nload: 50\n"
                    "probes: {first: end, last: {at: end, conductor: %zu}}\nduration: %g",
                    line_items(line, reversed).text, drive, 5 * line->pulse, line->pulse,
                    line->conductors, 10 * line->pulse + 2 * line->delay);
}

/* From the first conductor's one end to the last one's other end, and back. */
TEST(coupled_lines_are_reciprocal)
{
    for (uint64_t seed = 300; seed < 300 + LINES; seed++) {
        const random_line line = draw_coupled_line(seed);
        tl_result *there = run_coupled(&line, false), *back = run_coupled(&line, true);
        const size_t samples = tl_result_info(there)->samples;
        const double *a = tl_result_probe(there, 1)->voltage,
                     *b = tl_result_probe(back, 0)->voltage;
        const double scale = fmax(tl_peak(a, samples, 1), 1e-3);
        for (size_t k = 0; k < samples; k++)
            assert_near(a[k], b[k], 2e-3 * scale);
        tl_result_free(there);
        tl_result_free(back);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(lines_are_reciprocal),
                                       cmocka_unit_test(lines_are_passive),
                                       cmocka_unit_test(coupled_lines_are_reciprocal),
                                       cmocka_unit_test(lossless_lines_balance_their_energy)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
