#include "io/case/case_digest.h"

#include <stdio.h>
#include <string.h>

static uint64_t add_file(uint64_t sum, const char *path)
{
    FILE *file = fopen(path, "rb");
    char block[4096];
    for (size_t size; file && (size = fread(block, 1, sizeof block, file)) > 0;)
        sum = tl_digest(sum, block, size);
    if (file)
        fclose(file);
    return sum;
}

uint64_t tl_case_digest(const tl_case *sim)
{
    uint64_t sum = tl_digest(TL_EMPTY_DIGEST, sim->text, strlen(sim->text) + 1);
    sum = tl_digest(sum, sim->overridden, strlen(sim->overridden) + 1);
    for (const tl_input *input = sim->inputs; input; input = input->next)
        if (strcmp(input->path, sim->file) != 0)
            sum = add_file(sum, input->path);
    return sum;
}
