#include "io/output/netcdf_file.h"

#include "models/constants.h"

#include <pthread.h>
#include <stdio.h>
#include <string.h>

enum { MOST_RANK = TL_MOST_AXES + 3 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

void tl_nc_lock(void)
{
    pthread_mutex_lock(&lock);
}

int tl_nc_unlock(int status)
{
    pthread_mutex_unlock(&lock);
    return status;
}

tl_nc_name tl_nc_joined(const char *first, const char *between, const char *second)
{
    tl_nc_name out;
    snprintf(out.text, sizeof out.text, "%s%s%s", first, between, second);
    return out;
}

/* The classic formats stay readable after a failed write, which netCDF-4 does not. The older one,
 * which more programs read, holds variables of up to 4 GiB. */
void tl_nc_create(tl_nc *nc, const tl_staged_file *file, double largest)
{
    size_t buffer_size = 1 << 16;
    *nc = (tl_nc){.file = file};
    TL_NC(nc, nc__create(file->path, NC_CLOBBER | (largest < 4e9 ? NC_64BIT_OFFSET : NC_64BIT_DATA),
                         0, &buffer_size, &nc->id));
    nc->is_open = !nc->failure;
}

int tl_nc_dimension(tl_nc *nc, const char *name, size_t length)
{
    int dimension = -1;
    TL_NC(nc, nc_def_dim(nc->id, name, length, &dimension));
    return dimension;
}

int tl_nc_define(tl_nc *nc, tl_nc_variable variable)
{
    int id = -1, dimensions[MOST_RANK], rank = variable.scope == TL_OF_VARIANT ? nc->sweep_rank : 0;
    const bool may_be_missing = variable.scope == TL_OF_VARIANT &&
                                (variable.type == NC_DOUBLE || variable.type == NC_FLOAT);
    memcpy(dimensions, nc->sweep_dimensions, sizeof nc->sweep_dimensions);
    for (size_t k = 0; k < TL_COUNT(variable.dimensions) && variable.dimensions[k]; k++)
        TL_NC(nc, nc_inq_dimid(nc->id, variable.dimensions[k], &dimensions[rank++]));
    TL_NC(nc, nc_def_var(nc->id, variable.name, variable.type, rank, dimensions, &id));
    if (variable.units)
        tl_nc_text_attribute(nc, id, "units", variable.units);
    tl_nc_text_attribute(nc, id, "long_name", variable.long_name);
    if (variable.type == NC_CHAR)
        tl_nc_text_attribute(nc, id, "_Encoding", "utf-8");
    if (may_be_missing)
        TL_NC(nc, nc_put_att_double(nc->id, id, "_FillValue", variable.type, 1, &(double){NAN}));
    return id;
}

void tl_nc_define_flags(tl_nc *nc, tl_nc_variable variable, const char *meanings)
{
    static const signed char values[] = {0, 1, 2, 3, 4, 5, 6, 7};
    size_t count = 1;
    for (const char *c = meanings; *c; c++)
        count += *c == ' ';
    const int id = tl_nc_define(nc, variable);
    TL_NC(nc, nc_put_att_schar(nc->id, id, "flag_values", NC_BYTE, count, values));
    tl_nc_text_attribute(nc, id, "flag_meanings", meanings);
}

void tl_nc_text_attribute(tl_nc *nc, int variable, const char *name, const char *text)
{
    TL_NC(nc, nc_put_att_text(nc->id, variable, name, strlen(text), text));
}

void tl_nc_number_attribute(tl_nc *nc, const char *name, double value)
{
    TL_NC(nc, nc_put_att_double(nc->id, NC_GLOBAL, name, NC_DOUBLE, 1, &value));
}

typedef struct {
    int id;
    bool is_as_stored; /* otherwise it is given as doubles */
    size_t start[MOST_RANK], count[MOST_RANK];
} region;

static void locate(tl_nc *nc, const char *name, tl_nc_scope scope, tl_nc_slab slab, region *out)
{
    const size_t before = scope == TL_OF_VARIANT ? (size_t)nc->sweep_rank : 0;
    nc_type type = NC_DOUBLE;
    out->id = -1;
    TL_NC(nc, nc_inq_varid(nc->id, name, &out->id));
    TL_NC(nc, nc_inq_vartype(nc->id, out->id, &type));
    out->is_as_stored = type == NC_CHAR || type == NC_FLOAT;
    for (size_t k = 0; k < before + TL_COUNT(slab.start); k++) {
        out->start[k] = k < before ? nc->variant[k] : slab.start[k - before];
        out->count[k] = k < before ? 1 : slab.count[k - before];
    }
}

void tl_nc_put(tl_nc *nc, const char *name, tl_nc_scope scope, tl_nc_slab slab, const void *values)
{
    region r;
    locate(nc, name, scope, slab, &r);
    TL_NC(nc, r.is_as_stored ? nc_put_vara(nc->id, r.id, r.start, r.count, values)
                             : nc_put_vara_double(nc->id, r.id, r.start, r.count, values));
}

void tl_nc_get(tl_nc *nc, const char *name, tl_nc_scope scope, tl_nc_slab slab, void *values)
{
    region r;
    locate(nc, name, scope, slab, &r);
    TL_NC(nc, r.is_as_stored ? nc_get_vara(nc->id, r.id, r.start, r.count, values)
                             : nc_get_vara_double(nc->id, r.id, r.start, r.count, values));
}

void tl_nc_put_value(tl_nc *nc, const char *name, tl_nc_scope scope, size_t index, double value)
{
    tl_nc_put(nc, name, scope, (tl_nc_slab){{index}, {1}}, &value);
}

void tl_nc_put_row(tl_nc *nc, const char *name, size_t row, const char *text)
{
    tl_nc_put(nc, name, TL_SHARED, (tl_nc_slab){{row}, {1, strlen(text)}}, text);
}

void tl_nc_close(tl_nc *nc)
{
    const int closing = nc->is_open ? TL_NC_STATUS(nc_close(nc->id)) : NC_NOERR;
    TL_NC(nc, closing);
    nc->is_open = false;
}

tl_status tl_nc_outcome(const tl_nc *nc, tl_error *err)
{
    return nc->failure ? tl_staged_fail(nc->file, nc_strerror(nc->failure), err) : TL_OK;
}
