/* A table's columns as traces: which is the time, and what the others hold. */
#include "io/data/formats.h"

#include "models/constants.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

static bool starts_with_any(const char *text, const char *const *prefixes)
{
    for (; *prefixes; prefixes++)
        if (strncasecmp(text, *prefixes, strlen(*prefixes)) == 0)
            return true;
    return false;
}

#define STARTS_WITH(text, ...) starts_with_any(text, (const char *const[]){__VA_ARGS__, NULL})

/* The time is the first column, unless a heading says otherwise. */
static size_t find_time(const tl_table *table)
{
    const size_t named = tl_min_size(tl_table_find(table, "time"), tl_table_find(table, "t"));
    for (size_t k = 0; named == table->columns && k < table->columns; k++)
        if (STARTS_WITH(table->headings[k], "time ", "time_", "time/"))
            return k;
    return named < table->columns ? named : 0;
}

static tl_status read_times(tl_data_file *file, const tl_scope_table *scope, size_t column,
                            double *out)
{
    const tl_table *table = &scope->table;
    if (STARTS_WITH(table->headings[column], "freq", "dist"))
        return tl_refuse_line(file, table->heading_line,
                              "the first column is '%.40s'; expected a time, or a network as "
                              "Touchstone",
                              table->headings[column]);
    if (!scope->lacks_time)
        TL_TRY(tl_table_column(table, column, scope->counts_samples ? "" : "s", out, file->err));
    for (size_t k = 0; scope->counts_samples && k < table->rows; k++)
        out[k] = scope->start + scope->step * (scope->lacks_time ? (double)k : out[k]);
    if (table->rows < 2)
        return tl_refuse_line(file, table->lines[0], "%s", "expected two or more samples");
    for (size_t k = 1; k < table->rows; k++)
        if (out[k] <= out[k - 1])
            return tl_refuse_line(file, table->lines[k],
                                  "expected a time later than the one before, %.12g s, but found "
                                  "%.12g s",
                                  out[k - 1], out[k]);
    if (table->rows > 9 && out[1] == floor(out[1]) &&
        out[table->rows - 1] - out[0] == (double)(table->rows - 1))
        tl_warn_of_line(file, table->lines[0], "%s",
                        "the times are 1 s apart; if they count samples, give the real times");
    return TL_OK;
}

static tl_values kind_of(const tl_table *table, size_t column, bool is_scope)
{
    const char *heading = table->headings[column], *unit = table->units[column];
    if (STARTS_WITH(heading, "refl", "rho", "gamma", "\u03C1", "\u0393", "s11", "mrho",
                    "m\u03C1") ||
        STARTS_WITH(unit, "rho", "mrho", "m\u03C1"))
        return TL_VALUES_REFLECTION;
    if (STARTS_WITH(heading, "counts"))
        return TL_VALUES_COUNTS;
    if (STARTS_WITH(heading, "i_", "current") || STARTS_WITH(unit, "A", "mA") ||
        strstr(heading, "A)") || strstr(heading, "A]"))
        return TL_VALUES_CURRENT;
    if (is_scope || STARTS_WITH(heading, "v_", "volt", "ch", "v(", "v ", "v[", "u(", "u ", "u[") ||
        strcasecmp(heading, "v") == 0 || STARTS_WITH(unit, "V", "mV") || strstr(heading, "V)") ||
        strstr(heading, "V]"))
        return TL_VALUES_VOLTAGE;
    return TL_VALUES_UNKNOWN;
}

/* The values are in SI units, so a name must not keep the multiple that its heading had. */
static const char *name_of(tl_data_file *file, const tl_table *table, size_t column,
                           const char *unit)
{
    const char *heading = table->headings[column];
    size_t length = strlen(heading);
    if (!*table->units[column] && tl_table_is_scaled(table, column, unit))
        length = strpbrk(heading, "([") ? strcspn(heading, "([") : 0;
    while (length > 0 && heading[length - 1] == ' ')
        length--;
    char name[256];
    if (length == 0 || heading == table->units[column])
        snprintf(name, sizeof name, "%s %zu",
                 *unit == 'V' ? "column"
                 : *unit      ? "current"
                              : "reflection",
                 column + 1);
    else
        snprintf(name, sizeof name, "%s%.*s", heading[strspn(heading, "0123456789")] ? "" : "CH",
                 (int)length, heading);
    return tl_arena_text(file->arena, name);
}

static bool holds_numbers(const tl_table *table, size_t column)
{
    for (size_t row = 0; row < table->rows; row++)
        if (tl_cell_is_number(table->cells[row * table->columns + column]))
            return true;
    return false;
}

/* As tline writes them, v_NAME is followed by i_NAME. */
static void pair_currents(tl_trace *traces, size_t count)
{
    for (size_t k = 0; k + 1 < count; k++)
        if (STARTS_WITH(traces[k].name, "v_") && STARTS_WITH(traces[k + 1].name, "i_") &&
            strcmp(traces[k].name + 2, traces[k + 1].name + 2) == 0)
            traces[k].current = traces[k + 1].value;
}

static tl_status read_traces(tl_data_file *file, const tl_scope_table *scope, bool is_scope)
{
    const tl_table *table = &scope->table;
    const size_t time =
        scope->lacks_time ? table->columns : find_time(table) * !scope->counts_samples;
    tl_trace *traces = TL_NEW(file->arena, tl_trace, table->columns);
    double *times = TL_NEW(file->arena, double, (table->columns + 1) * table->rows);
    if (!traces || !times)
        return tl_out_of_memory(file->err);
    TL_TRY(read_times(file, scope, time % table->columns, times));
    size_t count = 0;
    for (size_t k = 0; k < table->columns; k++) {
        /* Ahead of the time, a column without a heading numbers the rows. */
        if (k == time || (k < time && !scope->lacks_time && !*table->headings[k]) ||
            !holds_numbers(table, k))
            continue;
        double *values = times + (k + 1) * table->rows;
        const tl_values kind = kind_of(table, k, is_scope);
        const bool is_ratio = kind == TL_VALUES_REFLECTION || kind == TL_VALUES_COUNTS;
        const char *unit = kind == TL_VALUES_CURRENT ? "A" : is_ratio ? "" : "V";
        TL_TRY(tl_table_column(table, k, unit, values, file->err));
        traces[count] = (tl_trace){.name = name_of(file, table, k, unit),
                                   .kind = kind,
                                   .count = table->rows,
                                   .time = times,
                                   .value = values};
        if (!traces[count++].name)
            return tl_out_of_memory(file->err);
    }
    if (count == 0)
        return tl_refuse_line(file, table->lines[0], "%s", "expected values beside the times");
    pair_currents(traces, count);
    file->data->traces = traces;
    file->data->trace_count = count;
    return TL_OK;
}

tl_status tl_read_columns(tl_data_file *file)
{
    tl_scope_table scope;
    TL_TRY(tl_find_scope_table(file, &scope));
    if (!file->data->format) {
        scope = (tl_scope_table){0};
        TL_TRY(tl_table_parse(file->text, file->path, &file->scratch, &scope.table, file->err));
        if (tl_ports_in_name(file->path) > 0 && !*scope.table.headings[find_time(&scope.table)])
            return tl_refuse_line(
                file, scope.table.lines[0], "%s",
                "expected an option line above the numbers, such as # GHz S MA R 50");
    }
    if (scope.table.unmatched_line > 0)
        tl_warn_of_line(file, scope.table.unmatched_line,
                        "if these are headings, they do not fit the %zu columns, which are "
                        "therefore read as a time and its values, in SI units",
                        scope.table.columns);
    tl_check_scope_preamble(file, &scope.table);
    const bool is_scope = file->data->format != NULL;
    if (!is_scope)
        file->data->format = TL_PLAIN_COLUMNS;
    return read_traces(file, &scope, is_scope);
}
