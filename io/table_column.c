/* A table's columns as quantities: their units, and their decimal commas. */
#include "io/table.h"

#include "io/units.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

typedef struct {
    char text[32];
    bool declared; /* in brackets or in a row of units, rather than just a heading's last word */
} unit_text;

/* From "time (ns)", "time [ns]", "time/ns", "time_ns" or "time in ns". */
static unit_text unit_in(const char *heading)
{
    const char *wide = strstr(heading, "\uFF08"); /* a full-width bracket */
    const char *start = wide ? wide + 2 : heading + strcspn(heading, "([");
    unit_text out = {.declared = *start != '\0'};
    if (out.declared)
        start++;
    else
        while (start > heading && !strchr(" _/-", start[-1]))
            start--;
    snprintf(out.text, sizeof out.text, "%.*s", (int)strcspn(start, wide ? "\xEF)" : ")]"), start);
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

/* The unit of the cells that have none of their own; "" for the SI unit. */
static tl_status find_unit(const tl_table *table, size_t column, const char *unit, unit_text *out,
                           tl_error *err)
{
    const bool own_row = *table->units[column] != '\0';
    *out = unit_in(own_row ? table->units[column] : table->headings[column]);
    if (own_row && !out->declared)
        snprintf(out->text, sizeof out->text, "%s", table->units[column]);
    for (char *c = out->text; *c && strcmp(unit, "s") == 0; c++) /* nobody means megaseconds */
        *c = (char)tolower((unsigned char)*c);
    char one[sizeof out->text + 2];
    double value;
    snprintf(one, sizeof one, "1 %s", out->text);
    if (!tl_quantity_fault(one, unit, &value))
        return TL_OK;
    /* A voltage or a ratio may have any remark in its heading, but an axis must be understood. */
    const bool is_axis = strcmp(unit, "s") == 0 || strcmp(unit, "Hz") == 0;
    const bool is_wrong = (own_row || out->declared) && (is_axis || tl_is_unit(out->text));
    if (is_wrong || (is_axis && strcasecmp(out->text, "mhz") == 0))
        return tl_fail(err, TL_EINVAL, "%s:%zu: column %zu: expected %s, but its unit is '%s'",
                       table->path, table->heading_line, column + 1, tl_unit_description(unit),
                       out->text);
    out->text[0] = '\0';
    return TL_OK;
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
    }
    return TL_OK;
}
