/* The one place where text files are read and decoded. */
#ifndef TL_IO_TEXT_FILE_H
#define TL_IO_TEXT_FILE_H

#include "models/error.h"

/** Read a file as UTF-8 with LF line ends and no byte-order mark; the caller frees *out.
 *  UTF-16 is recognised, and bytes that are not UTF-8 are taken as Windows-1252, which sets
 *  *guessed. Returns TL_EINVAL for a file that cannot be read or is not text. */
tl_status tl_text_file_read(const char *path, char **out, bool *guessed, tl_error *err);

/** The line, from 1, that holds the byte at offset. */
size_t tl_text_line_at(const char *text, size_t offset);

#endif
