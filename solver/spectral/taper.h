/* A taper at one complex frequency, as a chain of exponential lines. Those have a closed form, and
 * join without steps, so the number needed does not grow with the frequency. */
#ifndef TL_SOLVER_SPECTRAL_TAPER_H
#define TL_SOLVER_SPECTRAL_TAPER_H

#include "models/segment.h"
#include "solver/spectral/cascade.h"

/** Working space for one thread. */
typedef struct {
    const tl_segment *segment;
    size_t slices;  /**< the same in each of the segment's intervals */
    tl_mode *modes; /**< at the stations */
    tl_chain_matrix *matrices;
} tl_taper;

/** The slices for each interval that follow a taper well within a tolerance. */
size_t tl_taper_slices(const tl_segment *segment, const tl_test_band *band, double tolerance);

/** Returns false when out of memory. */
bool tl_taper_init(tl_taper *taper, const tl_segment *segment, size_t slices, tl_arena *arena);

static inline size_t tl_taper_stage_count(const tl_taper *taper)
{
    return taper->segment->station_count / 2 * taper->slices;
}

/** Fill in the stages at s [1/s]. */
void tl_taper_stages(tl_taper *taper, double complex s, tl_stage *stages);

/** The voltage and current at an offset [m], from the ports of those stages. */
tl_port tl_taper_at(const tl_taper *taper, const tl_port *ports, double offset);

#endif
