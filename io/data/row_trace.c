/* A trace that lies along a row, as in the tables of TDR instruments. */
#include "io/data/formats.h"

#include <math.h>
#include <string.h>

tl_status tl_trace_of_row(tl_data_file *file, const tl_row *row, size_t first, size_t count,
                          double step, const char *name, tl_trace *out)
{
    if (row->count < first + count)
        return tl_refuse_line(file, row->line,
                              "the row ends after %zu of its %zu points; it seems cut short",
                              row->count > first ? row->count - first : 0, count);
    double *samples = TL_NEW(file->arena, double, 2 * count);
    *out = (tl_trace){.name = tl_arena_text(file->arena, name), .count = count, .time = samples};
    if (!samples || !out->name)
        return tl_out_of_memory(file->err);
    out->value = samples + count;
    for (size_t k = 0; k < count; k++) {
        samples[k] = (double)k * step;
        samples[count + k] = tl_cell_value(row->cells[first + k]);
        if (isnan(samples[count + k]))
            return tl_refuse_line(file, row->line,
                                  "column %zu: expected a number, but found '%.40s'", first + k + 1,
                                  row->cells[first + k]);
    }
    return TL_OK;
}
