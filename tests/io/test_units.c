#include "tests/support/support.h"

#include "io/units.h"

TEST(quantities_come_out_in_si_units)
{
    const struct {
        const char *text, *unit;
        double value;
    } cases[] = {{"0.354 in", "m", 0.0089916},
                 {"30.8 pF/ft", "F/m", 30.8e-12 / 0.3048},
                 {"50 \u03A9", "ohm", 50},
                 {"50ohm", "ohm", 50},
                 {"1.5 kOhms", "ohm", 1500},
                 {"2 mohm", "ohm", 2e-3},
                 {"2 Mohm", "ohm", 2e6},
                 {"2 \u00B5m", "m", 2e-6},
                 {"2\u00A0\u03BCm", "m", 2e-6},
                 {"10 mil", "m", 254e-6},
                 {"5 ohm/100m", "ohm/m", 0.05},
                 {"54 ohm / km", "ohm/m", 0.054},
                 {"1.11 mS/m", "S/m", 1.11e-3},
                 {"3 dS/m", "S/m", 0.3},
                 {"500 uS/cm", "S/m", 0.05},
                 {"1 Ghz", "Hz", 1e9},
                 {"-2.5e3 mV", "V", -2.5},
                 {".5ns", "s", 5e-10},
                 {"66 %", "", 0.66},
                 {"20 dB/100m", "Np/m", 0.01 * log(10)},
                 {"25 \u00B0C", "K", 298.15},
                 {"2.5 Gb/s", "Hz", 2.5e9},
                 {"0.2 mohm/m/sqrtHz", "ohm/m/sqrtHz", 2e-4},
                 {"+1E-3", "s", 1e-3}};
    for (size_t k = 0; k < TL_COUNT(cases); k++) {
        tl_quantity quantity;
        assert_int_equal(tl_quantity_parse(cases[k].text, &quantity), TL_QUANTITY_OK);
        assert_true(tl_quantity_fits(&quantity, cases[k].unit));
        assert_near(quantity.value, cases[k].value, 1e-15 * fabs(cases[k].value));
    }
}

TEST(a_prefix_costs_no_rounding)
{
    tl_quantity quantity;
    assert_int_equal(tl_quantity_parse("10.32 us", &quantity), TL_QUANTITY_OK);
    assert_near(quantity.value, 10.32e-6, 0);
}

TEST(a_wrong_dimension_never_fits)
{
    const char *const pairs[][2] = {{"2 GHz", "s"},    {"50 ohm", "S"}, {"250 nH", "H/m"},
                                    {"1 mS", "s"},     {"1 ms", "m"},   {"3 m", ""},
                                    {"1 pF/m", "H/m"}, {"5 %", "ohm"}};
    for (size_t k = 0; k < TL_COUNT(pairs); k++) {
        tl_quantity quantity;
        assert_int_equal(tl_quantity_parse(pairs[k][0], &quantity), TL_QUANTITY_OK);
        assert_false(tl_quantity_fits(&quantity, pairs[k][1]));
    }
}

TEST(doubtful_text_is_refused_with_its_cause)
{
    const struct {
        const char *text;
        tl_quantity_status status;
    } cases[] = {{"", TL_QUANTITY_NOT_A_NUMBER},         {"nan", TL_QUANTITY_NOT_A_NUMBER},
                 {".inf", TL_QUANTITY_NOT_A_NUMBER},     {"1,5 mm", TL_QUANTITY_COMMA},
                 {"0x10", TL_QUANTITY_UNKNOWN_UNIT},     {"1 000 m", TL_QUANTITY_UNKNOWN_UNIT},
                 {"1 min", TL_QUANTITY_UNKNOWN_UNIT},    {"1 ohm/", TL_QUANTITY_UNKNOWN_UNIT},
                 {"1 ohm/0m", TL_QUANTITY_UNKNOWN_UNIT}, {"1.2.3", TL_QUANTITY_UNKNOWN_UNIT},
                 {"1 mhz", TL_QUANTITY_MEGA_OR_MILLI},   {"1MOHM", TL_QUANTITY_MEGA_OR_MILLI},
                 {"1 k", TL_QUANTITY_UNKNOWN_UNIT},      {"1e999", TL_QUANTITY_OUT_OF_RANGE},
                 {"1e-999 m", TL_QUANTITY_OUT_OF_RANGE}};
    for (size_t k = 0; k < TL_COUNT(cases); k++) {
        tl_quantity quantity;
        assert_int_equal(tl_quantity_parse(cases[k].text, &quantity), cases[k].status);
    }
}

TEST(quantities_print_in_engineering_units)
{
    assert_string_equal(tl_format_quantity(1.25e-8, "s").text, "12.5 ns");
    assert_string_equal(tl_format_quantity(-0.99999, "V").text, "-1 V");
    assert_string_equal(tl_format_quantity(0, "m").text, "0 m");
    assert_string_equal(tl_format_quantity(2e-21, "J").text, "2e-21 J");
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(quantities_come_out_in_si_units),
                                       cmocka_unit_test(a_prefix_costs_no_rounding),
                                       cmocka_unit_test(a_wrong_dimension_never_fits),
                                       cmocka_unit_test(doubtful_text_is_refused_with_its_cause),
                                       cmocka_unit_test(quantities_print_in_engineering_units)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
