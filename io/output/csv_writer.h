/* Tables as CSV. */
#ifndef TL_IO_OUTPUT_CSV_WRITER_H
#define TL_IO_OUTPUT_CSV_WRITER_H

#include "io/output/staged_file.h"

/** The time, then v_NAME and i_NAME for each probe. */
tl_status tl_csv_write(const tl_staged_file *file, const tl_result *result, tl_error *err);

#endif
