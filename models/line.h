/* A run of segments and lumped parts that ends in a load. */
#ifndef TL_MODELS_LINE_H
#define TL_MODELS_LINE_H

#include "models/segment.h"

typedef enum { TL_ITEM_SEGMENT, TL_ITEM_SERIES, TL_ITEM_SHUNT } tl_item_kind;

typedef struct {
    tl_item_kind kind;
    const char *name;   /**< may be NULL */
    double start;       /**< [m] from the source */
    tl_segment segment; /**< without length or stations for a lumped part */
    tl_ladder part;     /**< the impedance of a series part, the admittance of a shunt */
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
    tl_load load;
} tl_line;

/** A point of the line. An offset of 0 is the item's source side; the item after the last is the
 *  load. */
typedef struct {
    size_t item;
    double offset; /**< [m] into a segment, less than its length */
} tl_place;

/** Distances that differ by less than this fraction of the line's length are one place. */
#define TL_PLACE_RESOLUTION 1e-12

/** The place at a distance [m] between 0 and the length. Where lumped parts stand at that
 *  distance, it is their source side. */
tl_place tl_line_locate(const tl_line *line, double distance);

tl_place tl_line_end(const tl_line *line);

/** The mode at a place and at s [1/s]. At a joint it is that of the nearest segment toward the
 *  source, if there is one. */
tl_mode tl_line_mode_at(const tl_line *line, tl_place place, double complex s);

/** The time [s] that a wavefront takes from the source to a place. */
double tl_line_front_delay(const tl_line *line, tl_place place);

/** About the distance [m] that a wavefront covers in a time [s], at most the line's length. */
double tl_line_front_reach(const tl_line *line, double time);

/** The one-way delay [s] of a feature that lasts about time_scale [s], with the slowing that
 *  relaxation and diffusion cause on that scale. */
double tl_line_delay(const tl_line *line, double time_scale);

#endif
