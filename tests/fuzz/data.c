/* Touchstone, CSV and instruments' files. One reader chooses among them by content, so their seeds
 * alone tell their fuzzers apart. */
#include "tests/fuzz/fuzz.h"

#include <math.h>
#include <stdlib.h>

static void expect_finite(const double *values, size_t count)
{
    for (size_t k = 0; k < count; k++)
        if (!isfinite(values[k]))
            abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const extensions[] = {".txt", ".s1p", ".s2p", ".s3p"};
    if (size > 3 && (data[0] == 0x89 || (data[0] == 'C' && data[1] == 'D' && data[2] == 'F')))
        return 0; /* that is for netCDF's own parser */
    tl_data *found;
    tl_error err = {""};
    expect_clear(tl_data_read(as_file(data, size, extensions[size % 4]), &found, &err), &err);
    for (size_t k = 0; found && k < found->trace_count; k++) {
        expect_finite(found->traces[k].time, found->traces[k].count);
        expect_finite(found->traces[k].value, found->traces[k].count);
    }
    if (found) {
        const tl_sparams *network = &found->network;
        expect_finite(network->frequency, network->count);
        expect_finite(network->s, 2 * network->count * network->ports * network->ports);
    }
    tl_data_free(found);
    return 0;
}
