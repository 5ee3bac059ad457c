/* Allocations that share one lifetime. A zeroed tl_arena is empty. */
#ifndef TL_MODELS_ARENA_H
#define TL_MODELS_ARENA_H

#include <stddef.h>

typedef struct {
    struct tl_allocation *newest;
} tl_arena;

/** Zeroed room for count objects, or NULL. A count of 0 succeeds. */
void *tl_arena_alloc(tl_arena *arena, size_t count, size_t size);

#define TL_NEW(arena, type, count) ((type *)tl_arena_alloc(arena, count, sizeof(type)))

/** As tl_arena_alloc() for doubles, starting on a cache line. */
double *tl_arena_aligned(tl_arena *arena, size_t count);

/** A copy of text, or NULL. */
char *tl_arena_text(tl_arena *arena, const char *text);

/** Release everything, and leave the arena empty. */
void tl_arena_release(tl_arena *arena);

#endif
