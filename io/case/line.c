/* `line`. */
#include "io/case/parts.h"

#include "models/constants.h"

static tl_status read_part(tl_reader *reader, const tl_node *body, tl_item *out)
{
    const tl_node *conductor = tl_node_find(body, "conductor");
    TL_TRY(out->kind == TL_ITEM_SERIES
               ? tl_read_series(reader, body, &out->part)
               : tl_read_parallel(reader, body, "conductor", &out->part, &out->nonlinear));
    return conductor ? tl_read_count(reader, conductor, 1, TL_MOST_CONDUCTORS, &out->conductor)
                     : TL_OK;
}

static tl_status read_item(tl_reader *reader, const tl_node *node, tl_item *out)
{
    enum { SERIES, SHUNT, BRANCH, FIRST_SECTION };
    TL_TRY(tl_check_keys(reader, node,
                         TL_WORDS("name", "length", "series", "shunt", "branch", TL_SECTION_KEYS)));
    const tl_node *body, *name = tl_node_find(node, "name"), *length = tl_node_find(node, "length");
    size_t choice = 0;
    TL_TRY(tl_read_choice(reader, node, TL_WORDS("series", "shunt", "branch", TL_SECTION_KEYS),
                          &body, &choice));
    if (name)
        TL_TRY(tl_read_text(reader, name, &out->name));

    if (choice >= FIRST_SECTION) {
        out->kind = TL_ITEM_SEGMENT;
        TL_TRY(tl_require_key(reader, node, "length", "the segment's length", &length));
        TL_TRY(tl_read_quantity(reader, length, "m", TL_POSITIVE, &out->segment.length));
        return tl_read_stations(reader, body, choice - FIRST_SECTION, &out->segment);
    }
    if (choice == BRANCH) {
        out->kind = TL_ITEM_BRANCH;
        if (length)
            return tl_refuse(reader, length, "expected the lengths in the branch's own line");
        return tl_read_branch(reader, body, out->name, &out->branch);
    }
    if (length)
        return tl_refuse(reader, length, "a %s part is lumped; expected no length", body->key);
    out->kind = choice == SERIES ? TL_ITEM_SERIES : TL_ITEM_SHUNT;
    return read_part(reader, body, out);
}

/* The items that one entry of the list becomes. */
static size_t count_slices(const tl_item *item)
{
    const tl_segment *segment = &item->segment;
    return item->kind == TL_ITEM_SEGMENT && segment->stations->section.coupling
               ? segment->station_count
               : 1;
}

static tl_status check_conductors(tl_reader *reader, const tl_node *list, const tl_item *items,
                                  tl_line *line)
{
    const tl_node *first = NULL;
    const tl_item *item = items;
    for (const tl_node *node = list->first; node; node = node->next, item++) {
        if (item->kind != TL_ITEM_SEGMENT)
            continue;
        const size_t own = tl_section_conductors(&item->segment.stations->section);
        if (first && own != line->conductors)
            return tl_refuse(reader, node,
                             "the segments are of unequal size: this one has %zu conductor%s, and "
                             "the one on line %zu has %zu",
                             own, own > 1 ? "s" : "", first->line, line->conductors);
        first = first ? first : node;
        line->conductors = own;
    }
    if (!first)
        return tl_refuse(reader, list, "expected at least one segment with a length");
    item = items;
    for (const tl_node *node = list->first; node; node = node->next, item++) {
        const size_t beside = tl_line_at(&reader->sim->line, item->branch)->conductors;
        if (item->conductor > line->conductors)
            return tl_refuse(reader, node, "expected a conductor from 1 to %zu, but found %zu",
                             line->conductors, item->conductor);
        if (item->branch > 0 && beside != line->conductors)
            return tl_refuse(reader, node,
                             "expected a branch with as many conductors as the line that it "
                             "leaves, %zu, but found %zu",
                             line->conductors, beside);
    }
    return TL_OK;
}

static void lay_out(const tl_item *items, size_t count, tl_line *out)
{
    long double length = 0; /* so that many thin layers add up to the length that the user meant */
    for (const tl_item *item = items; item < items + count; item++) {
        const size_t slices = count_slices(item);
        for (size_t k = 0; k < slices; k++) {
            tl_item *own = &out->items[out->item_count++];
            *own = *item;
            own->start = (double)(length + item->segment.length * (double)k / (double)slices);
            own->is_slice = k > 0;
            if (item->kind == TL_ITEM_SEGMENT && item->segment.stations->section.coupling) {
                own->segment = (tl_segment){item->segment.length / (double)slices, 1,
                                            item->segment.stations + k};
                own->segment.stations->offset = 0;
            }
        }
        length += item->segment.length;
    }
    out->length = (double)length;
}

tl_status tl_read_line(tl_reader *reader, const tl_node *list, tl_line *out)
{
    if (list->kind != TL_NODE_LIST)
        return tl_refuse(reader, list, "expected a list of items, each starting with '- '");
    tl_item *items = TL_NEW(&reader->scratch, tl_item, list->count), *item = items;
    if (!items)
        return tl_out_of_memory(reader->err);
    size_t count = 0;
    for (const tl_node *node = list->first; node; node = node->next, item++) {
        reader->branch = out->index;
        reader->segment_item = count;
        TL_TRY(read_item(reader, node, item));
        count += count_slices(item);
    }
    TL_TRY(check_conductors(reader, list, items, out));
    out->items = TL_NEW(&reader->sim->arena, tl_item, count);
    if (!out->items)
        return tl_out_of_memory(reader->err);
    lay_out(items, list->count, out);
    return TL_OK;
}
