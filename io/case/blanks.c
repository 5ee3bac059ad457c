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

static bool is_yaml(const char *text)
{
    tl_arena scratch = {0};
    const tl_node *root;
    tl_error ignored;
    const bool is_valid = tl_yaml_parse(text, "", &scratch, &root, &ignored) == TL_OK;
    tl_arena_release(&scratch);
    return is_valid;
}

/* No file says how wide its tabs are, but a wrong width seldom leaves valid YAML. */
const char *tl_mend_blanks(const char *text, tl_arena *arena)
{
    size_t tabs = 0;
    for (const char *line = text; *line; line += *line == '\n') {
        for (size_t k = margin_length(line); k-- > 0;)
            tabs += line[k] == '\t';
        line += strcspn(line, "\n");
    }
    char *out = TL_NEW(arena, char, strlen(text) + tabs * WIDEST_TAB + 1);
    if (!out)
        return NULL;
    for (size_t width = 2; tabs > 0 && width <= WIDEST_TAB; width *= 2) {
        mend(text, width, out);
        if (is_yaml(out))
            return out;
    }
    mend(text, 2, out);
    return out;
}
