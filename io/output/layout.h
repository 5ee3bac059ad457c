/* The variables that a run's and a sweep's netCDF files share; docs/output.md lists them. */
#ifndef TL_IO_OUTPUT_LAYOUT_H
#define TL_IO_OUTPUT_LAYOUT_H

#include "io/output/netcdf_file.h"

enum { TL_FORMAT_VERSION = 1 };

/** Spare bytes in the header, so that the closing attributes need not move the data. */
enum { TL_HEADER_SPARE = 4096 + sizeof((tl_result *)0)->warnings };

typedef struct {
    tl_nc nc;
    const tl_case *sim;
    const tl_result *shape; /**< has the sizes and the names; only those are used after defining */
    bool lengths_vary;      /**< so each variant has its own z */
} tl_layout;

/** [bytes], of one run or variant. */
double tl_layout_largest(const tl_result *shape);

/** The attributes that describe the case, and the variables. */
void tl_layout_define(tl_layout *layout);

/** The names and the axes. */
void tl_layout_put_shared(tl_layout *layout);

/** block is as in geometry.h. */
void tl_layout_put_geometry(tl_layout *layout, double *block);

void tl_layout_put_probe(tl_layout *layout, size_t index, const tl_probe_result *probe);

/** The times of some frames. */
void tl_layout_put_times(tl_layout *layout, size_t first, size_t count);

void tl_layout_put_fields(tl_layout *layout, const tl_field_block *block);

#endif
