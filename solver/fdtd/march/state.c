#include "solver/fdtd/march/state.h"

#include "models/constants.h"

/* The coefficients of kernel.c. */
static bool init_field(tl_field *field, const tl_ladder *cell, double dt, size_t blocks,
                       tl_arena *arena)
{
    tl_term *poles = TL_NEW(arena, tl_term, cell->pole_count);
    /* A spare block on either side lets the kernel read one value past each end. */
    double *values = tl_arena_aligned(arena, (blocks + 2) * TL_BLOCK);
    double *histories = tl_arena_aligned(arena, blocks * cell->pole_count * TL_BLOCK);
    if (!poles || !values || !histories)
        return false;
    const double storage_gain = 2 * cell->storage / dt;
    double gain = cell->loss + storage_gain;
    for (size_t k = 0; k < cell->pole_count; k++)
        poles[k] = tl_pole_term(cell->poles[k], dt, &gain);
    for (size_t k = 0; k < cell->pole_count; k++)
        poles[k].feed /= gain;
    *field = (tl_field){.keep = storage_gain / gain,
                        .drive = 1 / gain,
                        .pole_count = cell->pole_count,
                        .poles = poles,
                        .values = values + TL_BLOCK,
                        .histories = histories,
                        .wide.lanes = 1};
    return true;
}

static void multiply(const double *left, const double complex *right, size_t size, double *out)
{
    for (size_t k = 0; k < size * size; k++)
        for (size_t j = 0; j < size; j++)
            out[k] += left[k / size * size + j] * creal(right[j * size + k % size]);
}

/* The same for several lanes. As coupling.h says, one group at most has poles, on the conductors'
 * lanes, and one at most an inverse, on the others. */
static bool init_wide_field(tl_field *field, const tl_matrix_ladder *cell, size_t lanes,
                            const tl_grid *grid, size_t blocks, tl_arena *arena)
{
    const double dt = grid->time_step;
    double complex gain[TL_MOST_ENTRIES], storage[TL_MOST_ENTRIES] = {0},
                                          recall[TL_MOST_ENTRIES] = {0};
    tl_matrix_ladder_at(cell, lanes, 2 / dt, gain);
    *field = (tl_field){.wide = {.lanes = lanes,
                                 .stride = (blocks + 2) * TL_BLOCK,
                                 .conductors = grid->conductors}};
    for (const tl_group *group = cell->groups; group < cell->groups + cell->count; group++) {
        const tl_ladder *ladder = &group->ladder;
        double unused = 0;
        tl_matrix_add(storage, lanes, group->matrix, 2 * ladder->storage / dt);
        tl_matrix_add(recall, lanes, group->matrix, ladder->pole_count > 0 || ladder->inverse != 0);
        if (ladder->inverse != 0) {
            field->wide.integrals = lanes - grid->conductors;
            field->wide.integral_feed = tl_inverse_term(ladder->inverse, dt, &unused).feed;
        }
        if (ladder->pole_count == 0)
            continue;
        tl_term *poles = TL_NEW(arena, tl_term, ladder->pole_count);
        if (!poles)
            return false;
        for (size_t k = 0; k < ladder->pole_count; k++)
            poles[k] = tl_pole_term(ladder->poles[k], dt, &unused);
        field->poles = poles;
        field->pole_count = ladder->pole_count;
    }

    const size_t entries = lanes * lanes;
    double *matrices = TL_NEW(arena, double, 3 * entries);
    double *values = tl_arena_aligned(arena, lanes * field->wide.stride);
    field->histories =
        tl_arena_aligned(arena, blocks * (tl_field_values(field) - lanes) * TL_BLOCK);
    if (!matrices || !values || !field->histories)
        return false;
    for (size_t k = 0; k < entries; k++)
        matrices[k] = creal(gain[k]);
    tl_invert(matrices, lanes, matrices);
    multiply(matrices, storage, lanes, matrices + entries);
    multiply(matrices, recall, lanes, matrices + 2 * entries);
    field->values = values + TL_BLOCK;
    field->wide.drive = matrices;
    field->wide.keep = matrices + entries;
    field->wide.recall = matrices + 2 * entries;
    return true;
}

static bool init_junction(tl_state *state, tl_stretch *stretch, size_t first, size_t end)
{
    const tl_grid *grid = state->grid;
    bool is_wide = false;
    for (size_t p = first - (first > 0); p <= end && p < grid->piece_count; p++)
        is_wide |= grid->pieces[p].lanes > 1;
    if (!is_wide)
        return tl_junction_init(&stretch->junction, grid, first, end, &state->arena);
    stretch->wide = tl_wide_junction_create(grid, first, end, &state->arena);
    stretch->junction.cell_count = stretch->wide ? stretch->wide->cell_count : 0;
    return stretch->wide != NULL;
}

/* Append the stretch of the implicit pieces from first to before end, and of the piece at end. */
static bool add_stretch(tl_state *state, size_t first, size_t end)
{
    const tl_grid *grid = state->grid;
    size_t port = first > 0; /* the half cell on the left comes first */
    for (size_t p = first; p <= end && p < grid->piece_count; p++) {
        state->piece_stretch[p] = state->stretch_count;
        state->piece_port[p] = port;
        port += grid->pieces[p].cells;
    }

    tl_stretch *stretch = &state->stretches[state->stretch_count++];
    const tl_piece *piece = end < grid->piece_count ? &grid->pieces[end] : NULL;
    const size_t blocks = piece ? (piece->cells + TL_BLOCK - 1) / TL_BLOCK : 1;
    *stretch =
        (tl_stretch){.cells = piece ? piece->cells : 0,
                     .first_cell = first > 0 ? stretch[-1].first_cell + stretch[-1].cells : 0,
                     .first_block = state->block_count,
                     .end_block = state->block_count + blocks};
    state->block_count += blocks;
    if (!init_junction(state, stretch, first, end))
        return false;
    if (piece && piece->lanes > 1)
        return init_wide_field(&stretch->voltage, &piece->matrices.shunt, piece->lanes, grid,
                               blocks, &state->arena) &&
               init_wide_field(&stretch->current, &piece->matrices.series, piece->lanes, grid,
                               blocks, &state->arena);
    return !piece || (init_field(&stretch->voltage, &piece->cell.shunt, grid->time_step, blocks,
                                 &state->arena) &&
                      init_field(&stretch->current, &piece->cell.series, grid->time_step, blocks,
                                 &state->arena));
}

bool tl_state_init(tl_state *state, const tl_grid *grid)
{
    *state = (tl_state){.grid = grid};
    state->stretches = TL_NEW(&state->arena, tl_stretch, grid->piece_count);
    state->piece_stretch = TL_NEW(&state->arena, size_t, grid->piece_count);
    state->piece_port = TL_NEW(&state->arena, size_t, grid->piece_count);
    if (!state->stretches || !state->piece_stretch || !state->piece_port)
        return false;
    for (size_t first = 0, end = 0; end <= grid->piece_count; end++) {
        if (end < grid->piece_count && !grid->pieces[end].is_explicit)
            continue;
        if (!add_stretch(state, first, end))
            return false;
        first = end + 1;
    }
    state->source_cell = state->piece_port[grid->source_piece];
    return true;
}

double tl_state_bytes(const tl_grid *grid)
{
    double bytes = 0;
    for (size_t p = 0; p < grid->piece_count; p++) {
        const tl_piece *piece = &grid->pieces[p];
        const size_t values = 2 * piece->lanes + tl_piece_poles(piece) + piece->lanes -
                              tl_min_size(piece->lanes, grid->conductors);
        const size_t cell =
            grid->lanes > 1 ? tl_wide_cell_bytes(piece) : tl_junction_cell_bytes(piece);
        bytes +=
            (double)piece->cells * (double)(piece->is_explicit ? values * sizeof(double) : cell) +
            (double)(sizeof(tl_stretch) + 2 * cell);
    }
    return bytes;
}

tl_tap tl_state_tap(const tl_state *state, tl_site site)
{
    const tl_stretch *stretch = &state->stretches[state->piece_stretch[site.piece]];
    size_t port = state->piece_port[site.piece] + site.node;
    const tl_piece *piece = &state->grid->pieces[site.piece];
    if (piece->is_explicit && site.node == stretch->cells) {
        stretch++;
        port = 1;
    } else if (piece->is_explicit && site.node > 0) {
        const size_t at = site.lane * stretch->voltage.wide.stride + site.node;
        const double *current = stretch->current.values + at;
        return (tl_tap){stretch->first_block + site.node / TL_BLOCK,
                        stretch->voltage.values + at,
                        {current - 1, current},
                        true};
    }
    /* Only a port can be asked for a lane that it lacks. */
    static const double nothing = 0;
    const double *voltage = &nothing, *current = &nothing;
    if (stretch->wide && site.lane < stretch->wide->ports[port].lanes) {
        voltage = stretch->wide->ports[port].values + site.lane;
        current = voltage + stretch->wide->ports[port].lanes;
    } else if (!stretch->wide && site.lane == 0) {
        voltage = &stretch->junction.ports[port].voltage;
        current = &stretch->junction.ports[port].current;
    }
    return (tl_tap){stretch->first_block, voltage, {current, current}, false};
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
