/* A file that is written beside its target and takes the target's name only when it is whole, so
 * that a failed run never replaces an earlier output. */
#ifndef TL_IO_OUTPUT_STAGED_FILE_H
#define TL_IO_OUTPUT_STAGED_FILE_H

#include "models/error.h"

#include <limits.h>

typedef struct {
    char shown[PATH_MAX];  /**< the target as the user gave it, for messages */
    char target[PATH_MAX]; /**< absolute, with links resolved */
    char path[PATH_MAX];   /**< where to write; absolute, so that netCDF cannot take it for a URL */
    bool is_stream;        /**< the target is a device or a pipe, and is written directly */
    bool pending;          /**< a temporary file exists */
    bool is_spared;        /**< the target is no longer the one asked for */
} tl_staged_file;

/** Find the target and create the empty temporary file. */
tl_status tl_staged_open(tl_staged_file *file, const char *target, tl_error *err);

/** Refuse a size [bytes] that is past the limit of output, or the disk's free space. remedy is what
 *  to ask fewer of. */
tl_status tl_staged_check_room(const tl_staged_file *file, double bytes, const char *remedy,
                               tl_error *err);

/** If the target exists, aim at NAME.incomplete.EXTENSION beside it instead. */
void tl_staged_spare_earlier(tl_staged_file *file);

/** Give the temporary file the target's name. */
tl_status tl_staged_commit(tl_staged_file *file, tl_error *err);

/** Remove the temporary file, if there still is one. */
void tl_staged_discard(tl_staged_file *file);

/** Report that the file cannot be written, and return TL_EIO. */
tl_status tl_staged_fail(const tl_staged_file *file, const char *cause, tl_error *err);

#endif
