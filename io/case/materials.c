/* Dielectrics, and the names that `materials` gives them. */
#include "io/case/parts.h"

#include "models/constants.h"

enum { MOST_POLES = 64 };

static tl_status read_permittivity(tl_reader *reader, const tl_node *node, double *out)
{
    TL_TRY(tl_read_quantity(reader, node, "", TL_POSITIVE, out));
    if (*out < 1)
        return tl_refuse(reader, node,
                         "expected a relative permittivity of 1 or more, but found %g", *out);
    return TL_OK;
}

/* Read a map's relaxation time, and append its pole unless that has no strength. */
static tl_status add_pole(tl_reader *reader, const tl_node *map, double delta, tl_material *out)
{
    const tl_node *node;
    double tau = 0;
    TL_TRY(tl_require_key(reader, map, "tau", "the relaxation time", &node));
    TL_TRY(tl_read_quantity(reader, node, "s", TL_POSITIVE, &tau));
    if (delta > 0)
        out->poles[out->pole_count++] = (tl_pole){delta, tau};
    return TL_OK;
}

static tl_status read_single_pole(tl_reader *reader, const tl_node *map, tl_material *out)
{
    const tl_node *node;
    double eps_static = 0;
    TL_TRY(tl_require_key(reader, map, "eps_static", "it beside tau", &node));
    TL_TRY(read_permittivity(reader, node, &eps_static));
    if (eps_static < out->eps_inf)
        return tl_refuse(reader, node,
                         "expected at least eps_inf, %g, but found %g: such a material would have "
                         "gain",
                         out->eps_inf, eps_static);
    return add_pole(reader, map, eps_static - out->eps_inf, out);
}

static tl_status read_poles(tl_reader *reader, const tl_node *list, tl_material *out)
{
    if (list->kind != TL_NODE_LIST || list->count > MOST_POLES)
        return tl_refuse(reader, list, "expected a list of at most %d of {delta, tau}", MOST_POLES);
    for (const tl_node *pole = list->first; pole; pole = pole->next) {
        double delta = 0;
        const tl_quantity_spec spec = {"delta", "", TL_ANY_SIGN, TL_REQUIRED, &delta};
        TL_TRY(tl_read_quantities(reader, pole, &spec, 1, TL_WORDS("tau")));
        if (delta < 0)
            return tl_refuse(reader, tl_node_find(pole, "delta"),
                             "expected zero or more, but found %g: a negative delta would give the "
                             "material gain",
                             delta);
        TL_TRY(add_pole(reader, pole, delta, out));
    }
    return TL_OK;
}

static tl_status read_debye(tl_reader *reader, const tl_node *map, tl_material *out)
{
    const tl_quantity_spec spec = {"conductivity", "S/m", TL_NOT_NEGATIVE, TL_OPTIONAL,
                                   &out->conductivity};
    TL_TRY(tl_read_quantities(reader, map, &spec, 1,
                              TL_WORDS("eps_inf", "eps_static", "tau", "poles")));
    const tl_node *eps_inf;
    TL_TRY(tl_require_key(reader, map, "eps_inf", "the permittivity at high frequency", &eps_inf));
    TL_TRY(read_permittivity(reader, eps_inf, &out->eps_inf));

    const tl_node *poles = tl_node_find(map, "poles");
    const bool single = tl_node_find(map, "eps_static") || tl_node_find(map, "tau");
    if (poles && single)
        return tl_refuse(reader, poles, "expected either poles, or eps_static with tau; not both");
    out->poles = TL_NEW(&reader->sim->arena, tl_pole, poles ? poles->count : 1);
    if (!out->poles)
        return tl_out_of_memory(reader->err);
    if (poles)
        return read_poles(reader, poles, out);
    return single ? read_single_pole(reader, map, out) : TL_OK;
}

tl_status tl_read_material(tl_reader *reader, const tl_node *node, tl_material *out)
{
    *out = (tl_material){0};
    if (node->kind != TL_NODE_SCALAR)
        return read_debye(reader, node, out);
    const size_t index = tl_word_index(node->text, reader->material_names);
    if (reader->material_names[index]) {
        *out = reader->materials[index];
        return TL_OK;
    }
    if (node->text[0] && !tl_node_is_numeric(node))
        return tl_refuse_word(reader, node, "material", node->text, reader->material_names);
    return read_permittivity(reader, node, &out->eps_inf);
}

tl_status tl_read_materials(tl_reader *reader, const tl_node *node)
{
    if (node && node->kind != TL_NODE_MAP)
        return tl_refuse(reader, node, "expected NAME: MATERIAL");
    const size_t count = node ? node->count : 0;
    reader->material_names = TL_NEW(&reader->scratch, const char *, count + 1);
    reader->materials = TL_NEW(&reader->scratch, tl_material, count);
    if (!reader->material_names || !reader->materials)
        return tl_out_of_memory(reader->err);
    size_t index = 0;
    for (const tl_node *entry = node ? node->first : NULL; entry; entry = entry->next) {
        TL_TRY(tl_check_not_split(reader, entry));
        TL_TRY(tl_read_material(reader, entry, &reader->materials[index]));
        reader->material_names[index++] = entry->key;
    }
    return TL_OK;
}
