#include "models/arena.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* Each allocation is its own block, so that AddressSanitizer sees its bounds. */
struct tl_allocation {
    struct tl_allocation *older;
    max_align_t payload[];
};

void *tl_arena_alloc(tl_arena *arena, size_t count, size_t size)
{
    if (count > (SIZE_MAX / 2) / size)
        return NULL;
    struct tl_allocation *block = calloc(1, sizeof *block + count * size);
    if (!block)
        return NULL;
    block->older = arena->newest;
    arena->newest = block;
    return block->payload;
}

double *tl_arena_aligned(tl_arena *arena, size_t count)
{
    enum { CACHE_LINE = 64 };
    double *room = TL_NEW(arena, double, count + CACHE_LINE / sizeof(double));
    return room ? room + (-(uintptr_t)room % CACHE_LINE) / sizeof(double) : NULL;
}

char *tl_arena_text(tl_arena *arena, const char *text)
{
    const size_t size = strlen(text) + 1;
    char *copy = TL_NEW(arena, char, size);
    return copy ? memcpy(copy, text, size) : NULL;
}

void tl_arena_release(tl_arena *arena)
{
    while (arena->newest) {
        struct tl_allocation *block = arena->newest;
        arena->newest = block->older;
        free(block);
    }
}
