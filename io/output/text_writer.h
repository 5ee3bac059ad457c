/* Writing text files, in the C locale and under a temporary name. */
#ifndef TL_IO_OUTPUT_TEXT_WRITER_H
#define TL_IO_OUTPUT_TEXT_WRITER_H

#include "io/output/staged_file.h"
#include "models/data.h"

#include <stdio.h>

typedef void tl_text_source(FILE *stream, const void *subject);

/** As tl_staged_open(), but refuse a target that is one of the inputs. sim may be NULL; if not, its
 *  inputs count too. */
tl_status tl_stage_output(tl_staged_file *file, const char *path, const tl_case *sim,
                          const tl_input *inputs, tl_error *err);

tl_status tl_write_staged(const tl_staged_file *file, tl_text_source *write, const void *subject,
                          tl_error *err);

/** Stage, write and commit. */
tl_status tl_write_text(const char *path, const tl_case *sim, const tl_input *inputs,
                        tl_text_source *write, const void *subject, tl_error *err);

/** The same for a fit, whose data are inputs too. */
static inline tl_status tl_write_fit(const char *path, const tl_case *sim, const tl_fit *fit,
                                     tl_text_source *write, const void *subject, tl_error *err)
{
    tl_input thru = {NULL, fit->thru_path};
    return tl_write_text(path, sim, &(tl_input){fit->thru_path ? &thru : NULL, fit->path}, write,
                         subject, err);
}

/** One cell of a CSV file, after a comma. */
void tl_write_cell(FILE *stream, const char *prefix, const char *text);

/** Text for a comment, with spaces for the characters that could end it. */
void tl_write_one_line(FILE *stream, const char *text);

#endif
