#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier): for memmem()
#include "tests/fuzz/fuzz.h"

#include <string.h>

/* A case that names a file is left out, lest it read this machine's own. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (memmem(data, size, "path", 4) || memmem(data, size, "table", 5))
        return 0;
    tl_case *sim;
    tl_error err = {""};
    expect_clear(tl_case_read(as_file(data, size, ".yaml"), NULL, &sim, &err), &err);
    tl_case_free(sim);
    return 0;
}
