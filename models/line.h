/* A run of segments and lumped parts that ends in a load. The trunk starts at the source, and holds
 * all the branches, each of which is a line that starts at an item of another.
 *
 * A function that takes a place wants the trunk, or else the line that the place is on. */
#ifndef TL_MODELS_LINE_H
#define TL_MODELS_LINE_H

#include "models/coupling.h"
#include "models/nonlinear.h"
#include "models/segment.h"

typedef enum { TL_ITEM_SEGMENT, TL_ITEM_SERIES, TL_ITEM_SHUNT, TL_ITEM_BRANCH } tl_item_kind;

typedef struct {
    tl_item_kind kind;
    const char *name;   /**< may be NULL */
    double start;       /**< [m] from its line's start */
    tl_segment segment; /**< without length or stations for a lumped part */
    tl_ladder part;     /**< the impedance of a series part, the admittance of a shunt */
    size_t conductor;   /**< the one, from 1, that a lumped part is in; 0 if each has such a part */
    bool is_slice;      /**< it continues the segment before, which is a taper of several lanes */
    size_t branch;      /**< the one that starts here, or 0 */
    const tl_nonlinear *nonlinear; /**< beside a shunt's admittance; may be NULL */
} tl_item;

typedef enum { TL_LOAD_PARTS, TL_LOAD_SHORT, TL_LOAD_MATCHED } tl_load_kind;

typedef struct {
    tl_load_kind kind;
    tl_ladder admittance;          /**< of TL_LOAD_PARTS; zero for an open end */
    const tl_nonlinear *nonlinear; /**< beside that; may be NULL */
} tl_load;

typedef struct tl_line {
    size_t item_count;
    tl_item *items; /**< from source to load; at least one is a segment */
    double length;  /**< [m] */
    size_t conductors;
    tl_load *loads; /**< of each conductor; all are matched, or none is */

    size_t branch_count;      /**< of the trunk; 0 in a branch */
    struct tl_line *branches; /**< each after its parent */

    /* Of a branch. */
    size_t index; /**< from 1; the trunk's is 0 */
    const char *name;
    size_t parent, fork; /**< the index of the line that it leaves, and the item there */
    size_t points;       /**< in each snapshot; 0 to choose */
} tl_line;

/** The trunk for 0, and otherwise a branch. */
static inline const tl_line *tl_line_at(const tl_line *trunk, size_t index)
{
    return index > 0 && trunk->branch_count > 0 ? &trunk->branches[index - 1] : trunk;
}

/** Loop over the trunk and then each branch. */
#define TL_EACH_LINE(line, trunk)                                                                  \
    for (const tl_line *(line) = (trunk); (line); (line) = (line)->index < (trunk)->branch_count   \
                                                               ? &(trunk)->branches[(line)->index] \
                                                               : NULL)

/** A point of the line. An offset of 0 is the item's source side; the item after the last is the
 *  load. */
typedef struct {
    size_t item;
    double offset; /**< [m] into a segment, less than its length */
    size_t lane;
    size_t branch; /**< the index of its line */
} tl_place;

/** Where a branch leaves its parent. */
static inline tl_place tl_line_fork(const tl_line *branch, size_t lane)
{
    return (tl_place){.item = branch->fork, .lane = lane, .branch = branch->parent};
}

/** Distances that differ by less than this fraction of the line's length are one place. */
#define TL_PLACE_RESOLUTION 1e-12

/** The place at a distance [m] between 0 and the length. Where lumped parts stand at that
 *  distance, it is their source side. */
tl_place tl_line_locate(const tl_line *line, double distance);

tl_place tl_line_end(const tl_line *line);

static inline size_t tl_item_lanes(const tl_line *line, const tl_item *item)
{
    return item->kind == TL_ITEM_SEGMENT ? tl_section_lanes(&item->segment.stations->section)
                                         : line->conductors;
}

/** The most lanes anywhere on the line itself. */
size_t tl_line_lanes(const tl_line *line);

/** The same with the branches. */
size_t tl_tree_lanes(const tl_line *trunk);

/** [m] from the source to a place, along the lines. */
double tl_line_distance(const tl_line *trunk, tl_place place);

/** Whether the way from the source to a place passes another, or ends there. */
bool tl_line_leads_to(const tl_line *trunk, tl_place from, tl_place to);

/** Turn the line end for end, leaving its loads as they are. Returns false when out of memory. */
bool tl_line_reverse(tl_line *line, tl_arena *arena);

/** The segment at a place. At a joint it is the nearest toward the source, if there is one. */
const tl_segment *tl_line_segment_at(const tl_line *line, tl_place place);

/** A lumped part's ladder on each conductor, or for NULL the load's admittance. */
void tl_line_part_ladders(const tl_line *line, const tl_item *part, tl_ladder *out);

/** The same for its nonlinear parts, which are NULL where there is none. Returns whether any is. */
bool tl_line_nonlinear_parts(const tl_line *line, const tl_item *part, const tl_nonlinear **out);

/** That segment's mode at the place, or its typical mode, at s [1/s]. */
tl_mode tl_line_mode_at(const tl_line *line, tl_place place, double complex s);

/** The time [s] that a wavefront takes from the source to a place. */
double tl_line_front_delay(const tl_line *trunk, tl_place place);

/** About the distance [m] that a wavefront covers in a time [s], at most the line's length. */
double tl_line_front_reach(const tl_line *line, double time);

/** The delay [s] to the furthest end, of a feature that lasts about time_scale [s], with the
 * slowing that relaxation and diffusion cause on that scale. */
double tl_line_delay(const tl_line *line, double time_scale);

#endif
