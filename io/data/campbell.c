/* Campbell Scientific's TDR100: a header of nine numbers, and then the reflection coefficients.
 * PC-TDR saves them one to a line, and a logger one reading to a row. The header is that of the
 * instrument's manual, table 6-1. */
#include "io/data/formats.h"

#include "models/constants.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { AVERAGES, VP, POINTS, START, WINDOW, LENGTH, OFFSET, MULTIPLIER, ADDEND, HEADER };

/* Some files end their header as soon as the probe's offset. */
enum { SHORT_HEADER = MULTIPLIER };

static bool is_whole(double value, double least, double most)
{
    return value >= least && value <= most && value == floor(value);
}

static bool is_header(const double *header)
{
    return is_whole(header[AVERAGES], 1, 1024) && header[VP] >= 0.05 && header[VP] <= 1 &&
           is_whole(header[POINTS], 20, 100000) && isfinite(header[START]) && header[WINDOW] > 0 &&
           header[LENGTH] >= 0 && isfinite(header[OFFSET]);
}

static bool has_header_at(const tl_row *row, size_t column, double *header)
{
    for (size_t k = 0; k < SHORT_HEADER; k++)
        header[k] = tl_cell_value(tl_cell(row, column + k));
    return is_header(header);
}

/* The window is a one-way distance at the velocity factor Vp. */
static double step_of(const double *header)
{
    return 2 * header[WINDOW] / ((header[POINTS] - 1) * TL_LIGHT_SPEED * header[VP]);
}

static void describe(const double *header, tl_trace *out)
{
    out->kind = TL_VALUES_REFLECTION;
    out->velocity_factor = header[VP];
    out->probe_length = header[LENGTH];
    out->probe_offset = header[OFFSET];
}

/* The numbers from the first line that holds one alone, up to one that does not. *stop is the line
 * of that, or 0 at the end of the file. */
static size_t scan_list(const char *text, double *values, size_t *last, size_t *stop)
{
    static const char padding[] = " \t;,\"";
    size_t count = 0;
    *stop = 0;
    for (size_t number = 1; *text; number++) {
        const char *word = text + strspn(text, padding), *end = word + strcspn(word, "\n");
        text = end + (*end != '\0');
        while (end > word && strchr(padding, end[-1]))
            end--;
        if (tl_read_decimal(word, (size_t)(end - word), &values[count])) {
            count++;
            *last = number;
        } else if (count > 0 && end > word && *word != '#') {
            *stop = number;
            break;
        }
    }
    return count;
}

/* One or two numbers short, a whole header would pass for a shorter one. But its multiplier is
 * unlike the samples, and its addend is 0. */
static bool has_lost_points(const double *values, size_t header)
{
    return header < HEADER &&
           (fabs(values[header] - values[HEADER]) > 0.1 ||
            (values[ADDEND] == 0 && values[MULTIPLIER] != 0 && header == ADDEND));
}

tl_status tl_read_tdr100_list(tl_data_file *file)
{
    double *values = TL_NEW(&file->scratch, double, file->sheet.count + 1);
    if (!values)
        return tl_out_of_memory(file->err);
    size_t last = 0, stop;
    const size_t count = scan_list(file->text, values, &last, &stop);
    if (count < SHORT_HEADER || !is_header(values))
        return TL_OK;
    file->data->format = "Campbell TDR100 waveform";
    const size_t points = (size_t)values[POINTS];
    if (count < points + SHORT_HEADER || count > points + HEADER ||
        has_lost_points(values, count - points))
        return stop > 0 && count < points + HEADER
                   ? tl_refuse_line(file, stop, "%s", "expected one number on each line")
                   : tl_refuse_line(file, last,
                                    "the file ends after %zu numbers; expected a header of %d and "
                                    "the %zu points that it states%s",
                                    count, HEADER, points,
                                    count < points + HEADER ? ". It seems cut short" : "");
    if (count < points + HEADER)
        tl_warn_of_line(file, last,
                        "the last %zu numbers are taken for the samples, which leaves a header of "
                        "%zu instead of %d",
                        points, count - points, HEADER);
    tl_trace *trace = TL_NEW(file->arena, tl_trace, 1);
    double *samples = TL_NEW(file->arena, double, 2 * points);
    if (!trace || !samples)
        return tl_out_of_memory(file->err);
    for (size_t k = 0; k < points; k++) {
        samples[k] = (double)k * step_of(values);
        samples[points + k] = values[count - points + k];
    }
    *trace = (tl_trace){
        .name = "reflection", .count = points, .time = samples, .value = samples + points};
    describe(values, trace);
    file->data->traces = trace;
    file->data->trace_count = 1;
    return TL_OK;
}

/* The column at which a row has a header that its points follow; otherwise its count. Under
 * headings, a row may be cut short or have further columns. */
static size_t find_header(const tl_row *row, bool is_exact)
{
    enum { MOST_LEADING_COLUMNS = 40 };
    double header[SHORT_HEADER];
    for (size_t k = 0; k < tl_min_size(row->count, MOST_LEADING_COLUMNS); k++)
        if (has_header_at(row, k, header) &&
            (!is_exact || (double)(row->count - k) == header[POINTS] + HEADER))
            return k;
    return row->count;
}

static bool names_waveform(const tl_row *row)
{
    return row->count > HEADER &&
           (strcmp(row->cells[0], "TOA5") == 0 || tl_row_find(row, "Wave") < row->count ||
            tl_row_find(row, "TIMESTAMP") < row->count);
}

/* A logger writes NAN for a measurement that failed. */
static bool has_failed(tl_data_file *file, const tl_row *row, size_t column)
{
    while (column < row->count && strcasecmp(row->cells[column], "NAN") != 0)
        column++;
    if (column < row->count)
        tl_warn_of_line(file, row->line, "%s", "this reading has NAN for a value, and is left out");
    return column < row->count;
}

static tl_status read_reading(tl_data_file *file, const tl_row *row, size_t column, size_t width,
                              tl_trace *out)
{
    double header[SHORT_HEADER];
    if (has_failed(file, row, column))
        return TL_OK;
    if (!has_header_at(row, column, header))
        return tl_refuse_line(
            file, row->line, "expected a reading, with its averages, Vp and points from column %zu",
            column + 1);
    const size_t points = (size_t)header[POINTS];
    if (row->count > tl_max_size(width, column + HEADER + points))
        return tl_refuse_line(file, row->line, "found %zu values; expected %zu", row->count,
                              column + HEADER + points);
    char numbered[32];
    const char *name = numbered;
    snprintf(numbered, sizeof numbered, "%zu", file->data->trace_count + 1);
    for (size_t k = column; k-- > 0;)
        name = strchr(row->cells[k], ':') ? row->cells[k] : name;
    TL_TRY(tl_trace_of_row(file, row, column + HEADER, points, step_of(header), name, out));
    describe(header, out);
    file->data->trace_count++;
    return TL_OK;
}

tl_status tl_read_tdr100_table(tl_data_file *file)
{
    enum { MOST_TITLE_ROWS = 30 };
    const tl_row *row = file->sheet.rows, *end = row + file->sheet.count;
    const tl_row *last = row + tl_min_size(file->sheet.count, MOST_TITLE_ROWS);
    size_t width = 0, column = 0;
    for (; row < last; row++) {
        column = find_header(row, true);
        if (column == row->count && width > 0)
            column = find_header(row, false);
        if (column < row->count)
            break;
        if (width > 0)
            has_failed(file, row, 0);
        width = names_waveform(row) ? row->count : width;
    }
    if (row == last)
        return TL_OK;
    file->data->format = "Campbell TDR100 logger table";
    tl_trace *traces = TL_NEW(file->arena, tl_trace, (size_t)(end - row));
    if (!traces)
        return tl_out_of_memory(file->err);
    file->data->traces = traces;
    for (; row < end; row++)
        if (!names_waveform(row))
            TL_TRY(read_reading(file, row, column, width, &traces[file->data->trace_count]));
    return file->data->trace_count > 0
               ? TL_OK
               : tl_refuse_line(file, end[-1].line, "%s", "found no whole reading");
}
