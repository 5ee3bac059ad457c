/* The readers of a case file's parts, in the order in which they must run. A node that the file
 * may leave out may be NULL. */
#ifndef TL_IO_CASE_PARTS_H
#define TL_IO_CASE_PARTS_H

#include "io/case/reader.h"

tl_status tl_read_parameters(tl_reader *reader, const tl_node *node, const tl_overrides *overrides);
tl_status tl_read_materials(tl_reader *reader, const tl_node *node);
tl_status tl_read_line(tl_reader *reader, const tl_node *items, const tl_node *load, tl_line *out);
tl_status tl_read_source(tl_reader *reader, const tl_node *node);
/** The duration, tolerance, probes, samples, snapshots and grid, from the top-level map. */
tl_status tl_read_recording(tl_reader *reader, const tl_node *root, const tl_overrides *overrides);

/** A number, a name under `materials`, or a map. */
tl_status tl_read_material(tl_reader *reader, const tl_node *node, tl_material *out);

/** The keys that give a segment its cross-section, in the order of tl_read_section()'s index. */
#define TL_SECTION_KEYS "rlgc", "ideal", "tem"
tl_status tl_read_section(tl_reader *reader, const tl_node *node, size_t index, tl_section *out);

#endif
