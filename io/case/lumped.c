/* The parts of a `series`, a `shunt` or a load. */
#include "io/case/parts.h"

#include "models/constants.h"

#include <string.h>

/* [V]: k T / q at 27 degC. */
static const double thermal_voltage = 1.380649e-23 * 300.15 / 1.602176634e-19;

/* [ohm]: what stands for a switch without resistance. */
static const double least_resistance = 1e-9;

tl_status tl_read_series(tl_reader *reader, const tl_node *node, tl_ladder *out)
{
    double c = INFINITY;
    const tl_quantity_spec specs[] = {{"r", "ohm", TL_NOT_NEGATIVE, TL_OPTIONAL, &out->loss},
                                      {"l", "H", TL_NOT_NEGATIVE, TL_OPTIONAL, &out->storage},
                                      {"c", "F", TL_POSITIVE, TL_OPTIONAL, &c}};
    TL_TRY(tl_read_quantities(reader, node, specs, TL_COUNT(specs), TL_WORDS("conductor")));
    out->inverse = 1 / c;
    return node->count > (tl_node_find(node, "conductor") != NULL)
               ? TL_OK
               : tl_refuse(reader, node, "expected r, l or c");
}

static tl_status read_diode(tl_reader *reader, const tl_node *node, tl_nonlinear *out)
{
    double ideality = 1;
    out->saturation_current = 1e-14;
    const tl_quantity_spec specs[] = {
        {"is", "A", TL_POSITIVE, TL_OPTIONAL, &out->saturation_current},
        {"n", "", TL_POSITIVE, TL_OPTIONAL, &ideality}};
    TL_TRY(tl_read_quantities(reader, node, specs, TL_COUNT(specs), NULL));
    out->slope_voltage = ideality * thermal_voltage;
    return TL_OK;
}

static tl_status read_points(tl_reader *reader, const tl_node *list, tl_iv_point *points)
{
    double way = 0; /* a table may be written from either end */
    tl_iv_point *point = points;
    for (const tl_node *row = list->first; row; row = row->next, point++) {
        if (row->kind != TL_NODE_LIST || row->count != 2)
            return tl_refuse(reader, row, "expected a voltage and a current, as [V, I]");
        TL_TRY(tl_read_quantity(reader, row->first, "V", TL_ANY_SIGN, &point->voltage));
        TL_TRY(tl_read_quantity(reader, row->first->next, "A", TL_ANY_SIGN, &point->current));
        if (point == points)
            continue;
        const double rise = point->voltage - point[-1].voltage;
        way = way != 0 ? way : copysign(1, rise);
        if (!(way * rise > 0) || way * (point->current - point[-1].current) < 0)
            return tl_refuse(reader, row,
                             "the table is not monotonic from (%g V, %g A) to (%g V, %g A); "
                             "expected the voltage to rise from row to row, and the current not "
                             "to fall",
                             point[-1].voltage, point[-1].current, point->voltage, point->current);
    }
    for (size_t k = 0; way < 0 && k < list->count / 2; k++) {
        const tl_iv_point kept = points[k];
        points[k] = points[list->count - 1 - k];
        points[list->count - 1 - k] = kept;
    }
    return TL_OK;
}

/* A table that lies to one side of the origin is joined to it. */
/* Measured from far points on either side, a weak signal's current would drown in their rounding.
 * points has room for one more. Returns the new count. */
static size_t add_origin(tl_iv_point *points, size_t count)
{
    for (size_t k = 1; k < count; k++) {
        const tl_iv_point left = points[k - 1], right = points[k];
        if (left.voltage < 0 && right.voltage > 0 && left.current <= 0 && right.current >= 0) {
            memmove(points + k + 1, points + k, (count - k) * sizeof *points);
            points[k] = (tl_iv_point){0, 0};
            return count + 1;
        }
    }
    return count;
}

static tl_status read_table(tl_reader *reader, const tl_node *list, tl_nonlinear *out)
{
    if (list->kind != TL_NODE_LIST || list->count < 2)
        return tl_refuse(reader, list, "expected two or more points, as [[V, I], ...]");
    tl_iv_point *room = TL_NEW(&reader->sim->arena, tl_iv_point, list->count + 2);
    if (!room)
        return tl_out_of_memory(reader->err);
    TL_TRY(read_points(reader, list, room + 1));
    const tl_iv_point first = room[1], last = room[list->count];
    const bool starts_late = first.voltage > 0 && first.current >= 0;
    out->points = room + !starts_late;
    out->point_count = list->count + starts_late + (last.voltage < 0 && last.current <= 0);
    double slope;
    const double at_rest = tl_nonlinear_current(out, 0, &slope);
    if (fabs(at_rest) > 1e-9 * slope * (last.voltage - first.voltage))
        return tl_refuse(
            reader, list,
            "the table gives %g A at 0 V; expected none, since the line starts at rest", at_rest);
    out->point_count = add_origin(room + !starts_late, out->point_count);
    return TL_OK;
}

static tl_status read_switch(tl_reader *reader, const tl_node *node, tl_nonlinear *out)
{
    double resistance = 0;
    const tl_quantity_spec specs[] = {{"closes", "s", TL_NOT_NEGATIVE, TL_OPTIONAL, &out->closes},
                                      {"opens", "s", TL_POSITIVE, TL_OPTIONAL, &out->opens},
                                      {"r", "ohm", TL_NOT_NEGATIVE, TL_OPTIONAL, &resistance}};
    TL_TRY(tl_read_quantities(reader, node, specs, TL_COUNT(specs), NULL));
    if (out->closes == out->opens)
        return tl_refuse(reader, node,
                         "expected a time at which it closes or opens, or two that differ");
    out->switch_conductance = 1 / fmax(resistance, least_resistance);
    const double last = fmax(out->closes, out->opens);
    reader->sim->last_switching =
        fmax(reader->sim->last_switching, isfinite(last) ? last : fmin(out->closes, out->opens));
    return TL_OK;
}

static tl_status read_nonlinear(tl_reader *reader, const tl_node *node, const tl_nonlinear **out)
{
    const tl_node *diode = tl_node_find(node, "diode"), *table = tl_node_find(node, "iv"),
                  *gate = tl_node_find(node, "switch"),
                  *first = diode   ? diode
                           : table ? table
                                   : gate;
    if (!first)
        return TL_OK;
    tl_case *sim = reader->sim;
    tl_error where;
    tl_set_message(&where, "%s:%zu: %s", sim->file, first->line, first->key);
    tl_nonlinear *part = TL_NEW(&sim->arena, tl_nonlinear, 1);
    if (!part || !(part->where = tl_arena_text(&sim->arena, where.message)))
        return tl_out_of_memory(reader->err);
    part->closes = part->opens = INFINITY;
    *out = part;
    sim->first_nonlinear = sim->first_nonlinear ? sim->first_nonlinear : part;
    if (diode)
        TL_TRY(read_diode(reader, diode, part));
    if (table)
        TL_TRY(read_table(reader, table, part));
    return gate ? read_switch(reader, gate, part) : TL_OK;
}

tl_status tl_doubt_milliohms(tl_reader *reader, const tl_node *node)
{
    const char *text = node ? node->text : "";
    if (*text == '$')
        text = reader->parameter_texts[tl_word_index(text + 1, reader->parameter_names)];
    if (!strstr(text, "mohm"))
        return TL_OK;
    return tl_reader_warn(reader, node,
                          "'%.40s' is read as milliohms, which is nearly a short; write Mohm for "
                          "mega, or mOhm to confirm milli",
                          text);
}

tl_status tl_read_parallel(tl_reader *reader, const tl_node *node, const char *other_key,
                           tl_ladder *linear, const tl_nonlinear **nonlinear)
{
    double r = INFINITY, l = INFINITY;
    const tl_quantity_spec specs[] = {{"r", "ohm", TL_POSITIVE, TL_OPTIONAL, &r},
                                      {"l", "H", TL_POSITIVE, TL_OPTIONAL, &l},
                                      {"c", "F", TL_NOT_NEGATIVE, TL_OPTIONAL, &linear->storage}};
    TL_TRY(tl_read_quantities(reader, node, specs, TL_COUNT(specs),
                              TL_WORDS("diode", "iv", "switch", other_key)));
    TL_TRY(tl_doubt_milliohms(reader, tl_node_find(node, "r")));
    linear->loss = 1 / r;
    linear->inverse = 1 / l;
    if (node->count == (other_key && tl_node_find(node, other_key)))
        return tl_refuse(reader, node, "expected r, l or c, or a diode, iv or switch");
    return read_nonlinear(reader, node, nonlinear);
}
