/* Finding a table's rows and cells. table_column.c gives them their meaning. */
#include "io/table.h"

#include "io/sheet.h"
#include "io/text_file.h"
#include "io/units.h"
#include "models/constants.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_COLUMNS = 1024, LONGEST_TRIAL = 1 << 16 };

typedef struct {
    size_t count; /* up to the last that is not empty */
    const char *cells[MOST_COLUMNS];
} row;

static void split(char *line, char separator, row *out)
{
    out->count = 0;
    for (size_t k = 0; line && k < MOST_COLUMNS; k++) {
        const char *cell = tl_take_cell(&line, separator);
        out->cells[k] = cell;
        if (*cell)
            out->count = k + 1;
    }
}

/* The separator with which a line starts with a number and holds another; 0 if there is none. */
static char separator_of(const char *line, char *trial)
{
    const size_t length = strnlen(line, LONGEST_TRIAL - 1);
    for (const char *separator = "\t;, "; *separator; separator++) {
        memcpy(trial, line, length);
        trial[length] = '\0';
        row cells;
        split(trial, *separator, &cells);
        for (size_t k = 1; k < cells.count && tl_cell_is_number(cells.cells[0]); k++)
            if (tl_cell_is_number(cells.cells[k]))
                return *separator;
    }
    return 0;
}

static size_t comment_length(const char *line)
{
    return strspn(line, "#%!/");
}

static bool is_empty(const char *line)
{
    return !line[strspn(line, " \t;,\"\u00A0")];
}

static bool holds_only_units(const row *cells)
{
    for (size_t k = 0; k < cells->count; k++)
        if (cells->cells[k][strspn(cells->cells[k], "([-])")] && !tl_is_unit(cells->cells[k]))
            return false;
    return true;
}

typedef struct {
    size_t count;
    char **lines;
    char *trial; /* room for a copy of a line */
} document;

/* Between spaces, a heading of several words needs wider gaps on either side. */
static void split_headings(char *line, const tl_table *table, char *trial, row *out)
{
    snprintf(trial, LONGEST_TRIAL, "%s", line);
    split(trial, table->separator, out);
    const bool by_gaps =
        table->separator == ' ' && out->count > table->columns && strstr(line, "  ");
    for (char *gap = line; by_gaps && (gap = strstr(gap + strspn(gap, " "), "  "));)
        *gap++ = '\t';
    split(line, (char)(by_gaps ? '\t' : table->separator), out);
    for (; out->count < table->columns && holds_only_units(out); out->count++)
        out->cells[out->count] = "";
}

/* Take line n for the headings, or for their units, if it can be. *is_last tells that no line above
 * it can be. */
static tl_status try_headings(const document *text, size_t n, bool *is_last, tl_table *out,
                              tl_error *err)
{
    char *line = text->lines[n];
    const bool is_comment = comment_length(line) > 0, has_bracket = strpbrk(line, "([") != NULL;
    row cells;
    split_headings(line + comment_length(line), out, text->trial, &cells);
    *is_last = !is_comment;
    /* A first row with a bad cell must not pass for headings. */
    for (size_t k = 0; k < cells.count && (k == 0 || cells.count == out->columns); k++)
        if (tl_cell_is_number(cells.cells[k]))
            return is_comment
                       ? TL_OK
                       : tl_fail(err, TL_EINVAL, "%s:%zu: expected headings, or a row of numbers",
                                 out->path, n + 1);
    if (cells.count < out->columns && cells.count > 1 && !is_comment && out->separator != ' ' &&
        out->heading_line == 0)
        return tl_fail(err, TL_EINVAL,
                       "%s:%zu: found %zu values under %zu headings; with decimal commas, part the "
                       "columns by semicolons",
                       out->path, out->lines[0], out->columns, cells.count);
    if (cells.count < out->columns || (cells.count > out->columns && out->separator == ' ')) {
        if (cells.count > 1 && (!is_comment || has_bracket) && out->unmatched_line == 0)
            out->unmatched_line = n + 1;
        return TL_OK;
    }
    const bool are_units = out->heading_line == 0 && holds_only_units(&cells);
    memcpy(out->headings, cells.cells, out->columns * sizeof *cells.cells);
    if (are_units)
        memcpy(out->units, cells.cells, out->columns * sizeof *cells.cells);
    out->heading_line = n + 1;
    *is_last = !are_units;
    return TL_OK;
}

/* The headings are the nearest line above the numbers, or the one above a row of units. Failing
 * that, they may be a comment. */
static tl_status find_headings(const document *text, size_t first, tl_table *out, tl_error *err)
{
    for (int comments = 0; comments < 2 && out->heading_line == 0; comments++) {
        bool is_last = false;
        for (size_t n = first; n-- > 0 && !is_last;) {
            const size_t marks = comment_length(text->lines[n]);
            if ((marks > 0) == comments && !is_empty(text->lines[n] + marks))
                TL_TRY(try_headings(text, n, &is_last, out, err));
        }
    }
    if (out->heading_line > 0)
        out->unmatched_line = 0;
    return TL_OK;
}

static tl_status keep_rows(const document *text, size_t first, tl_arena *arena, tl_table *out,
                           tl_error *err)
{
    out->lines = TL_NEW(arena, size_t, text->count - first);
    if (!out->lines)
        return tl_out_of_memory(err);
    for (size_t n = first; n < text->count; n++) {
        if (is_empty(text->lines[n]) || comment_length(text->lines[n]))
            continue;
        row cells;
        split(text->lines[n], out->separator, &cells);
        if (cells.count == MOST_COLUMNS)
            return tl_fail(err, TL_EINVAL, "%s:%zu: expected fewer than %d columns", out->path,
                           n + 1, MOST_COLUMNS);
        if (out->rows == 0) {
            out->columns = cells.count;
            out->cells = TL_NEW(arena, const char *, (text->count - first) * cells.count);
        }
        if (!out->cells)
            return tl_out_of_memory(err);
        if (cells.count > out->columns && tl_cell_is_number(cells.cells[out->columns]))
            return tl_fail(err, TL_EINVAL, "%s:%zu: found %zu values; expected %zu, as on line %zu",
                           out->path, n + 1, cells.count, out->columns, first + 1);
        for (size_t k = 0; k < out->columns; k++)
            out->cells[out->rows * out->columns + k] = k < cells.count ? cells.cells[k] : "";
        out->lines[out->rows++] = n + 1;
    }
    return TL_OK;
}

static tl_status find_table(char *whole, tl_arena *arena, tl_table *out, tl_error *err)
{
    document text = {tl_text_line_at(whole, strlen(whole)), NULL, NULL};
    text.lines = TL_NEW(arena, char *, text.count);
    char *trial = text.trial = TL_NEW(arena, char, LONGEST_TRIAL);
    if (!text.lines || !trial)
        return tl_out_of_memory(err);
    for (size_t n = 0; n < text.count; n++) {
        text.lines[n] = whole;
        whole += strcspn(whole, "\n");
        *whole++ = '\0';
    }
    size_t first = 0;
    while (first < text.count && !(out->separator = separator_of(text.lines[first], trial)))
        first++;
    if (first == text.count)
        return tl_fail(err, TL_EINVAL,
                       "%s:1: found no rows of two or more numbers; expected columns parted by "
                       "commas, semicolons, tabs or spaces",
                       out->path);
    TL_TRY(keep_rows(&text, first, arena, out, err));

    out->headings = TL_NEW(arena, const char *, out->columns + 1);
    out->units = TL_NEW(arena, const char *, out->columns);
    if (!out->headings || !out->units)
        return tl_out_of_memory(err);
    for (size_t k = 0; k < out->columns; k++)
        out->headings[k] = out->units[k] = "";
    return find_headings(&text, first, out, err);
}

tl_status tl_table_parse(const char *text, const char *path, tl_arena *arena, tl_table *out,
                         tl_error *err)
{
    *out = (tl_table){.path = path};
    char *kept = tl_arena_text(arena, text);
    return kept ? find_table(kept, arena, out, err) : tl_out_of_memory(err);
}

tl_status tl_table_read(const char *path, tl_arena *arena, tl_table *out, tl_error *err)
{
    char *text;
    bool guessed;
    TL_TRY(tl_text_file_read(path, &text, &guessed, err));
    const tl_status status = tl_table_parse(text, path, arena, out, err);
    out->guessed_encoding = guessed;
    free(text);
    return status;
}
