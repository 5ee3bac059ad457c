/* What a case keeps about its models and files, beside the line itself. */
#include "io/case/parts.h"

#include "models/data.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

tl_status tl_note_input(tl_reader *reader, const char *path)
{
    return tl_inputs_add(&reader->sim->inputs, path, &reader->sim->arena)
               ? TL_OK
               : tl_out_of_memory(reader->err);
}

tl_status tl_read_path(tl_reader *reader, const tl_node *path, const char **out)
{
    if (!path->text[0])
        return tl_refuse(reader, path, "expected the name of a file");
    const char *file = reader->sim->file, *slash = strrchr(file, '/');
    const int folder = slash && path->text[0] != '/' ? (int)(slash + 1 - file) : 0;
    char joined[PATH_MAX];
    if (snprintf(joined, sizeof joined, "%.*s%s", folder, file, path->text) >= PATH_MAX)
        return tl_refuse(reader, path, "expected a shorter path");
    TL_TRY(tl_note_input(reader, joined));
    reader->sim->has_relative_paths |= path->text[0] != '/';
    *out = reader->sim->inputs->path;
    return TL_OK;
}

tl_status tl_read_table(tl_reader *reader, const tl_node *path, tl_table *out)
{
    const char *kept;
    TL_TRY(tl_read_path(reader, path, &kept));
    tl_error cause;
    const tl_status status = tl_table_read(kept, &reader->scratch, out, &cause);
    if (status != TL_OK)
        tl_reader_explain(reader, path, "%s", cause.message);
    if (status == TL_OK && out->unmatched_line > 0)
        return tl_reader_warn(
            reader, path,
            "%s:%zu: if these are headings, they do not fit the %zu columns, which "
            "are therefore read in their usual order and in SI units; part the "
            "columns by commas or tabs",
            kept, out->unmatched_line, out->columns);
    return status;
}

tl_status tl_note_range(tl_reader *reader, const tl_node *node, tl_range range)
{
    tl_case *sim = reader->sim;
    if (!range.why)
        return TL_OK;
    tl_error where;
    tl_set_message(&where, "%s:%zu: %.80s", sim->file, node->line, node->key);
    const size_t item = reader->segment_item;
    for (tl_validity *known = sim->validities;
         known && known->item == item && known->branch == reader->branch; known = known->next) {
        if (known->why == range.why && strcmp(known->where, where.message) == 0) {
            known->from = fmax(known->from, range.from);
            known->to = fmin(known->to, range.to);
            return TL_OK;
        }
    }
    tl_validity *added = TL_NEW(&sim->arena, tl_validity, 1);
    const char *copy = tl_arena_text(&sim->arena, where.message);
    if (!added || !copy)
        return tl_out_of_memory(reader->err);
    *added =
        (tl_validity){sim->validities, reader->branch, item, range.from, range.to, copy, range.why};
    sim->validities = added;
    return TL_OK;
}

tl_status tl_note_table(tl_reader *reader, const char *name, const char *reading, tl_misfit misfit)
{
    tl_case *sim = reader->sim;
    tl_fit_note *note = TL_NEW(&sim->arena, tl_fit_note, 1), **link = &sim->fits;
    const char *copy = tl_arena_text(&sim->arena, name);
    reading = tl_arena_text(&sim->arena, reading);
    if (!note || !copy || !reading)
        return tl_out_of_memory(reader->err);
    note->fit = (tl_table_fit){copy, misfit.size, misfit.frequency, reading};
    while (*link)
        link = &(*link)->next;
    *link = note;
    return TL_OK;
}

tl_memo *tl_reader_memo(tl_reader *reader, const tl_node *key, bool *is_new)
{
    tl_memo *memo = reader->memos;
    while (memo && memo->key != key)
        memo = memo->next;
    *is_new = !memo;
    if (!memo && (memo = TL_NEW(&reader->scratch, tl_memo, 1))) {
        *memo = (tl_memo){.next = reader->memos, .key = key};
        reader->memos = memo;
    }
    return memo;
}
