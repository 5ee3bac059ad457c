/* A length of line, uniform or tapered. A uniform segment has one station. A taper has three for
 * each of its intervals, at the ends and in the middle, with the ends shared; they lie so close
 * that a parabola gives all between them. */
#ifndef TL_MODELS_SEGMENT_H
#define TL_MODELS_SEGMENT_H

#include "models/section.h"

typedef struct {
    double offset; /**< [m] into the segment */
    tl_section section;
} tl_station;

typedef struct {
    double length; /**< [m] */
    size_t station_count;
    tl_station *stations;
} tl_segment;

static inline bool tl_segment_is_taper(const tl_segment *segment)
{
    return segment->station_count > 1;
}

/** How a value at some offset follows from those at count stations. */
typedef struct {
    size_t first, count;
    double weights[3];
} tl_blend;

/** x runs from -1 at the first of three stations to 1 at the last. */
static inline tl_blend tl_blend_parabola(size_t first, double x)
{
    return (tl_blend){first, 3, {x * (x - 1) / 2, 1 - x * x, x * (x + 1) / 2}};
}

/** offset [m] lies between 0 and the length. */
tl_blend tl_segment_blend(const tl_segment *segment, double offset);

/** The mode at an offset [m], from those at the blend's stations. */
tl_mode tl_blend_modes(const tl_blend *blend, const tl_mode *modes);

/** The mode at an offset [m] and at s [1/s]. */
tl_mode tl_segment_mode(const tl_segment *segment, double offset, double complex s);

/** The ladders per metre at an offset [m], for a segment that is all ladders. They are most
 *  accurate near a real s [1/s]. Returns false when out of memory. */
bool tl_segment_ladders(const tl_segment *segment, double offset, double s, tl_arena *arena,
                        tl_ladders *out);

/** The integral of gamma over the length, at a real s [1/s]. */
double tl_segment_exponent(const tl_segment *segment, double s);

/** The time [s] that a wavefront takes to an offset [m]. */
double tl_segment_front_delay(const tl_segment *segment, double offset);

/** Real frequencies [1/s] that span a case's band, at which a taper's steepness is judged. */
typedef struct {
    double s[3];
} tl_test_band;

tl_test_band tl_test_band_for(double time_scale, double duration);

/** The largest change in the logarithm of Z or of Y from one section to another. */
double tl_section_change(const tl_section *from, const tl_section *to, const tl_test_band *band);

#endif
