/* What each conductor meets at the line's ends: the source's resistance and drive, and the load. */
#include "io/case/parts.h"

#include "models/constants.h"

/* [ohm]: what stands for an open end at the source. */
static const double open_resistance = 1e15;

/* The entry for a conductor, from 0, of a list that has one for each; or else node itself. */
static tl_status find_entry(tl_reader *reader, const tl_node *node, size_t conductor,
                            size_t conductors, const tl_node **out)
{
    *out = node;
    if (node->kind != TL_NODE_LIST)
        return TL_OK;
    if (node->count != conductors)
        return tl_refuse(reader, node,
                         "expected an entry for each of the %zu conductors, but found %zu",
                         conductors, node->count);
    for (*out = node->first; conductor > 0; conductor--)
        *out = (*out)->next;
    if (tl_node_is(*out, "matched") != tl_node_is(node->first, "matched"))
        return tl_refuse(
            reader, *out,
            "expected all conductors to be matched, or none: a coupled line is matched "
            "only as a whole");
    return TL_OK;
}

static tl_status read_one_load(tl_reader *reader, const tl_node *node, tl_load *out)
{
    out->kind = TL_LOAD_PARTS;
    if (node->kind == TL_NODE_MAP)
        return tl_read_parallel(reader, node, NULL, &out->admittance, &out->nonlinear);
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
        TL_TRY(tl_doubt_milliohms(reader, node));
        if (resistance == 0)
            out->kind = TL_LOAD_SHORT;
        else
            out->admittance.loss = 1 / resistance;
    }
    return TL_OK;
}

tl_status tl_read_load(tl_reader *reader, const tl_node *node, tl_line *line)
{
    line->loads = TL_NEW(&reader->sim->arena, tl_load, line->conductors);
    if (!line->loads)
        return tl_out_of_memory(reader->err);
    for (size_t k = 0; k < line->conductors; k++) {
        const tl_node *entry;
        TL_TRY(find_entry(reader, node, k, line->conductors, &entry));
        TL_TRY(read_one_load(reader, entry, &line->loads[k]));
    }
    return TL_OK;
}

static tl_status read_resistance(tl_reader *reader, const tl_node *list, size_t conductor)
{
    tl_source *source = &reader->sim->source;
    const tl_node *node;
    TL_TRY(find_entry(reader, list, conductor, reader->sim->line.conductors, &node));
    source->matched = tl_node_is(node, "matched");
    if (source->matched)
        return TL_OK;
    if (tl_node_is(node, "open") && source->drives[conductor] != 0)
        return tl_refuse(reader, node, "only a conductor that is not driven can be open");
    if (tl_node_is(node, "open")) {
        source->resistances[conductor] = open_resistance;
        return TL_OK;
    }
    if (node->text[0] && !tl_node_is_numeric(node))
        return tl_refuse_word(reader, node, "value", node->text,
                              TL_WORDS("matched", "open", "a resistance"));
    return tl_read_quantity(reader, node, "ohm", TL_NOT_NEGATIVE, &source->resistances[conductor]);
}

static tl_status read_drives(tl_reader *reader, const tl_node *list)
{
    tl_source *source = &reader->sim->source;
    const size_t conductors = reader->sim->line.conductors;
    if (conductors > 1 && list->kind != TL_NODE_LIST)
        return tl_refuse(reader, list,
                         "expected a list with a weight for each of the %zu conductors",
                         conductors);
    double largest = 0;
    for (size_t k = 0; k < conductors; k++) {
        const tl_node *node;
        TL_TRY(find_entry(reader, list, k, conductors, &node));
        TL_TRY(tl_read_quantity(reader, node, "", TL_ANY_SIGN, &source->drives[k]));
        largest = fabs(source->drives[k]) > fabs(largest) ? source->drives[k] : largest;
    }
    if (largest == 0)
        return tl_refuse(reader, list, "expected a weight other than zero");
    for (size_t k = 0; k < conductors; k++)
        source->drives[k] /= largest;
    source->waveform.amplitude *= largest;
    return TL_OK;
}

tl_status tl_read_feed(tl_reader *reader, const tl_node *node)
{
    tl_source *source = &reader->sim->source;
    const size_t conductors = reader->sim->line.conductors;
    const tl_node *resistance = tl_node_find(node, "resistance"),
                  *drive = tl_node_find(node, "drive");
    source->resistances = TL_NEW(&reader->sim->arena, double, conductors);
    source->drives = TL_NEW(&reader->sim->arena, double, conductors);
    if (!source->resistances || !source->drives)
        return tl_out_of_memory(reader->err);
    source->drives[0] = 1;
    if (drive)
        TL_TRY(read_drives(reader, drive));
    for (size_t k = 0; k < conductors; k++) {
        if (resistance)
            TL_TRY(read_resistance(reader, resistance, k));
        else
            source->resistances[k] = 50;
    }
    return TL_OK;
}
