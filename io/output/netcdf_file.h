/* Calls to netCDF that stop at the first error, so that a writer need check only once.
 *
 * In a sweep's file, a variable that each variant has of its own gets the sweep's dimensions in
 * front of its others. A run's file has no such dimensions. */
#ifndef TL_IO_OUTPUT_NETCDF_FILE_H
#define TL_IO_OUTPUT_NETCDF_FILE_H

#include "io/output/staged_file.h"
#include "models/sweep.h"

#include <netcdf.h>

typedef struct {
    const tl_staged_file *file;
    bool is_open;
    int id;
    int failure; /**< netCDF's first error, after which nothing more is tried */
    int sweep_rank, sweep_dimensions[TL_MOST_AXES];
    size_t variant[TL_MOST_AXES]; /**< the one being written or read */
} tl_nc;

/** netCDF is not safe for threads, so every call to it is made under this lock. */
void tl_nc_lock(void);

/** Returns status. */
int tl_nc_unlock(int status);

#define TL_NC_STATUS(call) tl_nc_unlock((tl_nc_lock(), (call)))
#define TL_NC(nc, call) ((nc)->failure = (nc)->failure ? (nc)->failure : TL_NC_STATUS(call))

typedef struct {
    char text[NC_MAX_NAME + 1];
} tl_nc_name;

tl_nc_name tl_nc_joined(const char *first, const char *between, const char *second);

typedef enum { TL_SHARED, TL_OF_VARIANT } tl_nc_scope;

typedef struct {
    const char *name;
    nc_type type;
    tl_nc_scope scope;
    const char *dimensions[3]; /**< as many as it has */
    const char *units;         /**< NULL for text */
    const char *long_name;
} tl_nc_variable;

/** largest is the size [bytes] of the largest variable. */
void tl_nc_create(tl_nc *nc, const tl_staged_file *file, double largest);

int tl_nc_dimension(tl_nc *nc, const char *name, size_t length);
int tl_nc_define(tl_nc *nc, tl_nc_variable variable);

/** A byte whose values count from 0 through some meanings, which are parted by spaces. */
void tl_nc_define_flags(tl_nc *nc, tl_nc_variable variable, const char *meanings);

void tl_nc_text_attribute(tl_nc *nc, int variable, const char *name, const char *text);
void tl_nc_number_attribute(tl_nc *nc, const char *name, double value);

/** A part of a variable, along its own dimensions. */
typedef struct {
    size_t start[3], count[3];
} tl_nc_slab;

/** values are doubles, but text for a variable of characters, and floats for one of floats. */
void tl_nc_put(tl_nc *nc, const char *name, tl_nc_scope scope, tl_nc_slab slab, const void *values);
void tl_nc_get(tl_nc *nc, const char *name, tl_nc_scope scope, tl_nc_slab slab, void *values);

void tl_nc_put_value(tl_nc *nc, const char *name, tl_nc_scope scope, size_t index, double value);

/** A row of a shared variable of text. */
void tl_nc_put_row(tl_nc *nc, const char *name, size_t row, const char *text);

/** If it is open. */
void tl_nc_close(tl_nc *nc);

tl_status tl_nc_outcome(const tl_nc *nc, tl_error *err);

#endif
