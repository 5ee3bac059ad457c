/* `branch`. */
#include "io/case/parts.h"

#include "io/text_file.h"

#include <stdio.h>
#include <string.h>

enum { MOST_BRANCHES = 2000, MOST_ITEMS = 500000, LONGEST_NAME = 200 };

typedef struct {
    size_t branches, items;
} tally;

tl_status tl_check_segment_count(const char *text, const char *file, tl_error *err)
{
    size_t count = 0;
    for (const char *key = text; (key = strchr(key, 'l')); key++)
        if (strncmp(key, "length:", 7) == 0 && ++count > MOST_ITEMS)
            return tl_fail(
                err, TL_EINVAL,
                "%s:%zu: expected at most %d segments; merge thin layers, or write a taper", file,
                tl_text_line_at(text, (size_t)(key - text)), MOST_ITEMS);
    return TL_OK;
}

/* Aliases can make a short text into a vast tree, so it is counted before it is read. */
static tl_status count(tl_reader *reader, const tl_node *list, tally *sum)
{
    if (!list || list->kind != TL_NODE_LIST)
        return TL_OK;
    if ((sum->items += list->count) > MOST_ITEMS)
        return tl_refuse(reader, list,
                         "expected at most %d items in all; merge thin layers, or "
                         "write a taper",
                         MOST_ITEMS);
    for (const tl_node *item = list->first; item; item = item->next) {
        const tl_node *branch = tl_node_find(item, "branch");
        if (branch && ++sum->branches > MOST_BRANCHES)
            return tl_refuse(reader, branch,
                             "expected at most %d branches in all; write a short "
                             "stub as a shunt capacitor",
                             MOST_BRANCHES);
        if (branch)
            TL_TRY(count(reader, tl_node_find(branch, "line"), sum));
    }
    return TL_OK;
}

static const tl_line *find_named(const tl_line *trunk, const char *name)
{
    for (const tl_line *line = trunk->branches; line < trunk->branches + trunk->branch_count;
         line++)
        if (line->name && strcmp(line->name, name) == 0)
            return line;
    return NULL;
}

/* It becomes part of the names of netCDF variables. */
static tl_status check_name(tl_reader *reader, const tl_node *node, const char *name)
{
    const size_t length = strlen(name);
    bool is_plain = length > 0 && length <= LONGEST_NAME && name[length - 1] != ' ';
    for (const char *c = name; *c; c++)
        is_plain &= *c != '/' && (unsigned char)*c >= ' ' && *c != 0x7F;
    if (!is_plain)
        return tl_refuse(reader, node,
                         "expected a name of 1 to %d bytes, with no '/', no control character and "
                         "no space at its end",
                         LONGEST_NAME);
    if (find_named(&reader->sim->line, name))
        return tl_refuse(reader, node, "another branch is named '%.80s'; expected each name once",
                         name);
    return TL_OK;
}

tl_status tl_read_branch(tl_reader *reader, const tl_node *node, const char *name, size_t *out)
{
    tl_line *trunk = &reader->sim->line;
    const tl_node *items, *load, *own_name = tl_node_find(node, "name");
    TL_TRY(tl_check_keys(reader, node, TL_WORDS("name", "line", "load")));
    TL_TRY(tl_require_key(reader, node, "line", "the items from the fork to the load", &items));
    TL_TRY(tl_require_key(reader, node, "load", "open, short, matched or a resistance", &load));
    if (own_name)
        TL_TRY(tl_read_text(reader, own_name, &name));
    if (name)
        TL_TRY(check_name(reader, own_name ? own_name : node, name));
    tl_line *line = &trunk->branches[trunk->branch_count++];
    *line = (tl_line){.index = trunk->branch_count,
                      .name = name,
                      .parent = reader->branch,
                      .fork = reader->segment_item};
    *out = line->index;
    TL_TRY(tl_read_line(reader, items, line));
    return tl_read_load(reader, load, line);
}

static bool name_the_rest(tl_line *trunk, tl_arena *arena)
{
    for (tl_line *line = trunk->branches; line < trunk->branches + trunk->branch_count; line++) {
        for (size_t number = line->index; !line->name; number += trunk->branch_count) {
            char name[32];
            snprintf(name, sizeof name, "branch%zu", number);
            if (!find_named(trunk, name) && !(line->name = tl_arena_text(arena, name)))
                return false;
        }
    }
    return true;
}

tl_status tl_read_tree(tl_reader *reader, const tl_node *list)
{
    tl_line *trunk = &reader->sim->line;
    tally sum = {0};
    TL_TRY(count(reader, list, &sum));
    trunk->branches = TL_NEW(&reader->sim->arena, tl_line, sum.branches);
    if (!trunk->branches)
        return tl_out_of_memory(reader->err);
    TL_TRY(tl_read_line(reader, list, trunk));
    return name_the_rest(trunk, &reader->sim->arena) ? TL_OK : tl_out_of_memory(reader->err);
}

tl_status tl_find_branch(tl_reader *reader, const tl_node *name, size_t *out)
{
    const tl_line *trunk = &reader->sim->line, *found = find_named(trunk, name->text);
    *out = found ? found->index : 0;
    if (found)
        return TL_OK;
    if (trunk->branch_count == 0)
        return tl_refuse(reader, name, "the line has no branches");
    const char **names = TL_NEW(&reader->scratch, const char *, trunk->branch_count + 1);
    for (size_t k = 0; names && k < trunk->branch_count; k++)
        names[k] = trunk->branches[k].name;
    return names ? tl_refuse_word(reader, name, "branch", name->text, names)
                 : tl_out_of_memory(reader->err);
}
