#include "models/segment.h"

#include "models/constants.h"

tl_blend tl_segment_blend(const tl_segment *segment, double offset)
{
    if (!tl_segment_is_taper(segment))
        return (tl_blend){0, 1, {1}};
    size_t low = 0, high = segment->station_count / 2;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        if (segment->stations[2 * middle].offset <= offset)
            low = middle;
        else
            high = middle;
    }
    const tl_station *first = &segment->stations[2 * low];
    return tl_blend_parabola(2 * low,
                             (offset - first[1].offset) / (first[2].offset - first[1].offset));
}

tl_mode tl_blend_modes(const tl_blend *blend, const tl_mode *modes)
{
    tl_mode mode = {0, 0};
    for (size_t k = 0; k < blend->count; k++) {
        mode.gamma += blend->weights[k] * modes[k].gamma;
        mode.impedance += blend->weights[k] * modes[k].impedance;
    }
    return mode;
}

tl_mode tl_segment_mode(const tl_segment *segment, double offset, double complex s)
{
    const tl_blend blend = tl_segment_blend(segment, offset);
    tl_mode modes[TL_COUNT(blend.weights)] = {0};
    for (size_t k = 0; k < blend.count; k++)
        if (blend.weights[k] != 0)
            modes[k] = tl_section_mode(&segment->stations[blend.first + k].section, s);
    return tl_blend_modes(&blend, modes);
}

static void add_poles(const tl_ladder *ladder, double share, tl_ladder *out)
{
    for (size_t n = 0; n < ladder->pole_count; n++) {
        const tl_pole *pole = &ladder->poles[n];
        size_t k = 0;
        while (k < out->pole_count && out->poles[k].tau != pole->tau)
            k++;
        if (share * pole->weight > 0) {
            out->poles[k] = (tl_pole){out->poles[k].weight + share * pole->weight, pole->tau};
            out->pole_count += k == out->pole_count;
        }
    }
}

/* A parabola's weights can be negative, so the poles come from the two nearest stations alone,
 * which keeps the sum passive. The storage then makes up the difference at s. */
static bool blend_ladder(const tl_segment *segment, double offset, double s, tl_side side,
                         tl_arena *arena, tl_ladder *out)
{
    const tl_blend blend = tl_segment_blend(segment, offset);
    const tl_station *stations = &segment->stations[blend.first];
    const tl_station *near = stations + (blend.count > 1 && offset > stations[1].offset);
    const tl_station *far = near + (blend.count > 1);
    const tl_ladder *first = &TL_SIDE(near->section.ladders, side);
    const tl_ladder *second = &TL_SIDE(far->section.ladders, side);
    const double share = far > near ? (offset - near->offset) / (far->offset - near->offset) : 0;
    *out = (tl_ladder){.loss = first->loss + share * (second->loss - first->loss),
                       .storage = first->storage + share * (second->storage - first->storage),
                       .poles = TL_NEW(arena, tl_pole, first->pole_count + second->pole_count)};
    if (!out->poles)
        return false;
    add_poles(first, 1 - share, out);
    add_poles(second, share, out);
    if (blend.count == 1)
        return true;

    double value = 0, loss = 0;
    for (size_t k = 0; k < blend.count; k++) {
        const tl_ladder *ladder = &TL_SIDE(stations[k].section.ladders, side);
        value += blend.weights[k] * creal(tl_ladder_at(ladder, s));
        loss += blend.weights[k] * ladder->loss;
    }
    out->loss = fmax(loss, 0);
    const double missing = (value - creal(tl_ladder_at(out, s))) / s;
    out->storage += tl_clamp(missing, -0.01 * out->storage, 0.01 * out->storage);
    return true;
}

bool tl_segment_ladders(const tl_segment *segment, double offset, double s, tl_arena *arena,
                        tl_ladders *out)
{
    return blend_ladder(segment, offset, s, TL_SERIES, arena, &out->series) &&
           blend_ladder(segment, offset, s, TL_SHUNT, arena, &out->shunt);
}

/* The length [m] up to an offset that lies nearest to a station. */
static double share_of(const tl_segment *segment, size_t k, double offset)
{
    const tl_station *station = &segment->stations[k];
    const double from = k > 0 ? (station[-1].offset + station->offset) / 2 : 0;
    const double to =
        k + 1 < segment->station_count ? (station->offset + station[1].offset) / 2 : offset;
    return fmax(0, fmin(to, offset) - from);
}

double tl_segment_exponent(const tl_segment *segment, double s)
{
    double sum = 0;
    for (size_t k = 0; k < segment->station_count; k++)
        sum += share_of(segment, k, segment->length) *
               creal(tl_section_mode(&segment->stations[k].section, s).gamma);
    return sum;
}

double tl_segment_front_delay(const tl_segment *segment, double offset)
{
    double sum = 0;
    for (size_t k = 0; k < segment->station_count; k++)
        sum +=
            share_of(segment, k, offset) * tl_section_front_slowness(&segment->stations[k].section);
    return sum;
}

tl_test_band tl_test_band_for(double time_scale, double duration)
{
    const double top = 3 / time_scale, bottom = 1 / duration;
    return (tl_test_band){{bottom, sqrt(bottom * top), top}};
}

double tl_section_change(const tl_section *from, const tl_section *to, const tl_test_band *band)
{
    double change = 0;
    for (size_t k = 0; k < TL_COUNT(band->s); k++)
        for (tl_side side = TL_SERIES; side < TL_SIDES; side++)
            change = fmax(change, fabs(log(creal(tl_section_at(to, side, band->s[k])) /
                                           creal(tl_section_at(from, side, band->s[k])))));
    return change;
}
