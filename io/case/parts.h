/* The readers of a case file's parts. A node that the file may leave out may be NULL. */
#ifndef TL_IO_CASE_PARTS_H
#define TL_IO_CASE_PARTS_H

#include "io/case/reader.h"
#include "io/table.h"
#include "models/fit/tables.h"

/* ---- The top level, in the order in which they must run ---- */

tl_status tl_read_parameters(tl_reader *reader, const tl_node *node, const tl_overrides *overrides);
tl_status tl_warn_of_unused_parameters(tl_reader *reader, const tl_node *root);
tl_status tl_read_materials(tl_reader *reader, const tl_node *node);
/** The tolerance, and the duration if the file gives one; otherwise that stays 0. */
tl_status tl_read_demands(tl_reader *reader, const tl_node *root, const tl_overrides *overrides);
/** Its waveform. */
tl_status tl_read_source(tl_reader *reader, const tl_node *node);
/** Refuse too many segments at a glance, since parsing them all would take seconds. */
tl_status tl_check_segment_count(const char *text, const char *file, tl_error *err);
/** The trunk, and its branches with their loads. */
tl_status tl_read_tree(tl_reader *reader, const tl_node *list);
tl_status tl_read_load(tl_reader *reader, const tl_node *node, tl_line *line);
/** The source's resistance and drive on each of the line's conductors. */
tl_status tl_read_feed(tl_reader *reader, const tl_node *node);
/** The probes, samples, snapshots and grid, from the top-level map. */
tl_status tl_read_recording(tl_reader *reader, const tl_node *root, const tl_overrides *overrides);

/** The text of a parameter at a value in SI units, in its own unit and to so many digits. The
 *  thread must be in the C locale. */
tl_error tl_parameter_text(const tl_parameter *parameter, double value, int digits);

/** The `file` of a source. */
tl_status tl_read_recorded(tl_reader *reader, const tl_node *node, tl_waveform *out);

/* ---- Lines ---- */

tl_status tl_read_line(tl_reader *reader, const tl_node *list, tl_line *out);

/** The branch that an item holds; *out is its index. name may be NULL. */
tl_status tl_read_branch(tl_reader *reader, const tl_node *node, const char *name, size_t *out);

/** The index of the branch that a node names. */
tl_status tl_find_branch(tl_reader *reader, const tl_node *name, size_t *out);

/** Parts in parallel: the admittance of R, L and C, and any that are not linear. An absent part is
 *  a gap. other_key may be NULL. */
tl_status tl_read_parallel(tl_reader *reader, const tl_node *node, const char *other_key,
                           tl_ladder *linear, const tl_nonlinear **nonlinear);

/** Warn of a resistance to ground in `mohm`, which is often meant for mega. node may be NULL. */
tl_status tl_doubt_milliohms(tl_reader *reader, const tl_node *node);

/** R, L and C in series, as an impedance. An absent capacitor is a wire. */
tl_status tl_read_series(tl_reader *reader, const tl_node *node, tl_ladder *out);

/* ---- Segments ---- */

/** The keys that give a segment its cross-section, in the order of tl_read_section()'s index. */
#define TL_SECTION_KEYS                                                                            \
    "rlgc", "ideal", "tem", "coax", "two_wire", "cable", "microstrip", "coupled_microstrip"
tl_status tl_read_section(tl_reader *reader, const tl_node *node, size_t index, tl_section *out);
tl_status tl_read_cable(tl_reader *reader, const tl_node *node, tl_section *out);

tl_status tl_read_rlgc(tl_reader *reader, const tl_node *node, tl_section *out);
tl_status tl_read_microstrip(tl_reader *reader, const tl_node *node, tl_section *out);
tl_status tl_read_coupled_microstrip(tl_reader *reader, const tl_node *node, tl_section *out);

/** The conductivity [S/m] of a map's conductor; 0 for a perfect one. */
tl_status tl_read_conductor(tl_reader *reader, const tl_node *map, double *out);

/** Refuse a map's velocity factor if it is past 1. */
tl_status tl_check_velocity_factor(tl_reader *reader, const tl_node *map, double value);

/** Give a segment of known length its stations. If they have several lanes, each is instead the
 *  middle of one of the equal slices that the segment is to be cut into. */
tl_status tl_read_stations(tl_reader *reader, const tl_node *node, size_t index, tl_segment *out);

/** A number, a name, a map, or a taper from one of these to another. */
tl_status tl_read_dielectric(tl_reader *reader, const tl_node *node, tl_dielectric *out);

/** The file of a {table: FILE}. */
tl_status tl_read_permittivity_table(tl_reader *reader, const tl_node *node, tl_dielectric *out);

/** Find what the catalogue has under a name; *out is the entry, whose "value" is what a case file
 *  would say. kind is "material", "conductor" or "cable". also_known, which may be NULL, are
 *  further names to suggest. */
tl_status tl_catalogue_find(tl_reader *reader, const tl_node *name, const char *kind,
                            const char *const *also_known, const tl_node **out);

/* ---- What the case refers to, and what is said of it ---- */

/** Find the file at a path that is relative to the case file, and record it as an input. */
tl_status tl_read_path(tl_reader *reader, const tl_node *path, const char **out);

/** Read the table at such a path, into the scratch arena. */
tl_status tl_read_table(tl_reader *reader, const tl_node *path, tl_table *out);

/** Record that the case was read from a file. */
tl_status tl_note_input(tl_reader *reader, const char *path);

/** Record the range of a model in the segment being read. */
tl_status tl_note_range(tl_reader *reader, const tl_node *node, tl_range range);

/** Record how a table was read, and how well it was met. */
tl_status tl_note_table(tl_reader *reader, const char *name, const char *reading, tl_misfit misfit);

/** The memo under a key; *is_new tells that it has yet to be filled in. NULL when out of memory. */
tl_memo *tl_reader_memo(tl_reader *reader, const tl_node *key, bool *is_new);

#endif
