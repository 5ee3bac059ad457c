#include "tests/support/support.h"

#define PULSE "source: {gaussian: {center: 5 ns, width: 1 ns}}\n"
#define CABLE "line: [{length: 10, rlgc: {l: 250 nH/m, c: 100 pF/m}}]\n" /* 50 ohm, 50 ns */

/* The integral of (0.5 V exp(-(t / 1 ns)^2))^2 / 50 ohm. */
static const double pulse_energy = 0.25 / 50 * 1e-9 * 1.2533141373155003;

static const tl_centroid *flow_at(const tl_result *result, size_t probe, tl_flow flow)
{
    return &tl_result_probe(result, probe)->centroid[flow];
}

static void assert_withheld(const tl_centroid *centroid, tl_centroid_verdict verdict)
{
    assert_int_equal(centroid->verdict, verdict);
    assert_true(isnan(centroid->time) && isnan(centroid->velocity));
}

TEST(an_echo_spoils_the_net_flow_but_not_the_waves)
{
    for (tl_method method = TL_FDTD; method <= TL_FFT; method++) {
        tl_result *result =
            simulate(method, CABLE PULSE "load: 150\nprobes: {b: 4, a: start, c: end}\nsamples: 7");
        assert_withheld(flow_at(result, 0, TL_NET), TL_CENTROID_ECHOES);
        assert_near(flow_at(result, 0, TL_NET)->energy / pulse_energy, 0.75, 1e-3);
        assert_near(flow_at(result, 0, TL_FORWARD)->energy / pulse_energy, 1, 1e-3);
        assert_near(flow_at(result, 0, TL_FORWARD)->time, 25e-9, 1e-12);
        assert_near(flow_at(result, 0, TL_FORWARD)->velocity, 2e8, 2e4);
        assert_near(flow_at(result, 0, TL_BACKWARD)->energy / pulse_energy, 0.25, 1e-3);
        assert_near(flow_at(result, 0, TL_BACKWARD)->time, 85e-9, 1e-12);
        assert_near(flow_at(result, 0, TL_BACKWARD)->velocity, -2e8, 2e4);
        /* At the load both waves coincide, so the net centroid holds; the reference's does not. */
        assert_near(flow_at(result, 2, TL_NET)->time, 55e-9, 1e-12);
        assert_true(isnan(flow_at(result, 2, TL_NET)->velocity));
        assert_near(tl_result_probe(result, 2)->peak_voltage, 0.75, 0.75e-3);
        assert_near(tl_result_probe(result, 2)->peak_time, 55e-9, 1e-11);
        tl_result_free(result);
    }
}

TEST(a_gate_picks_one_pulse)
{
    tl_result *result =
        simulate(TL_FDTD, CABLE PULSE
                 "load: open\nprobes: {a: {at: start, gate: [0, 50 ns]},\n"
                 " b: {at: 4, gate: [10 ns, 40 ns]}, c: {at: 4, gate: [25 ns, 40 ns]},\n"
                 " d: {at: 4, gate: [40 ns, 60 ns]}, e: end}");
    assert_near(flow_at(result, 1, TL_NET)->energy / pulse_energy, 1, 1e-3);
    assert_near(flow_at(result, 1, TL_NET)->velocity, 2e8, 2e4);
    assert_withheld(flow_at(result, 2, TL_NET), TL_CENTROID_CUT_OFF);
    assert_near(flow_at(result, 2, TL_NET)->energy / pulse_energy, 0.5, 2e-3);
    assert_withheld(flow_at(result, 3, TL_NET), TL_CENTROID_NO_FLOW);
    assert_withheld(flow_at(result, 4, TL_NET), TL_CENTROID_NO_FLOW);
    tl_result_free(result);
}

TEST(local_velocity_is_that_of_each_layer)
{
    tl_result *result =
        simulate(TL_FDTD, "line: [{length: 3, ideal: {z0: 50}},\n"
                          " {length: 3, ideal: {z0: 50, velocity_factor: 0.5}}]\n" PULSE
                          "load: 50\nprobes: {a: start, b: 3, c: end}");
    assert_near(flow_at(result, 1, TL_NET)->local_velocity / TL_LIGHT_SPEED, 1, 1e-4);
    assert_near(flow_at(result, 2, TL_NET)->local_velocity / TL_LIGHT_SPEED, 0.5, 1e-4);
    assert_near(flow_at(result, 2, TL_NET)->velocity / TL_LIGHT_SPEED, 2.0 / 3, 1e-4);
    tl_result_free(result);
}

TEST(a_figure_that_does_not_hold_is_withheld)
{
    const struct {
        const char *text;
        tl_flow flow;
        tl_centroid_verdict verdict;
    } cases[] = {
        {CABLE "load: 50\nsource: {step: {center: 5 ns, rise: 1 ns}}", TL_NET, TL_CENTROID_STEP},
        {CABLE PULSE "load: 50\nduration: 55.5 ns", TL_NET, TL_CENTROID_CUT_OFF},
        /* The record ends in a null of the carrier, half a cycle after it arrives. */
        {CABLE "load: 50\nduration: 100 ns\n"
               "source: {trapezoid: {length: 100 ns, rise: 0, carrier: 10 MHz}}",
         TL_NET, TL_CENTROID_CUT_OFF},
        /* The carrier is absorbed. Its start leaves a precursor, and so will its end. */
        {"line: [{length: 20, tem: {z_air: 377, dielectric: {eps_inf: 3, eps_static: 30, "
         "tau: 10 ns}}}]\nload: matched\nduration: 800 ns\ntolerance: 0.01\n"
         "source: {trapezoid: {length: 2 us, rise: 0, carrier: 50 MHz}}",
         TL_NET, TL_CENTROID_CUT_OFF},
        {CABLE PULSE "load: 50\nduration: 30 ns", TL_NET, TL_CENTROID_NO_FLOW},
        {CABLE PULSE "load: 50", TL_BACKWARD, TL_CENTROID_NO_FLOW},
        {CABLE "load: 150\nsource: {resistance: 10, gaussian: {center: 5 ns, width: 1 ns}}",
         TL_FORWARD, TL_CENTROID_ECHOES},
        /* The echo overlaps the pulse. */
        {CABLE PULSE "load: 150\nprobes: {a: start, b: 9.9}", TL_NET, TL_CENTROID_ECHOES},
        /* A slow tail: the capacitor is still charging when the record ends. */
        {"line: [{shunt: {c: 4 nF}}, {length: 1, ideal: {z0: 50}}]\nload: 50\nduration: 150 "
         "ns\n" PULSE,
         TL_NET, TL_CENTROID_CUT_OFF}};
    for (size_t k = 0; k < TL_COUNT(cases); k++) {
        tl_result *result = simulate(TL_FDTD, "%s", cases[k].text);
        assert_withheld(flow_at(result, 1, cases[k].flow), cases[k].verdict);
        tl_result_free(result);
    }
}

/* A carrier's dips are not echoes, and on a dispersive line one wave is still one wave. The ratios
 * to the group velocity, 1.4144e8 m/s, come from an independent frequency-domain program. */
TEST(a_cycle_slows_with_depth_in_loam)
{
    tl_result *result = simulate(
        TL_FDTD,
        "line: [{length: 30861, tem: {z_air: 376.73,\n"
        " dielectric: {eps_inf: 2.44, eps_static: 7.51, tau: 10.32 us}}}]\nload: matched\n"
        "source: {resistance: 0, trapezoid: {length: 100 us, rise: 10 us, carrier: 10 kHz}}\n"
        "probes: {a: start, b: 1028.7, c: 10287, d: end}");
    const double ratios[] = {0.9418, 0.8730, 0.8190};
    for (size_t k = 0; k < TL_COUNT(ratios); k++) {
        assert_near(flow_at(result, k + 1, TL_NET)->velocity / 1.4144e8, ratios[k], 1e-3);
        assert_near(flow_at(result, k + 1, TL_FORWARD)->velocity / 1.4144e8, ratios[k], 1e-3);
        assert_withheld(flow_at(result, k + 1, TL_BACKWARD), TL_CENTROID_NO_FLOW);
    }
    tl_result_free(result);
}

/* At three depths, a lull parts what is left of a 100 kHz cycle from its precursor. The velocity
 * is that of Parseval's integral, in validation/suite/exact.py. */
TEST(a_precursor_is_not_an_echo)
{
    tl_result *result = simulate(
        TL_FFT,
        "materials: {loam: {eps_inf: 2.44, eps_static: 7.51, tau: 10.32 us}}\n"
        "line: [{length: 2 km, tem: {z_air: 377, dielectric: loam}},\n"
        "       {length: 4 km, tem: {z_air: 377, dielectric: loam}}]\nload: matched\n"
        "source: {resistance: 0, trapezoid: {length: 10 us, rise: 1 us, carrier: 100 kHz}}\n"
        "duration: 300 us");
    assert_near(flow_at(result, 1, TL_NET)->velocity / 1.7614e8, 1, 1e-3);
    tl_result_free(result);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_echo_spoils_the_net_flow_but_not_the_waves),
        cmocka_unit_test(a_gate_picks_one_pulse),
        cmocka_unit_test(local_velocity_is_that_of_each_layer),
        cmocka_unit_test(a_figure_that_does_not_hold_is_withheld),
        cmocka_unit_test(a_cycle_slows_with_depth_in_loam),
        cmocka_unit_test(a_precursor_is_not_an_echo)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
