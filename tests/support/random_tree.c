/* Random lines that fork. */
#include "tests/support/random_line.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_BRANCHES = 6, MOST_DEPTH = 3 };

typedef struct {
    bool is_coupled;
    size_t branches, used;
    double delay;       /* [s], of all lines together */
    double last_length; /* [m], of the branch with the highest number */
    case_text out;
} tree;

static void append(tree *t, const char *text)
{
    t->used += (size_t)snprintf(t->out.text + t->used, sizeof t->out.text - t->used, "%s", text);
    if (t->used >= sizeof t->out.text)
        abort();
}

static void draw_items(tree *t, random_line *line, size_t depth);

static void draw_branch(tree *t, random_line *parent, size_t depth)
{
    random_line line = {.state = parent->state * 0x9E3779B97F4A7C15U + t->branches,
                        .pulse = parent->pulse,
                        .rich = parent->rich,
                        .conductors = parent->conductors,
                        .height = parent->height};
    if (t->is_coupled)
        draw_coupled_items(&line, 2);
    else
        draw_plain_items(&line, 3, parent->longest, false);
    phrase text = {""};
    add(&text, "{branch: {name: b%zu, load: ", ++t->branches);
    const phrase load = draw_load(&line);
    add(&text, "%s, line: ", load.text);
    append(t, text.text);
    t->last_length = line.length;
    draw_items(t, &line, depth + 1);
    append(t, "}},\n");
}

/* Forks come at the ends too, and several in one place. */
static void draw_items(tree *t, random_line *line, size_t depth)
{
    const size_t most = t->is_coupled ? 2 : MOST_BRANCHES;
    const size_t surely =
        depth > 0 ? SIZE_MAX : (size_t)((double)(line->item_count + 1) * uniform(line));
    t->delay += line->delay;
    append(t, "[\n");
    for (size_t k = 0; k <= line->item_count; k++) {
        if (k == surely && t->branches == 0)
            draw_branch(t, line, depth);
        while (chance(line, 0.2) && t->branches < most && depth < MOST_DEPTH)
            draw_branch(t, line, depth);
        if (k < line->item_count) {
            append(t, line->items[k].text);
            append(t, ",\n");
        }
    }
    append(t, "]");
}

case_text draw_tree_case(uint64_t seed)
{
    const bool cornered = seed % 12 == 3; /* and so without fitted models, which are slow then */
    tree t = {.is_coupled = seed % 4 == 0};
    random_line line =
        t.is_coupled ? draw_coupled_line(seed) : draw_line(seed, cornered ? 2 : 40, false);
    for (uint64_t again = 1; cornered && line.delay < line.pulse / 3; again++)
        line = draw_line(seed + (again << 32) * 3, 2, false);
    append(&t, "line: ");
    draw_items(&t, &line, 0);

    phrase rest = {"\n"};
    if (t.is_coupled) {
        draw_coupled_ends(&line, &rest);
    } else {
        /* A branch may put a capacitor across the source, which is then not ideal. */
        strcpy(line.items[0].text, "{s");
        const phrase source = draw_source(&line, cornered), load = draw_load(&line);
        add(&rest, "source: %s\nload: %s", source.text, load.text);
    }
    add(&rest, "\nprobes:\n  input: start\n  far: end\n  fork: {branch: b1, at: start}\n");
    add(&rest, "  tip: {branch: b1, at: end}\n  inside: {branch: b%zu, at: %.6g}\n", t.branches,
        0.999 * t.last_length * uniform(&line));
    add(&rest, "duration: %.4g\n", 10 * line.pulse + t.delay * between(&line, 0.8, 3));
    add(&rest, "tolerance: %g\n", !cornered && chance(&line, 0.3) ? 1e-4 : 1e-3);
    add(&rest, "snapshots: {count: %d, points: 101}\n", chance(&line, 0.4) ? 30 : 0);
    append(&t, rest.text);
    return t.out;
}
