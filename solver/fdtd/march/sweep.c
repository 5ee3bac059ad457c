/* Each thread takes a share of the blocks through all the sweep's steps, drawing back by one block
 * a step wherever it has a neighbour. The threads then meet, and fill the wedges left between them.
 * Within a share, tiles that lean to the left by one block a step stay in the first-level cache:
 *
 *   step ^   \ tile \ tile \ last tile /  wedge  \ tile \ last tile |
 *        |    \      \      \           \       /  \     \          |
 *        +---------------- thread 0 ------------+------- thread 1 ----> block
 */
#include "solver/fdtd/march/sweep.h"

#include "models/constants.h"
#include "solver/fdtd/march/subnormals.h"

#include <omp.h>

enum { TILE_BYTES = 24 * 1024, LEAST_TILE_BLOCKS = 16 };

/* Work is counted in updates of one block's values of one field or pole. */
enum { JUNCTION_CELL_WORK = 10, LEAST_THREAD_WORK = 30000 };

typedef struct {
    size_t first, end;
} range;

/* The part of a range of blocks that a stretch holds, counted from the stretch's start. */
static range within(const tl_stretch *stretch, range blocks)
{
    return (range){tl_max_size(blocks.first, stretch->first_block) - stretch->first_block,
                   tl_min_size(blocks.end, stretch->end_block) - stretch->first_block};
}

static void advance_currents(const tl_sweep *sweep, const tl_stretch *stretch, range blocks)
{
    for (; stretch->cells > 0 && stretch->first_block < blocks.end; stretch++) {
        const range own = within(stretch, blocks);
        sweep->kernel->advance(&stretch->current, stretch->voltage.values, own.first, own.end);
    }
}

static double *lane_of(const tl_field *field, size_t lane)
{
    return field->values + lane * field->wide.stride;
}

static void drive_lanes(const tl_sweep *sweep, tl_wide_junction *junction, size_t step)
{
    const tl_grid *grid = sweep->state->grid;
    const size_t hidden = grid->pieces[grid->source_piece].lanes - grid->conductors;
    double voltages[TL_MOST_LANES];
    for (size_t k = 0; k < grid->conductors; k++)
        voltages[k] = grid->drives[k] * sweep->drive[step];
    for (size_t k = 0; k < hidden; k++)
        voltages[grid->conductors + k] = sweep->launch[(sweep->first_step + step) * hidden + k];
    tl_wide_junction_drive(junction, sweep->state->source_cell, voltages);
}

static void advance_wide_junction(const tl_sweep *sweep, const tl_stretch *left,
                                  const tl_stretch *right, size_t step)
{
    tl_wide_junction *junction = right->wide;
    const tl_wide_port *first = junction->ports, *last = first + junction->cell_count;
    double currents[2][TL_MOST_LANES];
    for (size_t lane = 0; lane < first->lanes; lane++)
        currents[0][lane] = left ? lane_of(&left->current, lane)[left->cells - 1] : 0;
    for (size_t lane = 0; lane < last->lanes; lane++)
        currents[1][lane] = right->cells > 0 ? *lane_of(&right->current, lane) : 0;
    if (!left)
        drive_lanes(sweep, junction, step);
    tl_wide_junction_advance(junction, currents[0], currents[1]);
    for (size_t lane = 0; left && lane < first->lanes; lane++) {
        double *voltage = lane_of(&left->voltage, lane) + left->cells;
        *voltage = 2 * first->values[lane] - *voltage;
    }
    for (size_t lane = 0; right->cells > 0 && lane < last->lanes; lane++) {
        double *voltage = lane_of(&right->voltage, lane);
        *voltage = 2 * last->values[lane] - *voltage;
    }
}

static void advance_junction(const tl_sweep *sweep, tl_stretch *stretch, size_t step)
{
    tl_junction *junction = &stretch->junction;
    const tl_stretch *left = stretch > sweep->state->stretches ? stretch - 1 : NULL;
    if (stretch->wide) {
        advance_wide_junction(sweep, left, stretch, step);
        return;
    }
    if (!left)
        tl_junction_drive(junction, sweep->state->source_cell, sweep->drive[step]);
    tl_junction_advance(junction, left ? left->current.values[left->cells - 1] : 0,
                        stretch->cells > 0 ? stretch->current.values[0] : 0);
    /* The junction gives the mean over the step: V' = 2 mean - V. */
    if (left) {
        double *voltage = &left->voltage.values[left->cells];
        *voltage = 2 * junction->ports[0].voltage - *voltage;
    }
    if (stretch->cells > 0) {
        double *voltage = &stretch->voltage.values[0];
        *voltage = 2 * junction->ports[junction->cell_count].voltage - *voltage;
    }
}

/* The kernel does whole blocks, so the two voltages that the junctions own are put back after it.
 */
static void advance_inner_voltages(const tl_sweep *sweep, const tl_stretch *stretch, range own)
{
    const tl_field *field = &stretch->voltage;
    const bool has_first = own.first == 0, has_last = own.end * TL_BLOCK > stretch->cells;
    const size_t lanes = has_first || has_last ? field->wide.lanes : 0;
    double kept[TL_MOST_LANES][2];
    for (size_t lane = 0; lane < lanes; lane++) {
        kept[lane][0] = has_first ? lane_of(field, lane)[0] : 0;
        kept[lane][1] = has_last ? lane_of(field, lane)[stretch->cells] : 0;
    }
    sweep->kernel->advance(field, stretch->current.values - 1, own.first, own.end);
    for (size_t lane = 0; lane < lanes; lane++) {
        if (has_first)
            lane_of(field, lane)[0] = kept[lane][0];
        if (has_last)
            lane_of(field, lane)[stretch->cells] = kept[lane][1];
    }
}

/* One step of the currents in a range of blocks, and then of the voltages in another. */
static void advance(const tl_sweep *sweep, size_t step, range currents, range voltages)
{
    const tl_state *state = sweep->state;
    tl_stretch *stretch = &state->stretches[tl_state_stretch_of(state, currents.first)];
    if (currents.first < currents.end)
        advance_currents(sweep, stretch, currents);
    if (voltages.first >= voltages.end)
        return;
    stretch += stretch->end_block <= voltages.first;
    for (; stretch < state->stretches + state->stretch_count && stretch->first_block < voltages.end;
         stretch++) {
        const range own = within(stretch, voltages);
        if (stretch->cells > 0)
            advance_inner_voltages(sweep, stretch, own);
        if (own.first == 0)
            advance_junction(sweep, stretch, step);
    }
    for (size_t k = 0; k < sweep->history_count; k++)
        tl_history_keep(&sweep->histories[k], sweep->first_step + step, voltages.first,
                        voltages.end);
}

static size_t values_per_cell(const tl_stretch *stretch)
{
    return tl_field_values(&stretch->voltage) + tl_field_values(&stretch->current);
}

static size_t back(size_t block, size_t by)
{
    return block > by ? block - by : 0;
}

static void advance_share(const tl_sweep *sweep, range share)
{
    const bool left_neighbour = share.first > sweep->first_block;
    const bool right_neighbour = share.end < sweep->end_block;
    for (size_t start = share.first, end; start < share.end; start = end) {
        const tl_stretch *stretch =
            &sweep->state->stretches[tl_state_stretch_of(sweep->state, start)];
        const size_t block_bytes = values_per_cell(stretch) * TL_BLOCK * sizeof(double);
        end = tl_min_size(share.end,
                          start + tl_max_size(LEAST_TILE_BLOCKS, TILE_BYTES / block_bytes));
        for (size_t step = 0; step < sweep->steps; step++) {
            const size_t from = back(start, step), edge = share.first + (left_neighbour ? step : 0);
            const size_t to = end < share.end || right_neighbour ? back(end, step) : end;
            advance(sweep, step, (range){tl_max_size(from, edge), to},
                    (range){tl_max_size(from, edge + left_neighbour), to});
        }
    }
}

static void advance_wedge(const tl_sweep *sweep, size_t seam)
{
    for (size_t step = 0; step < sweep->steps; step++)
        advance(sweep, step, (range){seam - step, seam + step},
                (range){seam - step, seam + step + 1});
}

typedef struct {
    size_t work, cells, end_block;
} tally;

/* Add up one step's work from the sweep's first block, stopping where it reaches a limit. */
static tally count_work(const tl_sweep *sweep, size_t limit)
{
    const tl_state *state = sweep->state;
    const range blocks = {sweep->first_block, sweep->end_block};
    tally sum = {.end_block = blocks.first};
    for (size_t k = tl_state_stretch_of(state, blocks.first);
         sum.end_block < blocks.end && sum.work < limit; k++) {
        const tl_stretch *stretch = &state->stretches[k];
        range own = within(stretch, blocks);
        const size_t block_work = values_per_cell(stretch) + stretch->voltage.wide.lanes *
                                                                 (stretch->voltage.wide.lanes - 1) *
                                                                 2;
        own.end = own.first + tl_min_size(own.end - own.first, (limit - sum.work) / block_work + 1);
        sum.work += (own.end - own.first) * block_work;
        sum.cells += tl_min_size(own.end * TL_BLOCK, stretch->cells) - own.first * TL_BLOCK;
        if (own.first == 0) {
            /* The half cells that end the explicit pieces are counted with those. */
            sum.work += stretch->wide ? stretch->wide->work / 3
                                      : stretch->junction.cell_count * JUNCTION_CELL_WORK;
            sum.cells += stretch->junction.cell_count - (k > 0) - (stretch->cells > 0);
        }
        sum.end_block = stretch->first_block + own.end;
    }
    return sum;
}

/* Two wedges must not meet. */
static size_t least_share(const tl_sweep *sweep)
{
    return 2 * sweep->steps + 2;
}

/* The share of one thread in a team: equal work, as far as each can keep its least width. */
static range share_of(const tl_sweep *sweep, size_t work, size_t thread, size_t team)
{
    range share = {sweep->first_block, sweep->first_block};
    for (size_t t = 0; t <= thread; t++) {
        const size_t even =
            t + 1 < team ? count_work(sweep, work / team * (t + 1)).end_block : sweep->end_block;
        share =
            (range){share.end, tl_min_size(tl_max_size(even, share.end + least_share(sweep)),
                                           sweep->end_block - (team - 1 - t) * least_share(sweep))};
    }
    return share;
}

static void work_in_team(const tl_sweep *sweep, size_t work)
{
    const unsigned long mode = tl_flush_subnormals();
    const range share =
        share_of(sweep, work, (size_t)omp_get_thread_num(), (size_t)omp_get_num_threads());
    advance_share(sweep, share);
#pragma omp barrier
    if (share.end < sweep->end_block)
        advance_wedge(sweep, share.end);
    tl_restore_float_mode(mode);
}

double tl_sweep_run(const tl_sweep *sweep)
{
    const tally all = count_work(sweep, (size_t)-1 / 2);
    const size_t team = tl_min_size(
        tl_min_size((size_t)sweep->threads, all.work * sweep->steps / LEAST_THREAD_WORK),
        (sweep->end_block - sweep->first_block) / least_share(sweep));
    if (team > 1) {
#pragma omp parallel num_threads((int)team)
        work_in_team(sweep, all.work);
    } else {
        const unsigned long mode = tl_flush_subnormals();
        advance_share(sweep, (range){sweep->first_block, sweep->end_block});
        tl_restore_float_mode(mode);
    }
    return (double)all.cells * (double)sweep->steps;
}
