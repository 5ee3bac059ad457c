/* The `file` waveform. */
#include "io/case/parts.h"

#include "models/constants.h"

#include <stdio.h>

enum { MOST_UNEVEN_SAMPLES = 20000 };

/* The time is the first column, unless a heading says otherwise. */
static tl_status find_columns(tl_reader *reader, const tl_node *node, const tl_table *table,
                              size_t *time, size_t *out)
{
    *time = tl_min_size(tl_table_find(table, "time"), tl_table_find(table, "t")) % table->columns;
    *out = node ? tl_table_find(table, node->text) : *time == 0;
    if (!node)
        return TL_OK;
    if (*out == table->columns && !tl_node_is_numeric(node) && table->heading_line > 0)
        return tl_refuse_word(reader, node, "column", node->text, table->headings);
    if (*out == table->columns && tl_read_count(reader, node, 1, table->columns, out) == TL_OK)
        --*out;
    if (*out == table->columns || *out == *time)
        return tl_refuse(reader, node,
                         "expected a heading, or a number up to %zu; column %zu is the time",
                         table->columns, *time + 1);
    return TL_OK;
}

static tl_status read_samples(tl_reader *reader, const tl_node *node, const tl_table *table,
                              double *times, double *values)
{
    size_t time = 0, column = 1;
    TL_TRY(find_columns(reader, tl_node_find(node, "column"), table, &time, &column));
    TL_TRY(tl_table_column(table, time, "s", times, reader->err));
    TL_TRY(tl_table_column(table, column, "V", values, reader->err));
    for (size_t k = 1; k < table->rows; k++)
        if (times[k] <= times[k - 1])
            return tl_fail(reader->err, TL_EINVAL,
                           "%s:%zu: expected a time later than the one before, %.12g s, but found "
                           "%.12g s",
                           table->path, table->lines[k], times[k - 1], times[k]);
    if (table->rows > 9 && times[1] == floor(times[1]) &&
        times[table->rows - 1] - times[0] == (double)(table->rows - 1))
        TL_TRY(tl_reader_warn(
            reader, node,
            "the times in %s are 1 s apart; if they count samples, give the real times",
            table->path));
    if (table->rows < 2 || tl_peak(values, table->rows, 1) == 0)
        return tl_refuse(reader, node, "expected two or more samples in %s, not all of them zero",
                         table->path);
    return TL_OK;
}

tl_status tl_read_recorded(tl_reader *reader, const tl_node *node, tl_waveform *out)
{
    double delay = 0;
    const tl_quantity_spec specs[] = {{"amplitude", "V", TL_ANY_SIGN, TL_OPTIONAL, &out->amplitude},
                                      {"delay", "s", TL_ANY_SIGN, TL_OPTIONAL, &delay}};
    const tl_node *path;
    tl_table table;
    TL_TRY(tl_read_quantities(reader, node, specs, TL_COUNT(specs), TL_WORDS("path", "column")));
    TL_TRY(tl_require_key(reader, node, "path", "a file of times and voltages", &path));
    TL_TRY(tl_read_table(reader, path, &table));
    double *times = TL_NEW(&reader->scratch, double, 2 * table.rows), *values = times;
    if (!times)
        return tl_out_of_memory(reader->err);
    values += table.rows;
    TL_TRY(read_samples(reader, node, &table, times, values));

    if (times[0] + delay < 0) { /* leave a sample's time for the lead-in */
        delay = times[1] - 2 * times[0];
        TL_TRY(tl_reader_warn(reader, path,
                              "the recording starts before t = 0, so it is given a delay of %s",
                              tl_format_quantity(delay, "s").text));
    }
    if (!tl_waveform_recorded(out, times, values, table.rows, times[0] + delay,
                              &reader->sim->arena))
        return tl_out_of_memory(reader->err);
    if (tl_waveform_spectrum_cost(out) > MOST_UNEVEN_SAMPLES)
        return tl_refuse(reader, path,
                         "%s has %zu unevenly spaced samples; expected at most %d, or any number "
                         "that are evenly spaced",
                         table.path, table.rows, MOST_UNEVEN_SAMPLES);
    char reading[160];
    snprintf(reading, sizeof reading, "%zu samples over %s, with a peak of %s", table.rows,
             tl_format_quantity(times[table.rows - 1] - times[0], "s").text,
             tl_format_quantity(tl_peak(values, table.rows, 1), "V").text);
    return tl_note_table(reader, path->text, reading, (tl_misfit){NAN, NAN});
}
