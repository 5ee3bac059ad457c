/* The netCDF file of a run; docs/output.md gives its layout. Snapshots go to disk as they come. */
#ifndef TL_IO_OUTPUT_NETCDF_WRITER_H
#define TL_IO_OUTPUT_NETCDF_WRITER_H

#include "io/output/staged_file.h"
#include "models/sampling.h"

#include <time.h>

enum { TL_FORMAT_VERSION = 1 };

typedef struct {
    const tl_staged_file *file;
    bool is_open;
    int id;
    int failure; /**< netCDF's first error, after which nothing more is tried */
    int time, voltage, current;
    tl_sampling sampling;
    size_t conductors;
    time_t last_sync;
} tl_netcdf;

/** Define the file and write its coordinates, with status "incomplete". */
tl_status tl_netcdf_begin(tl_netcdf *nc, const tl_staged_file *file, const tl_case *sim,
                          const tl_result *planned, tl_error *err);

tl_status tl_netcdf_fields(tl_netcdf *nc, const tl_field_block *block, tl_error *err);

/** Write the records and figures, mark the file complete, and close it. */
tl_status tl_netcdf_finish(tl_netcdf *nc, const tl_result *result, tl_error *err);

/** Close the file if it is open. */
void tl_netcdf_close(tl_netcdf *nc);

#endif
