/* The edges of a step response: the peaks of its slope. */
#ifndef TL_SOLVER_INVERSE_EDGES_H
#define TL_SOLVER_INVERSE_EDGES_H

#include "solver/inverse/series.h"

/** A Gaussian slope's full width at half maximum, over the 10 to 90 % rise of its edge. */
#define TL_WIDTH_PER_RISE 0.9187

typedef struct {
    size_t from, to; /**< the samples that it lies between */
    double height;
    double time;     /**< [s], of its steepest part */
    double centroid; /**< [s], of its slope's square */
    double width;    /**< [s], at half of the steepest slope */
    double steepest; /**< [1/s], with its sign */
} tl_edge;

typedef struct {
    size_t count;
    const tl_edge *edges; /**< in order of time */
    tl_series smoothed;   /**< what they were found in */
    double noise;         /**< of that */
} tl_edges;

/** Those that stand out of the noise and are at least so high, after smoothing over a width [s].
 *  rise [s] is the series' own, or 0 if unknown. Returns false when out of memory. */
bool tl_find_edges(const tl_series *series, double smoothing, double rise, double least_height,
                   tl_arena *arena, tl_edges *out);

/** The edges of at least a share of the series' range, at the least smoothing that shows the main
 *  ones clearly. *rise [s] is that of the fastest of them, or 0 if there is none. */
bool tl_find_main_edges(const tl_series *series, double share, tl_arena *arena, tl_edges *out,
                        double *rise);

/** The largest value between two times [s], less the least. */
double tl_series_range(const tl_series *series, double from, double to);

#endif
