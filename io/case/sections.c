/* The cross-sections of segments. */
#include "io/case/parts.h"

#include "models/constants.h"

static tl_status read_rlgc(tl_reader *reader, const tl_node *node, tl_section *out)
{
    *out = (tl_section){.kind = TL_SECTION_RLGC};
    const tl_quantity_spec specs[] = {{"r", "ohm/m", TL_NOT_NEGATIVE, TL_OPTIONAL, &out->rlgc.r},
                                      {"l", "H/m", TL_POSITIVE, TL_REQUIRED, &out->rlgc.l},
                                      {"g", "S/m", TL_NOT_NEGATIVE, TL_OPTIONAL, &out->rlgc.g},
                                      {"c", "F/m", TL_POSITIVE, TL_REQUIRED, &out->rlgc.c}};
    TL_TRY(tl_read_quantities(reader, node, specs, TL_COUNT(specs), NULL));
    /* Rounded figures for an air line may come out a little faster than light. */
    if (tl_section_front_slowness(out) * TL_LIGHT_SPEED < 0.98)
        return tl_reader_warn(reader, node, "these l and c give a wave faster than light");
    return TL_OK;
}

static tl_status read_ideal(tl_reader *reader, const tl_node *node, tl_section *out)
{
    double z0 = 0, velocity_factor = 1;
    const tl_quantity_spec specs[] = {
        {"z0", "ohm", TL_POSITIVE, TL_REQUIRED, &z0},
        {"velocity_factor", "", TL_POSITIVE, TL_OPTIONAL, &velocity_factor}};
    TL_TRY(tl_read_quantities(reader, node, specs, TL_COUNT(specs), NULL));
    if (velocity_factor > 1)
        return tl_refuse(reader, tl_node_find(node, "velocity_factor"),
                         "expected a fraction of the speed of light, at most 1, but found %g",
                         velocity_factor);
    *out = tl_section_ideal(z0, velocity_factor);
    return TL_OK;
}

static tl_status read_tem(tl_reader *reader, const tl_node *node, tl_section *out)
{
    *out = (tl_section){.kind = TL_SECTION_TEM};
    const tl_quantity_spec spec = {"z_air", "ohm", TL_POSITIVE, TL_REQUIRED, &out->tem.z_air};
    TL_TRY(tl_read_quantities(reader, node, &spec, 1, TL_WORDS("dielectric")));
    const tl_node *dielectric;
    TL_TRY(tl_require_key(reader, node, "dielectric", "a permittivity or a material", &dielectric));
    return tl_read_material(reader, dielectric, &out->tem.dielectric);
}

tl_status tl_read_section(tl_reader *reader, const tl_node *node, size_t index, tl_section *out)
{
    static tl_status (*const readers[])(tl_reader *, const tl_node *,
                                        tl_section *) = {read_rlgc, read_ideal, read_tem};
    return readers[index](reader, node, out);
}
