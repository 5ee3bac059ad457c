#include "io/case/blanks.h"

#include "io/units.h"
#include "io/yaml_tree.h"
#include "models/constants.h"

#include <string.h>

enum { WIDEST_TAB = 8 };

/* A line's margin holds its indentation and the dashes of its lists. */
static size_t margin_length(const char *line)
{
    size_t length = 0;
    while (tl_space_length(line + length) ||
           (line[length] == '-' && tl_space_length(line + length + 1)))
        length += tl_max_size(tl_space_length(line + length), 1);
    return length;
}

static char *mend_margin(const char *line, size_t length, size_t tab_width, char *out)
{
    const char *start = out;
    for (size_t k = 0; k < length; k += tl_max_size(tl_space_length(line + k), 1)) {
        *out++ = line[k] == '-' ? '-' : ' ';
        while (line[k] == '\t' && (size_t)(out - start) % tab_width != 0)
            *out++ = ' ';
    }
    return out;
}

/* A title's own text stays as it is. */
static char *mend_rest(const char *rest, const char *end, char *out)
{
    const char *limit = strncmp(rest, "title:", 6) == 0 ? rest + 7 : end;
    for (const char *c = rest; c < end;) {
        const size_t blank = tl_space_length(c);
        if (blank > 1 && c < limit && c > rest &&
            (strchr(":,[{ ", out[-1]) || strchr(":,]}# \n", c[blank]))) {
            *out++ = ' ';
            c += blank;
        } else {
            *out++ = *c++;
        }
    }
    return out;
}

static void mend(const char *text, size_t tab_width, char *out)
{
    while (*text) {
        const char *end = text + strcspn(text, "\n");
        const size_t margin = margin_length(text);
        end += *end != '\0';
        out = mend_rest(text + margin, end, mend_margin(text, margin, tab_width, out));
        text = end;
    }
    *out = '\0';
}

static bool has_empty_value(const tl_node *node)
{
    for (const tl_node *entry = node->first; entry; entry = entry->next)
        if (has_empty_value(entry))
            return true;
    return node->kind == TL_NODE_SCALAR && !node->text[0] && node->key &&
           strcmp(node->key, "title") != 0;
}

/* The first entry that only one of two readings of a text has in its place, or NULL. */
static const tl_node *first_difference(const tl_node *a, const tl_node *b)
{
    for (; a && b; a = a->next, b = b->next) {
        const tl_node *inner = first_difference(a->first, b->first);
        if (inner || a->line != b->line)
            return inner ? inner : a->line < b->line ? a : b;
    }
    return a ? a : b;
}

/* No file says how wide its tabs are. The usual widths that leave a sound document must agree on
 * it; the others are tried only if there are none. *width is 0 if no width does. */
static tl_status find_tab_width(const char *text, const char *file, char *room, tl_arena *scratch,
                                size_t *width, tl_error *err)
{
    static const size_t widths[] = {2, 4, WIDEST_TAB, 3, 5, 6, 7};
    enum { USUAL_WIDTHS = 3 };
    const tl_node *first = NULL;
    *width = 0;
    for (size_t k = 0; k < TL_COUNT(widths) && !(k == USUAL_WIDTHS && first); k++) {
        const tl_node *root;
        mend(text, widths[k], room);
        if (tl_yaml_parse(room, file, scratch, &root, err) != TL_OK || has_empty_value(root))
            continue;
        const tl_node *moved = first ? first_difference(first, root) : NULL;
        if (moved)
            return tl_fail(
                err, TL_EINVAL,
                "%s:%zu: tabs and spaces are mixed, so what this line belongs to depends "
                "on a tab's width; expected spaces alone",
                file, moved->line);
        if (!first) {
            first = root;
            *width = widths[k];
        }
    }
    return TL_OK;
}

tl_status tl_mend_blanks(const char *text, const char *file, tl_arena *arena, const char **out,
                         tl_error *err)
{
    size_t tabs = 0, width = 0;
    for (const char *line = text; *line; line += *line == '\n') {
        for (size_t k = margin_length(line); k-- > 0;)
            tabs += line[k] == '\t';
        line += strcspn(line, "\n");
    }
    char *mended = TL_NEW(arena, char, strlen(text) + tabs * WIDEST_TAB + 1);
    if (!mended)
        return tl_out_of_memory(err);
    tl_arena scratch = {0};
    const tl_status status =
        tabs ? find_tab_width(text, file, mended, &scratch, &width, err) : TL_OK;
    tl_arena_release(&scratch);
    mend(text, tl_max_size(width, 2), mended);
    *out = mended;
    return status;
}
