/* A case's line with every segment as passive ladders, which is what a grid can march.
 *
 * A few Debye poles are taken as they are. Anything else is fitted over the source's band, each
 * frequency weighted by what an error there would do to a record. The loss at DC is kept exactly,
 * and the storage never falls below the model's, so the wavefront is never early. */
#ifndef TL_SOLVER_FDTD_PLAN_FITTED_LINE_H
#define TL_SOLVER_FDTD_PLAN_FITTED_LINE_H

#include "models/fit/poles.h"
#include "solver/spectral/survey.h"

typedef struct {
    const tl_case *sim;
    tl_arena arena;
    tl_line line;
    bool is_exact;     /**< nothing needs fitting */
    double misfit;     /**< the largest of any ladder, as a rough guess at a record's error */
    size_t most_poles; /**< of any segment, in Z and Y together */
    bool has_air_lines;
    size_t air_lines;

    tl_source_bins bins;
    tl_fit_data data;
    size_t item_count; /**< of all lines, one after the other */
    tl_item *items;
    struct tl_item_model *models;
    struct tl_fitted_side **sides; /**< [item][station][side]; NULL where an item is exact */
} tl_fitted_line;

/** The line is ready after tl_fitted_line_refine(). Returns false when out of memory; call
 *  tl_fitted_line_release() either way. */
bool tl_fitted_line_init(tl_fitted_line *fitted, const tl_case *sim, double tolerance);

/** Widen the band to a jump's, up to top [rad/s]. Returns false when out of memory. */
bool tl_fitted_line_expect_jumps(tl_fitted_line *fitted, double top);

/** Add poles to each ladder until its misfit is within a goal, or no pole helps. */
void tl_fitted_line_refine(tl_fitted_line *fitted, double goal);

/** Give each microstrip that many air lines, up to all that its model has. */
void tl_fitted_line_keep_air_lines(tl_fitted_line *fitted, size_t count);

void tl_fitted_line_release(tl_fitted_line *fitted);

#endif
