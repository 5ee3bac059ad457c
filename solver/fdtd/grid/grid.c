#include "solver/fdtd/grid/grid.h"

#include "models/constants.h"
#include "solver/fdtd/grid/stack.h"

static size_t last_lanes(const tl_grid *grid)
{
    return grid->pieces[grid->piece_count - 1].far_lanes;
}

/* A piece that does not say otherwise has one lane. */
static void add_piece(tl_grid *grid, tl_piece piece)
{
    piece.lanes = tl_max_size(piece.lanes, 1);
    piece.far_lanes = tl_max_size(piece.far_lanes, 1);
    grid->lanes = tl_max_size(grid->lanes, piece.lanes);
    grid->pieces[grid->piece_count++] = piece;
    *(piece.is_explicit ? &grid->explicit_cells : &grid->implicit_cells) += piece.cells;
}

static void tie_to(tl_grid *grid, size_t lanes)
{
    if (lanes != last_lanes(grid))
        add_piece(grid, (tl_piece){.cells = 1, .lanes = last_lanes(grid), .far_lanes = lanes});
}

/* A cell with a ladder on one side for each of some lanes. */
static bool add_parts(tl_grid *grid, tl_side side, const tl_ladder *ladders, size_t lanes)
{
    tl_piece piece = {.cells = 1, .lanes = lanes, .far_lanes = lanes};
    if (lanes == 1)
        TL_SIDE(piece.cell, side) = *ladders;
    else if (!tl_matrix_ladder_diagonal(ladders, lanes, &grid->arena,
                                        &TL_SIDE(piece.matrices, side)))
        return false;
    add_piece(grid, piece);
    return true;
}

/* A lumped part, or for NULL the load's admittance. */
static bool add_lumped(tl_grid *grid, const tl_item *item)
{
    const tl_line *line = grid->line;
    tl_ladder ladders[TL_MOST_CONDUCTORS];
    tl_line_part_ladders(line, item, ladders);
    if (!add_parts(grid, item && item->kind == TL_ITEM_SERIES ? TL_SERIES : TL_SHUNT, ladders,
                   line->conductors))
        return false;
    grid->pieces[grid->piece_count - 1].branch = item ? item->branch : 0;
    tl_piece_parts found = {tl_line_end(line), {0}};
    if (!tl_line_nonlinear_parts(line, item, found.parts))
        return true;
    found.place.item = item ? (size_t)(item - line->items) : line->item_count;
    tl_piece_parts *kept = TL_NEW(&grid->arena, tl_piece_parts, 1);
    if (kept)
        *kept = found;
    add_piece(grid, (tl_piece){.cells = 1,
                               .lanes = line->conductors,
                               .far_lanes = line->conductors,
                               .nonlinear = kept});
    return kept != NULL;
}

static bool make_layer(const tl_absorber *absorber, size_t layer, tl_arena *arena, tl_piece *out)
{
    const tl_section *medium = &absorber->medium;
    *out = (tl_piece){
        .cells = 1, .lanes = tl_section_lanes(medium), .far_lanes = tl_section_lanes(medium)};
    if (medium->coupling &&
        !tl_coupling_ladders(medium->coupling, &medium->ladders, arena, &out->matrices))
        return false;
    bool made = true;
    for (tl_side side = TL_SERIES; side < TL_SIDES; side++) {
        const tl_matrix_ladder *matrix = &TL_SIDE(out->matrices, side);
        for (tl_group *group = matrix->groups; group && group < matrix->groups + matrix->count;
             group++)
            made =
                made && tl_absorber_ladder(absorber, layer, &group->ladder, arena, &group->ladder);
        made = made && (medium->coupling ||
                        tl_absorber_ladder(absorber, layer, &TL_SIDE(medium->ladders, side), arena,
                                           &TL_SIDE(out->cell, side)));
    }
    return made;
}

/* Continue the line for ever from the piece at one of its ends. */
static bool add_absorber(const tl_grid_spec *spec, tl_grid *grid, const tl_span *span,
                         const tl_piece *piece, bool toward_load)
{
    /* A record is measured against as little as 1e-3 of the largest. */
    tl_absorber_spec wanted = {.time_step = grid->time_step,
                               .duration =
                                   spec->sim->duration +
                                   (double)(grid->lead_steps - TL_LEAD_STEPS) * grid->time_step,
                               .reflection = tl_clamp(1e-4 * spec->tolerance, 1e-12, 1e-6)};
    if (spec->subdivision > 0) /* a step that varies gets far shorter */
        wanted.time_step /= 1000 * (double)spec->subdivision;
    tl_medium medium;
    tl_absorber *absorber = &grid->absorbers[toward_load];
    if (!tl_medium_at(spec, span->item, toward_load ? span->offset + span->length : 0,
                      grid->time_step, &grid->arena, &medium))
        return false;
    const tl_section section = {.ladders = piece->is_explicit ? medium.folded : medium.ladders,
                                .coupling = medium.coupling};
    if (!tl_absorber_design(&wanted, &section, absorber))
        return false;

    tl_piece cells[TL_ABSORBER_MOST_CELLS];
    size_t count = 0;
    if (piece->is_explicit && !medium.coupling) {
        tl_ladders transition[TL_TRANSITION_CELLS];
        if (!tl_absorber_transition(&section.ladders, piece->length / (double)piece->cells,
                                    grid->time_step, &grid->arena, transition))
            return false;
        for (; count < TL_TRANSITION_CELLS; count++)
            cells[count] = (tl_piece){.cell = transition[count], .cells = 1};
    }
    for (size_t layer = 0; layer < absorber->count; layer++)
        if (!make_layer(absorber, layer, &grid->arena, &cells[count++]))
            return false;
    if (!medium.coupling)
        cells[count++] = (tl_piece){.cell.series.loss = absorber->resistance, .cells = 1};
    for (size_t k = 0; k < count; k++)
        add_piece(grid, cells[toward_load ? k : count - 1 - k]);
    return true;
}

static bool add_source(const tl_grid_spec *spec, tl_grid *grid, const tl_span *span,
                       const tl_cut *cut)
{
    const tl_source *source = &spec->sim->source;
    const bool is_trunk = spec->line->index == 0;
    if (is_trunk && source->matched && !add_absorber(spec, grid, span, cut->pieces, false))
        return false;
    grid->source_piece = grid->piece_count;
    tl_ladder ladders[TL_MOST_LANES] = {0};
    for (size_t k = 0; is_trunk && k < grid->conductors; k++)
        ladders[k].loss = source->resistances[k];
    return add_parts(grid, TL_SERIES, ladders, tl_case_source_lanes(spec->sim, spec->line));
}

static bool add_load(const tl_grid_spec *spec, tl_grid *grid, const tl_span *span,
                     const tl_cut *cut)
{
    const tl_line *line = spec->line;
    grid->item_pieces[line->item_count] = grid->piece_count;
    if (line->loads->kind == TL_LOAD_MATCHED) {
        tie_to(grid, tl_item_lanes(line, &line->items[span->item]));
        return add_absorber(spec, grid, span, &cut->pieces[cut->count - 1], true);
    }
    for (size_t k = 0; k < line->conductors; k++)
        grid->ends_open[k] = line->loads[k].kind == TL_LOAD_PARTS;
    tie_to(grid, line->conductors);
    return add_lumped(grid, NULL);
}

static bool add_pieces(const tl_grid_spec *spec, tl_grid *grid, const tl_span *spans,
                       const tl_cut *cuts, size_t span_count)
{
    const tl_line *line = spec->line;
    if (!add_source(spec, grid, spans, cuts))
        return false;
    /* A probe at the start is on the line, and any other on a tie's source side. */
    tie_to(grid, tl_item_lanes(line, line->items));
    for (size_t k = 0, span = 0; k < line->item_count; k++) {
        const tl_item *item = &line->items[k];
        grid->item_pieces[k] = grid->piece_count;
        const tl_stack *stack = k > 0 ? grid->item_stacks[k - 1] : NULL;
        if (stack && k < stack->first_item + stack->count)
            grid->item_pieces[k] = grid->item_pieces[k - 1];
        else
            stack = span < span_count && spans[span].item == k ? cuts[span].stack : NULL;
        grid->item_stacks[k] = stack;
        tie_to(grid, tl_item_lanes(line, item));
        if (item->kind != TL_ITEM_SEGMENT && !add_lumped(grid, item))
            return false;
        for (; span < span_count && spans[span].item == k; span++)
            for (size_t n = 0; n < cuts[span].count; n++)
                add_piece(grid, cuts[span].pieces[n]);
    }
    return add_load(spec, grid, &spans[span_count - 1], &cuts[span_count - 1]);
}

/* A launched mode starts before its waveform, unless that is late enough itself. */
static double count_lead_steps(const tl_grid_spec *spec, double time_step)
{
    if (tl_case_source_lanes(spec->sim, spec->line) == spec->line->conductors)
        return TL_LEAD_STEPS;
    const tl_waveform *wave = &spec->sim->source.waveform;
    const double first = tl_waveform_next_break(wave, 0);
    const double idle = isfinite(first) && tl_waveform_value(wave, first / 2) == 0 ? first : 0;
    const double lead = log(1e3 / spec->tolerance) / tl_case_launch_rate(spec->sim);
    return TL_LEAD_STEPS + ceil(fmax(0, lead - idle) / time_step);
}

static bool cut_span(const tl_grid_spec *spec, const tl_span *span, double time_step,
                     tl_arena *arena, tl_cut *out)
{
    if (tl_segment_is_taper(&spec->line->items[span->item].segment))
        return tl_cut_taper(spec, span, time_step, arena, out);
    *out = (tl_cut){.count = 1, .pieces = TL_NEW(arena, tl_piece, 1)};
    return out->pieces && tl_cut_evenly(spec, span, time_step, arena, out->pieces, &out->delay);
}

/* A cut for each span, empty for those that a stack has taken in; NULL when out of memory. */
static tl_cut *cut_spans(const tl_grid_spec *spec, const tl_span *spans, size_t count,
                         double time_step, tl_arena *arena)
{
    tl_cut *cuts = spans ? TL_NEW(arena, tl_cut, count) : NULL;
    if (!cuts || !tl_cut_stacks(spec, spans, count, time_step, arena, cuts))
        return NULL;
    for (size_t k = 0; k < count; k += cuts[k].stack ? cuts[k].stack->count : 1)
        if (!cuts[k].stack && !cut_span(spec, &spans[k], time_step, arena, &cuts[k]))
            return NULL;
    return cuts;
}

static tl_grid_spec spec_on(const tl_grid_spec *spec, const tl_line *line)
{
    tl_grid_spec own = *spec;
    own.line = line;
    return own;
}

/* grid has all that its lines share. */
static bool build_line(tl_grid_spec spec, tl_grid *grid)
{
    const size_t items = spec.line->item_count;
    tl_arena *arena = &grid->arena;
    size_t span_count = 0;
    grid->line = spec.line;
    const tl_span *spans = tl_cut_at_probes(&spec, arena, &span_count);
    const tl_cut *cuts = cut_spans(&spec, spans, span_count, grid->time_step, arena);
    if (!cuts)
        return false;
    /* An item may take a tie, and a cell for its nonlinear parts. */
    const size_t absorbers =
        (size_t)spec.sim->source.matched + (spec.line->loads->kind == TL_LOAD_MATCHED);
    size_t room =
        (spec.sim->first_nonlinear ? 3 : 2) * (items + 2) + absorbers * TL_ABSORBER_MOST_CELLS;
    for (size_t k = 0; k < span_count; k++)
        room += cuts[k].count;
    grid->item_pieces = TL_NEW(arena, size_t, items + 1);
    grid->item_stacks = TL_NEW(arena, const tl_stack *, items + 1);
    grid->pieces = TL_NEW(arena, tl_piece, room);
    return grid->item_pieces && grid->item_stacks && grid->pieces &&
           add_pieces(&spec, grid, spans, cuts, span_count);
}

bool tl_grid_build(const tl_grid_spec *spec, double time_step, tl_grid *grid)
{
    const tl_case *sim = spec->sim;
    const double lead = count_lead_steps(spec, time_step);
    const double steps = ceil(sim->duration / time_step) + lead + TL_TIME_STENCIL / 2.0 + 1;
    const tl_grid shared = {.time_scale = tl_case_time_scale(sim),
                            .time_step = time_step,
                            .steps = (size_t)fmin(steps, 1e18),
                            .lead_steps = (size_t)fmin(lead, 1e18),
                            .drives = sim->source.drives,
                            .conductors = sim->line.conductors};
    *grid = shared;
    grid->branches = TL_NEW(&grid->arena, tl_grid, spec->line->branch_count);
    if (!grid->branches || !build_line(*spec, grid))
        return false;
    while (grid->branch_count < spec->line->branch_count) {
        tl_grid *branch = &grid->branches[grid->branch_count++];
        *branch = shared;
        if (!build_line(spec_on(spec, tl_line_at(spec->line, grid->branch_count)), branch))
            return false;
        grid->explicit_cells += branch->explicit_cells;
        grid->implicit_cells += branch->implicit_cells;
    }
    return true;
}

/* The delay of each cut on every line; NULL when out of memory. */
static double *list_delays(const tl_grid_spec *spec, double time_step, tl_arena *arena,
                           size_t *count)
{
    size_t room = spec->sim->probe_count;
    TL_EACH_LINE (line, spec->line)
        room += line->item_count;
    double *delays = TL_NEW(arena, double, room);
    TL_EACH_LINE (line, spec->line) {
        const tl_grid_spec own = spec_on(spec, line);
        size_t span_count = 0;
        const tl_span *spans = tl_cut_at_probes(&own, arena, &span_count);
        const tl_cut *cuts = cut_spans(&own, spans, span_count, time_step, arena);
        if (!cuts || !delays)
            return NULL;
        for (size_t k = 0; k < span_count; k++)
            delays[(*count)++] = cuts[k].delay;
    }
    return delays;
}

/* Grid dispersion goes as dt^3 times the fractions of a step that the explicit pieces' delays leave
 * over. The candidates are the steps that leave none of the longest. */
double tl_grid_best_step(const tl_grid_spec *spec, double time_step)
{
    tl_arena arena = {0};
    size_t count = 0;
    const double *delays = list_delays(spec, time_step, &arena, &count);
    if (!delays) {
        tl_arena_release(&arena);
        return 0;
    }
    const double longest = tl_peak(delays, count, 1);
    const size_t candidates = longest > 0 ? 1 + (size_t)fmin(longest / 16, 255) : 0;
    double best_step = time_step, least_cost = INFINITY;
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
    for (; grid->branch_count > 0; grid->branch_count--)
        tl_arena_release(&grid->branches[grid->branch_count - 1].arena);
    tl_arena_release(&grid->arena);
}
