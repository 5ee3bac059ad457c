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

/* Read a map's relaxation time and alpha, and append its term unless that has no strength. */
static tl_status add_pole(tl_reader *reader, const tl_node *map, double delta, tl_material *out)
{
    const tl_node *tau, *alpha = tl_node_find(map, "alpha");
    tl_relaxation term = {.delta = delta};
    TL_TRY(tl_require_key(reader, map, "tau", "the relaxation time", &tau));
    TL_TRY(tl_read_quantity(reader, tau, "s", TL_POSITIVE, &term.tau));
    if (alpha)
        TL_TRY(tl_read_quantity(reader, alpha, "", TL_ANY_SIGN, &term.alpha));
    if (alpha && (term.alpha < 0 || term.alpha >= 1))
        return tl_refuse(
            reader, alpha,
            "expected 0, for Debye, to below 1, but found %g; the exponent is 1 - alpha",
            term.alpha);
    if (delta > 0)
        out->relaxations[out->relaxation_count++] = term;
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
        TL_TRY(tl_read_quantities(reader, pole, &spec, 1, TL_WORDS("tau", "alpha")));
        if (delta < 0)
            return tl_refuse(reader, tl_node_find(pole, "delta"),
                             "expected zero or more, but found %g: a negative delta would give the "
                             "material gain",
                             delta);
        TL_TRY(add_pole(reader, pole, delta, out));
    }
    return TL_OK;
}

static tl_status read_relaxing(tl_reader *reader, const tl_node *map, tl_dielectric *dielectric)
{
    tl_material *out = &dielectric->material;
    TL_TRY(tl_check_keys(
        reader, map, TL_WORDS("eps_inf", "eps_static", "tau", "alpha", "poles", "conductivity")));
    TL_TRY(read_permittivity(reader, tl_node_find(map, "eps_inf"), &out->eps_inf));
    const tl_node *poles = tl_node_find(map, "poles");
    const bool single =
        tl_node_find(map, "eps_static") || tl_node_find(map, "tau") || tl_node_find(map, "alpha");
    if (poles && single)
        return tl_refuse(reader, poles, "expected either poles, or eps_static with tau; not both");
    out->relaxations = TL_NEW(&reader->sim->arena, tl_relaxation, poles ? poles->count : 1);
    if (!out->relaxations)
        return tl_out_of_memory(reader->err);
    if (poles)
        return read_poles(reader, poles, out);
    return single ? read_single_pole(reader, map, out) : TL_OK;
}

static tl_status read_wideband(tl_reader *reader, const tl_node *map, tl_dielectric *out)
{
    double eps = 0, loss_tangent = 0, frequency = 1e9, from = TL_WIDEBAND_FROM;
    const tl_node *loss = tl_node_find(map, "loss_tangent");
    const tl_quantity_spec specs[] = {
        {"loss_tangent", "", TL_NOT_NEGATIVE, TL_OPTIONAL, &loss_tangent},
        {"at", "Hz", TL_POSITIVE, loss ? TL_REQUIRED : TL_OPTIONAL, &frequency},
        {"down_to", "Hz", TL_POSITIVE, TL_OPTIONAL, &from}};
    TL_TRY(
        tl_read_quantities(reader, map, specs, TL_COUNT(specs), TL_WORDS("eps", "conductivity")));
    TL_TRY(read_permittivity(reader, tl_node_find(map, "eps"), &eps));
    if (from > TL_WIDEBAND_TO / 1000)
        return tl_refuse(reader, tl_node_find(map, "down_to"), "expected at most 1 GHz");
    out->material = tl_material_wideband(eps, loss_tangent, frequency, from);
    out->reference = eps;
    if (!loss || loss_tangent == 0)
        return TL_OK;
    out->range = (tl_range){from, TL_WIDEBAND_TO,
                            "the loss tangent fades away; down_to sets the lower corner"};
    const char *cause = NULL;
    if (frequency < 3 * from)
        cause = "at is too low for the wideband form's lower corner; set down_to well below it";
    else if (frequency > TL_WIDEBAND_TO / 3)
        cause = "at is too high for the wideband form's upper corner, 1 THz";
    else if (out->material.eps_inf < 0.98) /* a foam's rounded figures may leave a little under 1 */
        cause = "no passive material keeps this loss up to 1 THz; give a relaxation or a table";
    if (!cause)
        return TL_OK;
    static const char format[] =
        "%s. As it is, the loss tangent is %.2g in mid-band, and the permittivity falls to %.3g";
    const double flat = out->material.wideband * M_PI / 2 / eps;
    if (out->material.eps_inf < 0.05)
        return tl_refuse(reader, loss, format, cause, flat, out->material.eps_inf);
    return tl_reader_warn(reader, loss, format, cause, flat, out->material.eps_inf);
}

static tl_status read_water(tl_reader *reader, const tl_node *map, tl_dielectric *out)
{
    double temperature = 0;
    const tl_quantity_spec spec = {"water", "K", TL_POSITIVE, TL_REQUIRED, &temperature};
    TL_TRY(tl_read_quantities(reader, map, &spec, 1, TL_WORDS("conductivity")));
    const double celsius = temperature - 273.15;
    if (celsius < -20.001 || celsius > 100.001)
        return tl_refuse(reader, tl_node_find(map, "water"),
                         "expected liquid water, from -20 to 100 degC, but found %.4g degC",
                         celsius);
    tl_relaxation *relaxation = TL_NEW(&reader->sim->arena, tl_relaxation, 1);
    if (!relaxation)
        return tl_out_of_memory(reader->err);
    out->material = tl_material_water(temperature, relaxation);
    out->range = (tl_range){0, 100e9, "one relaxation no longer describes water"};
    if (celsius < -4.101 || celsius > 60.001)
        return tl_reader_warn(reader, tl_node_find(map, "water"),
                              "the model of water is fitted from -4 to 60 degC, not at %.4g degC",
                              celsius);
    return TL_OK;
}

static tl_status read_tabled(tl_reader *reader, const tl_node *map, tl_dielectric *out)
{
    TL_TRY(tl_check_keys(reader, map, TL_WORDS("table", "conductivity")));
    const tl_node *path = tl_node_find(map, "table");
    bool is_new;
    tl_memo *memo = tl_reader_memo(reader, path, &is_new);
    if (!memo)
        return tl_out_of_memory(reader->err);
    if (is_new)
        TL_TRY(tl_read_permittivity_table(reader, path, &memo->dielectric));
    *out = memo->dielectric;
    return TL_OK;
}

static tl_status read_form(tl_reader *reader, const tl_node *map, tl_dielectric *out)
{
    static tl_status (*const readers[])(tl_reader *, const tl_node *, tl_dielectric *) = {
        read_relaxing, read_wideband, read_water, read_tabled};
    TL_TRY(
        tl_check_keys(reader, map,
                      TL_WORDS("eps_inf", "eps_static", "tau", "alpha", "poles", "eps",
                               "loss_tangent", "at", "down_to", "water", "table", "conductivity")));
    const tl_node *chosen, *conductivity = tl_node_find(map, "conductivity");
    size_t form = 0;
    TL_TRY(
        tl_read_choice(reader, map, TL_WORDS("eps_inf", "eps", "water", "table"), &chosen, &form));
    TL_TRY(readers[form](reader, map, out));
    if (out->reference == 0) {
        out->reference = out->material.eps_inf;
        for (size_t k = 0; k < out->material.relaxation_count; k++)
            out->reference += out->material.relaxations[k].delta;
    }
    double added = 0;
    if (conductivity)
        TL_TRY(tl_read_quantity(reader, conductivity, "S/m", TL_NOT_NEGATIVE, &added));
    out->material.conductivity += added;
    return TL_OK;
}

/* A taper from one material to another mixes their permittivities. */
static tl_status read_mixture(tl_reader *reader, const tl_node *node, tl_dielectric *out)
{
    const tl_node *from, *to;
    tl_dielectric first, last;
    TL_TRY(tl_read_taper_ends(reader, node, TL_WORDS("from", "to"), &from, &to));
    if (tl_node_is_taper(from) || tl_node_is_taper(to))
        return tl_refuse(reader, node, "expected a material at either end, not another taper");
    TL_TRY(tl_read_dielectric(reader, from, &first));
    TL_TRY(tl_read_dielectric(reader, to, &last));
    TL_TRY(tl_note_range(reader, to, last.range));
    out->range = first.range;
    out->reference = first.reference + reader->taper.share * (last.reference - first.reference);
    return tl_material_mix(&first.material, &last.material, reader->taper.share,
                           &reader->sim->arena, &out->material)
               ? TL_OK
               : tl_out_of_memory(reader->err);
}

tl_status tl_read_dielectric(tl_reader *reader, const tl_node *node, tl_dielectric *out)
{
    *out = (tl_dielectric){0};
    if (tl_node_is_taper(node) && !tl_node_find(node, "shape"))
        return read_mixture(reader, node, out);
    if (node->kind != TL_NODE_SCALAR && !tl_node_is_taper(node))
        return read_form(reader, node, out);
    const size_t index = tl_word_index(node->text, reader->material_names);
    if (reader->material_names[index]) {
        *out = reader->materials[index];
        return TL_OK;
    }
    if (!node->text[0] || tl_node_is_numeric(node)) {
        TL_TRY(read_permittivity(reader, node, &out->reference));
        out->material.eps_inf = out->reference;
        return TL_OK;
    }
    const tl_node *entry;
    TL_TRY(tl_catalogue_find(reader, node, "material", reader->material_names, &entry));
    return tl_read_dielectric(reader, tl_node_find(entry, "value"), out);
}

tl_status tl_read_materials(tl_reader *reader, const tl_node *node)
{
    if (node && node->kind != TL_NODE_MAP)
        return tl_refuse(reader, node, "expected NAME: MATERIAL");
    const size_t count = node ? node->count : 0;
    reader->material_names = TL_NEW(&reader->scratch, const char *, count + 1);
    reader->materials = TL_NEW(&reader->scratch, tl_dielectric, count);
    if (!reader->material_names || !reader->materials)
        return tl_out_of_memory(reader->err);
    size_t index = 0;
    for (const tl_node *entry = node ? node->first : NULL; entry; entry = entry->next) {
        TL_TRY(tl_check_not_split(reader, entry));
        TL_TRY(tl_read_dielectric(reader, entry, &reader->materials[index]));
        reader->material_names[index++] = entry->key;
    }
    return TL_OK;
}
