/* `microstrip` and `coupled_microstrip`. */
#include "io/case/parts.h"

#include "models/constants.h"
#include "models/microstrip/microstrip.h"

/* The share of the field in air is a ratio of differences from 1, so a substrate of air is solved
 * as if it had this permittivity. Nothing so near to air disperses. */
static const double least_reference = 1.0001, least_dispersing = 1.001;

static tl_status read_common(tl_reader *reader, const tl_node *map, tl_strips *strips,
                             tl_microstrip *out)
{
    const tl_node *node, *dispersion = tl_node_find(map, "dispersion");
    tl_dielectric substrate;
    TL_TRY(tl_require_key(reader, map, "substrate", "a permittivity or a material", &node));
    TL_TRY(tl_read_dielectric(reader, node, &substrate));
    TL_TRY(tl_note_range(reader, node, substrate.range));
    if (dispersion && !tl_node_is(dispersion, "getsinger") && !tl_node_is(dispersion, "none"))
        return tl_refuse_word(reader, dispersion, "dispersion", dispersion->text,
                              TL_WORDS("getsinger", "none"));
    strips->eps = fmax(substrate.reference, least_reference);
    *out = (tl_microstrip){.substrate = substrate.material,
                           .disperses = substrate.reference >= least_dispersing &&
                                        !(dispersion && tl_node_is(dispersion, "none")),
                           .area = strips->width * strips->thickness};
    TL_TRY(tl_read_conductor(reader, map, &out->conductivity));
    if (out->conductivity > 0 && out->area == 0)
        return tl_refuse(reader, tl_node_find(map, "conductor"),
                         "the loss of a metal depends on the strip's width and thickness; expected "
                         "both beside it");
    return TL_OK;
}

/* Warn of a ratio outside a formula's range, and refuse one so far outside that it means nothing.
 */
static tl_status check_ratio(tl_reader *reader, const tl_node *map, const char *key, double ratio,
                             double least, double most, const char *formula)
{
    const tl_node *node = tl_node_find(map, key);
    if (ratio < least / 1000 || ratio > most * 1000)
        return tl_refuse(reader, node, "this is %.3g times the height; expected about %g to %g",
                         ratio, least, most);
    if (ratio >= least * (1 - 1e-9) && ratio <= most * (1 + 1e-9))
        return TL_OK;
    return tl_reader_warn(reader, node,
                          "this is %.3g times the height, outside the range of %s, %g to %g", ratio,
                          formula, least, most);
}

static tl_status check_geometry(tl_reader *reader, const tl_node *map, const tl_strips *strips)
{
    static const char formula[] = "Hammerstad and Jensen's formulas";
    TL_TRY(check_ratio(reader, map, "width", strips->width / strips->height, 0.01, 100, formula));
    if (strips->thickness > 0 && strips->thickness < 1e-7 * fmax(strips->width, strips->height))
        return tl_refuse(reader, tl_node_find(map, "thickness"),
                         "expected 0, or at least 1e-7 of the width and the height");
    if (strips->thickness > fmin(strips->width, 0.5 * strips->height))
        TL_TRY(tl_reader_warn(
            reader, tl_node_find(map, "thickness"),
            "this is more than the width or half the height, outside the range of %s", formula));
    if (strips->eps > 128)
        TL_TRY(tl_reader_warn(reader, tl_node_find(map, "substrate"),
                              "a permittivity of %.4g is outside the range of %s, up to 128",
                              strips->eps, formula));
    const double across = (2 * strips->width + 0.8 * strips->height) * sqrt(strips->eps);
    return tl_note_range(
        reader, map,
        (tl_range){0, TL_LIGHT_SPEED / across, "the strip resonates across its width"});
}

static tl_status build(tl_reader *reader, const tl_statics *statics, const tl_microstrip *strip,
                       tl_section *out)
{
    return tl_section_of_microstrip(statics, strip, &reader->sim->arena, out)
               ? TL_OK
               : tl_out_of_memory(reader->err);
}

static tl_status read_figures(tl_reader *reader, const tl_node *map, double z0, double eps,
                              tl_statics *out)
{
    const tl_node *node, *thickness = tl_node_find(map, "thickness");
    double eps_eff = 0;
    if (thickness)
        return tl_refuse(reader, thickness, "expected it only beside a width; z0 includes it");
    TL_TRY(tl_require_key(reader, map, "eps_eff", "the static effective permittivity", &node));
    TL_TRY(tl_read_quantity(reader, node, "", TL_POSITIVE, &eps_eff));
    const double share = (eps_eff - 1) / (eps - 1);
    if (eps_eff < 1 || eps_eff > eps || (share < 0.01 && eps >= least_dispersing))
        return tl_refuse(
            reader, node,
            "expected a value clearly above that of air, 1, and at most the substrate's, %.4g, but "
            "found %g",
            eps, eps_eff);
    *out = tl_statics_of_figures(z0, eps_eff, eps);
    return TL_OK;
}

tl_status tl_read_microstrip(tl_reader *reader, const tl_node *node, tl_section *out)
{
    tl_strips strips = {.count = 1};
    double z0 = 0, fp = 0, g = 0;
    const tl_quantity_spec specs[] = {
        {"width", "m", TL_POSITIVE, TL_OPTIONAL, &strips.width},
        {"height", "m", TL_POSITIVE, tl_node_find(node, "width") ? TL_REQUIRED : TL_OPTIONAL,
         &strips.height},
        {"thickness", "m", TL_NOT_NEGATIVE, TL_OPTIONAL, &strips.thickness},
        {"z0", "ohm", TL_POSITIVE, TL_OPTIONAL, &z0},
        {"fp", "Hz", TL_POSITIVE, TL_OPTIONAL, &fp},
        {"g", "", TL_POSITIVE, TL_OPTIONAL, &g}};
    TL_TRY(tl_read_quantities(reader, node, specs, TL_COUNT(specs),
                              TL_WORDS("eps_eff", "substrate", "conductor", "dispersion")));
    const tl_node *chosen;
    size_t by_figures = 0;
    tl_microstrip strip = {0};
    tl_statics statics;
    TL_TRY(tl_read_choice(reader, node, TL_WORDS("width", "z0"), &chosen, &by_figures));
    TL_TRY(read_common(reader, node, &strips, &strip));
    if (by_figures) {
        TL_TRY(read_figures(reader, node, z0, strips.eps, &statics));
    } else {
        TL_TRY(tl_read_choice(reader, node, TL_WORDS("width", "eps_eff"), &chosen, &by_figures));
        TL_TRY(check_geometry(reader, node, &strips));
        statics = tl_statics_of_one(&strips);
    }

    z0 = tl_statics_impedance(&statics);
    if (strip.disperses && fp == 0 && strips.height == 0)
        return tl_refuse(reader, node,
                         "'fp' is missing; expected it, a height, or dispersion: none");
    if (strip.disperses)
        statics.single_rate = 2 * M_PI * (fp > 0 ? fp : tl_getsinger_fp(z0, strips.height)) /
                              sqrt(g > 0 ? g : tl_getsinger_g(z0));
    return build(reader, &statics, &strip, out);
}

static tl_status read_statics(tl_reader *reader, const tl_node *map, const tl_strips *strips,
                              bool disperses, tl_statics *out)
{
    const tl_node *method = tl_node_find(map, "statics");
    const double u = strips->width / strips->height, g = strips->gap / strips->height;
    if (!method || tl_node_is(method, "moments")) {
        static const char formula[] = "Kirschning and Jansen's dispersion";
        TL_TRY(check_ratio(reader, map, "gap", fmin(g, 10), disperses ? 0.1 : 0.01, 10,
                           disperses ? formula : "the mesh"));
        if (disperses && g < 10)
            TL_TRY(check_ratio(reader, map, "width", u, 0.1, 10, formula));
        return tl_statics_by_moments(strips, out) ? TL_OK : tl_out_of_memory(reader->err);
    }
    if (!tl_node_is(method, "garg_bahl"))
        return tl_refuse_word(reader, method, "method", method->text,
                              TL_WORDS("moments", "garg_bahl"));
    if (strips->count != 2)
        return tl_refuse(reader, method, "garg_bahl is for two strips; expected moments for %zu",
                         strips->count);
    TL_TRY(check_ratio(reader, map, "width", u, 0.2, 2, "Garg and Bahl's formulas"));
    TL_TRY(check_ratio(reader, map, "gap", g, 0.05, 2, "Garg and Bahl's formulas"));
    if (strips->thickness > 0.05 * strips->gap)
        TL_TRY(tl_reader_warn(
            reader, method,
            "Garg and Bahl's formulas leave out the field between the strips' sides, which "
            "matters at a thickness of %.2g times the gap; moments has it",
            strips->thickness / strips->gap));
    return tl_statics_by_garg_bahl(strips, out) ? TL_OK : tl_out_of_memory(reader->err);
}

tl_status tl_read_coupled_microstrip(tl_reader *reader, const tl_node *node, tl_section *out)
{
    tl_strips strips = {.count = 2};
    const tl_quantity_spec specs[] = {
        {"width", "m", TL_POSITIVE, TL_REQUIRED, &strips.width},
        {"height", "m", TL_POSITIVE, TL_REQUIRED, &strips.height},
        {"gap", "m", TL_POSITIVE, TL_REQUIRED, &strips.gap},
        {"thickness", "m", TL_NOT_NEGATIVE, TL_OPTIONAL, &strips.thickness}};
    TL_TRY(
        tl_read_quantities(reader, node, specs, TL_COUNT(specs),
                           TL_WORDS("strips", "statics", "substrate", "conductor", "dispersion")));
    const tl_node *count = tl_node_find(node, "strips");
    if (count)
        TL_TRY(tl_read_count(reader, count, 2, TL_MOST_STRIPS, &strips.count));
    tl_microstrip strip = {0};
    tl_statics statics;
    TL_TRY(read_common(reader, node, &strips, &strip));
    TL_TRY(check_geometry(reader, node, &strips));
    TL_TRY(read_statics(reader, node, &strips, strip.disperses, &statics));
    return build(reader, &statics, &strip, out);
}
