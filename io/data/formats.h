/* The readers of measurements. Each is offered the file in turn, and takes it by naming its format.
 * They run in the C locale. */
#ifndef TL_IO_DATA_FORMATS_H
#define TL_IO_DATA_FORMATS_H

#include "io/sheet.h"
#include "io/table.h"
#include "models/data.h"

typedef struct {
    const char *path;
    const char *text; /**< decoded */
    tl_sheet sheet;   /**< of the text */
    tl_arena scratch; /**< released once the file is read */
    tl_data *data;    /**< being filled in */
    tl_arena *arena;  /**< of the data */
    tl_error *err;
} tl_data_file;

/** Store a message about a line, and yield TL_EINVAL. */
#define tl_refuse_line(file, line, format, ...)                                                    \
    tl_fail((file)->err, TL_EINVAL, "%s:%zu: " format, (file)->path, (size_t)(line), __VA_ARGS__)

#define tl_warn_of_line(file, line, format, ...)                                                   \
    tl_warn(&(file)->data->warnings, "%s:%zu: " format, (file)->path, (size_t)(line), __VA_ARGS__)

#define TL_PLAIN_COLUMNS "columns"

/** As tl_data_read(). Even on failure, *is_instrument tells whether it is more than plain columns.
 */
tl_status tl_data_recognise(const char *path, tl_data **out, bool *is_instrument, tl_error *err);

/** It alone needs neither the text nor the sheet. */
tl_status tl_read_result_file(tl_data_file *file);
tl_status tl_read_touchstone(tl_data_file *file);
tl_status tl_read_tdr100_list(tl_data_file *file);
tl_status tl_read_tdr100_table(tl_data_file *file);
tl_status tl_read_handi_trase(tl_data_file *file);
/** Oscilloscopes' files and plain columns; it takes whatever is left. */
tl_status tl_read_columns(tl_data_file *file);

/** The table of an oscilloscope whose layout is more than a table under a title. */
typedef struct {
    tl_table table;
    bool counts_samples; /**< the time is start + step times the first column, or the row */
    bool lacks_time;
    double start, step; /**< [s] */
} tl_scope_table;

/** If the file has such a layout, name its format and fill in out. */
tl_status tl_find_scope_table(tl_data_file *file, tl_scope_table *out);

/** Name the oscilloscope that the lines above a table point to, and check the length they state. */
void tl_check_scope_preamble(tl_data_file *file, const tl_table *table);

/** Give a trace a copy of name, count times step [s] apart, and the values of a row from a column
 *  on. */
tl_status tl_trace_of_row(tl_data_file *file, const tl_row *row, size_t first, size_t count,
                          double step, const char *name, tl_trace *out);

/** N for a name that ends in .sNp or its like; otherwise 0. */
size_t tl_ports_in_name(const char *path);

#endif
