#include "io/output/layout.h"

#include "models/constants.h"

#include <stddef.h>
#include <string.h>

/* The figures that each flow has at each probe. */
static const struct {
    const char *name, *units, *long_name;
    size_t offset;
} figures[] = {
    {"energy", "J", "energy past the probe", offsetof(tl_centroid, energy)},
    {"centroid_time", "s", "time of the energy centroid", offsetof(tl_centroid, time)},
    {"centroid_velocity", "m s-1", "centroid velocity from the probe nearest the source",
     offsetof(tl_centroid, velocity)},
    {"local_centroid_velocity", "m s-1", "centroid velocity from the neighbouring probe",
     offsetof(tl_centroid, local_velocity)},
};

static const char *const flow_prefixes[TL_FLOW_COUNT] = {"", "forward_", "backward_"};
static const char *const flow_titles[TL_FLOW_COUNT] = {"net flow", "forward wave", "backward wave"};

double tl_layout_largest(const tl_result *shape)
{
    const tl_run_info *info = &shape->info;
    return fmax(4.0 * (double)info->conductors * (double)info->frames * (double)info->points,
                8.0 * (double)shape->probe_count * (double)info->samples);
}

/* Such as "z" on the main line, and "z_stub" on a branch. */
static tl_nc_name name_on(const tl_layout *layout, const char *stem, size_t line)
{
    return tl_nc_joined(stem, line > 0 ? "_" : "", layout->shape->lines[line].name);
}

/* A run's file has the snapshots' variables even without any. */
static bool has_fields(const tl_layout *layout)
{
    return layout->nc.sweep_rank == 0 || layout->shape->info.frames > 0;
}

static void define_fields(tl_layout *layout, size_t line)
{
    tl_nc *nc = &layout->nc;
    const tl_nc_name z = name_on(layout, "z", line),
                     points = name_on(layout, layout->lengths_vary ? "point" : "z", line);
    const bool several = layout->shape->info.conductors > 1;
    tl_nc_dimension(nc, points.text, layout->shape->lines[line].points);
    tl_nc_define(
        nc, (tl_nc_variable){z.text,
                             NC_DOUBLE,
                             layout->lengths_vary ? TL_OF_VARIANT : TL_SHARED,
                             {points.text},
                             "m",
                             line > 0 ? "distance from the fork" : "distance from the source"});
    for (size_t kind = 0; kind < TL_KINDS; kind++)
        tl_nc_define(
            nc, (tl_nc_variable){
                    name_on(layout, kind == TL_VOLTAGE ? "voltage" : "current", line).text,
                    NC_FLOAT,
                    TL_OF_VARIANT,
                    {"time", several ? "conductor" : points.text, several ? points.text : NULL},
                    kind == TL_VOLTAGE ? "V" : "A",
                    kind == TL_VOLTAGE ? "voltage" : "current toward the load"});
}

static void define_figures(tl_nc *nc)
{
    for (size_t flow = 0; flow < TL_FLOW_COUNT; flow++) {
        for (size_t k = 0; k < TL_COUNT(figures); k++) {
            tl_nc_define(nc, (tl_nc_variable){
                                 tl_nc_joined(flow_prefixes[flow], "", figures[k].name).text,
                                 NC_DOUBLE,
                                 TL_OF_VARIANT,
                                 {"probe"},
                                 figures[k].units,
                                 tl_nc_joined(figures[k].long_name, ", ", flow_titles[flow]).text});
        }
        tl_nc_define_flags(
            nc,
            (tl_nc_variable){
                tl_nc_joined(flow_prefixes[flow], "", "centroid_verdict").text,
                NC_BYTE,
                TL_OF_VARIANT,
                {"probe"},
                "1",
                tl_nc_joined("whether the centroid holds", ", ", flow_titles[flow]).text},
            "holds no_flow step echoes cut_off unresolved");
    }
}

static void define_all(tl_nc *nc, const tl_nc_variable *variables, size_t count)
{
    for (size_t k = 0; k < count; k++)
        tl_nc_define(nc, variables[k]);
}

/* clang-format off */
static const tl_nc_variable of_probes[] = {
    {"probe", NC_CHAR, TL_SHARED, {"probe", "name_length"}, NULL, "name of the probe"},
    {"probe_z", NC_DOUBLE, TL_OF_VARIANT, {"probe"}, "m", "distance of the probe"},
    {"probe_gate_from", NC_DOUBLE, TL_OF_VARIANT, {"probe"}, "s", "start of the gate"},
    {"probe_gate_to", NC_DOUBLE, TL_OF_VARIANT, {"probe"}, "s", "end of the gate"},
    {"probe_time", NC_DOUBLE, TL_SHARED, {"probe_time"}, "s", "time"},
    {"probe_voltage", NC_DOUBLE, TL_OF_VARIANT, {"probe", "probe_time"}, "V",
     "voltage at the probe"},
    {"probe_current", NC_DOUBLE, TL_OF_VARIANT, {"probe", "probe_time"}, "A",
     "current toward the load at the probe"},
    {"peak_voltage", NC_DOUBLE, TL_OF_VARIANT, {"probe"}, "V", "voltage of largest magnitude"},
    {"peak_time", NC_DOUBLE, TL_OF_VARIANT, {"probe"}, "s", "time of the peak voltage"}};

static const tl_nc_variable of_items[] = {
    {"item_z", NC_DOUBLE, TL_OF_VARIANT, {"item"}, "m", "distance at which the item starts"},
    {"item_name", NC_CHAR, TL_SHARED, {"item", "item_name_length"}, NULL, "name of the item"}};

static const tl_nc_variable of_conductors[] = {
    {"conductor", NC_INT, TL_SHARED, {"conductor"}, "1", "number of the conductor"},
    {"probe_conductor", NC_INT, TL_OF_VARIANT, {"probe"}, "1", "conductor of the probe"}};

static const tl_nc_variable of_branches[] = {
    {"branch", NC_CHAR, TL_SHARED, {"branch", "branch_name_length"}, NULL, "name of the branch"},
    {"branch_parent", NC_CHAR, TL_SHARED, {"branch", "branch_name_length"}, NULL,
     "branch that it leaves; empty for the main line"},
    {"branch_z", NC_DOUBLE, TL_OF_VARIANT, {"branch"}, "m", "distance of the fork along that"},
    {"branch_length", NC_DOUBLE, TL_OF_VARIANT, {"branch"}, "m", "length of the branch"},
    {"probe_branch", NC_CHAR, TL_SHARED, {"probe", "branch_name_length"}, NULL,
     "branch of the probe; empty for the main line"},
    {"item_branch", NC_CHAR, TL_SHARED, {"item", "branch_name_length"}, NULL,
     "branch of the item; empty for the main line"}};
/* clang-format on */

static void define_dimensions(tl_layout *layout)
{
    tl_nc *nc = &layout->nc;
    const tl_result *shape = layout->shape;
    size_t probe_name = 1, item_name = 1, branch_name = 1, items = 0;
    for (size_t p = 0; p < shape->probe_count; p++)
        probe_name = tl_max_size(probe_name, strlen(shape->probes[p].name));
    TL_EACH_LINE (line, &layout->sim->line) {
        branch_name = tl_max_size(branch_name, strlen(shape->lines[line->index].name));
        for (const tl_item *item = line->items; item < line->items + line->item_count; item++) {
            items += !item->is_slice;
            item_name = tl_max_size(item_name, item->name ? strlen(item->name) : 0);
        }
    }
    if (has_fields(layout))
        tl_nc_dimension(nc, "time", nc->sweep_rank > 0 ? shape->info.frames : NC_UNLIMITED);
    tl_nc_dimension(nc, "probe", shape->probe_count);
    tl_nc_dimension(nc, "name_length", probe_name);
    tl_nc_dimension(nc, "probe_time", shape->info.samples);
    tl_nc_dimension(nc, "item", items);
    tl_nc_dimension(nc, "item_name_length", item_name);
    if (shape->info.conductors > 1)
        tl_nc_dimension(nc, "conductor", shape->info.conductors);
    if (shape->info.branches > 0) {
        tl_nc_dimension(nc, "branch", shape->info.branches);
        tl_nc_dimension(nc, "branch_name_length", branch_name);
    }
}

static void describe_case(tl_nc *nc, const tl_case *sim, tl_method method)
{
    const int format_version = TL_FORMAT_VERSION;
    tl_nc_text_attribute(nc, NC_GLOBAL, "Conventions", "CF-1.8");
    tl_nc_text_attribute(nc, NC_GLOBAL, "title", sim->title);
    tl_nc_text_attribute(nc, NC_GLOBAL, "source", tl_nc_joined("tline", " ", tl_version()).text);
    tl_nc_text_attribute(nc, NC_GLOBAL, "version", tl_version());
    TL_NC(nc, nc_put_att_int(nc->id, NC_GLOBAL, "format_version", NC_INT, 1, &format_version));
    tl_nc_text_attribute(nc, NC_GLOBAL, "case", sim->text);
    tl_nc_text_attribute(nc, NC_GLOBAL, "overrides", sim->overridden);
    tl_nc_text_attribute(nc, NC_GLOBAL, "method", method == TL_FFT ? "fft" : "fdtd");
}

void tl_layout_define(tl_layout *layout)
{
    tl_nc *nc = &layout->nc;
    const tl_run_info *info = &layout->shape->info;
    describe_case(nc, layout->sim, info->method);
    define_dimensions(layout);
    /* The units are "s" because xarray rounds "seconds" to whole nanoseconds. */
    if (has_fields(layout))
        tl_nc_define(nc, (tl_nc_variable){
                             "time", NC_DOUBLE, TL_SHARED, {"time"}, "s", "time of the snapshot"});
    for (size_t line = 0; has_fields(layout) && line <= info->branches; line++)
        define_fields(layout, line);
    define_all(nc, of_conductors, info->conductors > 1 ? TL_COUNT(of_conductors) : 0);
    define_all(nc, of_probes, TL_COUNT(of_probes));
    define_figures(nc);
    define_all(nc, of_items, TL_COUNT(of_items));
    tl_nc_define_flags(
        nc, (tl_nc_variable){"item_kind", NC_BYTE, TL_SHARED, {"item"}, "1", "kind of the item"},
        "segment series shunt branch");
    define_all(nc, of_branches, info->branches > 0 ? TL_COUNT(of_branches) : 0);
}

static double sample_time(const tl_sampling *sampling, size_t sample)
{
    return (double)sample * (sampling->fine_step * (double)sampling->stride);
}

typedef struct {
    const char *name;
    tl_nc_scope scope;
    const tl_sampling *sampling;
    double (*value)(const tl_sampling *, size_t);
} axis;

static void put_axis(tl_nc *nc, axis own, size_t first, size_t count)
{
    double values[1024];
    for (size_t start = first; start < first + count; start += TL_COUNT(values)) {
        const size_t length = tl_min_size(TL_COUNT(values), first + count - start);
        for (size_t k = 0; k < length; k++)
            values[k] = own.value(own.sampling, start + k);
        tl_nc_put(nc, own.name, own.scope, (tl_nc_slab){{start}, {length}}, values);
    }
}

static void put_points(tl_layout *layout, size_t line, double length)
{
    const tl_sampling sampling = {.points = layout->shape->lines[line].points, .length = length};
    put_axis(&layout->nc,
             (axis){name_on(layout, "z", line).text,
                    layout->lengths_vary ? TL_OF_VARIANT : TL_SHARED, &sampling, tl_point_position},
             0, sampling.points);
}

void tl_layout_put_times(tl_layout *layout, size_t first, size_t count)
{
    put_axis(&layout->nc, (axis){"time", TL_SHARED, &layout->shape->sampling, tl_frame_time}, first,
             count);
}

/* The items are those that the case gives: the slices of a taper count as one. */
static void put_items(tl_layout *layout)
{
    size_t index = 0;
    TL_EACH_LINE (line, &layout->sim->line) {
        for (const tl_item *item = line->items; item < line->items + line->item_count; item++) {
            if (item->is_slice)
                continue;
            tl_nc_put_value(&layout->nc, "item_kind", TL_SHARED, index, item->kind);
            if (item->name)
                tl_nc_put_row(&layout->nc, "item_name", index, item->name);
            if (line->index > 0)
                tl_nc_put_row(&layout->nc, "item_branch", index, line->name);
            index++;
        }
    }
}

void tl_layout_put_shared(tl_layout *layout)
{
    tl_nc *nc = &layout->nc;
    const tl_result *shape = layout->shape;
    put_axis(nc, (axis){"probe_time", TL_SHARED, &shape->sampling, sample_time}, 0,
             shape->info.samples);
    put_items(layout);
    for (size_t p = 0; p < shape->probe_count; p++) {
        tl_nc_put_row(nc, "probe", p, shape->probes[p].name);
        if (shape->probes[p].branch > 0)
            tl_nc_put_row(nc, "probe_branch", p, shape->lines[shape->probes[p].branch].name);
    }
    for (size_t k = 0; shape->info.conductors > 1 && k < shape->info.conductors; k++)
        tl_nc_put_value(nc, "conductor", TL_SHARED, k, (double)k + 1);
    for (size_t line = 0; line <= shape->info.branches; line++) {
        if (has_fields(layout) && !layout->lengths_vary)
            put_points(layout, line, shape->lines[line].length);
        if (line == 0)
            continue;
        tl_nc_put_row(nc, "branch", line - 1, shape->lines[line].name);
        tl_nc_put_row(nc, "branch_parent", line - 1, shape->lines[shape->lines[line].parent].name);
    }
}

void tl_layout_put_geometry(tl_layout *layout, double *block)
{
    const tl_geometry g = tl_geometry_in(layout->sim, block);
    const struct {
        const char *name;
        const double *values;
        size_t count;
    } rows[] = {
        {"probe_z", g.probe_z, g.probes},
        {"probe_gate_from", g.gate_from, g.probes},
        {"probe_gate_to", g.gate_to, g.probes},
        {"probe_conductor", g.probe_conductor, layout->shape->info.conductors > 1 ? g.probes : 0},
        {"item_z", g.item_z, g.items},
        {"branch_z", g.fork_z + 1, g.lines - 1},
        {"branch_length", g.lengths + 1, g.lines - 1}};
    for (size_t k = 0; k < TL_COUNT(rows); k++)
        if (rows[k].count > 0)
            tl_nc_put(&layout->nc, rows[k].name, TL_OF_VARIANT, (tl_nc_slab){{0}, {rows[k].count}},
                      rows[k].values);
    for (size_t line = 0; has_fields(layout) && layout->lengths_vary && line < g.lines; line++)
        put_points(layout, line, g.lengths[line]);
}

void tl_layout_put_probe(tl_layout *layout, size_t index, const tl_probe_result *probe)
{
    tl_nc *nc = &layout->nc;
    const tl_nc_slab record = {{index}, {1, layout->shape->info.samples}};
    tl_nc_put(nc, "probe_voltage", TL_OF_VARIANT, record, probe->voltage);
    tl_nc_put(nc, "probe_current", TL_OF_VARIANT, record, probe->current);
    tl_nc_put_value(nc, "peak_voltage", TL_OF_VARIANT, index, probe->peak_voltage);
    tl_nc_put_value(nc, "peak_time", TL_OF_VARIANT, index, probe->peak_time);
    for (size_t flow = 0; flow < TL_FLOW_COUNT; flow++) {
        for (size_t k = 0; k < TL_COUNT(figures); k++) {
            double value;
            memcpy(&value, (const char *)&probe->centroid[flow] + figures[k].offset, sizeof value);
            tl_nc_put_value(nc, tl_nc_joined(flow_prefixes[flow], "", figures[k].name).text,
                            TL_OF_VARIANT, index, value);
        }
        tl_nc_put_value(nc, tl_nc_joined(flow_prefixes[flow], "", "centroid_verdict").text,
                        TL_OF_VARIANT, index, probe->centroid[flow].verdict);
    }
}

void tl_layout_put_fields(tl_layout *layout, const tl_field_block *block)
{
    const bool several = layout->shape->info.conductors > 1;
    const tl_nc_slab slab = {
        {block->first_frame, several ? block->conductor : block->first_point, block->first_point},
        {block->frames, several ? 1 : block->points, block->points}};
    tl_nc_put(&layout->nc, name_on(layout, "voltage", block->branch).text, TL_OF_VARIANT, slab,
              block->voltage);
    tl_nc_put(&layout->nc, name_on(layout, "current", block->branch).text, TL_OF_VARIANT, slab,
              block->current);
}
