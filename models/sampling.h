/* Where and when a run is recorded. Both solvers use the same times and places. */
#ifndef TL_MODELS_SAMPLING_H
#define TL_MODELS_SAMPLING_H

#include "models/case.h"

/** Solvers fill fine records, which resolve the pulse so that peaks and centroids do not depend
 *  on how few samples were asked for. Every stride-th fine value is a sample. */
typedef struct {
    size_t samples, stride;
    size_t fine_count;
    double fine_step;    /**< [s] */
    bool resolves_pulse; /**< false if the fine records had to be coarser, to fit in memory */
    size_t frames, points;
    double duration; /**< [s] */
    double length;   /**< [m] */
    double longest;  /**< [m], of the trunk and the branches */
} tl_sampling;

tl_sampling tl_sampling_for(const tl_case *sim, bool with_snapshots);

/** The trunk's sampling, with the points and the length of another of its lines. */
tl_sampling tl_sampling_on(const tl_sampling *trunk, const tl_line *line);

/** The places of a snapshot: line by line, and conductor by conductor. NULL when out of memory. */
tl_place *tl_field_places(const tl_sampling *sampling, const tl_line *trunk, tl_arena *arena,
                          size_t *count);

/** [s] */
double tl_frame_time(const tl_sampling *sampling, size_t frame);

/** [m] */
double tl_point_position(const tl_sampling *sampling, size_t point);

/** A snapshot point reads what a probe there would; the last one reads the load. */
tl_place tl_point_place(const tl_sampling *sampling, const tl_line *line, size_t point);

#endif
