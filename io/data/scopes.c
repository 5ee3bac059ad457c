/* Oscilloscopes' CSV. Each layout is brought to a table, whose first column is the time. */
#include "io/data/formats.h"

#include "models/constants.h"

#include <string.h>
#include <strings.h>

enum { MOST_PREAMBLE_ROWS = 60, MOST_CHANNELS = 64 };

/* The columns that a table takes from the sheet's rows, from first on. */
typedef struct {
    const tl_row *first;
    size_t count, columns[MOST_CHANNELS + 1];
    const char *headings[MOST_CHANNELS + 1], *units[MOST_CHANNELS + 1];
} block;

static void add_column(block *b, size_t column, const char *heading, const char *unit)
{
    if (b->count > MOST_CHANNELS)
        return;
    b->columns[b->count] = column;
    b->headings[b->count] = heading;
    b->units[b->count++] = unit;
}

/* Rigol's DS series: X,CH1,CH2,Start,Increment over Sequence,Volt,Volt,-3e-7,5e-10. */
static bool find_rigol(const tl_row *row, const tl_row *end, block *b, tl_scope_table *out)
{
    const size_t start = tl_row_find(row, "Start");
    if (start < 2 || strcasecmp(tl_cell(row, start + 1), "Increment") != 0 || row + 1 == end ||
        tl_cell_is_number(row[1].cells[0]))
        return false;
    for (size_t k = 0; k < start; k++)
        add_column(b, k, k ? row->cells[k] : "", k ? tl_cell(row + 1, k) : "");
    out->counts_samples = true;
    out->start = tl_cell_value(tl_cell(row + 1, start));
    out->step = tl_cell_value(tl_cell(row + 1, start + 1));
    b->first = row + 2;
    return true;
}

static double value_after_equals(const char *cell)
{
    const char *text = cell + strcspn(cell, "=");
    text += strspn(text, "= ");
    double value;
    return tl_read_decimal(text, strcspn(text, " s"), &value) ? value : NAN;
}

/* Its later ones: CH1V,CH2V,t0 = -5e-07s,tInc = 4e-10s, with or without a column of times. */
static bool find_later_rigol(const tl_row *row, const tl_row *end, block *b, tl_scope_table *out)
{
    (void)end;
    const size_t start = tl_row_find(row, "t0");
    if (start == 0 || tl_row_find(row, "tInc") != start + 1 || start + 1 >= row->count)
        return false;
    for (size_t k = 0; k < start; k++)
        add_column(b, k, row->cells[k], "");
    out->counts_samples = out->lacks_time = tl_row_find(row, "Time") > 0;
    out->start = value_after_equals(row->cells[start]);
    out->step = value_after_equals(row->cells[start + 1]);
    b->first = row + 1;
    return true;
}

static const char *setting(const tl_row *row, const tl_row *end, size_t column, const char *name)
{
    for (size_t k = 0; row + k < end && k < MOST_PREAMBLE_ROWS; k++)
        if (strcasecmp(tl_cell(row + k, column), name) == 0)
            return tl_cell(row + k, column + 1);
    return "";
}

/* Tektronix's TDS and TBS: each channel has its settings in three columns, beside its times and
 * values. */
static bool find_tektronix(const tl_row *row, const tl_row *end, block *b, tl_scope_table *out)
{
    (void)out;
    if (tl_row_find(row, "Record Length") > 0 || !tl_cell_is_number(tl_cell(row, 3)))
        return false;
    add_column(b, 3, "time", setting(row, end, 0, "Horizontal Units"));
    for (size_t k = 0; k < row->count; k++)
        if (strcasecmp(row->cells[k], "Record Length") == 0)
            add_column(b, k + 4, setting(row, end, k, "Source"),
                       setting(row, end, k, "Vertical Units"));
    b->first = row;
    return b->count > 1;
}

/* Keysight's InfiniiVision: x-axis,1,2 over second,Volt,Volt. */
static bool find_keysight(const tl_row *row, const tl_row *end, block *b, tl_scope_table *out)
{
    (void)out;
    if (tl_row_find(row, "x-axis") > 0 || row->count < 2 || row + 1 == end)
        return false;
    const bool has_units = !tl_cell_is_number(row[1].cells[0]);
    for (size_t k = 0; k < row->count; k++)
        add_column(b, k, k ? row->cells[k] : "time", has_units ? tl_cell(row + 1, k) : "");
    b->first = row + 1 + has_units;
    /* Its first and last times may have no values. */
    while (b->first < end && b->first->count == 1)
        b->first++;
    return true;
}

static tl_status fill_table(tl_data_file *file, const block *b, const tl_row *end, tl_table *out)
{
    tl_arena *arena = &file->scratch;
    const size_t rows = (size_t)(end - b->first);
    *out = (tl_table){.path = file->path,
                      .rows = rows,
                      .columns = b->count,
                      .headings = TL_NEW(arena, const char *, b->count + 1),
                      .units = TL_NEW(arena, const char *, b->count),
                      .heading_line = out->heading_line,
                      .cells = TL_NEW(arena, const char *, (rows * b->count)),
                      .lines = TL_NEW(arena, size_t, rows),
                      .separator = file->sheet.separator};
    if (!out->headings || !out->units || !out->cells || !out->lines)
        return tl_out_of_memory(file->err);
    memcpy(out->headings, b->headings, b->count * sizeof *b->headings);
    memcpy(out->units, b->units, b->count * sizeof *b->units);
    for (size_t n = 0; n < rows; n++) {
        const tl_row *row = b->first + n;
        out->lines[n] = row->line;
        if (row->count > b->columns[b->count - 1] + 1 &&
            tl_cell_is_number(row->cells[b->columns[b->count - 1] + 1]))
            return tl_refuse_line(file, row->line, "%s",
                                  "found more values than headings; with decimal commas, part the "
                                  "columns by semicolons");
        for (size_t k = 0; k < b->count; k++)
            out->cells[n * b->count + k] = tl_cell(row, b->columns[k]);
    }
    return TL_OK;
}

tl_status tl_find_scope_table(tl_data_file *file, tl_scope_table *out)
{
    static const struct {
        bool (*find)(const tl_row *, const tl_row *, block *, tl_scope_table *);
        const char *format;
    } layouts[] = {{find_rigol, "Rigol CSV"},
                   {find_later_rigol, "Rigol CSV"},
                   {find_tektronix, "Tektronix CSV"},
                   {find_keysight, "Keysight CSV"}};
    const tl_row *end = file->sheet.rows + file->sheet.count;
    const size_t tried = TL_COUNT(layouts) * tl_min_size(file->sheet.count, MOST_PREAMBLE_ROWS);
    for (size_t k = 0; k < tried; k++) {
        const tl_row *row = file->sheet.rows + k / TL_COUNT(layouts);
        const size_t layout = k % TL_COUNT(layouts);
        block b = {0};
        *out = (tl_scope_table){.table.heading_line = row->line};
        if (!layouts[layout].find(row, end, &b, out))
            continue;
        file->data->format = layouts[layout].format;
        const tl_row *last = end;
        while (layouts[layout].find == find_keysight && last > b.first && last[-1].count == 1)
            last--;
        if (last < end)
            tl_warn_of_line(file, last->line, "%s",
                            "the last times have no values, and are left out");
        if (out->counts_samples && !(isfinite(out->start) && out->step > 0))
            return tl_refuse_line(file, b.first[-1].line, "%s",
                                  "expected the first sample's time, and a step above zero");
        if (last <= b.first)
            return tl_refuse_line(file, end[-1].line, "%s", "expected samples below the headings");
        return fill_table(file, &b, last, &out->table);
    }
    return TL_OK;
}

void tl_check_scope_preamble(tl_data_file *file, const tl_table *table)
{
    static const char *const makers[][2] = {{"Software Version", "Siglent CSV"},
                                            {"Firmware Version", "Tektronix CSV"},
                                            {"XOrg", "Keysight CSV"}};
    const tl_row *end = file->sheet.rows + tl_min_size(file->sheet.count, MOST_PREAMBLE_ROWS);
    for (const tl_row *row = file->sheet.rows; row < end && row->line <= table->lines[0]; row++) {
        for (size_t k = 0; k < TL_COUNT(makers); k++)
            if (!file->data->format && tl_row_find(row, makers[k][0]) == 0)
                file->data->format = makers[k][1];
        if (tl_row_find(row, "Record Length") > 0 && tl_row_find(row, "Points:") > 0)
            continue;
        const char *cell = tl_cell(row, 1), *colon = strchr(cell, ':');
        const double stated = tl_cell_value(colon ? colon + 1 : cell);
        if (stated > (double)table->rows)
            tl_warn_of_line(file, table->lines[table->rows - 1],
                            "the file ends after %zu samples, but line %zu states %.0f; it may be "
                            "cut short",
                            table->rows, row->line, stated);
    }
}
