#include "io/units.h"

#include "io/c_locale.h"
#include "models/constants.h"
#include "models/error.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A unit is factor 10^exponent of its SI unit. The power of ten is kept apart and added to the
 * number's own, so that "10.32 us" and "10.32e-6" are the same double. */
typedef struct {
    double factor;
    long exponent;
    tl_dimension dimension;
    double zero; /* in the SI unit; only temperatures have another than 0 */
} unit;

static const struct {
    const char *spellings; /* separated by spaces */
    bool takes_prefix;
    unit meaning;
} units[] = {
    {"m metre metres meter meters", true, {1, 0, {.metre = 1}, 0}},
    {"in inch inches", false, {0.0254, 0, {.metre = 1}, 0}},
    {"mil mils", false, {0.0254, -3, {.metre = 1}, 0}},
    {"ft foot feet", false, {0.3048, 0, {.metre = 1}, 0}},
    {"kft", false, {0.3048, 3, {.metre = 1}, 0}},
    {"mi mile miles", false, {1609.344, 0, {.metre = 1}, 0}},
    {"s sec second seconds Second Seconds", true, {1, 0, {.second = 1}, 0}},
    {"Hz hz HZ bps Bd baud", true, {1, 0, {.second = -1}, 0}},
    {"ghz", false, {1, 9, {.second = -1}, 0}},
    {"b bit bits", true, {1, 0, {0}, 0}},
    {"V v volt volts Volt Volts", true, {1, 0, {.volt = 1}, 0}},
    {"A", true, {1, 0, {.ampere = 1}, 0}},
    {"ohm ohms Ohm Ohms OHM OHMS \u03A9 \u2126", true, {1, 0, {.volt = 1, .ampere = -1}, 0}},
    {"S mho siemens", true, {1, 0, {.volt = -1, .ampere = 1}, 0}},
    {"F", true, {1, 0, {.second = 1, .volt = -1, .ampere = 1}, 0}},
    {"H", true, {1, 0, {.second = 1, .volt = 1, .ampere = -1}, 0}},
    {"Np", true, {1, 0, {.neper = 1}, 0}},
    {"dB db", false, {1 / TL_DECIBELS_PER_NEPER, 0, {.neper = 1}, 0}},
    {"K kelvin", false, {1, 0, {.kelvin = 1}, 0}},
    {"degC C \u00B0C \u00BAC \u2103", false, {1, 0, {.kelvin = 1}, 273.15}},
    {"degF \u00B0F \u00BAF \u2109", false, {5.0 / 9, 0, {.kelvin = 1}, 459.67 * 5 / 9}},
    {"sqrtHz sqrt(Hz) \u221AHz", false, {1, 0, {.root_hertz = 1}, 0}},
    {"%", false, {1, -2, {0}, 0}},
};

static const struct {
    const char *spelling;
    int exponent;
} prefixes[] = {{"", 0},        {"a", -18},     {"f", -15}, {"p", -12}, {"n", -9}, {"u", -6},
                {"\u00B5", -6}, {"\u03BC", -6}, {"m", -3},  {"c", -2},  {"d", -1}, {"k", 3},
                {"K", 3},       {"M", 6},       {"G", 9},   {"T", 12}};

static const char digits[] = "0123456789";

size_t tl_space_length(const char *text)
{
    if (*text != ' ' && *text != '\t' && (unsigned char)*text < 0x80)
        return 0;
    static const char *const spaces[] = {" ", "\t", "\u00A0", "\u202F", "\u2009"};
    for (size_t k = 0; k < TL_COUNT(spaces); k++)
        if (strncmp(text, spaces[k], strlen(spaces[k])) == 0)
            return strlen(spaces[k]);
    return 0;
}

static const char *skip_spaces(const char *text)
{
    while (tl_space_length(text))
        text += tl_space_length(text);
    return text;
}

static bool is_listed(const char *word, size_t length, const char *list)
{
    for (const char *at = list; length > 0 && (at = strchr(at, *word)); at++)
        if ((at == list || at[-1] == ' ') && strncmp(at, word, length) == 0 &&
            (at[length] == ' ' || !at[length]))
            return true;
    return false;
}

/* Read one unit with its prefix. Returns the text after it, or NULL. */
static const char *read_unit(const char *text, unit *out)
{
    size_t length = 0;
    while (text[length] && text[length] != '/' && !tl_space_length(text + length))
        length++;
    for (size_t p = 0; p < TL_COUNT(prefixes); p++) {
        const size_t skip = strlen(prefixes[p].spelling);
        if (skip >= length || strncmp(text, prefixes[p].spelling, skip) != 0)
            continue;
        for (size_t u = 0; u < TL_COUNT(units); u++) {
            if ((skip == 0 || units[u].takes_prefix) &&
                is_listed(text + skip, length - skip, units[u].spellings)) {
                *out = units[u].meaning;
                out->exponent += prefixes[p].exponent;
                return skip_spaces(text + length);
            }
        }
    }
    return NULL;
}

static void divide(unit *out, const unit *per, double count)
{
    out->factor /= count * per->factor;
    out->exponent -= per->exponent;
    out->dimension.metre -= per->dimension.metre;
    out->dimension.second -= per->dimension.second;
    out->dimension.volt -= per->dimension.volt;
    out->dimension.ampere -= per->dimension.ampere;
    out->dimension.kelvin -= per->dimension.kelvin;
    out->dimension.neper -= per->dimension.neper;
    out->dimension.root_hertz -= per->dimension.root_hertz;
}

/* UNIT, followed by up to two of / UNIT or / COUNT UNIT. */
static bool read_compound_unit(const char *text, unit *out)
{
    text = read_unit(text, out);
    for (int divisions = 0; text && *text == '/' && divisions < 2; divisions++) {
        text = skip_spaces(text + 1);
        double count = strspn(text, digits) ? 0 : 1;
        for (; *text >= '0' && *text <= '9'; text++)
            count = 10 * count + (*text - '0');
        unit per;
        text = read_unit(skip_spaces(text), &per);
        if (!text || count == 0)
            return false;
        divide(out, &per, count);
    }
    return text && !*text;
}

/* The length of the decimal number at text, without its exponent; 0 if there is none. */
static size_t mantissa_length(const char *text)
{
    const size_t sign = *text == '-' || *text == '+';
    const size_t whole = strspn(text + sign, digits);
    const size_t point = text[sign + whole] == '.';
    const size_t fraction = point ? strspn(text + sign + whole + 1, digits) : 0;
    return whole + fraction > 0 ? sign + whole + point + fraction : 0;
}

const char *tl_quantity_unit(const char *text)
{
    text = skip_spaces(text);
    text += mantissa_length(text);
    if (*text == 'e' || *text == 'E')
        text += 1 + strspn(text + 1, "+-0123456789");
    return skip_spaces(text);
}

tl_quantity_status tl_quantity_parse(const char *text, tl_quantity *out)
{
    char number[128];
    text = skip_spaces(text);
    const size_t length = mantissa_length(text);
    if (length == 0 || length > sizeof number - 24)
        return TL_QUANTITY_NOT_A_NUMBER;
    const char *rest = text + length;
    if (*rest == ',')
        return TL_QUANTITY_COMMA;
    long exponent = 0;
    if ((*rest == 'e' || *rest == 'E') &&
        strspn(rest + 1 + (rest[1] == '-' || rest[1] == '+'), digits)) {
        char *end;
        exponent = (long)tl_clamp((double)strtol(rest + 1, &end, 10), -9999, 9999);
        rest = end;
    }

    unit scale = {.factor = 1};
    rest = skip_spaces(rest);
    if (*rest && is_listed(rest, strcspn(rest, "/ \t"), "mhz MOHM MOHMS"))
        return TL_QUANTITY_MEGA_OR_MILLI;
    if (*rest && !read_compound_unit(rest, &scale))
        return TL_QUANTITY_UNKNOWN_UNIT;

    snprintf(number, sizeof number, "%.*se%ld", (int)length, text, exponent + scale.exponent);
    const locale_t previous = tl_enter_c_locale();
    *out = (tl_quantity){strtod(number, NULL) * scale.factor, *rest != '\0', scale.dimension};
    tl_leave_c_locale(previous);

    const bool is_zero = strcspn(text, "123456789") >= length;
    if (is_zero)
        out->value = 0; /* not -0 */
    const bool in_range = fabs(out->value) >= 1e-30 && fabs(out->value) <= 1e30;
    out->value += scale.zero;
    return is_zero || in_range ? TL_QUANTITY_OK : TL_QUANTITY_OUT_OF_RANGE;
}

bool tl_quantity_fits(const tl_quantity *quantity, const char *unit_text)
{
    unit expected = {0};
    if (*unit_text && !read_compound_unit(unit_text, &expected))
        return false;
    return !quantity->has_unit ||
           memcmp(&quantity->dimension, &expected.dimension, sizeof expected.dimension) == 0;
}

bool tl_is_unit(const char *text)
{
    char bare[32];
    text += strspn(text, "([");
    snprintf(bare, sizeof bare, "%.*s", (int)strcspn(text, ")]"), text);
    unit unused;
    return read_compound_unit(bare, &unused);
}

const char *tl_quantity_fault(const char *text, const char *unit_text, double *out)
{
    tl_quantity quantity;
    switch (tl_quantity_parse(text, &quantity)) {
    case TL_QUANTITY_OK:
        break;
    case TL_QUANTITY_NOT_A_NUMBER:
        return "is not a finite number";
    case TL_QUANTITY_COMMA:
        return "has a comma; write a decimal point, and no separator between thousands";
    case TL_QUANTITY_UNKNOWN_UNIT:
        return "has an unknown unit (capitals matter: ns, pF, kHz)";
    case TL_QUANTITY_MEGA_OR_MILLI:
        return "is typed all in one case, so its prefix may be mega or milli; write MHz, Mohm or "
               "mOhm";
    case TL_QUANTITY_OUT_OF_RANGE:
        return "is not a finite number between 1e-30 and 1e30 in size";
    }
    if (unit_text && !tl_quantity_fits(&quantity, unit_text))
        return "has a unit of the wrong dimension";
    if (unit_text && !quantity.has_unit && is_listed(unit_text, strlen(unit_text), "Np/m K"))
        return "lacks its unit";
    *out = quantity.value;
    return NULL;
}

tl_status tl_parse_quantity(const char *text, const char *unit_text, double *out, tl_error *err)
{
    const char *fault = tl_quantity_fault(text, unit_text, out);
    return fault ? tl_fail(err, TL_EINVAL, "expected %s, but '%.80s' %s",
                           tl_unit_description(unit_text), text, fault)
                 : TL_OK;
}

static const char *const descriptions[][2] = {
    {"m", "a length (m, mm, km, in, ft)"},
    {"s", "a time (s, us, ns, ps)"},
    {"Hz", "a frequency (Hz, MHz, GHz)"},
    {"V", "a voltage (V, mV, kV)"},
    {"A", "a current (A, mA, kA)"},
    {"ohm", "a resistance (ohm, kohm)"},
    {"H", "an inductance (H, uH, nH)"},
    {"F", "a capacitance (F, nF, pF)"},
    {"ohm/m", "a resistance per length (ohm/m, ohm/km)"},
    {"H/m", "an inductance per length (H/m, nH/m)"},
    {"S/m", "a conductance per length (S/m, mS/m)"},
    {"F/m", "a capacitance per length (F/m, pF/m)"},
    {"Np/m", "a loss per length (dB/100m, dB/100ft, dB/m, Np/m)"},
    {"K", "a temperature (degC, degF, K)"},
    {"ohm/m/sqrtHz", "a resistance per length and root hertz (ohm/m/sqrtHz)"},
};

const char *tl_si_unit(const tl_quantity *quantity)
{
    for (size_t k = 0; quantity->has_unit && k < TL_COUNT(descriptions); k++)
        if (tl_quantity_fits(quantity, descriptions[k][0]))
            return descriptions[k][0];
    return "";
}

const char *tl_unit_description(const char *unit_text)
{
    for (size_t k = 0; k < TL_COUNT(descriptions); k++)
        if (strcmp(unit_text, descriptions[k][0]) == 0)
            return descriptions[k][1];
    return "a plain number";
}
