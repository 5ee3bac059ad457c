/* A YAML document as a tree that remembers its lines. */
#ifndef TL_IO_YAML_TREE_H
#define TL_IO_YAML_TREE_H

#include "models/arena.h"
#include "models/error.h"

typedef enum { TL_NODE_SCALAR, TL_NODE_LIST, TL_NODE_MAP } tl_node_kind;

/** A value, with the key that it stands under. A list's entries take the list's key. */
typedef struct tl_node {
    const char *key;
    size_t line; /**< of the key or the entry, from 1; 0 for a value that is not from the file */
    tl_node_kind kind;
    const char *text; /**< of a scalar; otherwise "" */
    size_t count;     /**< of a list's or a map's entries */
    const struct tl_node *first, *next;
    struct {
        size_t line, column; /**< from 0, in characters */
    } from, to; /**< where a scalar or an alias is written, with any quotes and anchor */
} tl_node;

/** Parse one document into the arena. Repeated keys and deep nesting are refused; an alias shares
 *  its anchor's entries. file names the text in messages. */
tl_status tl_yaml_parse(const char *text, const char *file, tl_arena *arena, const tl_node **root,
                        tl_error *err);

/** The entry of a map under key, or NULL. map may be NULL, or not a map. */
const tl_node *tl_node_find(const tl_node *map, const char *key);

#endif
