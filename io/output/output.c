/* The files of one run, which appear together or not at all. */
#include "io/output/csv_writer.h"
#include "io/output/netcdf_writer.h"
#include "io/output/text_writer.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct tl_output {
    const tl_case *sim;
    bool wants_netcdf, wants_csv;
    tl_staged_file netcdf_file, csv_file;
    tl_netcdf netcdf;
};

static tl_status check_room(const tl_output *output, tl_error *err)
{
    tl_result *shape = tl_result_create(output->sim, true);
    const double bytes = shape ? tl_output_netcdf_size(shape) : 0;
    tl_result_free(shape);
    return tl_staged_check_room(&output->netcdf_file, bytes, "snapshots, points or samples", err);
}

static tl_status stage_all(tl_output *output, const tl_output_paths *paths, tl_error *err)
{
    output->wants_netcdf = paths->netcdf && strcmp(paths->netcdf, "/dev/null") != 0;
    output->wants_csv = paths->csv != NULL;
    if (output->wants_netcdf)
        TL_TRY(tl_stage_output(&output->netcdf_file, paths->netcdf, output->sim, NULL, err));
    if (output->netcdf_file.is_stream)
        return tl_staged_fail(&output->netcdf_file, "netCDF needs a regular file", err);
    if (output->wants_netcdf && !output->sim->line_only)
        TL_TRY(check_room(output, err));
    if (output->wants_csv)
        TL_TRY(tl_stage_output(&output->csv_file, paths->csv, output->sim, NULL, err));
    if (output->wants_netcdf && strcmp(output->netcdf_file.target, output->csv_file.target) == 0)
        return tl_fail(err, TL_EINVAL, "%s: expected different names for the netCDF and the CSV",
                       paths->netcdf);
    return TL_OK;
}

tl_status tl_output_open(const tl_case *sim, const tl_output_paths *paths, tl_output **out,
                         tl_error *err)
{
    *out = calloc(1, sizeof **out);
    if (!*out)
        return tl_out_of_memory(err);
    (*out)->sim = sim;
    const tl_status status = stage_all(*out, paths, err);
    if (status != TL_OK) {
        tl_output_free(*out);
        *out = NULL;
    }
    return status;
}

static tl_status begin(void *context, const tl_result *planned, tl_error *err)
{
    tl_output *output = context;
    tl_nc_close(&output->netcdf.layout.nc);
    return tl_netcdf_begin(&output->netcdf, &output->netcdf_file, output->sim, planned, err);
}

static tl_status fields(void *context, const tl_field_block *block, tl_error *err)
{
    return tl_netcdf_fields(&((tl_output *)context)->netcdf, block, err);
}

static tl_status write_all(tl_output *output, const tl_result *result, const char *stop_reason,
                           tl_error *err)
{
    if (output->wants_netcdf)
        TL_TRY(tl_netcdf_finish(&output->netcdf, result, stop_reason, err));
    if (output->wants_csv)
        TL_TRY(tl_csv_write(&output->csv_file, result, err));
    TL_TRY(tl_staged_commit(&output->netcdf_file, err));
    return tl_staged_commit(&output->csv_file, err);
}

static void stopped(void *context, const tl_result *partial, tl_error *err)
{
    tl_output *output = context;
    tl_staged_spare_earlier(&output->netcdf_file);
    tl_staged_spare_earlier(&output->csv_file);
    const tl_error cause = *err;
    tl_error failure;
    if (write_all(output, partial, cause.message, &failure) != TL_OK)
        tl_set_message(err, "%s. %s", cause.message, failure.message);
    else
        tl_set_message(err, "%s. The output so far is in %s", cause.message,
                       (output->wants_netcdf ? &output->netcdf_file : &output->csv_file)->shown);
}

tl_sink tl_output_sink(tl_output *output)
{
    if (output->wants_netcdf)
        return (tl_sink){output, begin, fields, stopped};
    return (tl_sink){.context = output, .stopped = output->wants_csv ? stopped : NULL};
}

tl_status tl_output_commit(tl_output *output, const tl_result *result, tl_error *err)
{
    if (!tl_result_probe(result, 0)->voltage)
        return tl_fail(err, TL_EINVAL, "a dry run has no records to write");
    if (output->wants_netcdf && !output->netcdf.layout.nc.is_open)
        return tl_fail(err, TL_EINVAL, "%s: the run was not given this output's sink",
                       output->netcdf_file.shown);
    return write_all(output, result, NULL, err);
}

const char *tl_output_keep_frames(tl_output *output)
{
    tl_staged_file *file = &output->netcdf_file;
    tl_error ignored;
    if (!file->pending || !tl_netcdf_abandon(&output->netcdf))
        return NULL;
    tl_staged_spare_earlier(file);
    return tl_staged_commit(file, &ignored) == TL_OK ? file->shown : NULL;
}

void tl_output_free(tl_output *output)
{
    if (!output)
        return;
    tl_nc_close(&output->netcdf.layout.nc);
    tl_staged_discard(&output->netcdf_file);
    tl_staged_discard(&output->csv_file);
    free(output);
}
