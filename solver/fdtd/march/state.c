#include "solver/fdtd/march/state.h"

#include "models/constants.h"
#include "solver/fdtd/march/coefficients.h"

#include <unistd.h>

/* A block has the voltages' slabs, and then the currents'. A spare one on either side lets the
 * kernel read past each end. */
static bool allocate_blocks(tl_state *state, tl_stretch *stretch)
{
    enum { FIELDS = 2 };
    tl_field *const fields[FIELDS] = {&stretch->voltage, &stretch->current};
    size_t starts[FIELDS + 1] = {0};
    for (size_t k = 0; k < FIELDS; k++)
        starts[k + 1] =
            starts[k] +
            TL_BLOCK *
                (tl_field_slabs(fields[k]) +
                 (fields[k]->coefficients ? 0 : tl_coefficient_count(fields[k]->pole_count)));
    const size_t stride = starts[FIELDS];
    double *values =
        tl_arena_aligned(&state->arena, (stretch->end_block - stretch->first_block + 2) * stride);
    if (!values)
        return false;
    for (size_t k = 0; k < FIELDS; k++) {
        fields[k]->slabs = values + stride + starts[k];
        fields[k]->stride = stride;
    }
    for (size_t end = 0; end < 2; end++) {
        stretch->end_voltages[end] =
            tl_field_cell(&stretch->voltage, state->kernel, end * stretch->cells);
        stretch->end_currents[end] =
            tl_field_cell(&stretch->current, state->kernel, end * (stretch->cells - 1));
    }
    return true;
}

static bool init_even_field(tl_state *state, const tl_piece *piece, tl_side side, tl_field *field)
{
    const double dt = state->grid->time_step;
    if (piece->lanes > 1)
        return tl_find_wide_coefficients(&TL_SIDE(piece->matrices, side), dt, &state->arena, field);
    const tl_ladder *ladder = &TL_SIDE(piece->cell, side);
    double *coefficients = TL_NEW(&state->arena, double, tl_coefficient_count(ladder->pole_count));
    if (coefficients)
        tl_find_coefficients(ladder, dt, 1, coefficients);
    field->pole_count = ladder->pole_count;
    field->coefficients = coefficients;
    return coefficients != NULL;
}

static void set_cells(const tl_state *state, const tl_field *field, const tl_ladder *ladder,
                      size_t first, size_t end)
{
    for (size_t cell = first; cell < end; cell++)
        tl_find_coefficients(ladder, state->grid->time_step, TL_BLOCK,
                             tl_field_cell(field, state->kernel, cell) +
                                 tl_field_slabs(field) * TL_BLOCK);
}

/* Every cell of a stack has room for as many poles as any needs; the spare ones weigh nothing. */
static bool init_stack(tl_state *state, tl_stretch *stretch, const tl_piece *pieces, size_t count)
{
    tl_field *voltage = &stretch->voltage, *current = &stretch->current;
    tl_arena scratch = {0};
    tl_ladder *joints = TL_NEW(&scratch, tl_ladder, count);
    bool built = joints != NULL;
    for (size_t p = 0; built && p < count; p++) {
        built = p == 0 || tl_piece_joint(&pieces[p], &scratch, &joints[p]);
        voltage->pole_count =
            tl_max_size(voltage->pole_count,
                        tl_max_size(joints[p].pole_count, pieces[p].cell.shunt.pole_count));
        current->pole_count = tl_max_size(current->pole_count, pieces[p].cell.series.pole_count);
    }
    built = built && allocate_blocks(state, stretch);
    for (size_t p = 0, node = 0; built && p < count; node += pieces[p++].cells) {
        set_cells(state, voltage, &joints[p], node, node + (p > 0));
        set_cells(state, voltage, &pieces[p].cell.shunt, node + 1, node + pieces[p].cells);
        set_cells(state, current, &pieces[p].cell.series, node, node + pieces[p].cells);
    }
    tl_arena_release(&scratch);
    return built;
}

static bool init_fields(tl_state *state, tl_stretch *stretch, const tl_piece *pieces, size_t count)
{
    stretch->voltage = stretch->current = (tl_field){
        .lanes = pieces->lanes, .conductors = pieces->lanes > 1 ? state->grid->conductors : 1};
    stretch->current.is_current = true;
    if (count > 1 || pieces->ends)
        return init_stack(state, stretch, pieces, count);
    return init_even_field(state, pieces, TL_SHUNT, &stretch->voltage) &&
           init_even_field(state, pieces, TL_SERIES, &stretch->current) &&
           allocate_blocks(state, stretch);
}

static bool init_junction(tl_state *state, tl_stretch *stretch, const double *admittances)
{
    const tl_grid *grid = stretch->grid;
    const size_t first = stretch->first_piece, end = stretch->end_piece;
    bool is_wide = false;
    for (size_t p = first - (first > 0); p <= end && p < grid->piece_count; p++)
        is_wide |= grid->pieces[p].lanes > 1;
    if (!is_wide)
        return tl_junction_init(&stretch->junction, grid, first, end, admittances, &state->arena);
    stretch->wide = tl_wide_junction_create(grid, first, end, admittances, &state->arena);
    stretch->junction.cell_count = stretch->wide ? stretch->wide->cell_count : 0;
    return stretch->wide != NULL;
}

/* Append the stretch that starts with a piece of a line, and set *next to the one after its last.
 */
static bool add_stretch(tl_state *state, size_t line, size_t first, size_t *next)
{
    const tl_grid *grid = tl_grid_at(state->grid, line);
    size_t *piece_stretch = state->piece_stretch + state->first_pieces[line];
    size_t *piece_port = state->piece_port + state->first_pieces[line];
    size_t end = first, cells = 0;
    /* The half cell on the left comes first. */
    for (size_t port = first > 0; end < grid->piece_count && !grid->pieces[end].is_explicit;
         end++) {
        piece_stretch[end] = state->stretch_count;
        piece_port[end] = port;
        port += grid->pieces[end].cells;
    }
    for (*next = end; *next < grid->piece_count && (*next == end || grid->pieces[*next].is_fused);
         ++*next) {
        piece_stretch[*next] = state->stretch_count;
        piece_port[*next] = cells;
        cells += grid->pieces[*next].cells;
    }

    tl_stretch *stretch = &state->stretches[state->stretch_count++];
    const size_t blocks = cells > 0 ? (cells + TL_BLOCK - 1) / TL_BLOCK : 1;
    *stretch = (tl_stretch){
        .grid = grid,
        .first_piece = first,
        .end_piece = end,
        .cells = cells,
        .first_cell = state->stretch_count > 1 ? stretch[-1].first_cell + stretch[-1].cells : 0,
        .first_block = state->block_count,
        .end_block = state->block_count + blocks};
    state->block_count += blocks;
    return cells == 0 || init_fields(state, stretch, grid->pieces + end, *next - end);
}

/* From the last to the first, since a fork needs the gain of its branch. */
static bool init_junctions(tl_state *state, tl_stretch **starts)
{
    const size_t entries = state->grid->conductors * state->grid->conductors;
    size_t line = state->grid->branch_count;
    double *admittances = TL_NEW(&state->arena, double, ((line + 1) * entries));
    for (size_t k = state->stretch_count; k-- > 0;) {
        tl_stretch *stretch = &state->stretches[k];
        if (!admittances || !init_junction(state, stretch, admittances))
            return false;
        if (tl_stretch_follows(stretch) || line == 0)
            continue;
        tl_hub_find_admittance(stretch, admittances + line * entries);
        starts[line--] = stretch;
    }
    return true;
}

static bool init_hubs(tl_state *state, tl_stretch *const *starts)
{
    size_t room = 1;
    for (size_t line = 0; line <= state->grid->branch_count; line++) {
        const tl_grid *grid = tl_grid_at(state->grid, line);
        for (size_t p = 0; p < grid->piece_count; p++)
            room += grid->pieces[p].branch > 0 || grid->pieces[p].nonlinear;
    }
    state->hubs = TL_NEW(&state->arena, tl_hub, room);
    state->pins = TL_NEW(&state->arena, size_t, 2 * state->grid->branch_count);
    state->knots = TL_NEW(&state->arena, tl_blocks, 2 * state->grid->branch_count);
    if (!state->hubs || !state->pins || !state->knots)
        return false;
    for (tl_stretch *each = state->stretches; each < state->stretches + state->stretch_count;
         each++) {
        if (!each->hub) {
            if (!tl_hub_init(&state->hubs[state->hub_count], each, starts, &state->arena))
                return false;
            state->hub_count += each->hub != NULL;
        }
        if (each->hub && each->hub->branch_count > 0)
            state->pins[state->pin_count++] = each->first_block;
    }
    return true;
}

static size_t cache_bytes(void)
{
    enum { LEAST = 32 * 1024 };
#ifdef _SC_LEVEL1_DCACHE_SIZE
    const long size = sysconf(_SC_LEVEL1_DCACHE_SIZE);
    if (size > LEAST)
        return (size_t)size;
#endif
    return LEAST;
}

bool tl_state_init(tl_state *state, const tl_grid *grid, const tl_kernel *kernel)
{
    *state = (tl_state){.grid = grid, .kernel = kernel, .cache_bytes = cache_bytes()};
    const size_t lines = grid->branch_count + 1;
    tl_stretch **starts = TL_NEW(&state->arena, tl_stretch *, lines);
    state->first_pieces = TL_NEW(&state->arena, size_t, lines + 1);
    if (!starts || !state->first_pieces)
        return false;
    for (size_t line = 0; line < lines; line++)
        state->first_pieces[line + 1] =
            state->first_pieces[line] + tl_grid_at(grid, line)->piece_count;
    const size_t pieces = state->first_pieces[lines];
    state->stretches = TL_NEW(&state->arena, tl_stretch, pieces);
    state->piece_stretch = TL_NEW(&state->arena, size_t, pieces);
    state->piece_port = TL_NEW(&state->arena, size_t, pieces);
    if (!state->stretches || !state->piece_stretch || !state->piece_port)
        return false;
    for (size_t line = 0; line < lines; line++)
        for (size_t first = 0; first < tl_grid_at(grid, line)->piece_count;)
            if (!add_stretch(state, line, first, &first))
                return false;
    state->source_cell = state->piece_port[grid->source_piece];
    return init_junctions(state, starts) && init_hubs(state, starts);
}

double tl_state_bytes(const tl_grid *grid)
{
    double bytes = 0;
    for (size_t k = 0; k < grid->branch_count; k++)
        bytes += tl_state_bytes(&grid->branches[k]);
    for (size_t p = 0; p < grid->piece_count; p++) {
        const tl_piece *piece = &grid->pieces[p];
        const size_t values = 2 * piece->lanes + tl_piece_poles(piece) + piece->lanes -
                              tl_min_size(piece->lanes, grid->conductors);
        const size_t cell =
            grid->lanes > 1 ? tl_wide_cell_bytes(piece) : tl_junction_cell_bytes(piece);
        if (piece->is_fused) /* each value has two coefficients */
            bytes += (double)(piece->cells * 3 * values * sizeof(double));
        else if (piece->is_explicit)
            bytes += (double)(piece->cells + 3 * TL_BLOCK) * (double)(values * sizeof(double)) +
                     (double)(sizeof(tl_stretch) + 2 * cell);
        else
            bytes += (double)piece->cells * (double)cell;
    }
    return bytes;
}

tl_tap tl_state_tap(const tl_state *state, tl_site site)
{
    const size_t index = state->first_pieces[site.branch] + site.piece;
    const tl_stretch *stretch = &state->stretches[state->piece_stretch[index]];
    size_t port = state->piece_port[index] + site.node;
    const tl_piece *piece = &stretch->grid->pieces[site.piece];
    if (piece->is_explicit && port == stretch->cells) {
        stretch++;
        port = 1;
    } else if (piece->is_explicit && port == 0) {
        port = stretch->junction.cell_count - 1;
    } else if (piece->is_explicit) {
        const size_t lane = site.lane * TL_BLOCK;
        return (tl_tap){stretch->first_block + port / TL_BLOCK,
                        tl_field_cell(&stretch->voltage, state->kernel, port) + lane,
                        {tl_field_cell(&stretch->current, state->kernel, port - 1) + lane,
                         tl_field_cell(&stretch->current, state->kernel, port) + lane},
                        tl_piece_share(piece, site.node),
                        true};
    }
    /* Only a port can be asked for a lane that it lacks. */
    static const double nothing = 0;
    const double *voltage = tl_stretch_port(stretch, port, TL_VOLTAGE, site.lane),
                 *current = tl_stretch_port(stretch, port, TL_CURRENT, site.lane);
    if (!voltage)
        voltage = current = &nothing;
    return (tl_tap){stretch->first_block, voltage, {current, current}, 0, false};
}

/* The last stretch that starts at or before a block, or a cell. */
static size_t search(const tl_state *state, size_t start, bool by_cell)
{
    size_t low = 0, high = state->stretch_count;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        const tl_stretch *stretch = &state->stretches[middle];
        if ((by_cell ? stretch->first_cell : stretch->first_block) <= start)
            low = middle;
        else
            high = middle;
    }
    return low;
}

size_t tl_state_stretch_of(const tl_state *state, size_t block)
{
    return search(state, block, false);
}

size_t tl_state_block_at(const tl_state *state, size_t position)
{
    const tl_stretch *stretch = &state->stretches[search(state, position, true)];
    return stretch->first_block + (position - stretch->first_cell) / TL_BLOCK;
}

void tl_state_release(tl_state *state)
{
    tl_arena_release(&state->arena);
}
