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

/* Continue a piece for ever, toward the load or toward the source. */
static bool add_absorber(const tl_grid_spec *spec, tl_grid *grid, const tl_piece *piece,
                         bool toward_load)
{
    const double cell_length = piece->length / (double)piece->cells;
    /* A record is measured against as little as 1e-3 of the largest. */
    tl_absorber_spec wanted = {.cell_length = piece->is_explicit ? cell_length : 0,
                               .time_step = grid->time_step,
                               .duration = spec->sim->duration,
                               .reflection = tl_clamp(1e-4 * spec->tolerance, 1e-12, 1e-6)};
    tl_absorber absorber;
    if (!tl_ladders_scale(&piece->cell, 1 / cell_length, &grid->arena, &wanted.medium) ||
        !tl_absorber_design(&wanted, &grid->arena, &absorber))
        return false;
    for (size_t k = 0; k < absorber.count; k++)
        add_cell(grid, absorber.cells[toward_load ? k : absorber.count - 1 - k]);
    return true;
}

/* cut holds the pieces of the spans. */
static bool add_pieces(const tl_grid_spec *spec, tl_grid *grid, const tl_span *spans,
                       const tl_piece *cut, size_t span_count)
{
    const tl_line *line = &spec->sim->line;
    if (spec->sim->source.matched && !add_absorber(spec, grid, &cut[0], false))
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
            add_piece(grid, cut[span]);
    }

    grid->item_pieces[line->item_count] = grid->piece_count;
    grid->ends_open = line->load.kind == TL_LOAD_PARTS;
    if (line->load.kind == TL_LOAD_MATCHED)
        return add_absorber(spec, grid, &cut[span_count - 1], true);
    add_cell(grid, (tl_ladders){.shunt = line->load.admittance});
    return true;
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
    tl_piece *cut = TL_NEW(arena, tl_piece, span_count);
    grid->item_pieces = TL_NEW(arena, size_t, sim->line.item_count + 1);
    grid->pieces =
        TL_NEW(arena, tl_piece,
               sim->line.item_count + sim->probe_count + 2 * (size_t)(TL_ABSORBER_MOST_CELLS + 1));
    if (!spans || !cut || !grid->item_pieces || !grid->pieces)
        return false;
    for (size_t k = 0; k < span_count; k++) {
        double delay;
        if (!tl_cut_into_cells(spec, &spans[k], time_step, arena, &cut[k], &delay))
            return false;
    }
    return add_pieces(spec, grid, spans, cut, span_count);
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
        tl_piece piece;
        built = tl_cut_into_cells(spec, &spans[k], time_step, &arena, &piece, &delays[k]);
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

tl_stencil tl_grid_stencil(const tl_grid *grid, tl_place place)
{
    size_t index = grid->item_pieces[place.item];
    while (place.offset > 0 && index + 1 < grid->item_pieces[place.item + 1] &&
           grid->pieces[index + 1].offset <= place.offset)
        index++;
    const tl_piece *piece = &grid->pieces[index];
    if (place.offset == piece->offset)
        return (tl_stencil){.first = {index, 0}, .count = 1, .weights = {1}};

    const double x = (place.offset - piece->offset) / piece->length * (double)piece->cells;
    const size_t count = tl_min_size(TL_SPACE_STENCIL, piece->cells + 1);
    const double first =
        tl_clamp(floor(x - (double)count / 2 + 1), 0, (double)(piece->cells + 1 - count));
    tl_stencil stencil = {.first = {index, (size_t)first}, .count = count, .remainder = 1};
    tl_lagrange_weights(count, x - first, stencil.weights);
    for (size_t j = 0; j < count; j++)
        stencil.remainder *= fabs(x - first - (double)j) / (double)(j + 1);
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
