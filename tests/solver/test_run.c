/* What tl_run() promises its caller. */
#include "tests/support/support.h"

#include <float.h>
#include <string.h>

static const char cable[] = "line: [{length: 100, rlgc: {r: 0.1, l: 250 nH/m, c: 100 pF/m}}]\n"
                            "source: {gaussian: {center: 5 ns, width: 1 ns}}\nload: open\n";

static void assert_fails(const tl_case *sim, tl_run_options options, tl_status status,
                         const char *cause)
{
    tl_result *result;
    tl_error err;
    assert_int_equal(tl_run(sim, &options, &result, &err), status);
    assert_null(result);
    if (!strstr(err.message, cause))
        fail_msg("got '%s'; expected '%s'", err.message, cause);
}

static bool stop_once_begun(void *context, double fraction)
{
    (void)context;
    return fraction == 0;
}

static tl_status refuse_fields(void *context, const tl_field_block *block, tl_error *err)
{
    (void)context, (void)block;
    return tl_fail(err, TL_EIO, "the sink is full");
}

TEST(the_caller_can_end_a_run)
{
    tl_case *sim = parse_case(cable);
    for (tl_method method = TL_FDTD; method <= TL_FFT; method++) {
        snapshots store;
        assert_fails(sim,
                     (tl_run_options){.method = method,
                                      .progress = stop_once_begun,
                                      .sink = keep_snapshots(&store)},
                     TL_ECANCELLED, "cancelled");
        release_snapshots(&store);
        assert_fails(sim, (tl_run_options){.method = method, .sink.fields = refuse_fields}, TL_EIO,
                     "the sink is full");
    }
    tl_case_free(sim);
}

TEST(bad_options_and_hopeless_tolerances_are_refused)
{
    tl_case *sim = parse_case(cable);
    assert_fails(sim, (tl_run_options){.kernel = "abacus"}, TL_EINVAL, "no kernel 'abacus'");
    assert_fails(sim, (tl_run_options){.tolerance = NAN}, TL_EINVAL, "tolerance");
    assert_fails(sim, (tl_run_options){.tolerance = 1e-15}, TL_EACCURACY, "cannot be met");
    tl_case_free(sim);
    sim = parse_case("%sgrid:\n  time_step: 1 us", cable);
    assert_fails(sim, (tl_run_options){0}, TL_EINVAL, "test:5: time_step: 1 us is unstable");
    tl_case_free(sim);
}

TEST(a_dry_run_foretells_the_real_one)
{
    tl_case *sim = parse_case(cable);
    tl_result *dry = run_case(sim, (tl_run_options){.dry_run = true});
    tl_result *real = run_case(sim, (tl_run_options){0});
    assert_null(tl_result_probe(dry, 0)->voltage);
    assert_int_equal(tl_result_info(dry)->cells, tl_result_info(real)->cells);
    assert_int_equal(tl_result_info(dry)->steps, tl_result_info(real)->steps);
    assert_near(tl_result_info(dry)->cell_updates / tl_result_info(real)->cell_updates, 1, 0.03);
    tl_result_free(dry);
    tl_result_free(real);
    tl_case_free(sim);
}

TEST(the_callers_subnormals_survive_a_march)
{
    tl_result_free(simulate(TL_FDTD, cable));
    volatile double smallest_normal = DBL_MIN;
    assert_true(smallest_normal / 4 > 0);
}

TEST(samples_by_step_stop_within_the_duration)
{
    tl_result *result = simulate(TL_FFT, "%sduration: 100 ns\nsamples: {step: 7 ns}", cable);
    assert_int_equal(tl_result_info(result)->samples, 15);
    assert_near(tl_result_info(result)->sample_step, 7e-9, 1e-22);
    tl_result_free(result);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_caller_can_end_a_run),
        cmocka_unit_test(bad_options_and_hopeless_tolerances_are_refused),
        cmocka_unit_test(a_dry_run_foretells_the_real_one),
        cmocka_unit_test(the_callers_subnormals_survive_a_march),
        cmocka_unit_test(samples_by_step_stop_within_the_duration)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
