/* A taper's cross-section is read again at each of its stations, so any quantity in it may vary,
 * and every check holds along the whole length. */
#include "io/case/parts.h"

#include "models/constants.h"

#include <stdlib.h>
#include <string.h>

/* An interval is halved until Z and Y change by less than this over either half, and their
 * logarithms are straight to within the second. A parabola then errs by about 1e-7. */
static const double most_change = 0.01, most_bend = 1e-4;

/* The limit on depth is met only next to a value that tapers from zero. */
enum { LEAST_DEPTH = 2, MOST_DEPTH = 30, MOST_STATIONS = 20001 };

typedef struct {
    tl_reader *reader;
    const tl_node *node;
    size_t index;
    double length; /* [m] */
    tl_test_band band;
    size_t count;
    tl_station *stations;
} survey;

static tl_status read_at(const survey *s, double offset, tl_station *out)
{
    s->reader->taper.allowed = true;
    s->reader->taper.share = offset / s->length;
    out->offset = offset;
    const tl_status status = tl_read_section(s->reader, s->node, s->index, &out->section);
    s->reader->taper.allowed = false;
    return status;
}

static bool is_gentle(const survey *s, const tl_section *first, const tl_section *middle,
                      const tl_section *last)
{
    for (size_t k = 0; k < TL_COUNT(s->band.s); k++) {
        for (tl_side side = TL_SERIES; side < TL_SIDES; side++) {
            const double centre = creal(tl_section_at(middle, side, s->band.s[k]));
            const double before = log(creal(tl_section_at(first, side, s->band.s[k])) / centre);
            const double after = log(creal(tl_section_at(last, side, s->band.s[k])) / centre);
            if (fmax(fabs(before), fabs(after)) > most_change || fabs(before + after) > most_bend)
                return false;
        }
    }
    return true;
}

/* Append the stations after the newest one, up to and with last. */
static tl_status add_up_to(survey *s, const tl_station *last, int depth)
{
    const tl_station *first = &s->stations[s->count - 1];
    tl_station middle;
    TL_TRY(read_at(s, (first->offset + last->offset) / 2, &middle));
    if (depth < LEAST_DEPTH ||
        (depth < MOST_DEPTH && !is_gentle(s, &first->section, &middle.section, &last->section))) {
        TL_TRY(add_up_to(s, &middle, depth + 1));
        return add_up_to(s, last, depth + 1);
    }
    if (s->count + 2 > MOST_STATIONS)
        return tl_refuse(s->reader, s->node,
                         "the taper spans too many orders of magnitude; cut it into segments");
    s->stations[s->count++] = middle;
    s->stations[s->count++] = *last;
    return TL_OK;
}

/* The case's duration may yet depend on this segment, so a generous guess stands for it. */
static tl_test_band guess_band(const tl_case *sim, double length)
{
    if (sim->line_only)
        return tl_test_band_for(1e-10, 1e-3);
    const tl_waveform *wave = &sim->source.waveform;
    const double duration = sim->duration > 0
                                ? sim->duration
                                : 10 * tl_waveform_end(wave) + 100 * length / TL_LIGHT_SPEED;
    return tl_test_band_for(tl_waveform_time_scale(wave, duration), duration);
}

static tl_status keep(tl_reader *reader, const tl_station *stations, size_t count, tl_segment *out)
{
    out->stations = TL_NEW(&reader->sim->arena, tl_station, count);
    if (!out->stations)
        return tl_out_of_memory(reader->err);
    memcpy(out->stations, stations, count * sizeof *stations);
    out->station_count = count;
    return TL_OK;
}

/* The largest change from one section to another, of an entry of Z or Y over its diagonals. */
static double matrix_change(const survey *s, const tl_section *from, const tl_section *to)
{
    const size_t conductors = from->coupling->conductors, lanes = from->coupling->lanes;
    double change = 0;
    for (tl_side side = TL_SERIES; side < TL_SIDES; side++) {
        double complex a[TL_MOST_ENTRIES], b[TL_MOST_ENTRIES];
        tl_section_matrix(from, side, s->band.s[2], a);
        tl_section_matrix(to, side, s->band.s[2], b);
        for (size_t r = 0; r < conductors; r++)
            for (size_t c = 0; c < conductors; c++)
                change = fmax(change, cabs(a[r * lanes + c] - b[r * lanes + c]) /
                                          sqrt(cabs(a[r * lanes + r] * b[c * lanes + c])));
    }
    return change;
}

static tl_status read_alike(const survey *s, const tl_station *first, double offset,
                            tl_station *out)
{
    TL_TRY(read_at(s, offset, out));
    if (tl_section_lanes(&out->section) != tl_section_lanes(&first->section))
        return tl_refuse(s->reader, s->node,
                         "a microstrip cannot taper into air; expected dispersion: none");
    return TL_OK;
}

/* Lines of several lanes have no closed form for a taper, so both solvers take it as a staircase.
 * A stair of relative height h and delay d errs by about h min(1, d / time scale) / 4. */
static tl_status cut_into_slices(const survey *s, const tl_station *first, tl_segment *out)
{
    enum { PARTS = 8, MOST_SLICES = 2000 };
    tl_station before = *first, after;
    double steepest = 0;
    for (int k = 1; k <= PARTS; k++) {
        TL_TRY(read_alike(s, first, s->length * k / PARTS, &after));
        steepest = fmax(steepest, PARTS * matrix_change(s, &before.section, &after.section));
        before = after;
    }
    const double allowed = s->reader->sim->tolerance / 8;
    const double scales =
        creal(tl_section_mode(&first->section, s->band.s[2]).gamma) * s->length / 3;
    const double stairs = fmin(steepest, sqrt(steepest * scales * 4 * allowed)) / (4 * allowed);
    const double means = steepest * sqrt(fmax(scales, 1) / (24 * allowed));
    const double count = ceil(fmax(fmax(stairs, means), 1));
    if (count > MOST_SLICES)
        return tl_refuse(
            s->reader, s->node,
            "this taper would take %.0f slices at this tolerance; expected at most %d. "
            "Loosen the tolerance, or give a single strip dispersion: none",
            count, MOST_SLICES);
    out->station_count = (size_t)count;
    out->stations = TL_NEW(&s->reader->sim->arena, tl_station, out->station_count);
    if (!out->stations)
        return tl_out_of_memory(s->reader->err);
    for (size_t k = 0; k < out->station_count; k++)
        TL_TRY(read_alike(s, first, s->length * ((double)k + 0.5) / count, &out->stations[k]));
    return TL_OK;
}

tl_status tl_read_stations(tl_reader *reader, const tl_node *node, size_t index, tl_segment *out)
{
    survey s = {.reader = reader, .node = node, .index = index, .length = out->length};
    tl_station first, last;
    reader->taper.found = false;
    TL_TRY(read_at(&s, 0, &first));
    if (!reader->taper.found)
        return keep(reader, &first, 1, out);

    TL_TRY(read_alike(&s, &first, s.length, &last));
    s.band = guess_band(reader->sim, s.length);
    if (first.section.coupling)
        return cut_into_slices(&s, &first, out);
    s.stations = malloc(MOST_STATIONS * sizeof *s.stations);
    if (!s.stations)
        return tl_out_of_memory(reader->err);
    s.stations[s.count++] = first;
    tl_status status = add_up_to(&s, &last, 0);
    if (status == TL_OK)
        status = keep(reader, s.stations, s.count, out);
    free(s.stations);
    return status;
}
