#include "solver/fdtd/grid/grid.h"

#include "models/constants.h"
#include "solver/fdtd/grid/absorber.h"
#include "solver/fdtd/grid/cells.h"

static void add_piece(tl_grid *grid, tl_piece piece)
{
    grid->pieces[grid->piece_count++] = piece;
    *(piece.is_explicit ? &grid->explicit_cells : &grid->implicit_cells) += piece.cells;
}

static void add_cell(tl_grid *grid, tl_ladders cell)
{
    add_piece(grid, (tl_piece){.cell = cell, .cells = 1});
}

/* Continue the line for ever from the piece at one of its ends. */
static bool add_absorber(const tl_grid_spec *spec, tl_grid *grid, const tl_span *span,
                         const tl_piece *piece, bool toward_load)
{
    const double cell_length = piece->length / (double)piece->cells;
    /* A record is measured against as little as 1e-3 of the largest. */
    tl_absorber_spec wanted = {.cell_length = piece->is_explicit ? cell_length : 0,
                               .time_step = grid->time_step,
                               .duration = spec->sim->duration,
                               .reflection = tl_clamp(1e-4 * spec->tolerance, 1e-12, 1e-6)};
    if (spec->subdivision > 0) /* a step that varies gets far shorter */
        wanted.time_step /= 1000 * (double)spec->subdivision;
    tl_absorber absorber;
    tl_medium medium;
    if (!tl_medium_at(spec, span->item, toward_load ? span->offset + span->length : 0,
                      grid->time_step, &grid->arena, &medium))
        return false;
    wanted.medium = piece->is_explicit ? medium.folded : medium.ladders;
    if (!tl_absorber_design(&wanted, &grid->arena, &absorber))
        return false;
    for (size_t k = 0; k < absorber.count; k++)
        add_cell(grid, absorber.cells[toward_load ? k : absorber.count - 1 - k]);
    return true;
}

static bool add_pieces(const tl_grid_spec *spec, tl_grid *grid, const tl_span *spans,
                       const tl_cut *cuts, size_t span_count)
{
    const tl_line *line = &spec->sim->line;
    if (spec->sim->source.matched && !add_absorber(spec, grid, spans, cuts->pieces, false))
        return false;
    grid->source_piece = grid->piece_count;
    add_cell(grid, (tl_ladders){.series = {.loss = spec->sim->source.resistance}});

    for (size_t k = 0, span = 0; k < line->item_count; k++) {
        const tl_item *item = &line->items[k];
        grid->item_pieces[k] = grid->piece_count;
        if (item->kind == TL_ITEM_SERIES)
            add_cell(grid, (tl_ladders){.series = item->part});
        else if (item->kind == TL_ITEM_SHUNT)
            add_cell(grid, (tl_ladders){.shunt = item->part});
        for (; span < span_count && spans[span].item == k; span++)
            for (size_t n = 0; n < cuts[span].count; n++)
                add_piece(grid, cuts[span].pieces[n]);
    }

    grid->item_pieces[line->item_count] = grid->piece_count;
    grid->ends_open = line->load.kind == TL_LOAD_PARTS;
    const tl_cut *last = &cuts[span_count - 1];
    if (line->load.kind == TL_LOAD_MATCHED)
        return add_absorber(spec, grid, &spans[span_count - 1], &last->pieces[last->count - 1],
                            true);
    add_cell(grid, (tl_ladders){.shunt = line->load.admittance});
    return true;
}

static bool cut_span(const tl_grid_spec *spec, const tl_span *span, double time_step,
                     tl_arena *arena, tl_cut *out)
{
    if (tl_segment_is_taper(&spec->line->items[span->item].segment))
        return tl_cut_taper(spec, span, time_step, arena, out);
    *out = (tl_cut){.count = 1, .pieces = TL_NEW(arena, tl_piece, 1)};
    return out->pieces && tl_cut_evenly(spec, span, time_step, arena, out->pieces, &out->delay);
}

bool tl_grid_build(const tl_grid_spec *spec, double time_step, tl_grid *grid)
{
    const tl_case *sim = spec->sim;
    const double steps =
        ceil(sim->duration / time_step) + TL_LEAD_STEPS + TL_TIME_STENCIL / 2.0 + 1;
    *grid = (tl_grid){.time_step = time_step, .steps = (size_t)fmin(steps, 1e18)};
    tl_arena *arena = &grid->arena;
    size_t span_count = 0;
    const tl_span *spans = tl_cut_at_probes(sim, arena, &span_count);
    tl_cut *cuts = TL_NEW(arena, tl_cut, span_count);
    if (!spans || !cuts)
        return false;
    size_t room = sim->line.item_count + 2 * (size_t)(TL_ABSORBER_MOST_CELLS + 1);
    for (size_t k = 0; k < span_count; k++) {
        if (!cut_span(spec, &spans[k], time_step, arena, &cuts[k]))
            return false;
        room += cuts[k].count;
    }
    grid->item_pieces = TL_NEW(arena, size_t, sim->line.item_count + 1);
    grid->pieces = TL_NEW(arena, tl_piece, room);
    return grid->item_pieces && grid->pieces && add_pieces(spec, grid, spans, cuts, span_count);
}

/* Grid dispersion goes as dt^3 times the fractions of a step that the explicit pieces' delays leave
 * over. The candidates are the steps that leave none of the longest. */
double tl_grid_best_step(const tl_grid_spec *spec, double time_step)
{
    tl_arena arena = {0};
    size_t count = 0;
    const tl_span *spans = tl_cut_at_probes(spec->sim, &arena, &count);
    double *delays = TL_NEW(&arena, double, count);
    bool built = spans && delays;
    for (size_t k = 0; built && k < count; k++) {
        tl_cut cut = {0};
        built = cut_span(spec, &spans[k], time_step, &arena, &cut);
        delays[k] = cut.delay;
    }

    const double longest = built ? tl_peak(delays, count, 1) : 0;
    const size_t candidates = longest > 0 ? 1 + (size_t)fmin(longest / 16, 255) : 0;
    double best_step = built ? time_step : 0, least_cost = INFINITY;
    for (size_t c = 0; c < candidates; c++) {
        const double ratio = (ceil(longest) + (double)c + 2 * TL_COURANT_MARGIN) / longest;
        double leftover = 0;
        for (size_t k = 0; k < count; k++)
            if (delays[k] > 0)
                leftover += fmod(delays[k] * ratio - TL_COURANT_MARGIN, 1);
        if ((leftover + 0.1) * ratio * ratio < least_cost) {
            least_cost = (leftover + 0.1) * ratio * ratio;
            best_step = time_step / ratio;
        }
    }
    tl_arena_release(&arena);
    return best_step;
}

/* The first of count nodes that surround x best, of those from 0 to last. */
static size_t first_node(double x, size_t count, size_t last)
{
    return (size_t)tl_clamp(floor(x - (double)count / 2 + 1), 0, (double)(last + 1 - count));
}

tl_stencil tl_grid_stencil(const tl_grid *grid, tl_place place)
{
    size_t index = grid->item_pieces[place.item];
    for (size_t end = place.offset > 0 ? grid->item_pieces[place.item + 1] : 0; index + 1 < end;) {
        const size_t middle = (index + end) / 2;
        *(grid->pieces[middle].offset <= place.offset ? &index : &end) = middle;
    }
    const tl_piece *piece = &grid->pieces[index];
    if (place.offset == piece->offset)
        return (tl_stencil){.first = {index, 0}, .count = 1, .weights = {1}};

    /* Positions count the piece's own cells from its start. */
    const double cell_length = piece->length / (double)piece->cells;
    const double x = (place.offset - piece->offset) / cell_length;
    const size_t cells = piece->run_before + piece->cells + piece->run_after;
    tl_stencil stencil = {.count = tl_min_size(TL_SPACE_STENCIL, cells + 1),
                          .along_run = cells > piece->cells,
                          .remainder = 1};
    const size_t first = first_node(x + (double)piece->run_before, stencil.count, cells);
    stencil.first = stencil.along_run ? (tl_site){index - piece->run_before + first, 0}
                                      : (tl_site){index, first};
    double nodes[TL_SPACE_STENCIL];
    for (size_t j = 0; j < stencil.count; j++) {
        nodes[j] = (double)(first + j);
        if (stencil.along_run) {
            const tl_piece *own = &grid->pieces[stencil.first.piece + j - (j > 0)];
            nodes[j] = (own->offset + (j > 0 ? own->length : 0) - piece->offset) / cell_length;
        }
        stencil.remainder *= fabs(x - nodes[j]) / (double)(j + 1);
    }
    tl_lagrange_weights_among(nodes, stencil.count, x, stencil.weights);
    return stencil;
}

size_t tl_grid_cells_before(const tl_grid *grid, size_t piece)
{
    size_t cells = 0;
    for (size_t k = 0; k < piece; k++)
        if (grid->pieces[k].is_explicit)
            cells += grid->pieces[k].cells;
    return cells;
}

void tl_grid_release(tl_grid *grid)
{
    tl_arena_release(&grid->arena);
}
