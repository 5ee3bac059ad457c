#include "solver/fdtd/grid/cells.h"

#include "models/constants.h"

#include <stdlib.h>

static int compare_places(const void *first, const void *second)
{
    const tl_place *a = first, *b = second;
    if (a->item != b->item)
        return a->item < b->item ? -1 : 1;
    return (a->offset > b->offset) - (a->offset < b->offset);
}

tl_span *tl_cut_at_probes(const tl_grid_spec *spec, tl_arena *arena, size_t *count)
{
    const tl_case *sim = spec->sim;
    const tl_line *line = spec->line;
    tl_place *cuts = TL_NEW(arena, tl_place, sim->probe_count);
    tl_span *spans = TL_NEW(arena, tl_span, line->item_count + sim->probe_count);
    if (!cuts || !spans)
        return NULL;
    size_t cut_count = 0;
    for (size_t p = 0; p < sim->probe_count; p++)
        if (sim->probes[p].place.branch == line->index)
            cuts[cut_count++] = sim->probes[p].place;
    qsort(cuts, cut_count, sizeof *cuts, compare_places);

    *count = 0;
    for (size_t item = 0, next = 0; item < line->item_count; item++) {
        double offset = 0;
        bool is_probed = false;
        for (; next < cut_count && cuts[next].item == item; next++) {
            if (cuts[next].offset > offset)
                spans[(*count)++] = (tl_span){item, offset, cuts[next].offset - offset, is_probed};
            offset = cuts[next].offset;
            is_probed = true;
        }
        if (line->items[item].kind == TL_ITEM_SEGMENT)
            spans[(*count)++] =
                (tl_span){item, offset, line->items[item].segment.length - offset, is_probed};
    }
    return spans;
}

/* A pole faster than the step slows the pulse to below Courant 1, where grid dispersion grows with
 * length. So lengthen each tau by x, and move weight into the storage such that the static value
 * and the loss, weight times tau, both stay. The pole's own dispersion has the opposite sign to the
 * grid's, and cancels it to second order when
 *
 *   x^2 + x tau C / (C + C_k) = dt^2 / 12
 *
 * with C all the storage that responds faster. A slow pole changes by O(dt^2) only. */
static void fold_poles(const tl_ladder *exact, double dt, tl_ladder *folded)
{
    for (size_t k = 0; k < exact->pole_count; k++) {
        const tl_pole pole = exact->poles[k];
        double faster = exact->storage;
        for (size_t m = 0; m < exact->pole_count; m++)
            if (exact->poles[m].tau < pole.tau)
                faster += exact->poles[m].weight;
        const double b = pole.tau * faster / (faster + pole.weight);
        const double x = dt * dt / 6 / (b + sqrt(b * b + dt * dt / 3));
        folded->poles[k] = (tl_pole){pole.weight * pole.tau / (pole.tau + x), pole.tau + x};
        folded->storage += pole.weight * x / (pole.tau + x);
    }
}

static bool holds_snapshot_point(const tl_grid_spec *spec, const tl_span *span)
{
    const tl_sampling sampling = tl_sampling_on(spec->sampling, spec->line);
    const double spacing = tl_point_position(&sampling, 1);
    const double start = spec->line->items[span->item].start + span->offset;
    return spec->sampling->frames > 0 &&
           (floor(start / spacing) + 1) * spacing < start + span->length;
}

bool tl_medium_at(const tl_grid_spec *spec, size_t item, double offset, double time_step,
                  tl_arena *arena, tl_medium *out)
{
    const double time_scale = tl_case_time_scale(spec->sim);
    tl_ladders *ladders = &out->ladders, *folded = &out->folded;
    if (!tl_segment_ladders(&spec->line->items[item].segment, offset, 1 / time_scale, arena,
                            ladders) ||
        !tl_ladders_scale(ladders, 1, arena, folded))
        return false;
    /* With several lanes, only the fastest mode is at Courant 1, so folding would gain nothing. */
    out->coupling = spec->line->items[item].segment.stations->section.coupling;
    if (!out->coupling) {
        fold_poles(&ladders->series, time_step, &folded->series);
        fold_poles(&ladders->shunt, time_step, &folded->shunt);
    }
    const double l = folded->series.storage, c = folded->shunt.storage;
    out->explicit_cells =
        (out->coupling ? tl_coupling_slowness(out->coupling, l, c) : sqrt(l * c)) / time_step;

    /* As many implicit cells as resolve the wave in space as well as the step does in time. With
     * corners, the error comes from the frequencies that the step barely resolves. */
    const bool smooth = tl_waveform_is_smooth(&spec->sim->source.waveform);
    const double s = smooth ? 1 / time_scale : fmax(1 / time_scale, 0.1 / time_step);
    out->implicit_cells =
        sqrt(creal(tl_ladder_at(&ladders->series, s) * tl_ladder_at(&ladders->shunt, s))) /
        (s * time_step);
    const tl_scheme scheme = spec->subdivision > 0 ? TL_SCHEME_IMPLICIT : spec->sim->scheme;
    out->is_stiff = scheme == TL_SCHEME_AUTOMATIC
                        ? out->implicit_cells >= spec->stiff_ratio * out->explicit_cells
                        : scheme == TL_SCHEME_IMPLICIT;
    return true;
}

bool tl_cut_evenly(const tl_grid_spec *spec, const tl_span *span, double time_step, tl_arena *arena,
                   tl_piece *out, double *delay)
{
    tl_medium medium;
    if (!tl_medium_at(spec, span->item, span->offset + span->length / 2, time_step, arena, &medium))
        return false;
    *delay = span->length * medium.explicit_cells;
    double cells = floor(*delay - TL_COURANT_MARGIN);
    const bool is_explicit = cells >= TL_LEAST_EXPLICIT_CELLS && !medium.is_stiff;
    if (!is_explicit) {
        const double wanted = span->length * medium.implicit_cells;
        const bool interpolated = wanted > 0.02 && holds_snapshot_point(spec, span);
        cells = fmax(ceil(wanted), interpolated ? TL_LEAST_EXPLICIT_CELLS : 1);
        cells = spec->subdivision > 0 ? ceil(wanted) * (double)spec->subdivision : cells;
    }
    if (!is_explicit || medium.coupling)
        *delay = 0;
    cells = fmin(cells, 1e14); /* far past what can run, but the count stays a count */
    *out = (tl_piece){.cells = (size_t)cells,
                      .is_explicit = is_explicit,
                      .offset = span->offset,
                      .length = span->length};
    if (!medium.coupling)
        return tl_ladders_scale(is_explicit ? &medium.folded : &medium.ladders,
                                span->length / cells, arena, &out->cell);
    tl_matrix_ladders metre;
    out->lanes = out->far_lanes = medium.coupling->lanes;
    return tl_coupling_ladders(medium.coupling, &medium.ladders, arena, &metre) &&
           tl_matrix_ladder_scale(&metre.series, span->length / cells, arena,
                                  &out->matrices.series) &&
           tl_matrix_ladder_scale(&metre.shunt, span->length / cells, arena, &out->matrices.shunt);
}
