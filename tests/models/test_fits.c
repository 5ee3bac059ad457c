#include "tests/support/support.h"

#include "models/fit/poles.h"
#include "models/fit/tables.h"

/* Unbounded, the best line through (0, 3), (1, 1), (2, 2) is 2.5 - x / 2. With a slope that may not
 * be negative it is their mean. */
TEST(least_squares_keep_to_their_bound)
{
    double values[] = {1, 1, 1, 0, 1, 2, 3, 1, 2}, x[2];
    tl_least_squares problem;
    tl_least_squares_init(&problem, values, 3, 2);
    assert_near(tl_least_squares_solve(&problem, x), sqrt(1.5), 1e-12);
    assert_near(x[0], 2.5, 1e-12);
    assert_near(x[1], -0.5, 1e-12);
    assert_near(tl_least_squares_solve_nonnegative(&problem, x), sqrt(2), 1e-12);
    assert_near(x[0], 2, 1e-12);
    assert_near(x[1], 0, 0);
}

enum { ROWS = 81 };

static tl_misfit fit_table(double complex (*eps)(double complex s), tl_arena *arena,
                           tl_material *out)
{
    tl_permittivity_row rows[ROWS];
    for (size_t k = 0; k < ROWS; k++) {
        const double frequency = 1e6 * pow(10, (double)k / 20);
        rows[k] = (tl_permittivity_row){frequency, eps(2 * M_PI * frequency * I)};
    }
    tl_misfit misfit;
    assert_true(tl_fit_permittivity(rows, ROWS, arena, out, &misfit));
    return misfit;
}

static double complex two_poles(double complex s)
{
    return 4.15 + 1.8 / (1 + s * 3.79e-9) + 0.6 / (1 + s * 151e-12) +
           1.11e-3 / (s * TL_VACUUM_PERMITTIVITY);
}

TEST(a_table_gives_back_the_poles_that_made_it)
{
    tl_arena arena = {0};
    tl_material fitted;
    assert_below(fit_table(two_poles, &arena, &fitted).size, 1e-6);
    assert_int_equal(fitted.relaxation_count, 2);
    assert_near(fitted.eps_inf, 4.15, 1e-5);
    assert_near(fitted.conductivity, 1.11e-3, 1e-8);
    assert_near(fmax(fitted.relaxations[0].tau, fitted.relaxations[1].tau), 3.79e-9, 1e-13);
    tl_arena_release(&arena);
}

/* Beside a broad relaxation, a nearly Debye one needs two poles close together. */
static double complex narrow_and_broad(double complex s)
{
    return 3 + 70 / (1 + cpow(s * 2e-9, 0.98)) + 3 / (1 + cpow(s * 3e-11, 0.5));
}

TEST(spreads_of_relaxations_are_followed_between_the_rows_too)
{
    tl_arena arena = {0};
    tl_material fitted;
    fit_table(narrow_and_broad, &arena, &fitted);
    for (int k = 0; k < 300; k++) {
        const double complex s = 2 * M_PI * 1e6 * pow(1e4, k / 299.0) * I;
        assert_below(cabs(tl_material_permittivity(&fitted, s) / narrow_and_broad(s) - 1), 5e-5);
    }
    assert_near(fitted.conductivity, 0, 0);
    tl_arena_release(&arena);
}

static double complex rising(double complex s)
{
    return 4 + 0.25 * log10(cimag(s) / (2 * M_PI * 1e6));
}

/* Without resonances a passive permittivity cannot rise, so it misses 4 to 5 by at least 1 / 9. */
TEST(a_table_that_no_material_could_give_shows_its_misfit)
{
    tl_arena arena = {0};
    tl_material fitted;
    assert_below(1.0 / 9, fit_table(rising, &arena, &fitted).size);
    for (size_t k = 0; k < fitted.relaxation_count; k++)
        assert_below(0, fitted.relaxations[k].delta);
    tl_arena_release(&arena);
}

/* A telephone pair, whose resistance outweighs its reactance over half of the table. */
TEST(a_datasheet_gives_back_the_line_that_made_it)
{
    const double l = 100 / (0.7 * TL_LIGHT_SPEED), c = l / 1e4;
    tl_attenuation_row rows[9];
    for (size_t k = 0; k < TL_COUNT(rows); k++) {
        const double frequency = 1e3 * pow(10, (double)k / 2);
        const double complex s = 2 * M_PI * frequency * I;
        const double complex z = s * l + csqrt(0.17 * 0.17 + 4e-4 * 4e-4 * s / M_PI);
        rows[k] = (tl_attenuation_row){frequency, creal(csqrt(z * s * c))};
    }
    tl_arena arena = {0};
    tl_section section;
    tl_misfit misfit;
    assert_true(tl_fit_cable(&(tl_datasheet){100, 0.7, 0.17, TL_COUNT(rows), rows}, &arena,
                             &section, &misfit));
    assert_below(misfit.size, 1e-4);
    assert_near(section.metal.skin.strength, 4e-4, 1e-6);
    assert_near(tl_section_limits(&section, TL_SERIES).loss, 0.17, 0);
    tl_arena_release(&arena);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(least_squares_keep_to_their_bound),
        cmocka_unit_test(a_table_gives_back_the_poles_that_made_it),
        cmocka_unit_test(spreads_of_relaxations_are_followed_between_the_rows_too),
        cmocka_unit_test(a_table_that_no_material_could_give_shows_its_misfit),
        cmocka_unit_test(a_datasheet_gives_back_the_line_that_made_it)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
