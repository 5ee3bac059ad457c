/* The cross-sections of segments. */
#include "io/case/parts.h"

#include "models/constants.h"

enum { MOST_LAYERS = 64 };

tl_status tl_check_velocity_factor(tl_reader *reader, const tl_node *map, double value)
{
    if (value > 1)
        return tl_refuse(reader, tl_node_find(map, "velocity_factor"),
                         "expected a fraction of the speed of light, at most 1, but found %g",
                         value);
    return TL_OK;
}

static tl_status read_ideal(tl_reader *reader, const tl_node *node, tl_section *out)
{
    double z0 = 0, velocity_factor = 1;
    const tl_quantity_spec specs[] = {
        {"z0", "ohm", TL_POSITIVE, TL_REQUIRED, &z0},
        {"velocity_factor", "", TL_POSITIVE, TL_OPTIONAL, &velocity_factor}};
    TL_TRY(tl_read_quantities(reader, node, specs, TL_COUNT(specs), NULL));
    *out = tl_section_ideal(z0, velocity_factor);
    return tl_check_velocity_factor(reader, node, velocity_factor);
}

/* The map's dielectric, in a layer whose capacitance [F/m] in vacuum is given. */
static tl_status read_layer(tl_reader *reader, const tl_node *map, double capacitance,
                            tl_layer *out)
{
    const tl_node *node;
    tl_dielectric dielectric;
    TL_TRY(tl_require_key(reader, map, "dielectric", "a permittivity or a material", &node));
    TL_TRY(tl_read_dielectric(reader, node, &dielectric));
    *out = (tl_layer){capacitance, dielectric.material};
    return tl_note_range(reader, node, dielectric.range);
}

static tl_status fill(tl_reader *reader, const tl_layer *layers, size_t count, tl_section *out)
{
    return tl_section_filled(layers, count, &reader->sim->arena, out)
               ? TL_OK
               : tl_out_of_memory(reader->err);
}

static tl_status read_tem(tl_reader *reader, const tl_node *node, tl_section *out)
{
    double z_air = 0;
    const tl_quantity_spec spec = {"z_air", "ohm", TL_POSITIVE, TL_REQUIRED, &z_air};
    tl_layer layer;
    TL_TRY(tl_read_quantities(reader, node, &spec, 1, TL_WORDS("dielectric")));
    TL_TRY(read_layer(reader, node, 1 / (z_air * TL_LIGHT_SPEED), &layer));
    return fill(reader, &layer, 1, out);
}

tl_status tl_read_conductor(tl_reader *reader, const tl_node *map, double *out)
{
    const tl_node *node = tl_node_find(map, "conductor");
    *out = 0;
    if (!node || tl_node_is(node, "perfect"))
        return TL_OK;
    if (node->text[0] && !tl_node_is_numeric(node)) {
        TL_TRY(tl_catalogue_find(reader, node, "conductor", TL_WORDS("perfect"), &node));
        node = tl_node_find(node, "value");
    }
    TL_TRY(tl_read_quantity(reader, node, "S/m", TL_POSITIVE, out));
    if (*out < 1e-3)
        return tl_refuse(reader, node,
                         "expected a conductivity, such as copper's 5.8e7 S/m, but found %g; is "
                         "that a resistivity?",
                         *out);
    return TL_OK;
}

static tl_status read_conductor(tl_reader *reader, const tl_node *map, tl_metal *metal)
{
    TL_TRY(tl_read_conductor(reader, map, &metal->conductivity));
    if (metal->conductivity == 0)
        metal->kind = TL_METAL_PERFECT;
    return TL_OK;
}

/* Record that a section holds up to the frequency whose wavelength on it is given [m]. */
static tl_status note_shortest_wave(tl_reader *reader, const tl_node *node,
                                    const tl_section *section, double wavelength, const char *why)
{
    double frequency = TL_LIGHT_SPEED / wavelength;
    for (int round = 0; round < 8; round++) {
        const double gamma = cabs(tl_section_mode(section, 2 * M_PI * frequency * I).gamma);
        frequency *= 2 * M_PI / (gamma * wavelength);
    }
    return tl_note_range(reader, node, (tl_range){0, frequency, why});
}

static double ring_capacitance(double inner_radius, double outer_radius)
{
    return 2 * M_PI * TL_VACUUM_PERMITTIVITY / log(outer_radius / inner_radius);
}

static tl_status read_layers(tl_reader *reader, const tl_node *list, double core, double shield,
                             tl_layer *out)
{
    if (list->kind != TL_NODE_LIST || list->count == 0 || list->count > MOST_LAYERS)
        return tl_refuse(reader, list, "expected a list of 1 to %d of {thickness, dielectric}",
                         MOST_LAYERS);
    const double slack = 1e-6 * (shield - core);
    double radius = core;
    for (const tl_node *node = list->first; node; node = node->next) {
        double thickness = shield - radius;
        const tl_quantity_spec spec = {"thickness", "m", TL_POSITIVE,
                                       node->next ? TL_REQUIRED : TL_OPTIONAL, &thickness};
        TL_TRY(tl_read_quantities(reader, node, &spec, 1, TL_WORDS("dielectric")));
        const double spare = shield - radius - thickness;
        if (spare < (node->next ? slack : -slack))
            return tl_refuse(reader, tl_node_find(node, "thickness"),
                             "the layers overfill the coax: up to here they are %s thick, and the "
                             "gap from core to shield is %s%s",
                             tl_format_quantity(radius + thickness - core, "m").text,
                             tl_format_quantity(shield - core, "m").text,
                             node->next ? ", with more layers to come" : "");
        if (!node->next && spare > 0.01 * thickness)
            TL_TRY(tl_reader_warn(reader, tl_node_find(node, "thickness"),
                                  "the last layer fills the rest, so it is %s thick",
                                  tl_format_quantity(shield - radius, "m").text));
        const double outer = node->next ? radius + thickness : shield;
        TL_TRY(read_layer(reader, node, ring_capacitance(radius, outer), out++));
        radius = outer;
    }
    return TL_OK;
}

static tl_status read_coax(tl_reader *reader, const tl_node *node, tl_section *out)
{
    double inner = 0, outer = 0, thickness = INFINITY;
    const tl_quantity_spec specs[] = {
        {"inner_diameter", "m", TL_POSITIVE, TL_REQUIRED, &inner},
        {"outer_diameter", "m", TL_POSITIVE, TL_REQUIRED, &outer},
        {"shield_thickness", "m", TL_POSITIVE, TL_OPTIONAL, &thickness}};
    TL_TRY(tl_read_quantities(reader, node, specs, TL_COUNT(specs),
                              TL_WORDS("dielectric", "layers", "conductor")));
    if (inner >= outer)
        return tl_refuse(reader, tl_node_find(node, "inner_diameter"),
                         "the core, %s, does not fit in the shield; expected less than the "
                         "outer_diameter, %s",
                         tl_format_quantity(inner, "m").text, tl_format_quantity(outer, "m").text);
    const tl_node *filling;
    size_t is_layered = 0;
    tl_layer layers[MOST_LAYERS];
    TL_TRY(tl_read_choice(reader, node, TL_WORDS("dielectric", "layers"), &filling, &is_layered));
    TL_TRY(is_layered ? read_layers(reader, filling, inner / 2, outer / 2, layers)
                      : read_layer(reader, node, ring_capacitance(inner, outer), layers));
    TL_TRY(fill(reader, layers, is_layered ? filling->count : 1, out));
    /* TE11 starts where the wavelength is the mean circumference. */
    TL_TRY(note_shortest_wave(reader, node, out, M_PI * (inner + outer) / 2,
                              "the coax's first higher mode, TE11, begins"));
    out->metal = (tl_metal){TL_METAL_COAX, .coax = {inner / 2, outer / 2, outer / 2 + thickness}};
    return read_conductor(reader, node, &out->metal);
}

static tl_status read_two_wire(tl_reader *reader, const tl_node *node, tl_section *out)
{
    double diameter = 0, spacing = 0;
    const tl_quantity_spec specs[] = {{"diameter", "m", TL_POSITIVE, TL_REQUIRED, &diameter},
                                      {"spacing", "m", TL_POSITIVE, TL_REQUIRED, &spacing}};
    TL_TRY(tl_read_quantities(reader, node, specs, TL_COUNT(specs),
                              TL_WORDS("dielectric", "conductor")));
    if (spacing <= diameter)
        return tl_refuse(reader, tl_node_find(node, "spacing"),
                         "the wires overlap: this is between their centres; expected more than the "
                         "diameter, %s, but found %s",
                         tl_format_quantity(diameter, "m").text,
                         tl_format_quantity(spacing, "m").text);
    tl_layer layer;
    TL_TRY(read_layer(reader, node, M_PI * TL_VACUUM_PERMITTIVITY / acosh(spacing / diameter),
                      &layer));
    TL_TRY(fill(reader, &layer, 1, out));
    TL_TRY(note_shortest_wave(reader, node, out, 4 * spacing,
                              "the wires are a quarter of a wavelength apart, and radiate"));
    out->metal = (tl_metal){TL_METAL_TWO_WIRE, .pair = {diameter / 2, spacing}};
    TL_TRY(read_conductor(reader, node, &out->metal));
    if (out->metal.kind != TL_METAL_PERFECT && spacing < 1.01 * diameter)
        return tl_reader_warn(reader, tl_node_find(node, "spacing"),
                              "the proximity effect is not resolved in a gap under 1 %% of the "
                              "diameter");
    return TL_OK;
}

tl_status tl_read_section(tl_reader *reader, const tl_node *node, size_t index, tl_section *out)
{
    static tl_status (*const readers[])(tl_reader *, const tl_node *, tl_section *) = {
        tl_read_rlgc,  read_ideal,    read_tem,           read_coax,
        read_two_wire, tl_read_cable, tl_read_microstrip, tl_read_coupled_microstrip};
    return readers[index](reader, node, out);
}
