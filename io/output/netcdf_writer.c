#include "io/output/netcdf_writer.h"

#include <stdio.h>
#include <stdlib.h>

static void describe_run(tl_nc *nc, const tl_result *result, const char *status)
{
    const tl_run_info *info = &result->info;
    tl_nc_text_attribute(nc, NC_GLOBAL, "status", status);
    tl_nc_text_attribute(nc, NC_GLOBAL, "scheme", info->scheme);
    if (info->method == TL_FDTD) {
        tl_nc_number_attribute(nc, "cells", (double)info->cells);
        tl_nc_number_attribute(nc, "steps", (double)info->steps);
        tl_nc_number_attribute(nc, "time_step", info->time_step);
        tl_nc_number_attribute(nc, "poles", (double)info->poles);
        tl_nc_number_attribute(nc, "cell_updates", info->cell_updates);
    } else {
        tl_nc_number_attribute(nc, "frequencies", (double)info->frequencies);
    }
    tl_nc_number_attribute(nc, "tolerance", info->tolerance);
    tl_nc_number_attribute(nc, "error_estimate", info->error_estimate);
    tl_nc_number_attribute(nc, "length", info->length);

    char warnings[sizeof result->warnings + 1] = "";
    size_t used = 0;
    for (size_t k = 0; k < result->warning_count; k++)
        used += (size_t)snprintf(warnings + used, sizeof warnings - used, "%s%s", k ? "\n" : "",
                                 result->warnings[k].message);
    tl_nc_text_attribute(nc, NC_GLOBAL, "warnings", warnings);
}

tl_status tl_netcdf_begin(tl_netcdf *out, const tl_staged_file *file, const tl_case *sim,
                          const tl_result *planned, tl_error *err)
{
    *out = (tl_netcdf){{.sim = sim, .shape = planned}, time(NULL), 0, 0};
    tl_nc *nc = &out->layout.nc;
    double *geometry = calloc(tl_geometry_size(sim), sizeof *geometry);
    if (!geometry)
        return tl_out_of_memory(err);
    tl_geometry_fill(sim, geometry);
    tl_nc_create(nc, file, tl_layout_largest(planned));
    tl_layout_define(&out->layout);
    describe_run(nc, planned, "incomplete");
    TL_NC(nc, nc__enddef(nc->id, TL_HEADER_SPARE, 4, 0, 4));
    tl_layout_put_shared(&out->layout);
    tl_layout_put_geometry(&out->layout, geometry);
    free(geometry);
    TL_NC(nc, nc_sync(nc->id));
    /* Every value of a frame gets written, so filling it first would only double the writing. */
    int earlier_mode;
    TL_NC(nc, nc_set_fill(nc->id, NC_NOFILL, &earlier_mode));
    return tl_nc_outcome(nc, err);
}

static void sync_frames(tl_netcdf *out)
{
    tl_nc *nc = &out->layout.nc;
    TL_NC(nc, nc_sync(nc->id));
    out->last_sync = time(NULL);
    out->synced_frames = nc->failure ? out->synced_frames : out->whole_frames;
}

tl_status tl_netcdf_fields(tl_netcdf *out, const tl_field_block *block, tl_error *err)
{
    tl_nc *nc = &out->layout.nc;
    const tl_run_info *info = &out->layout.shape->info;
    if (block->first_point == 0 && block->conductor == 0 && block->branch == 0)
        tl_layout_put_times(&out->layout, block->first_frame, block->frames);
    tl_layout_put_fields(&out->layout, block);
    /* The FFT's frames are whole only at its end. */
    if (info->method == TL_FFT || block->conductor + 1 < info->conductors ||
        block->branch < info->branches)
        return tl_nc_outcome(nc, err);
    out->whole_frames = block->first_frame + 1;
    const double unsynced_bytes =
        (double)(out->whole_frames - out->synced_frames) *
        (double)(TL_KINDS * sizeof(float) * info->conductors * out->layout.shape->field_points);
    /* Only a sync stores the count of frames, without which a killed run would keep none. */
    if (time(NULL) != out->last_sync || out->whole_frames >= 2 * out->synced_frames ||
        unsynced_bytes > 1e6)
        sync_frames(out);
    return tl_nc_outcome(nc, err);
}

tl_status tl_netcdf_finish(tl_netcdf *out, const tl_result *result, const char *stop_reason,
                           tl_error *err)
{
    tl_nc *nc = &out->layout.nc;
    out->layout.shape = result;
    for (size_t p = 0; p < result->probe_count; p++)
        tl_layout_put_probe(&out->layout, p, &result->probes[p]);
    TL_NC(nc, nc_sync(nc->id));
    TL_NC(nc, nc_redef(nc->id));
    describe_run(nc, result, stop_reason ? "incomplete" : "complete");
    if (stop_reason)
        tl_nc_text_attribute(nc, NC_GLOBAL, "stop_reason", stop_reason);
    TL_NC(nc, nc_enddef(nc->id));
    tl_nc_close(nc);
    return tl_nc_outcome(nc, err);
}

/* netCDF has no call that drops frames. In the classic formats, their count follows the four bytes
 * of the magic number: big-endian, in four bytes or, in version 5, eight. */
bool tl_netcdf_abandon(tl_netcdf *out)
{
    tl_nc *nc = &out->layout.nc;
    if (nc->is_open)
        sync_frames(out);
    tl_nc_close(nc);
    FILE *file = out->synced_frames > 0 ? fopen(nc->file->path, "r+b") : NULL;
    if (!file)
        return false;
    unsigned char start[12] = {0};
    const size_t size = fread(start, 1, 4, file) == 4 && start[3] == 5 ? 8 : 4;
    for (size_t k = 0; k < size; k++)
        start[4 + k] = (unsigned char)((uint64_t)out->synced_frames >> 8 * (size - 1 - k));
    const bool is_written =
        fseek(file, 4, SEEK_SET) == 0 && fwrite(start + 4, 1, size, file) == size;
    return fclose(file) == 0 && is_written;
}

double tl_output_netcdf_size(const tl_result *result)
{
    const tl_run_info *info = &result->info;
    const double frames = (double)info->frames, points = (double)result->field_points;
    const double records = (double)info->samples * (1 + TL_KINDS * (double)result->probe_count);
    return TL_HEADER_SPARE + sizeof(float) * TL_KINDS * frames * points * (double)info->conductors +
           sizeof(double) * (frames + points + records);
}
