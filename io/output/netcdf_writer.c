#include "io/output/netcdf_writer.h"

#include "models/constants.h"
#include "models/result.h"

#include <netcdf.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>

/* Spare bytes in the header, so that the closing attributes need not move the data. */
enum { HEADER_SPARE = 2048 + sizeof((tl_result *)0)->warnings };

/* Make a netCDF call unless an earlier one failed. */
#define NC(nc, call) ((nc)->failure = (nc)->failure ? (nc)->failure : (call))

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

typedef struct {
    char text[NC_MAX_NAME];
} label;

static label joined(const char *first, const char *between, const char *second)
{
    label out;
    snprintf(out.text, sizeof out.text, "%s%s%s", first, between, second);
    return out;
}

static tl_status outcome(const tl_netcdf *nc, tl_error *err)
{
    return nc->failure ? tl_staged_fail(nc->file, nc_strerror(nc->failure), err) : TL_OK;
}

static void put_text(tl_netcdf *nc, int variable, const char *name, const char *text)
{
    NC(nc, nc_put_att_text(nc->id, variable, name, strlen(text), text));
}

static void put_number(tl_netcdf *nc, const char *name, double value)
{
    NC(nc, nc_put_att_double(nc->id, NC_GLOBAL, name, NC_DOUBLE, 1, &value));
}

static int define_dimension(tl_netcdf *nc, const char *name, size_t length)
{
    int dimension = -1;
    NC(nc, nc_def_dim(nc->id, name, length, &dimension));
    return dimension;
}

enum { NO_DIMENSION = -1 };

static int define_among(tl_netcdf *nc, const char *name, nc_type type, const int *dimensions,
                        int count, const char *units, const char *long_name)
{
    int variable = -1;
    NC(nc, nc_def_var(nc->id, name, type, count, dimensions, &variable));
    if (units)
        put_text(nc, variable, "units", units);
    put_text(nc, variable, "long_name", long_name);
    return variable;
}

static int define(tl_netcdf *nc, const char *name, nc_type type, int rows, int columns,
                  const char *units, const char *long_name)
{
    return define_among(nc, name, type, (int[]){rows, columns}, columns == NO_DIMENSION ? 1 : 2,
                        units, long_name);
}

static int find(tl_netcdf *nc, const char *name)
{
    int variable = -1;
    NC(nc, nc_inq_varid(nc->id, name, &variable));
    return variable;
}

static void define_figures(tl_netcdf *nc, int probe)
{
    static const signed char verdicts[] = {TL_CENTROID_HOLDS,   TL_CENTROID_NO_FLOW,
                                           TL_CENTROID_STEP,    TL_CENTROID_ECHOES,
                                           TL_CENTROID_CUT_OFF, TL_CENTROID_UNRESOLVED};
    const double undefined = NAN;
    define(nc, "peak_voltage", NC_DOUBLE, probe, NO_DIMENSION, "V", "voltage of largest magnitude");
    define(nc, "peak_time", NC_DOUBLE, probe, NO_DIMENSION, "s", "time of the peak voltage");
    for (size_t flow = 0; flow < TL_FLOW_COUNT; flow++) {
        for (size_t k = 0; k < TL_COUNT(figures); k++) {
            const int variable = define(nc, joined(flow_prefixes[flow], "", figures[k].name).text,
                                        NC_DOUBLE, probe, NO_DIMENSION, figures[k].units,
                                        joined(figures[k].long_name, ", ", flow_titles[flow]).text);
            NC(nc, nc_put_att_double(nc->id, variable, "_FillValue", NC_DOUBLE, 1, &undefined));
        }
        const int variable = define(
            nc, joined(flow_prefixes[flow], "", "centroid_verdict").text, NC_BYTE, probe,
            NO_DIMENSION, "1", joined("whether the centroid holds", ", ", flow_titles[flow]).text);
        NC(nc, nc_put_att_schar(nc->id, variable, "flag_values", NC_BYTE, TL_COUNT(verdicts),
                                verdicts));
        put_text(nc, variable, "flag_meanings", "holds no_flow step echoes cut_off unresolved");
    }
}

static void define_variables(tl_netcdf *nc, const tl_result *planned)
{
    size_t longest_name = 1;
    for (size_t p = 0; p < planned->probe_count; p++)
        longest_name = tl_max_size(longest_name, strlen(planned->probes[p].name));
    const int time = define_dimension(nc, "time", NC_UNLIMITED);
    const int z = define_dimension(nc, "z", planned->info.points);
    const int probe = define_dimension(nc, "probe", planned->probe_count);
    const int name_length = define_dimension(nc, "name_length", longest_name);
    const int probe_time = define_dimension(nc, "probe_time", planned->info.samples);

    /* The units are "s" because xarray rounds "seconds" to whole nanoseconds. */
    nc->time = define(nc, "time", NC_DOUBLE, time, NO_DIMENSION, "s", "time of the snapshot");
    define(nc, "z", NC_DOUBLE, z, NO_DIMENSION, "m", "distance from the source");
    int field[] = {time, z, z};
    if (nc->conductors > 1) {
        field[1] = define_dimension(nc, "conductor", nc->conductors);
        define(nc, "conductor", NC_INT, field[1], NO_DIMENSION, "1", "number of the conductor");
        define(nc, "probe_conductor", NC_INT, probe, NO_DIMENSION, "1", "conductor of the probe");
    }
    const int rank = nc->conductors > 1 ? 3 : 2;
    nc->voltage = define_among(nc, "voltage", NC_FLOAT, field, rank, "V", "voltage");
    nc->current =
        define_among(nc, "current", NC_FLOAT, field, rank, "A", "current toward the load");
    const int names = define(nc, "probe", NC_CHAR, probe, name_length, NULL, "name of the probe");
    put_text(nc, names, "_Encoding", "utf-8");
    define(nc, "probe_z", NC_DOUBLE, probe, NO_DIMENSION, "m", "distance of the probe");
    define(nc, "probe_gate_from", NC_DOUBLE, probe, NO_DIMENSION, "s", "start of the gate");
    define(nc, "probe_gate_to", NC_DOUBLE, probe, NO_DIMENSION, "s", "end of the gate");
    define(nc, "probe_time", NC_DOUBLE, probe_time, NO_DIMENSION, "s", "time");
    define(nc, "probe_voltage", NC_DOUBLE, probe, probe_time, "V", "voltage at the probe");
    define(nc, "probe_current", NC_DOUBLE, probe, probe_time, "A",
           "current toward the load at the probe");
    define_figures(nc, probe);
}

/* The items as the case gives them: the slices of a taper count as one. */
static void define_items(tl_netcdf *nc, const tl_line *line)
{
    static const signed char kinds[] = {TL_ITEM_SEGMENT, TL_ITEM_SERIES, TL_ITEM_SHUNT};
    size_t count = 0, longest_name = 1;
    for (const tl_item *item = line->items; item < line->items + line->item_count; item++) {
        count += !item->is_slice;
        longest_name = tl_max_size(longest_name, item->name ? strlen(item->name) : 0);
    }
    const int item = define_dimension(nc, "item", count);
    const int name_length = define_dimension(nc, "item_name_length", longest_name);
    define(nc, "item_z", NC_DOUBLE, item, NO_DIMENSION, "m", "distance at which the item starts");
    const int kind = define(nc, "item_kind", NC_BYTE, item, NO_DIMENSION, "1", "kind of the item");
    NC(nc, nc_put_att_schar(nc->id, kind, "flag_values", NC_BYTE, TL_COUNT(kinds), kinds));
    put_text(nc, kind, "flag_meanings", "segment series shunt");
    const int names = define(nc, "item_name", NC_CHAR, item, name_length, NULL, "name of the item");
    put_text(nc, names, "_Encoding", "utf-8");
    put_number(nc, "length", line->length);
}

static void describe_run(tl_netcdf *nc, const tl_result *result, const char *status)
{
    const tl_run_info *info = &result->info;
    put_text(nc, NC_GLOBAL, "status", status);
    put_text(nc, NC_GLOBAL, "method", info->method == TL_FFT ? "fft" : "fdtd");
    put_text(nc, NC_GLOBAL, "scheme", info->scheme);
    if (info->method == TL_FDTD) {
        put_number(nc, "cells", (double)info->cells);
        put_number(nc, "steps", (double)info->steps);
        put_number(nc, "time_step", info->time_step);
        put_number(nc, "poles", (double)info->poles);
        put_number(nc, "cell_updates", info->cell_updates);
    } else {
        put_number(nc, "frequencies", (double)info->frequencies);
    }
    put_number(nc, "tolerance", info->tolerance);
    put_number(nc, "error_estimate", info->error_estimate);

    char warnings[sizeof result->warnings + 1] = "";
    size_t used = 0;
    for (size_t k = 0; k < result->warning_count; k++)
        used += (size_t)snprintf(warnings + used, sizeof warnings - used, "%s%s", k ? "\n" : "",
                                 result->warnings[k].message);
    put_text(nc, NC_GLOBAL, "warnings", warnings);
}

static void describe_case(tl_netcdf *nc, const tl_case *sim)
{
    const int format_version = TL_FORMAT_VERSION;
    put_text(nc, NC_GLOBAL, "Conventions", "CF-1.8");
    put_text(nc, NC_GLOBAL, "title", sim->title);
    put_text(nc, NC_GLOBAL, "source", joined("tline", " ", tl_version()).text);
    put_text(nc, NC_GLOBAL, "version", tl_version());
    NC(nc, nc_put_att_int(nc->id, NC_GLOBAL, "format_version", NC_INT, 1, &format_version));
    put_text(nc, NC_GLOBAL, "case", sim->text);
    put_text(nc, NC_GLOBAL, "overrides", sim->overridden);
}

static double sample_time(const tl_sampling *sampling, size_t sample)
{
    return (double)sample * (sampling->fine_step * (double)sampling->stride);
}

static void put_axis(tl_netcdf *nc, int variable, size_t first, size_t count,
                     double (*value)(const tl_sampling *, size_t))
{
    double values[1024];
    for (size_t start = first; start < first + count; start += TL_COUNT(values)) {
        const size_t length = tl_min_size(TL_COUNT(values), first + count - start);
        for (size_t k = 0; k < length; k++)
            values[k] = value(&nc->sampling, start + k);
        NC(nc, nc_put_vara_double(nc->id, variable, &start, &length, values));
    }
}

static void put_value(tl_netcdf *nc, const char *name, size_t index, double value)
{
    const int variable = find(nc, name);
    NC(nc, nc_put_var1_double(nc->id, variable, &index, &value));
}

static void put_name(tl_netcdf *nc, const char *variable_name, size_t index, const char *name)
{
    const int variable = find(nc, variable_name);
    const size_t start[] = {index, 0}, count[] = {1, strlen(name)};
    NC(nc, nc_put_vara_text(nc->id, variable, start, count, name));
}

static void put_items(tl_netcdf *nc, const tl_line *line)
{
    size_t index = 0;
    for (const tl_item *item = line->items; item < line->items + line->item_count; item++) {
        if (item->is_slice)
            continue;
        put_value(nc, "item_z", index, item->start);
        put_value(nc, "item_kind", index, item->kind);
        if (item->name)
            put_name(nc, "item_name", index, item->name);
        index++;
    }
}

static void put_probe_figures(tl_netcdf *nc, size_t index, const tl_probe_result *probe)
{
    put_value(nc, "peak_voltage", index, probe->peak_voltage);
    put_value(nc, "peak_time", index, probe->peak_time);
    for (size_t flow = 0; flow < TL_FLOW_COUNT; flow++) {
        for (size_t k = 0; k < TL_COUNT(figures); k++) {
            double value;
            memcpy(&value, (const char *)&probe->centroid[flow] + figures[k].offset, sizeof value);
            put_value(nc, joined(flow_prefixes[flow], "", figures[k].name).text, index, value);
        }
        put_value(nc, joined(flow_prefixes[flow], "", "centroid_verdict").text, index,
                  probe->centroid[flow].verdict);
    }
}

tl_status tl_netcdf_begin(tl_netcdf *nc, const tl_staged_file *file, const tl_case *sim,
                          const tl_result *planned, tl_error *err)
{
    *nc = (tl_netcdf){.file = file,
                      .sampling = planned->sampling,
                      .conductors = planned->info.conductors,
                      .last_sync = time(NULL)};
    /* The classic formats stay readable after a failed write, which netCDF-4 does not. The older
     * one, which more programs read, holds variables of up to 4 GiB. */
    const double largest = fmax(4.0 * (double)nc->conductors * (double)planned->info.frames *
                                    (double)planned->info.points,
                                8.0 * (double)planned->probe_count * (double)planned->info.samples);
    size_t buffer_size = 1 << 16;
    NC(nc, nc__create(file->path, NC_CLOBBER | (largest < 4e9 ? NC_64BIT_OFFSET : NC_64BIT_DATA), 0,
                      &buffer_size, &nc->id));
    nc->is_open = !nc->failure;
    describe_case(nc, sim);
    describe_run(nc, planned, "incomplete");
    define_variables(nc, planned);
    define_items(nc, &sim->line);
    NC(nc, nc__enddef(nc->id, HEADER_SPARE, 4, 0, 4));

    put_axis(nc, find(nc, "z"), 0, planned->info.points, tl_point_position);
    put_axis(nc, find(nc, "probe_time"), 0, planned->info.samples, sample_time);
    put_items(nc, &sim->line);
    for (size_t p = 0; p < planned->probe_count; p++) {
        put_name(nc, "probe", p, planned->probes[p].name);
        put_value(nc, "probe_gate_from", p, sim->probes[p].gate_from);
        put_value(nc, "probe_gate_to", p, fmin(sim->probes[p].gate_to, sim->duration));
        put_value(nc, "probe_z", p, planned->probes[p].position);
        if (nc->conductors > 1)
            put_value(nc, "probe_conductor", p, (double)planned->probes[p].conductor);
    }
    for (size_t k = 0; nc->conductors > 1 && k < nc->conductors; k++)
        put_value(nc, "conductor", k, (double)k + 1);
    NC(nc, nc_sync(nc->id));
    /* Every value of a frame gets written, so filling it first would only double the writing. */
    int earlier_mode;
    NC(nc, nc_set_fill(nc->id, NC_NOFILL, &earlier_mode));
    return outcome(nc, err);
}

tl_status tl_netcdf_fields(tl_netcdf *nc, const tl_field_block *block, tl_error *err)
{
    const bool several = nc->conductors > 1;
    const size_t start[] = {block->first_frame, several ? block->conductor : block->first_point,
                            block->first_point};
    const size_t count[] = {block->frames, several ? 1 : block->points, block->points};
    if (block->first_point == 0 && block->conductor == 0)
        put_axis(nc, nc->time, block->first_frame, block->frames, tl_frame_time);
    NC(nc, nc_put_vara_float(nc->id, nc->voltage, start, count, block->voltage));
    NC(nc, nc_put_vara_float(nc->id, nc->current, start, count, block->current));
    /* Only a sync stores the count of frames, without which a killed run would keep none. */
    if (time(NULL) != nc->last_sync && block->conductor + 1 == nc->conductors) {
        NC(nc, nc_sync(nc->id));
        nc->last_sync = time(NULL);
    }
    return outcome(nc, err);
}

tl_status tl_netcdf_finish(tl_netcdf *nc, const tl_result *result, tl_error *err)
{
    const int voltage = find(nc, "probe_voltage"), current = find(nc, "probe_current");
    for (size_t p = 0; p < result->probe_count; p++) {
        const size_t start[] = {p, 0}, count[] = {1, result->info.samples};
        NC(nc, nc_put_vara_double(nc->id, voltage, start, count, result->probes[p].voltage));
        NC(nc, nc_put_vara_double(nc->id, current, start, count, result->probes[p].current));
        put_probe_figures(nc, p, &result->probes[p]);
    }
    NC(nc, nc_sync(nc->id));
    NC(nc, nc_redef(nc->id));
    describe_run(nc, result, "complete");
    NC(nc, nc_enddef(nc->id));
    tl_netcdf_close(nc);
    return outcome(nc, err);
}

void tl_netcdf_close(tl_netcdf *nc)
{
    const int closing = nc->is_open ? nc_close(nc->id) : NC_NOERR;
    NC(nc, closing);
    nc->is_open = false;
}

double tl_output_netcdf_size(const tl_result *result)
{
    const tl_run_info *info = &result->info;
    const double frames = (double)info->frames, points = (double)info->points;
    const double records = (double)info->samples * (1 + TL_KINDS * (double)result->probe_count);
    return HEADER_SPARE + sizeof(float) * TL_KINDS * frames * points * (double)info->conductors +
           sizeof(double) * (frames + points + records);
}
