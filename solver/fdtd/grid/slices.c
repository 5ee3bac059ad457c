/* A taper as a staircase of slices, each a whole number of steps long so that it adds no
 * dispersion. A gentle taper has long slices, of ordinary cells. A steep one is a run of single
 * implicit cells: those too are exact when crossed in one step, and need no junctions between them.
 */
#include "solver/fdtd/grid/cells.h"

#include "models/constants.h"

enum { LEAST_SLICE_CELLS = TL_SPACE_STENCIL - 1, MOST_SLICES = 20000 };

/* The part of the span between two neighbouring stations. The densities are per metre. */
typedef struct {
    double from, to;    /* [m] */
    double cells;       /* of the scheme that a long slice would have */
    double run_cells;   /* of a run */
    double slice_cells; /* the most that one slice may have; not a density */
} reach;

typedef struct {
    const tl_grid_spec *spec;
    const tl_span *span;
    double time_step;
    tl_arena scratch;
    size_t count;
    reach *reaches;
    double cells, run_cells; /* in the whole span */
} plan;

/* A stair of relative height h and delay d errs by about h min(1, d / time scale) / 4. It is held
 * to a share of the tolerance, which shrinks with the step so that refining always helps. */
static void judge(const plan *p, double steepness, reach *out)
{
    const tl_case *sim = p->spec->sim;
    const double tolerance = p->spec->tolerance,
                 resolution = p->time_step / tl_case_time_scale(sim);
    const double usual = tl_waveform_is_smooth(&sim->source.waveform) ? 0.1 : 20 * tolerance;
    const double allowed = tolerance * fmin(1, resolution / usual);
    const double highest = fmax(resolution, sqrt(allowed) / 2); /* or the mean would be off */
    const double per_cell = fmax(steepness / out->cells, 1e-30);
    out->slice_cells =
        fmin(highest / per_cell, fmax(allowed / per_cell, sqrt(allowed / (per_cell * resolution))));
    out->run_cells = fmax(out->run_cells, steepness / highest);
}

static bool survey(plan *p)
{
    const tl_segment *segment = &p->spec->line->items[p->span->item].segment;
    const tl_test_band band =
        tl_test_band_for(tl_case_time_scale(p->spec->sim), p->spec->sim->duration);
    p->reaches = TL_NEW(&p->scratch, reach, segment->station_count);
    for (size_t k = 0; p->reaches && k + 1 < segment->station_count; k++) {
        const tl_station *near = &segment->stations[k], *far = near + 1;
        reach r = {.from = fmax(near->offset, p->span->offset),
                   .to = fmin(far->offset, p->span->offset + p->span->length)};
        tl_medium medium;
        if (r.from >= r.to)
            continue;
        if (!tl_medium_at(p->spec, p->span->item, (r.from + r.to) / 2, p->time_step, &p->scratch,
                          &medium))
            return false;
        r.cells = medium.is_stiff ? medium.implicit_cells : medium.explicit_cells;
        r.run_cells = medium.implicit_cells;
        judge(p,
              tl_section_change(&near->section, &far->section, &band) /
                  (far->offset - near->offset),
              &r);
        p->cells += r.cells * (r.to - r.from);
        p->run_cells += r.run_cells * (r.to - r.from);
        p->reaches[p->count++] = r;
    }
    return p->reaches != NULL;
}

static bool cut_into_run(const plan *p, tl_arena *arena, tl_cut *out)
{
    const size_t count =
        (size_t)fmax(TL_LEAST_EXPLICIT_CELLS, p->run_cells) * tl_max_size(p->spec->subdivision, 1);
    *out = (tl_cut){count, TL_NEW(arena, tl_piece, count),
                    p->run_cells > TL_LEAST_EXPLICIT_CELLS ? p->run_cells : 0, NULL};
    const reach *r = p->reaches, *last = r + p->count - 1;
    double offset = p->span->offset, passed = 0;
    for (size_t k = 0; out->pieces && k < count; k++) {
        const double wanted = p->run_cells * (double)(k + 1) / (double)count;
        for (; r < last && passed + r->run_cells * (r->to - r->from) < wanted; r++)
            passed += r->run_cells * (r->to - r->from);
        const double end = k + 1 < count ? r->from + (wanted - passed) / r->run_cells : last->to;
        tl_piece *piece = &out->pieces[k];
        *piece = (tl_piece){.cells = 1,
                            .offset = offset,
                            .length = end - offset,
                            .run_before = k,
                            .run_after = count - 1 - k};
        tl_ladders ladders;
        if (!tl_segment_ladders(&p->spec->line->items[p->span->item].segment, (offset + end) / 2,
                                1 / tl_case_time_scale(p->spec->sim), arena, &ladders) ||
            !tl_ladders_scale(&ladders, piece->length, arena, &piece->cell))
            return false;
        offset = end;
    }
    return out->pieces != NULL;
}

static double cells_of_slice(const plan *p, const reach *r)
{
    return floor(fmax(fmax(r->slice_cells, LEAST_SLICE_CELLS), p->cells / MOST_SLICES));
}

/* Make an explicit slice just over a whole number of steps long. */
static bool trim(plan *p, double cells, tl_span *slice)
{
    for (int round = 0; round < 3; round++) {
        tl_medium medium;
        if (!tl_medium_at(p->spec, slice->item, slice->offset + slice->length / 2, p->time_step,
                          &p->scratch, &medium))
            return false;
        if (!medium.is_stiff)
            slice->length = tl_clamp((cells + 1.5 * TL_COURANT_MARGIN) / medium.explicit_cells,
                                     0.8 * slice->length, 1.1 * slice->length);
    }
    return true;
}

static bool cut_into_slices(plan *p, tl_arena *arena, tl_cut *out)
{
    double estimate = 0;
    for (const reach *r = p->reaches; r < p->reaches + p->count; r++)
        estimate += r->cells * (r->to - r->from) / cells_of_slice(p, r);
    const size_t room = 2 * ((size_t)estimate + p->count) + 8;
    *out = (tl_cut){.pieces = TL_NEW(arena, tl_piece, room)};
    const reach *r = p->reaches, *last = r + p->count - 1;
    tl_span slice = *p->span;
    for (bool done = false; out->pieces && !done; slice.offset += slice.length) {
        while (r < last && r->to <= slice.offset)
            r++;
        double cells = cells_of_slice(p, r), delay;
        for (const reach *ahead = r; ahead <= last && ahead->from < slice.offset + cells / r->cells;
             ahead++)
            cells = fmin(cells, fmax(cells_of_slice(p, ahead),
                                     floor((ahead->from - slice.offset) * r->cells)));
        slice.length = cells / r->cells;
        done = last->to - slice.offset < 1.7 * slice.length || out->count + 1 == room;
        if (done)
            slice.length = last->to - slice.offset;
        if ((!done && !trim(p, cells, &slice)) ||
            !tl_cut_evenly(p->spec, &slice, p->time_step, arena, &out->pieces[out->count++],
                           &delay))
            return false;
    }
    return out->pieces != NULL;
}

bool tl_cut_taper(const tl_grid_spec *spec, const tl_span *span, double time_step, tl_arena *arena,
                  tl_cut *out)
{
    plan p = {.spec = spec, .span = span, .time_step = time_step};
    bool done = survey(&p);
    bool is_steep = p.cells < 2 * LEAST_SLICE_CELLS;
    for (size_t k = 0; k < p.count; k++)
        is_steep |= p.reaches[k].slice_cells < LEAST_SLICE_CELLS;
    is_steep = spec->subdivision > 0 || (is_steep && p.run_cells <= MOST_SLICES);
    done = done && (is_steep ? cut_into_run(&p, arena, out) : cut_into_slices(&p, arena, out));
    tl_arena_release(&p.scratch);
    return done;
}
