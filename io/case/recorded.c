/* The `file` waveform. */
#include "io/case/parts.h"

#include "io/data/formats.h"
#include "models/constants.h"

#include <stdio.h>
#include <strings.h>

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
    return TL_OK;
}

static tl_status adopt(tl_reader *reader, const tl_node *node, const tl_trace *trace, double delay,
                       tl_waveform *out)
{
    const tl_node *path = tl_node_find(node, "path");
    const char *file = reader->sim->inputs->path;
    const double *times = trace->time, peak = tl_peak(trace->value, trace->count, 1);
    if (trace->count < 2 || peak == 0)
        return tl_refuse(reader, node, "expected two or more samples in %s, not all of them zero",
                         file);
    if (times[0] + delay < 0) { /* leave a sample's time for the lead-in */
        delay = times[1] - 2 * times[0];
        TL_TRY(tl_reader_warn(reader, path,
                              "the recording starts before t = 0, so it is given a delay of %s",
                              tl_format_quantity(delay, "s").text));
    }
    if (!tl_waveform_recorded(out, times, trace->value, trace->count, times[0] + delay,
                              &reader->sim->arena))
        return tl_out_of_memory(reader->err);
    if (tl_waveform_spectrum_cost(out) > MOST_UNEVEN_SAMPLES)
        return tl_refuse(reader, path,
                         "%s has %zu unevenly spaced samples; expected at most %d, or any number "
                         "that are evenly spaced",
                         file, trace->count, MOST_UNEVEN_SAMPLES);
    char reading[160];
    snprintf(reading, sizeof reading, "%zu samples over %s, with a peak of %s", trace->count,
             tl_format_quantity(times[trace->count - 1] - times[0], "s").text,
             tl_format_quantity(peak, "V").text);
    return tl_note_table(reader, path->text, reading, (tl_misfit){NAN, NAN});
}

/* Plain columns may hold anything but in the two that are used. */
static tl_status adopt_columns(tl_reader *reader, const tl_node *node, double delay,
                               tl_waveform *out)
{
    tl_table table;
    TL_TRY(tl_read_table(reader, tl_node_find(node, "path"), &table));
    double *times = TL_NEW(&reader->scratch, double, 2 * table.rows);
    if (!times)
        return tl_out_of_memory(reader->err);
    TL_TRY(read_samples(reader, node, &table, times, times + table.rows));
    return adopt(reader, node,
                 &(tl_trace){.count = table.rows, .time = times, .value = times + table.rows},
                 delay, out);
}

/* The columns are those that `tline convert` would write. */
static tl_status adopt_instrument(tl_reader *reader, const tl_node *node, const tl_data *data,
                                  double delay, tl_waveform *out)
{
    const tl_node *column = tl_node_find(node, "column");
    if (data->trace_count == 0)
        return tl_refuse(reader, node, "%s holds a network; expected a waveform", data->path);
    size_t chosen = 0;
    while (column && chosen < data->trace_count &&
           strcasecmp(data->traces[chosen].name, column->text) != 0)
        chosen++;
    if (chosen == data->trace_count && !tl_node_is_numeric(column))
        return tl_refuse(reader, column, "expected a channel such as '%.80s', or a number",
                         data->traces->name);
    if (chosen == data->trace_count) {
        TL_TRY(tl_read_count(reader, column, 2, data->trace_count + 1, &chosen));
        chosen -= 2;
    }
    if (data->warnings.count > 0)
        TL_TRY(tl_reader_warn(reader, node, "%s", data->warnings.items->message));
    return adopt(reader, node, &data->traces[chosen], delay, out);
}

tl_status tl_read_recorded(tl_reader *reader, const tl_node *node, tl_waveform *out)
{
    double delay = 0;
    const tl_quantity_spec specs[] = {{"amplitude", "V", TL_ANY_SIGN, TL_OPTIONAL, &out->amplitude},
                                      {"delay", "s", TL_ANY_SIGN, TL_OPTIONAL, &delay}};
    const tl_node *path;
    const char *file;
    TL_TRY(tl_read_quantities(reader, node, specs, TL_COUNT(specs), TL_WORDS("path", "column")));
    TL_TRY(tl_require_key(reader, node, "path", "a file of times and voltages", &path));
    TL_TRY(tl_read_path(reader, path, &file));
    tl_data *data;
    bool is_instrument;
    tl_error cause;
    tl_status status = tl_data_recognise(file, &data, &is_instrument, &cause);
    if (!is_instrument)
        status = adopt_columns(reader, node, delay, out);
    else if (status == TL_OK)
        status = adopt_instrument(reader, node, data, delay, out);
    else
        tl_reader_explain(reader, path, "%s", cause.message);
    tl_data_free(data);
    return status;
}
