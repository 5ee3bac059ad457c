/* A table's columns as quantities: their units, and their decimal commas. */
#include "io/table.h"

#include "io/units.h"
#include "models/constants.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

typedef struct {
    char text[32];
} unit_text;

static bool skip_word(const char **text, const char *word)
{
    const bool found = strncasecmp(*text, word, strlen(word)) == 0;
    *text += found ? strlen(word) : 0;
    return found;
}

/* The usual multiples of a unit as headings spell them: "NS", "nsec", "millivolts", "mVpp". Gives
 * "" for any other word. */
static unit_text unit_of_word(const char *word, size_t length, const char *unit)
{
    static const struct {
        const char *unit, *letters, *spellings[4];
    } units[] = {{"s", "fpnum", {"seconds", "second", "sec", "s"}},
                 {"V", "numk", {"volts", "volt", "v"}},
                 {"Hz", "kMGT", {"hertz", "hz"}}};
    static const char *const prefixes[][2] = {{"femto", "f"}, {"pico", "p"},   {"nano", "n"},
                                              {"micro", "u"}, {"\u00B5", "u"}, {"\u03BC", "u"},
                                              {"milli", "m"}, {"kilo", "k"},   {"mega", "M"},
                                              {"giga", "G"},  {"tera", "T"}};
    unit_text out = {""};
    size_t u = 0;
    while (u < TL_COUNT(units) && strcmp(units[u].unit, unit) != 0)
        u++;
    const char *rest = word, *end = word + length;
    if (u == TL_COUNT(units) || (strcmp(unit, "V") == 0 && *word == 'M' && length == 2))
        return out;
    for (const char *const *stem = (const char *const[]){"time", "frequency", "freq", NULL}; *stem;
         stem++)
        skip_word(&rest, *stem);
    char prefix = 0;
    for (size_t k = 0; k < TL_COUNT(prefixes) && !prefix; k++)
        if (skip_word(&rest, prefixes[k][0]))
            prefix = *prefixes[k][1];
    for (const char *letter = units[u].letters; *letter && !prefix; letter++)
        if (skip_word(&rest, (char[]){*letter, 0}))
            prefix = *letter;
    for (size_t k = 0; prefix && k < TL_COUNT(units[u].spellings) && units[u].spellings[k]; k++) {
        const char *after = rest;
        if (skip_word(&after, units[u].spellings[k]) &&
            (after == end ||
             ((skip_word(&after, "pp") || skip_word(&after, "pk")) && after == end)))
            snprintf(out.text, sizeof out.text, "%c%s", prefix, unit);
    }
    return out;
}

size_t tl_table_find(const tl_table *table, const char *name)
{
    for (int lenient = 0; lenient < 2; lenient++) {
        for (size_t k = 0; k < table->columns; k++) {
            const char *heading = table->headings[k];
            size_t length = lenient ? strcspn(heading, "([") : strlen(heading);
            while (length > 0 && heading[length - 1] == ' ')
                length--;
            if (length > 0 && length == strlen(name) &&
                (lenient ? strncasecmp : strncmp)(heading, name, length) == 0)
                return k;
        }
    }
    return table->columns;
}

static bool is_unit_of(const char *text, const char *unit)
{
    char one[sizeof(unit_text) + 2];
    double value;
    snprintf(one, sizeof one, "1 %s", text);
    return !tl_quantity_fault(one, unit, &value);
}

/* What stands in a heading's brackets, plain or full-width. */
static unit_text bracketed(const char *heading)
{
    const char *wide = strstr(heading, "\uFF08");
    const char *start = wide ? wide + 3 : heading + strcspn(heading, "([");
    unit_text out;
    start += !wide && *start;
    snprintf(out.text, sizeof out.text, "%.*s", (int)strcspn(start, "\xEF)]"), start);
    return out;
}

/* Reflectometers count in thousandths of a reflection. */
static bool is_in_millirho(const tl_table *table, size_t column)
{
    static const char *const words[] = {"mrho", "mRho", "m\u03C1", "millirho"};
    for (size_t k = 0; k < TL_COUNT(words); k++)
        if (strstr(table->headings[column], words[k]) || strstr(table->units[column], words[k]))
            return true;
    return false;
}

/* The unit of the cells that have none of their own; "" for the SI unit. It is declared in brackets
 * or in a row of units, or is a word of the heading, as in "time_ns" or "U in millivolts". */
static tl_status find_unit(const tl_table *table, size_t column, const char *unit, unit_text *out,
                           tl_error *err)
{
    const char *own = table->units[column], *heading = *own ? own : table->headings[column];
    unit_text declared = bracketed(heading);
    if (*own && !*declared.text)
        snprintf(declared.text, sizeof declared.text, "%s", own);
    const bool is_axis = strcmp(unit, "s") == 0 || strcmp(unit, "Hz") == 0;
    const bool is_in_doubt = strstr(heading, "mhz") || strstr(heading, "_mHz"); /* mega or milli? */
    *out = declared;
    if (*declared.text && is_unit_of(declared.text, unit) && strcmp(declared.text, "Ms") != 0)
        return TL_OK;
    *out = (unit_text){""};
    for (const char *word = heading; *word && !*out->text && !is_in_doubt;) {
        const size_t length = strcspn(word, " _/-,.()[]\xEF");
        *out = unit_of_word(word, length, unit);
        word += length + (word[length] == '\xEF' ? strnlen(word + length, 3) : word[length] != 0);
    }
    /* A voltage or a ratio may have any remark in its heading, but an axis must be understood. */
    const bool is_plain = strcasecmp(declared.text, unit) == 0;
    const bool is_wrong = *declared.text && !is_plain && (is_axis || tl_is_unit(declared.text));
    if (!*out->text && (is_wrong || (is_axis && is_in_doubt)))
        return tl_fail(err, TL_EINVAL, "%s:%zu: column %zu: expected %s, but its unit is '%s'",
                       table->path, table->heading_line, column + 1, tl_unit_description(unit),
                       is_wrong ? declared.text : "mhz");
    return TL_OK;
}

bool tl_table_is_scaled(const tl_table *table, size_t column, const char *unit)
{
    unit_text found;
    tl_error ignored;
    return find_unit(table, column, unit, &found, &ignored) == TL_OK && *found.text &&
           strcmp(found.text, unit) != 0;
}

static const char *cell_at(const tl_table *table, size_t row, size_t column)
{
    return table->cells[row * table->columns + column];
}

/* Whether a mark in a cell could part thousands. */
static bool may_group(const char *cell, const char *mark)
{
    return strspn(mark + 1, "0123456789") == 3 && !strpbrk(mark, "eE") &&
           cell[strspn(cell, "+-")] != '0';
}

static bool has_decimal_commas(const tl_table *table)
{
    for (size_t k = 0; k < table->rows * table->columns; k++) {
        const char *comma = strchr(table->cells[k], ',');
        if (comma && comma > table->cells[k] && isdigit((unsigned char)comma[-1]) &&
            (table->separator == ';' || !may_group(table->cells[k], comma)))
            return true;
    }
    return false;
}

/* A table writes either decimal points or decimal commas. The other mark may part thousands. */
static tl_status check_marks(const tl_table *table, size_t column, tl_error *err)
{
    const char doubtful = has_decimal_commas(table) ? '.' : ',';
    for (size_t row = 0; row < table->rows; row++)
        if (strchr(cell_at(table, row, column), doubtful))
            return tl_fail(
                err, TL_EINVAL,
                "%s:%zu: column %zu: the %s in '%.40s' may be decimal or part thousands; "
                "write one decimal mark throughout, and none between thousands",
                table->path, table->lines[row], column + 1, doubtful == '.' ? "point" : "comma",
                cell_at(table, row, column));
    return TL_OK;
}

tl_status tl_table_column(const tl_table *table, size_t column, const char *unit, double *out,
                          tl_error *err)
{
    unit_text shared;
    TL_TRY(find_unit(table, column, unit, &shared, err));
    TL_TRY(check_marks(table, column, err));
    const double factor = !*unit && is_in_millirho(table, column) ? 1e-3 : 1;
    for (size_t row = 0; row < table->rows; row++) {
        const char *cell = cell_at(table, row, column);
        const bool is_bare = !cell[strspn(cell, "+-.,eE0123456789")];
        char text[160];
        snprintf(text, sizeof text, "%.120s %s", cell, is_bare ? shared.text : "");
        char *comma = strchr(text, ',');
        if (comma)
            *comma = '.';
        /* A pulse's tail may be far smaller than any quantity of a case. */
        tl_quantity quantity;
        const bool is_tiny = tl_quantity_parse(text, &quantity) == TL_QUANTITY_OUT_OF_RANGE &&
                             quantity.value * quantity.value < 1;
        out[row] = 0;
        const char *fault = is_tiny ? NULL : tl_quantity_fault(text, unit, &out[row]);
        if (fault)
            return tl_fail(err, TL_EINVAL, "%s:%zu: column %zu: expected %s, but '%.80s' %s",
                           table->path, table->lines[row], column + 1, tl_unit_description(unit),
                           cell, *cell ? fault : "is empty");
        out[row] *= factor;
    }
    return TL_OK;
}
