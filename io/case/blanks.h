/* The blanks that editors and web pages put in a case file, and YAML does not take for any. */
#ifndef TL_IO_CASE_BLANKS_H
#define TL_IO_CASE_BLANKS_H

#include "models/arena.h"
#include "models/error.h"

/** A copy with spaces for the tabs that indent, and for the no-break spaces beside YAML's own
 * marks. Its lines keep their numbers. A text whose meaning depends on a tab's width is refused. */
tl_status tl_mend_blanks(const char *text, const char *file, tl_arena *arena, const char **out,
                         tl_error *err);

#endif
