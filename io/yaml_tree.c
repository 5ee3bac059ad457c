#include "io/yaml_tree.h"

#include "io/text_file.h"

#include <string.h>
#include <yaml.h>

/* libyaml's time is quadratic in the depth, and ours in a map's keys and in the anchors. */
enum { MOST_DEPTH = 200, MOST_KEYS = 10000, MOST_ANCHORS = 10000 };

/* A list's entries, and all values with their aliases written out. */
enum { MOST_ENTRIES = 500000, MOST_VALUES = 20000000 };

typedef struct anchor {
    const char *name;
    const tl_node *node;
    size_t values; /* that it stands for */
    int levels;    /* below it */
    const struct anchor *older;
} anchor;

typedef struct {
    yaml_parser_t parser;
    yaml_event_t event; /* the one being looked at */
    const char *text, *file;
    tl_arena *arena;
    tl_error *err;
    const anchor *anchors;
    size_t anchor_count, values;
    int deepest; /* level so far, in the value being read */
} builder;

static size_t event_line(const builder *b)
{
    return b->event.start_mark.line + 1;
}

static tl_status syntax_error(const builder *b)
{
    const yaml_parser_t *parser = &b->parser;
    if (parser->error == YAML_MEMORY_ERROR)
        return tl_out_of_memory(b->err);
    if (parser->error == YAML_READER_ERROR)
        return tl_fail(b->err, TL_EINVAL, "%s:%zu: not valid YAML: %s", b->file,
                       tl_text_line_at(b->text, parser->problem_offset), parser->problem);

    const size_t line = parser->problem_mark.line + 1;
    if (!parser->context)
        return tl_fail(b->err, TL_EINVAL,
                       "%s:%zu: not valid YAML: %s (check the indentation, and put quotes around "
                       "text that holds a colon)",
                       b->file, line, parser->problem);
    return tl_fail(b->err, TL_EINVAL, "%s:%zu: not valid YAML: %s, %s that starts on line %zu",
                   b->file, line, parser->problem, parser->context, parser->context_mark.line + 1);
}

static tl_status advance(builder *b)
{
    yaml_event_delete(&b->event);
    return yaml_parser_parse(&b->parser, &b->event) ? TL_OK : syntax_error(b);
}

static tl_status copy_scalar(const builder *b, const char **out)
{
    const char *value = (const char *)b->event.data.scalar.value;
    if (strlen(value) != b->event.data.scalar.length)
        return tl_fail(b->err, TL_EINVAL, "%s:%zu: text may not hold a NUL", b->file,
                       event_line(b));
    *out = tl_arena_text(b->arena, value);
    return *out ? TL_OK : tl_out_of_memory(b->err);
}

static tl_status reach_level(builder *b, const tl_node *node, int depth)
{
    b->deepest = depth > b->deepest ? depth : b->deepest;
    if (depth <= MOST_DEPTH)
        return TL_OK;
    return tl_fail(b->err, TL_EINVAL,
                   "%s:%zu: %s: expected at most %d levels of nesting; a branch at a line's "
                   "end can be written as more of that line",
                   b->file, event_line(b), node->key, MOST_DEPTH);
}

static tl_status resolve_alias(builder *b, tl_node *node, int depth)
{
    const char *name = (const char *)b->event.data.alias.anchor;
    for (const anchor *known = b->anchors; known; known = known->older) {
        if (strcmp(known->name, name) == 0) {
            node->kind = known->node->kind;
            node->text = known->node->text;
            node->count = known->node->count;
            node->first = known->node->first;
            if ((b->values += known->values) <= MOST_VALUES)
                return reach_level(b, node, depth + known->levels);
            return tl_fail(b->err, TL_EINVAL,
                           "%s:%zu: %s: the aliases stand for more than the limit of %d values; "
                           "repeat less, or write a taper",
                           b->file, event_line(b), node->key, MOST_VALUES);
        }
    }
    return tl_fail(b->err, TL_EINVAL, "%s:%zu: %s: *%s expects a whole &%s above it", b->file,
                   event_line(b), node->key, name, name);
}

/* An anchor is known only once its node is complete, so that no alias can form a cycle. */
static tl_status add_anchor(builder *b, anchor own)
{
    if (++b->anchor_count > MOST_ANCHORS)
        return tl_fail(b->err, TL_EINVAL, "%s:%zu: expected at most %d anchors; write the rest out",
                       b->file, own.node->line, MOST_ANCHORS);
    anchor *added = TL_NEW(b->arena, anchor, 1);
    if (!added)
        return tl_out_of_memory(b->err);
    *added = own;
    b->anchors = added;
    return TL_OK;
}

static tl_status read_key(builder *b, const tl_node *map, tl_node *entry)
{
    if (b->event.type != YAML_SCALAR_EVENT)
        return tl_fail(b->err, TL_EINVAL, "%s:%zu: %s: expected a plain word as a key", b->file,
                       entry->line, map->key);
    if (map->count == MOST_KEYS)
        return tl_fail(b->err, TL_EINVAL, "%s:%zu: %s: expected at most %d keys; split the case",
                       b->file, entry->line, map->key, MOST_KEYS);
    TL_TRY(copy_scalar(b, &entry->key));
    const tl_node *earlier = tl_node_find(map, entry->key);
    if (earlier)
        return tl_fail(b->err, TL_EINVAL,
                       "%s:%zu: %s: repeated key; expected it once, and line %zu already has it",
                       b->file, entry->line, entry->key, earlier->line);
    return advance(b);
}

static tl_status read_value(builder *b, tl_node *node, int depth);

static tl_status read_entries(builder *b, tl_node *node, int depth)
{
    TL_TRY(reach_level(b, node, depth));
    const tl_node **link = &node->first;
    for (;;) {
        TL_TRY(advance(b));
        if (b->event.type == YAML_SEQUENCE_END_EVENT || b->event.type == YAML_MAPPING_END_EVENT)
            return TL_OK;
        if (node->count == MOST_ENTRIES)
            return tl_fail(
                b->err, TL_EINVAL,
                "%s:%zu: %s: expected at most %d entries; merge thin layers, or write a taper",
                b->file, event_line(b), node->key, MOST_ENTRIES);
        tl_node *entry = TL_NEW(b->arena, tl_node, 1);
        if (!entry)
            return tl_out_of_memory(b->err);
        *entry = (tl_node){.key = node->key, .line = event_line(b)};
        if (node->kind == TL_NODE_MAP)
            TL_TRY(read_key(b, node, entry));
        TL_TRY(read_value(b, entry, depth + 1));
        *link = entry;
        link = &entry->next;
        node->count++;
    }
}

static tl_status read_value(builder *b, tl_node *node, int depth)
{
    const yaml_char_t *anchor_name = NULL;
    const size_t before = b->values++;
    node->text = "";
    node->from.line = b->event.start_mark.line;
    node->from.column = b->event.start_mark.column;
    node->to.line = b->event.end_mark.line;
    node->to.column = b->event.end_mark.column;
    if (b->event.type == YAML_ALIAS_EVENT)
        return resolve_alias(b, node, depth);
    if (b->event.type == YAML_SCALAR_EVENT) {
        node->kind = TL_NODE_SCALAR;
        anchor_name = b->event.data.scalar.anchor;
    } else if (b->event.type == YAML_SEQUENCE_START_EVENT) {
        node->kind = TL_NODE_LIST;
        anchor_name = b->event.data.sequence_start.anchor;
    } else {
        node->kind = TL_NODE_MAP;
        anchor_name = b->event.data.mapping_start.anchor;
    }
    const char *name = anchor_name ? tl_arena_text(b->arena, (const char *)anchor_name) : NULL;
    if (anchor_name && !name)
        return tl_out_of_memory(b->err);
    const int deepest_before = b->deepest;
    b->deepest = depth;
    TL_TRY(node->kind == TL_NODE_SCALAR ? copy_scalar(b, &node->text)
                                        : read_entries(b, node, depth));
    const anchor own = {name, node, b->values - before, b->deepest - depth, b->anchors};
    TL_TRY(reach_level(b, node, deepest_before));
    return name ? add_anchor(b, own) : TL_OK;
}

static tl_status read_stream(builder *b, tl_node *root)
{
    TL_TRY(advance(b)); /* to the stream's start */
    TL_TRY(advance(b)); /* to the document's */
    if (b->event.type == YAML_STREAM_END_EVENT)
        return TL_OK;
    TL_TRY(advance(b));
    root->line = event_line(b);
    TL_TRY(read_value(b, root, 0));
    TL_TRY(advance(b)); /* to the document's end */
    TL_TRY(advance(b));
    if (b->event.type != YAML_STREAM_END_EVENT)
        return tl_fail(b->err, TL_EINVAL, "%s:%zu: a second document starts here; expected one",
                       b->file, event_line(b));
    return TL_OK;
}

tl_status tl_yaml_parse(const char *text, const char *file, tl_arena *arena, const tl_node **root,
                        tl_error *err)
{
    builder b = {.text = text, .file = file, .arena = arena, .err = err};
    tl_node *node = TL_NEW(arena, tl_node, 1);
    if (!node || !yaml_parser_initialize(&b.parser))
        return tl_out_of_memory(err);
    *node = (tl_node){.key = "the case", .line = 1, .text = ""};
    *root = node;
    yaml_parser_set_input_string(&b.parser, (const unsigned char *)text, strlen(text));
    const tl_status status = read_stream(&b, node);
    yaml_event_delete(&b.event);
    yaml_parser_delete(&b.parser);
    return status;
}

const tl_node *tl_node_find(const tl_node *map, const char *key)
{
    if (!map || map->kind != TL_NODE_MAP)
        return NULL;
    const tl_node *entry = map->first;
    while (entry && strcmp(entry->key, key) != 0)
        entry = entry->next;
    return entry;
}
