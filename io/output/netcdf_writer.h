/* The netCDF file of a run. Snapshots go to disk as they come. */
#ifndef TL_IO_OUTPUT_NETCDF_WRITER_H
#define TL_IO_OUTPUT_NETCDF_WRITER_H

#include "io/output/layout.h"

#include <time.h>

typedef struct {
    tl_layout layout;
    time_t last_sync;
    size_t whole_frames, synced_frames;
} tl_netcdf;

/** Define the file and write its coordinates, with status "incomplete". planned must last as long
 * as blocks come. */
tl_status tl_netcdf_begin(tl_netcdf *out, const tl_staged_file *file, const tl_case *sim,
                          const tl_result *planned, tl_error *err);

tl_status tl_netcdf_fields(tl_netcdf *out, const tl_field_block *block, tl_error *err);

/** Write the records and figures, and close the file. It is marked complete unless there is a
 *  reason why the run stopped. */
tl_status tl_netcdf_finish(tl_netcdf *out, const tl_result *result, const char *stop_reason,
                           tl_error *err);

/** Close the file of a run that failed, so that it counts only the frames that reached the disk
 * whole. Returns whether there are any. */
bool tl_netcdf_abandon(tl_netcdf *out);

#endif
