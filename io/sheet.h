/* A text as rows of cells, for the layouts that are more than one table. */
#ifndef TL_IO_SHEET_H
#define TL_IO_SHEET_H

#include "models/arena.h"

#include <stdbool.h>

typedef struct {
    size_t line;  /**< from 1 */
    size_t count; /**< up to the last cell that is not empty; at least 1 */
    const char **cells;
} tl_row;

/** Empty rows are left out. */
typedef struct {
    size_t count;
    tl_row *rows;
    char separator;
} tl_sheet;

/** Part the cells by tabs, semicolons or commas. Returns false when out of memory. */
bool tl_sheet_parse(const char *text, tl_arena *arena, tl_sheet *out);

/** "" past the row's end. */
static inline const char *tl_cell(const tl_row *row, size_t column)
{
    return column < row->count ? row->cells[column] : "";
}

/** The first column whose cell starts with prefix, in any case; or else the row's count. */
size_t tl_row_find(const tl_row *row, const char *prefix);

/** Cut the next cell from a line, without its quotes and outer blanks. After the last, *line is
 *  NULL. */
const char *tl_take_cell(char **line, char separator);

/** Whether a cell is a quantity, with a decimal point or comma. */
bool tl_cell_is_number(const char *cell);

/** Read length characters as a bare, finite number, with a decimal point or comma. The thread must
 *  be in the C locale. */
bool tl_read_decimal(const char *text, size_t length, double *out);

/** The same for a whole cell; NaN if it is no such number. */
double tl_cell_value(const char *cell);

#endif
