#include "models/data.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void tl_warn(tl_warnings *warnings, const char *format, ...)
{
    tl_error added;
    va_list values;
    va_start(values, format);
    vsnprintf(added.message, sizeof added.message, format, values);
    va_end(values);
    for (size_t k = 0; k < warnings->count; k++)
        if (strcmp(warnings->items[k].message, added.message) == 0)
            return;
    if (warnings->count + 1 == TL_MOST_WARNINGS)
        added = (tl_error){"further warnings are not shown"};
    if (warnings->count < TL_MOST_WARNINGS)
        warnings->items[warnings->count++] = added;
}

bool tl_inputs_add(tl_input **inputs, const char *path, tl_arena *arena)
{
    tl_input *input = TL_NEW(arena, tl_input, 1);
    const char *copy = tl_arena_text(arena, path);
    if (!input || !copy)
        return false;
    *input = (tl_input){*inputs, copy};
    *inputs = input;
    return true;
}

tl_owned_data *tl_data_create(const char *path)
{
    tl_owned_data *owned = calloc(1, sizeof *owned);
    if (!owned || !tl_inputs_add(&owned->inputs, path, &owned->arena)) {
        tl_data_free((tl_data *)owned);
        return NULL;
    }
    owned->data.path = owned->inputs->path;
    owned->data.error_estimate = NAN;
    return owned;
}

void tl_data_free(tl_data *data)
{
    if (data)
        tl_arena_release(&((tl_owned_data *)data)->arena);
    free(data);
}

bool tl_traces_share_times(const tl_trace *a, const tl_trace *b)
{
    return a->count == b->count && memcmp(a->time, b->time, a->count * sizeof *a->time) == 0;
}

tl_status tl_data_select(tl_data *data, const char *trace, tl_error *err)
{
    if (data->trace_count == 0)
        return tl_fail(err, TL_EINVAL, "%s: this is a network, which has ports and no traces",
                       data->path);
    size_t chosen = 0;
    while (chosen < data->trace_count && strcmp(data->traces[chosen].name, trace) != 0)
        chosen++;
    if (chosen == data->trace_count && !trace[strspn(trace, "0123456789")])
        chosen = strtoul(trace, NULL, 10) - 1;
    if (chosen >= data->trace_count)
        return tl_fail(
            err, TL_EINVAL,
            "%s: there is no trace '%.80s'; expected a name such as '%.80s', or a number "
            "from 1 to %zu",
            data->path, trace, data->traces->name, data->trace_count);
    data->traces += chosen;
    data->trace_count = 1;
    return TL_OK;
}
