/* `line` and `load`. */
#include "io/case/parts.h"

#include "models/constants.h"

/* R, L and C in series, as an impedance. An absent capacitor is a wire. */
static tl_status read_series(tl_reader *reader, const tl_node *node, tl_ladder *out)
{
    double c = INFINITY;
    const tl_quantity_spec specs[] = {{"r", "ohm", TL_NOT_NEGATIVE, TL_OPTIONAL, &out->loss},
                                      {"l", "H", TL_NOT_NEGATIVE, TL_OPTIONAL, &out->storage},
                                      {"c", "F", TL_POSITIVE, TL_OPTIONAL, &c}};
    TL_TRY(tl_read_quantities(reader, node, specs, TL_COUNT(specs), NULL));
    out->inverse = 1 / c;
    return node->count > 0 ? TL_OK : tl_refuse(reader, node, "expected r, l or c");
}

/* R, L and C in parallel, as an admittance. An absent part is a gap. */
static tl_status read_parallel(tl_reader *reader, const tl_node *node, tl_ladder *out)
{
    double r = INFINITY, l = INFINITY;
    const tl_quantity_spec specs[] = {{"r", "ohm", TL_POSITIVE, TL_OPTIONAL, &r},
                                      {"l", "H", TL_POSITIVE, TL_OPTIONAL, &l},
                                      {"c", "F", TL_NOT_NEGATIVE, TL_OPTIONAL, &out->storage}};
    TL_TRY(tl_read_quantities(reader, node, specs, TL_COUNT(specs), NULL));
    out->loss = 1 / r;
    out->inverse = 1 / l;
    return node->count > 0 ? TL_OK : tl_refuse(reader, node, "expected r, l or c");
}

static tl_status read_item(tl_reader *reader, const tl_node *node, tl_item *out)
{
    enum { SERIES, SHUNT, FIRST_SECTION };
    TL_TRY(tl_check_keys(reader, node,
                         TL_WORDS("name", "length", "series", "shunt", TL_SECTION_KEYS)));
    const tl_node *body, *name = tl_node_find(node, "name"), *length = tl_node_find(node, "length");
    size_t choice = 0;
    TL_TRY(
        tl_read_choice(reader, node, TL_WORDS("series", "shunt", TL_SECTION_KEYS), &body, &choice));
    if (name)
        TL_TRY(tl_read_text(reader, name, &out->name));

    if (choice >= FIRST_SECTION) {
        out->kind = TL_ITEM_SEGMENT;
        TL_TRY(tl_require_key(reader, node, "length", "the segment's length", &length));
        TL_TRY(tl_read_quantity(reader, length, "m", TL_POSITIVE, &out->segment.length));
        return tl_read_stations(reader, body, choice - FIRST_SECTION, &out->segment);
    }
    if (length)
        return tl_refuse(reader, length, "a %s part is lumped; expected no length", body->key);
    out->kind = choice == SERIES ? TL_ITEM_SERIES : TL_ITEM_SHUNT;
    return (choice == SERIES ? read_series : read_parallel)(reader, body, &out->part);
}

static tl_status read_load(tl_reader *reader, const tl_node *node, tl_load *out)
{
    out->kind = TL_LOAD_PARTS;
    if (node->kind == TL_NODE_MAP)
        return read_parallel(reader, node, &out->admittance);
    if (tl_node_is(node, "short")) {
        out->kind = TL_LOAD_SHORT;
    } else if (tl_node_is(node, "matched")) {
        out->kind = TL_LOAD_MATCHED;
    } else if (node->text[0] && !tl_node_is_numeric(node) && !tl_node_is(node, "open")) {
        return tl_refuse_word(reader, node, "load", node->text,
                              TL_WORDS("open", "short", "matched", "a resistance", "{r, l, c}"));
    } else if (!tl_node_is(node, "open")) {
        double resistance = 0;
        TL_TRY(tl_read_quantity(reader, node, "ohm", TL_NOT_NEGATIVE, &resistance));
        if (resistance == 0)
            out->kind = TL_LOAD_SHORT;
        else
            out->admittance.loss = 1 / resistance;
    }
    return TL_OK;
}

tl_status tl_read_line(tl_reader *reader, const tl_node *items, const tl_node *load, tl_line *out)
{
    if (items->kind != TL_NODE_LIST)
        return tl_refuse(reader, items, "expected a list of items, each starting with '- '");
    out->items = TL_NEW(&reader->sim->arena, tl_item, items->count);
    if (!out->items)
        return tl_out_of_memory(reader->err);
    long double length = 0; /* so that many thin layers add up to the length that the user meant */
    for (const tl_node *node = items->first; node; node = node->next) {
        tl_item *item = &out->items[out->item_count++];
        TL_TRY(read_item(reader, node, item));
        item->start = (double)length;
        length += item->segment.length;
    }
    out->length = (double)length;
    if (out->length == 0)
        return tl_refuse(reader, items, "expected at least one segment with a length");
    return load ? read_load(reader, load, &out->load) : TL_OK;
}
