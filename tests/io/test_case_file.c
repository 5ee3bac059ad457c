#include "tests/support/support.h"

#include "models/case.h"

#include <stdio.h>
#include <string.h>

static const char good[] =
    "parameters: {len: {value: 2 m, min: 1 m, max: 5 m}, z: 75 ohm}\n" /* 1 */
    "materials:\n"
    "  soil: {eps_inf: 3, eps_static: 9, tau: 2 ns}\n" /* 3 */
    "  mud: {eps_inf: 4, poles: [{delta: 2, tau: 1 ns}], conductivity: 0.1}\n"
    "line:\n" /* 5 */
    "  - {length: $len, ideal: {z0: $z, velocity_factor: 0.7}}\n"
    "  - series: {r: 3 ohm}\n" /* 7 */
    "  - {length: 1 m, rlgc: {l: 250 nH/m, c: 100 pF/m}}\n"
    "  - length: 30 cm\n" /* 9 */
    "    tem: {z_air: 200, dielectric: soil}\n"
    "source:\n" /* 11 */
    "  trapezoid: {length: 9 ns, rise: 1 ns}\n"
    "load: open\n" /* 13 */
    "probes: {a: start, b: {at: 2 m, gate: [0, 50 ns]}}\n"
    "duration: 90 ns\n"; /* 15 */

static void assert_refused(const char *text, const tl_overrides *overrides, const char *start,
                           const char *cause)
{
    tl_case *sim;
    tl_error err = {""};
    const tl_status status = tl_case_parse(text, "f.yaml", overrides, &sim, &err);
    if (status != TL_EINVAL || sim || strncmp(err.message, start, strlen(start)) != 0 ||
        !strstr(err.message, cause))
        fail_msg("got '%s'; expected '%s ... %s'", err.message, start, cause);
}

TEST(each_fault_is_named_with_its_line_and_key)
{
    static const char *const faults[][4] = {
        {"250 nH/m", "250 nH", "f.yaml:8: l: ", "an inductance per length"},
        {"90 ns", "2 GHz", "f.yaml:15: duration: ", "wrong dimension"},
        {"30 cm", "30 furlongs", "f.yaml:9: length: ", "unknown unit"},
        {"30 cm", "-30 cm", "f.yaml:9: length: ", "is negative"},
        {"30 cm", "0", "f.yaml:9: length: ", "is zero"},
        {"30 cm", ".nan", "f.yaml:9: length: ", "not a finite number"},
        {"30 cm", "1e400", "f.yaml:9: length: ", "not a finite number"},
        {"30 cm", "0,3 m", "f.yaml:9: length: ", "comma"},
        {"30 cm", "[1, 2]", "f.yaml:9: length: ", "found a list"},
        {"30 cm", "", "f.yaml:9: length: ", "found nothing"},
        {"length: 1 m,", "length: 1,5 m,", "f.yaml:8: length: ", "comma splits '1,5 m'"},
        {"a: start", "a: 1,5 m", "f.yaml:14: a: ", "comma splits"},
        {"length: 30", "lenght: 30", "f.yaml:9: lenght: ", "did you mean 'length'"},
        {"duration:", "Duration:", "f.yaml:15: Duration: ", "did you mean 'duration'"},
        {"velocity_factor", "velocity", "f.yaml:6: velocity: ", "did you mean 'velocity_factor'"},
        {"load: open", "load: open\nload: short", "f.yaml:14: load: ", "repeated key"},
        {"{r: 3 ohm}", "{r: 3, r: 4}", "f.yaml:7: r: ", "repeated key"},
        {"{r: 3 ohm}", "{r: -3}", "f.yaml:7: r: ", "is negative"},
        {"{r: 3 ohm}", "{c: 0}", "f.yaml:7: c: ", "is zero"},
        {"{r: 3 ohm}", "{}", "f.yaml:7: series: ", "expected r, l or c"},
        {"- series: {r: 3 ohm}", "- {length: 1, series: {r: 3}}", "f.yaml:7: length: ", "lumped"},
        {"- series: {r: 3 ohm}", "- {series: {r: 3}, shunt: {r: 3}}",
         "f.yaml:7: shunt: ", "just one"},
        {"- series: {r: 3 ohm}", "- {length: 1}", "f.yaml:7: line: ", "rlgc, ideal, tem"},
        {", c: 100 pF/m", "", "f.yaml:8: rlgc: ", "'c' is missing"},
        {"0.7}", "1.2}", "f.yaml:6: velocity_factor: ", "at most 1"},
        {"eps_static: 9", "eps_static: 2", "f.yaml:3: eps_static: ", "gain"},
        {"delta: 2", "delta: -2", "f.yaml:4: delta: ", "gain"},
        {"conductivity: 0.1", "conductivity: -0.1", "f.yaml:4: conductivity: ", "is negative"},
        {", tau: 2 ns", "", "f.yaml:3: soil: ", "'tau' is missing"},
        {"eps_inf: 3", "eps_inf: 0.5", "f.yaml:3: eps_inf: ", "1 or more"},
        {"dielectric: soil", "dielectric: soyl", "f.yaml:10: dielectric: ", "did you mean 'soil'"},
        {"$len,", "$lem,", "f.yaml:6: length: ", "did you mean 'len'"},
        {"$len,", "$z,", "f.yaml:6: length: ", "$z is '75 ohm'"},
        {"value: 2 m", "value: 7 m", "f.yaml:1: len: ", "past the max"},
        {"min: 1 m", "min: 1 s", "f.yaml:1: min: ", "wrong dimension"},
        {"rise: 1 ns", "rise: 5 ns", "f.yaml:12: length: ", "rise + fall"},
        {"trapezoid: {length: 9 ns, rise: 1 ns}", "surge: {front: 8 us, half: 20 us}",
         "f.yaml:12: half: ", "no double exponential"},
        {"trapezoid: {length: 9 ns,", "prbs: {rate: 1 Gb/s, order: 33,",
         "f.yaml:12: order: ", "2 to 32"},
        {"{r: 3 ohm}", "{r: {from: 1, to: 2}}", "f.yaml:7: r: ", "cannot taper"},
        {"load: open", "load: opne", "f.yaml:13: load: ", "did you mean 'open'"},
        {"load: open\n", "", "f.yaml:1: ", "'load' is missing"},
        {"at: 2 m", "at: 3.31 m", "f.yaml:14: at: ", "off the line; expected 0 to 3.3 m"},
        {"a: start", "a: -1 mm", "f.yaml:14: a: ", "off the line"},
        {"[0, 50 ns]", "[50 ns, 0.1 ns]", "f.yaml:14: gate: ", "FROM before TO"},
        {"[0, 50 ns]", "[1 us, 2 us]", "f.yaml:14: gate: ", "within the duration"},
        {"duration: 90 ns", "tolerance: 2", "f.yaml:15: tolerance: ", "below 1"},
        {"duration: 90 ns", "samples: 10.5", "f.yaml:15: samples: ", "whole number"},
        {"duration: 90 ns", "samples: {step: 1 s}", "f.yaml:15: step: ", "samples in the duration"},
        {"duration: 90 ns", "grid: {scheme: explict}", "f.yaml:15: scheme: ", "'explicit'"},
        {"duration: 90 ns", "title: *nowhere", "f.yaml:15: title: ", "&nowhere"},
        {"duration: 90 ns", "title: \"a\\0b\"", "f.yaml:15: ", "NUL"},
        {"duration: 90 ns", "---\nmore: 1", "f.yaml:15: ", "second document"},
        {"rise: 1 ns}", "rise: 1 ns", "f.yaml:13: ", "starts on line 12"},
    };
    tl_case_free(parse_case("%s", good));
    for (size_t k = 0; k < TL_COUNT(faults); k++) {
        const char *at = strstr(good, faults[k][0]);
        assert_non_null(at);
        char text[sizeof good + 100];
        snprintf(text, sizeof text, "%.*s%s%s", (int)(at - good), good, faults[k][1],
                 at + strlen(faults[k][0]));
        assert_refused(text, NULL, faults[k][2], faults[k][3]);
    }
}

TEST(impossible_models_are_refused_by_name)
{
#define COAX "coax: {inner_diameter: 1 mm, outer_diameter: 5 mm, "
#define TEM "tem: {z_air: 100, dielectric: "
#define SHEET "cable: {z0: 50, velocity_factor: 0.7, attenuation: "
    static const char *const faults[][3] = {
        {"coax: {inner_diameter: 5 mm, outer_diameter: 4 mm, dielectric: 2}", "inner_diameter",
         "does not fit"},
        {"coax: {inner_diameter: {from: 1, to: 5}, outer_diameter: 4, dielectric: 2}",
         "inner_diameter", "does not fit"},
        {COAX "layers: [{thickness: 2 mm, dielectric: 2}, {dielectric: 3}]}", "thickness",
         "overfill"},
        {COAX "layers: [{thickness: 1 mm, dielectric: 2}, {thickness: 2 mm, dielectric: 3}]}",
         "thickness", "overfill"},
        {COAX "layers: [{dielectric: 2}, {dielectric: 3}]}", "layers", "'thickness' is missing"},
        {COAX "dielectric: 2, layers: []}", "layers", "just one"},
        {COAX "dielectric: 2, conductor: coper}", "conductor", "did you mean 'copper'"},
        {"two_wire: {diameter: 2 mm, spacing: 2 mm, dielectric: 1}", "spacing", "overlap"},
        {COAX "dielectric: 2, conductor: 1.7e-8}", "conductor", "resistivity"},
        {SHEET "[[1 MHz, 2 dB/100m]], dc_resistance: 54}", "dc_resistance", "check its unit"},
        {TEM "{eps: 3.5, loss_tangent: 0.003, at: 50 Hz}}", "loss_tangent", "down_to"},
        {"rlgc: {l: [[3, 1], [1.1, 3]], c: 1}", "l", "not symmetric: row 1, column 2"},
        {"rlgc: {l: [[1, 2], [2, 1]], c: 1}", "l", "not positive definite"},
        {"rlgc: {l: 1, c: 1, r: [[1, 2], [2, 1]]}", "r", "not positive semi-definite"},
        {"rlgc: {l: [[3, 1], [1, 3]], c: [[1]]}", "c", "unequal size"},
        {"rlgc: {l: [[3, 1], [1]], c: 1}", "l", "not square"},
        {"rlgc: {l: 1, c: [[3, 1], [1, 3]]}", "c", "Maxwell form: row 1, column 2 is positive"},
        {"rlgc: {l: 1, c: [[1, -2], [-2, 9]]}", "c", "Maxwell form: row 1 adds up"},
        {"ideal: {z0: 50}}, {length: 1, rlgc: {l: [[3, 1], [1, 3]], c: 1}", "line", "unequal size"},
        {"ideal: {z0: 50}}, {shunt: {r: 1, conductor: 2}", "line", "conductor from 1 to 1"},
        {"microstrip: {substrate: 4, z0: 50, eps_eff: 5, fp: 9 GHz}", "eps_eff", "the substrate's"},
        {"microstrip: {substrate: 4, z0: 50, eps_eff: 3}", "microstrip", "'fp' is missing"},
        {"microstrip: {substrate: 4, z0: 50, width: 1, height: 1}", "width", "just one"},
        {"microstrip: {substrate: 4, width: 1, height: 1, conductor: copper}", "conductor",
         "thickness"},
        {"coupled_microstrip: {substrate: 4, width: 1, height: 1, gap: 1, strips: 3, statics: "
         "garg_bahl}",
         "statics", "two strips"},
        {"cable: rg85", "cable", "did you mean 'rg58'"},
        {"cable: {}", "cable", "'z0' is missing"},
        {SHEET "[[1 MHz, 0.02]]}", "attenuation", "lacks its unit"},
        {SHEET "[[1 MHz, -2 dB/100m]]}", "attenuation", "is negative"},
        {SHEET "[[1 MHz, 1,5 dB/100m]]}", "attenuation", "decimal points"},
        {SHEET "[[1 MHz, {from: 1 dB/m, to: 2 dB/m}]]}", "attenuation", "cannot taper"},
        {TEM "{water: 20}}", "water", "lacks its unit"},
        {TEM "{water: 20 K}}", "water", "liquid water"},
        {TEM "{eps_inf: 2, eps_static: 5, tau: 1 ns, alpha: 1}}", "alpha", "below 1"},
        {TEM "{eps: 2, loss_tangent: 0.01}}", "dielectric", "'at' is missing"},
        {TEM "{eps: 2, loss_tangent: -0.01, at: 1 GHz}}", "loss_tangent", "is negative"},
        {TEM "{eps: 2, loss_tangent: 0.5, at: 1 MHz}}", "loss_tangent", "no passive material"},
        {TEM "{eps: 2, tau: 1 ns}}", "tau", "unknown key"},
        {TEM "{table: absent.csv}}", "table", "cannot open"},
        {"ideal: {z0: {from: 50}}", "z0", "'to' is missing"},
        {"ideal: {z0: {from: 50, to: 75, shape: exp}}", "shape", "did you mean 'exponential'"},
    };
    for (size_t k = 0; k < TL_COUNT(faults); k++) {
        char text[400], start[64];
        snprintf(text, sizeof text, "line: [{length: 1, %s}]", faults[k][0]);
        snprintf(start, sizeof start, "f.yaml:1: %s: ", faults[k][1]);
        assert_refused(text, &(tl_overrides){.line_only = true}, start, faults[k][2]);
    }
}

TEST(empty_and_endless_documents_are_refused)
{
    char deep[5000] = "line: ";
    memset(deep + 6, '[', sizeof deep - 7);
    assert_refused(deep, NULL, "f.yaml:1: ", "levels of nesting");
    assert_refused("# nothing\n", NULL, "f.yaml:1: ", "found nothing");
    assert_refused("line: &loop [*loop]", NULL, "f.yaml:1: ", "&loop");
}

TEST(overrides_replace_parameters_and_are_checked)
{
    tl_case *sim;
    tl_error err;
    const char *settings[] = {"len=300 cm", "z=50"};
    tl_overrides overrides = {.parameters = settings, .parameter_count = 2, .tolerance = "1e-5"};
    assert_int_equal(tl_case_parse(good, "f.yaml", &overrides, &sim, &err), TL_OK);
    assert_near(sim->line.length, 4.3, 1e-15);
    assert_near(creal(tl_segment_mode(&sim->line.items[0].segment, 0, 1e9).impedance), 50, 1e-12);
    assert_near(sim->tolerance, 1e-5, 0);
    tl_case_free(sim);

    static const char *const faults[][2] = {{"lem=3", "did you mean 'len'"},
                                            {"len", "NAME=VALUE"},
                                            {"len=", "found nothing"},
                                            {"len=3 ns", "wrong dimension"},
                                            {"len=9 m", "past the max"}};
    for (size_t k = 0; k < TL_COUNT(faults); k++) {
        settings[0] = faults[k][0];
        assert_refused(good, &overrides, "f.yaml", faults[k][1]);
    }
}

TEST(defaults_and_aliases_are_as_documented)
{
    tl_case *sim = parse_case("line: [&piece {length: 1.5 m, ideal: {z0: 50}}, *piece]\n"
                              "source: {gaussian: {center: 5 ns, width: 1 ns}}\nload: 0 ohm\n");
    assert_near(*sim->source.resistances, 50, 0);
    assert_near(sim->source.waveform.amplitude, 1, 0);
    assert_near(sim->tolerance, 1e-3, 0);
    assert_int_equal(sim->frames, 200);
    assert_int_equal(sim->line.loads->kind, TL_LOAD_SHORT);
    assert_string_equal(sim->probes[0].name, "input");
    assert_string_equal(sim->probes[1].name, "output");
    assert_near(sim->probes[1].position, 3, 0);
    /* The first echo reaches the load after three crossings of 10 ns. */
    assert_in_range((uintmax_t)(sim->duration * 1e9), 5 + 30 + 4, 60);
    tl_case_free(sim);
}

TEST(a_probe_at_a_rounded_joint_is_on_the_joint)
{
    tl_case *sim =
        parse_case("line: [{length: 0.1, ideal: {z0: 50}}, {length: 0.7, ideal: {z0: 50}},"
                   " {series: {r: 5}}]\nprobes: {joint: 0.8}\nload: open\n"
                   "source: {step: {center: 5 ns, rise: 1 ns}}\n");
    assert_true(0.1 + 0.7 < 0.8);
    assert_int_equal(sim->probes[0].place.item, 2);
    assert_near(sim->probes[0].place.offset, 0, 0);
    tl_case_free(sim);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_fault_is_named_with_its_line_and_key),
        cmocka_unit_test(impossible_models_are_refused_by_name),
        cmocka_unit_test(empty_and_endless_documents_are_refused),
        cmocka_unit_test(overrides_replace_parameters_and_are_checked),
        cmocka_unit_test(defaults_and_aliases_are_as_documented),
        cmocka_unit_test(a_probe_at_a_rounded_joint_is_on_the_joint)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
