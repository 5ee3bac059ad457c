/* The FDTD against the FFT propagator on seeded random lines, at the probes and in the snapshots.
 *
 *   random_lines [COUNT [FIRST_SEED [coupled|layered|trees|tables]]]
 *
 * With `tables`, the FDTD gets a straight `iv` table where the FFT gets its resistance.
 * Fails if any difference exceeds the tolerance, or if any run does not claim to meet it. With a
 * count of 1 it also prints the case. */
#include "tests/support/random_line.h"
#include "tests/support/support.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    unsigned long count, first_seed;
    case_text (*draw)(uint64_t seed);
    bool has_table;
} seeds;

static case_text draw_any_case(uint64_t seed)
{
    case_text out = (seed % 5 == 0   ? draw_coupled_case
                     : seed % 5 == 1 ? draw_tree_case
                                     : draw_case)(seed);
    char *grid = strstr(out.text, "grid:");
    if (grid)
        *grid = '\0';
    return out;
}

/* At the start of a tree's last branch, or at the end of any other line. */
static tl_case *parse_with_shunt(const char *text, const char *part)
{
    const char *place = strstr(text, "source:");
    const bool is_tree = strstr(text, "branch:") != NULL;
    while (is_tree && strncmp(place - 2, "[\n", 2) != 0)
        place--;
    return parse_case(is_tree ? "%.*s{shunt: {%s}},\n%s" : "%.*s  - shunt: {%s}\n%s",
                      (int)(place - text), text, part, place);
}

static void fdtd_meets_the_tolerance(void **state)
{
    const seeds *wanted = *state;
    unsigned long misses = 0;
    double worst = 0, worst_of_estimate = 0;
    for (unsigned long k = 0; k < wanted->count; k++) {
        const unsigned long seed = wanted->first_seed + k;
        const case_text text = wanted->draw(seed);
        if (wanted->count == 1)
            fputs(text.text, stdout);
        tl_case *sim = wanted->has_table
                           ? parse_with_shunt(text.text, "iv: [[-1e9, -5e6], [1e9, 5e6]]")
                           : parse_case("%s", text.text);
        snapshots marched, exact;
        tl_result *fdtd = run_case(sim, (tl_run_options){.sink = keep_snapshots(&marched)});
        const tl_run_info *info = tl_result_info(fdtd);
        if (wanted->has_table) {
            tl_case_free(sim);
            sim = parse_with_shunt(text.text, "r: 200");
        }
        tl_result *fft = run_case(sim, (tl_run_options){.method = TL_FFT,
                                                        .tolerance = info->tolerance / 5,
                                                        .sink = keep_snapshots(&exact)});
        double error = largest_difference(fdtd, fft);
        if (info->frames > 0)
            error = fmax(error, snapshot_difference(&marched, &exact, fft));
        const bool missed = !(error <= info->tolerance && info->error_estimate <= info->tolerance);
        if (missed || wanted->count == 1)
            printf("seed %lu: error %.2e, estimate %.2e, tolerance %g, %.1e updates\n", seed, error,
                   info->error_estimate, info->tolerance, info->cell_updates);
        fflush(stdout);
        misses += missed;
        worst = fmax(worst, error / info->tolerance);
        worst_of_estimate = fmax(worst_of_estimate, error / info->error_estimate);
        release_snapshots(&marched);
        release_snapshots(&exact);
        tl_result_free(fdtd);
        tl_result_free(fft);
        tl_case_free(sim);
    }
    printf("%lu lines: the error is at most %.3g of the tolerance, and %.3g of the estimate\n",
           wanted->count, worst, worst_of_estimate);
    assert_int_equal(misses, 0);
}

int main(int argc, char **argv)
{
    seeds wanted = {argc > 1 ? strtoul(argv[1], NULL, 10) : 200,
                    argc > 2 ? strtoul(argv[2], NULL, 10) : 1, draw_case, false};
    static const struct {
        const char *name;
        case_text (*draw)(uint64_t seed);
    } kinds[] = {{"coupled", draw_coupled_case},
                 {"layered", draw_layered_case},
                 {"trees", draw_tree_case},
                 {"tables", draw_any_case}};
    for (size_t k = 0; argc > 3 && k < TL_COUNT(kinds); k++)
        if (strcmp(argv[3], kinds[k].name) == 0)
            wanted.draw = kinds[k].draw;
    if (argc > 3 && wanted.draw == draw_case)
        return 2;
    wanted.has_table = wanted.draw == draw_any_case;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(fdtd_meets_the_tolerance, &wanted)};
    return wanted.count == 0 || cmocka_run_group_tests(tests, NULL, NULL);
}
