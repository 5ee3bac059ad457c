/* Columns of numbers in a text file, as spreadsheets, scripts and people write them.
 *
 * Cells are parted by tabs, semicolons, commas or spaces, and may be quoted. Titles, comments and
 * empty rows are passed over. Headings are optional, and may carry units. */
#ifndef TL_IO_TABLE_H
#define TL_IO_TABLE_H

#include "models/arena.h"
#include "models/error.h"

typedef struct {
    const char *path;
    size_t rows, columns;  /**< at least 1 and 2 */
    const char **headings; /**< "" where there is none; ends with NULL */
    const char **units;    /**< from a row of their own; "" likewise */
    size_t heading_line;
    size_t unmatched_line; /**< one that may be headings, but does not fit the columns; or 0 */
    const char **cells;    /**< [row][column] */
    size_t *lines;         /**< of each row, from 1 */
    char separator;
    bool guessed_encoding; /**< as in tl_text_file_read() */
} tl_table;

/** Everything but path is stored in the arena. */
tl_status tl_table_read(const char *path, tl_arena *arena, tl_table *out, tl_error *err);

/** The same, from the file's decoded text. */
tl_status tl_table_parse(const char *text, const char *path, tl_arena *arena, tl_table *out,
                         tl_error *err);

/** The column with that heading, with or without its unit and in any case; or else the count. */
size_t tl_table_find(const tl_table *table, const char *name);

/** A column's values in an SI unit; "" for a ratio. out has room for each row. */
tl_status tl_table_column(const tl_table *table, size_t column, const char *unit, double *out,
                          tl_error *err);

/** Whether a column's heading puts it in some other multiple of an SI unit. */
bool tl_table_is_scaled(const tl_table *table, size_t column, const char *unit);

#endif
