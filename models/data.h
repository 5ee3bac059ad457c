/* What stands behind a tl_data, and the warnings of measure.h. */
#ifndef TL_MODELS_DATA_H
#define TL_MODELS_DATA_H

#include <tline/measure.h>

#include "models/case.h"
#include "models/error.h"

/** Add a warning, unless the list has it. The last place says that there were more. */
void tl_warn(tl_warnings *warnings, const char *format, ...) TL_PRINTF(2);

typedef struct {
    tl_data data; /**< first, so that the caller's pointer leads back here */
    tl_arena arena;
    tl_input *inputs; /**< the files that it came from */
} tl_owned_data;

/** Data of no kind yet; NULL when out of memory. */
tl_owned_data *tl_data_create(const char *path);

/** Put a copy of path at the head of a list. Returns false when out of memory. */
bool tl_inputs_add(tl_input **inputs, const char *path, tl_arena *arena);

static inline double complex tl_sparams_at(const tl_sparams *network, size_t k, size_t row,
                                           size_t column)
{
    const double *entry = network->s + 2 * ((k * network->ports + row) * network->ports + column);
    return entry[0] + entry[1] * I;
}

bool tl_traces_share_times(const tl_trace *a, const tl_trace *b);

#endif
