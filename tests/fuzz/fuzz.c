#include "tests/fuzz/fuzz.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

const char *as_file(const uint8_t *data, size_t size, const char *extension)
{
    static char path[64];
    unlink(path);
    snprintf(path, sizeof path, "input-%ld%s", (long)getpid(), extension);
    FILE *file = fopen(path, "wb");
    if (!file || fwrite(data, 1, size, file) != size || fclose(file) != 0)
        abort();
    return path;
}

void expect_clear(tl_status status, const tl_error *err)
{
    if (status == TL_OK || (status == TL_EINVAL && err->message[0]))
        return;
    fprintf(stderr, "status %d: %s\n", (int)status, err->message);
    abort();
}
