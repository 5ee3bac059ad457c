/* The blanks that editors and web pages put in a case file, and YAML does not take for any. */
#ifndef TL_IO_CASE_BLANKS_H
#define TL_IO_CASE_BLANKS_H

#include "models/arena.h"

/** A copy with spaces for the tabs that indent, and for the no-break spaces beside YAML's own
 * marks. Its lines keep their numbers. NULL when out of memory. */
const char *tl_mend_blanks(const char *text, tl_arena *arena);

#endif
