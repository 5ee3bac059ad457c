/* A run of segments and lumped parts that ends in a load. */
#ifndef TL_MODELS_LINE_H
#define TL_MODELS_LINE_H

#include "models/coupling.h"
#include "models/segment.h"

typedef enum { TL_ITEM_SEGMENT, TL_ITEM_SERIES, TL_ITEM_SHUNT } tl_item_kind;

typedef struct {
    tl_item_kind kind;
    const char *name;   /**< may be NULL */
    double start;       /**< [m] from the source */
    tl_segment segment; /**< without length or stations for a lumped part */
    tl_ladder part;     /**< the impedance of a series part, the admittance of a shunt */
    size_t conductor;   /**< the one, from 1, that a lumped part is in; 0 if each has such a part */
    bool is_slice;      /**< it continues the segment before, which is a taper of several lanes */
} tl_item;

typedef enum { TL_LOAD_PARTS, TL_LOAD_SHORT, TL_LOAD_MATCHED } tl_load_kind;

typedef struct {
    tl_load_kind kind;
    tl_ladder admittance; /**< of TL_LOAD_PARTS; zero for an open end */
} tl_load;

typedef struct {
    size_t item_count;
    tl_item *items; /**< from source to load; at least one is a segment */
    double length;  /**< [m] */
    size_t conductors;
    tl_load *loads; /**< of each conductor; all are matched, or none is */
} tl_line;

/** A point of the line. An offset of 0 is the item's source side; the item after the last is the
 *  load. */
typedef struct {
    size_t item;
    double offset; /**< [m] into a segment, less than its length */
    size_t lane;
} tl_place;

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

/** The most lanes anywhere on the line. */
size_t tl_line_lanes(const tl_line *line);

/** Turn the line end for end, leaving its loads as they are. Returns false when out of memory. */
bool tl_line_reverse(tl_line *line, tl_arena *arena);

/** The segment at a place. At a joint it is the nearest toward the source, if there is one. */
const tl_segment *tl_line_segment_at(const tl_line *line, tl_place place);

/** A lumped part's ladder on each conductor, or for NULL the load's admittance. */
void tl_line_part_ladders(const tl_line *line, const tl_item *part, tl_ladder *out);

/** That segment's mode at the place, or its typical mode, at s [1/s]. */
tl_mode tl_line_mode_at(const tl_line *line, tl_place place, double complex s);

/** The time [s] that a wavefront takes from the source to a place. */
double tl_line_front_delay(const tl_line *line, tl_place place);

/** About the distance [m] that a wavefront covers in a time [s], at most the line's length. */
double tl_line_front_reach(const tl_line *line, double time);

/** The one-way delay [s] of a feature that lasts about time_scale [s], with the slowing that
 *  relaxation and diffusion cause on that scale. */
double tl_line_delay(const tl_line *line, double time_scale);

#endif
