#include "io/sheet.h"

#include "io/units.h"
#include "models/constants.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Spaces, no-break spaces, and tabs unless they part the cells. */
static size_t blank_length(const char *text, char separator)
{
    if (strncmp(text, "\u00A0", 2) == 0)
        return 2;
    return *text == ' ' || (*text == '\t' && separator != '\t');
}

static char *skip_blanks(char *text, char separator)
{
    while (blank_length(text, separator))
        text += blank_length(text, separator);
    return text;
}

/* Between spaces, a bracket belongs to the word before it, as in "time (ns)". */
static bool ends_cell(char *text, char separator)
{
    if (separator != ' ')
        return *text == separator;
    const char next = *skip_blanks(text, separator);
    return blank_length(text, separator) && next != '(' && next != '[';
}

/* End the cell at text, without its quotes and outer blanks. Returns what follows, or NULL. */
static char *cut_cell(char *text, char separator)
{
    char *to = text, *end = text;
    bool quoted = false;
    for (const char *start = text; *text && (quoted || !ends_cell(text, separator));) {
        if (*text == '"' && (quoted ? text[1] != '"' : text == start)) {
            quoted = !quoted;
            text++;
            continue;
        }
        text += quoted && *text == '"';
        const size_t blank = blank_length(text, separator);
        for (size_t k = tl_max_size(blank, 1); k > 0; k--)
            *to++ = *text++;
        end = blank ? end : to;
    }
    char *rest = *text ? text + (separator == ' ' ? blank_length(text, ' ') : 1) : NULL;
    *end = '\0';
    return rest;
}

const char *tl_take_cell(char **line, char separator)
{
    char *cell = skip_blanks(*line, separator);
    *line = cut_cell(cell, separator);
    return skip_blanks(cell, separator);
}

bool tl_cell_is_number(const char *cell)
{
    tl_quantity quantity;
    const tl_quantity_status status = tl_quantity_parse(cell, &quantity);
    if (status == TL_QUANTITY_COMMA)
        return strchr(cell, ',') == strrchr(cell, ',') && !strchr(cell, '.');
    return status == TL_QUANTITY_OK || status == TL_QUANTITY_OUT_OF_RANGE;
}

bool tl_read_decimal(const char *text, size_t length, double *out)
{
    char copy[64], *end;
    if (length == 0 || length >= sizeof copy)
        return false;
    memcpy(copy, text, length);
    copy[length] = '\0';
    char *comma = strchr(copy, ',');
    if (comma)
        *comma = '.';
    *out = strtod(copy, &end);
    return !*end && !copy[strspn(copy, "+-.eE0123456789")] && fabs(*out) <= 1e30;
}

double tl_cell_value(const char *cell)
{
    double value;
    return tl_read_decimal(cell, strlen(cell), &value) ? value : NAN;
}

static size_t count_of(const char *text, char wanted)
{
    size_t count = 0;
    for (; *text; text++)
        count += *text == wanted;
    return count;
}

/* Where commas are decimal, there is about one for each separator. */
static char find_separator(const char *text)
{
    const size_t tabs = count_of(text, '\t'), semicolons = count_of(text, ';');
    if (3 * tl_max_size(tabs, semicolons) <= count_of(text, ','))
        return ',';
    return tabs > semicolons ? '\t' : ';';
}

bool tl_sheet_parse(const char *text, tl_arena *arena, tl_sheet *out)
{
    const size_t lines = count_of(text, '\n') + 1;
    *out = (tl_sheet){0, TL_NEW(arena, tl_row, lines), find_separator(text)};
    const char **cells = TL_NEW(arena, const char *, lines + count_of(text, out->separator));
    char *next = tl_arena_text(arena, text);
    if (!out->rows || !cells || !next)
        return false;
    for (size_t number = 1; number <= lines; number++) {
        char *line = next;
        next += strcspn(next, "\n");
        *next++ = '\0';
        tl_row row = {number, 0, cells};
        for (size_t k = 0; line; k++) {
            cells[k] = tl_take_cell(&line, out->separator);
            row.count = *cells[k] ? k + 1 : row.count;
        }
        cells += row.count;
        if (row.count > 0)
            out->rows[out->count++] = row;
    }
    return true;
}

size_t tl_row_find(const tl_row *row, const char *prefix)
{
    size_t column = 0;
    while (column < row->count && strncasecmp(row->cells[column], prefix, strlen(prefix)) != 0)
        column++;
    return column;
}
