/* Soilmoisture's Handi-TRASE: a row of headings, and then one reading to a row. */
#include "io/data/formats.h"

#include <math.h>
#include <strings.h>

/* The samples are whole counts. A mark in one could only part thousands. */
static tl_status check_counts(tl_data_file *file, const tl_row *row, size_t first,
                              const tl_trace *trace)
{
    for (size_t k = 0; k < trace->count; k++)
        if (trace->value[k] != floor(trace->value[k]))
            return tl_refuse_line(file, row->line,
                                  "column %zu: expected a whole number, with no mark between "
                                  "thousands, but found '%.40s'",
                                  first + k + 1, row->cells[first + k]);
    return TL_OK;
}

static const char *field(const tl_row *headings, const tl_row *row, const char *heading)
{
    const size_t column = tl_row_find(headings, heading);
    return column < headings->count ? tl_cell(row, column) : "";
}

static tl_status read_reading(tl_data_file *file, const tl_row *headings, const tl_row *row,
                              tl_trace *out)
{
    const size_t first = tl_row_find(headings, "Number of Waveform Points") + 1;
    const double points = tl_cell_value(tl_cell(row, first - 1));
    const double interval = tl_cell_value(field(headings, row, "Interval Time (ps)"));
    if (!(points >= 2 && points <= 1e7 && points == floor(points) && interval > 0))
        return tl_refuse_line(file, row->line, "%s",
                              "expected a reading, with its Interval Time (ps) and its Number of "
                              "Waveform Points");
    if ((double)row->count > (double)first + points)
        return tl_refuse_line(file, row->line, "found %zu points; expected %.0f",
                              row->count - first, points);
    /* The instrument's times are one-way. */
    TL_TRY(tl_trace_of_row(file, row, first, (size_t)points, 2e-12 * interval,
                           field(headings, row, "Reading Number"), out));
    out->kind = TL_VALUES_COUNTS;
    if (strcasecmp(field(headings, row, "Reading Type"), "Zero Test") != 0) {
        out->probe_length = fmax(tl_cell_value(field(headings, row, "Probe Length (cm)")) / 100, 0);
        out->permittivity = fmax(tl_cell_value(field(headings, row, "K Value")), 0);
    }
    return check_counts(file, row, first, out);
}

static bool is_headings(const tl_row *row)
{
    return tl_row_find(row, "Number of Waveform Points") < row->count;
}

tl_status tl_read_handi_trase(tl_data_file *file)
{
    enum { MOST_TITLE_ROWS = 30 };
    const tl_row *headings = file->sheet.rows, *end = headings + file->sheet.count;
    while (headings < end && headings < file->sheet.rows + MOST_TITLE_ROWS &&
           !is_headings(headings))
        headings++;
    if (headings == end || !is_headings(headings))
        return TL_OK;
    file->data->format = "Handi-TRASE export, with its times doubled to round trips";
    if (headings + 1 == end)
        return tl_refuse_line(file, headings->line, "%s", "expected readings below the headings");
    tl_trace *traces = TL_NEW(file->arena, tl_trace, (size_t)(end - headings));
    if (!traces)
        return tl_out_of_memory(file->err);
    file->data->traces = traces;
    for (const tl_row *row = headings + 1; row < end; row++)
        if (!is_headings(row))
            TL_TRY(read_reading(file, headings, row, &traces[file->data->trace_count++]));
    return file->data->trace_count > 0
               ? TL_OK
               : tl_refuse_line(file, end[-1].line, "%s", "expected readings below the headings");
}
