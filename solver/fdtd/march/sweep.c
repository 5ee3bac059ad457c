/* Each thread takes a share of the blocks through all the sweep's steps, drawing back by one block
 * a step wherever it has a neighbour. The threads then meet, and fill the wedges left between them.
 * Within a share, tiles that lean to the left by one block a step stay in the first-level cache:
 *
 *   step ^   \ tile \ tile \ last tile /  wedge  \ tile \ last tile |
 *        |    \      \      \           \       /  \     \          |
 *        +---------------- thread 0 ------------+------- thread 1 ----> block
 */
#include "solver/fdtd/march/sweep.h"

#include "solver/fdtd/march/step.h"
#include "solver/subnormals.h"

#include <omp.h>

enum { TILE_PERCENT_OF_CACHE = 58, LEAST_TILE_BLOCKS = 8 };

/* Work is counted in updates of one slab. */
enum { JUNCTION_CELL_WORK = 10, LEAST_THREAD_WORK = 30000 };

static size_t back(size_t block, size_t by)
{
    return block > by ? block - by : 0;
}

/* Blocks whose ends each stay, or move a block a step, and are then cut off at the share's. */
typedef struct {
    tl_blocks blocks;
    size_t first;       /* of the share */
    bool first_recedes; /* since it has a neighbour there */
    bool end_leans;
} tile;

static void advance_tile(const tl_sweep *sweep, tile t)
{
    const tl_state *state = sweep->state;
    const size_t leftmost = back(t.blocks.first, sweep->steps);
    tl_stretch *stretch = &state->stretches[tl_state_stretch_of(state, t.blocks.first)];
    bool is_tapped = false;
    for (size_t k = 0; k < sweep->history_count; k++)
        is_tapped |= tl_history_wants(&sweep->histories[k], sweep->first_step + sweep->steps,
                                      leftmost, t.blocks.end);

    for (size_t step = 0; step < sweep->steps; step++) {
        const size_t from = back(t.blocks.first, step), edge = t.first + step * t.first_recedes;
        const size_t to = back(t.blocks.end, step * t.end_leans);
        const tl_blocks currents = {tl_max_size(from, edge), to};
        const tl_blocks voltages = {tl_max_size(from, edge + t.first_recedes), to};
        if (currents.first >= to)
            return;
        stretch -= currents.first < stretch->first_block;
        stretch += currents.first >= stretch->end_block;
        tl_step(sweep, step, stretch, currents, voltages);
        for (size_t k = 0; is_tapped && k < sweep->history_count; k++)
            tl_history_keep(&sweep->histories[k], sweep->first_step + step, voltages.first, to);
    }
}

static void advance_share(const tl_sweep *sweep, tl_blocks share)
{
    const size_t tile_bytes = sweep->state->cache_bytes * TILE_PERCENT_OF_CACHE / 100;
    for (size_t start = share.first, end; start < share.end; start = end) {
        const tl_stretch *stretch =
            &sweep->state->stretches[tl_state_stretch_of(sweep->state, start)];
        const size_t block_bytes = tl_max_size(stretch->voltage.stride, 1) * sizeof(double);
        end = tl_min_size(share.end,
                          start + tl_max_size(LEAST_TILE_BLOCKS, tile_bytes / block_bytes));
        advance_tile(sweep, (tile){{start, end},
                                   share.first,
                                   share.first > sweep->first_block,
                                   end < sweep->end_block});
    }
}

static void advance_wedge(const tl_sweep *sweep, size_t seam)
{
    const tl_state *state = sweep->state;
    for (size_t step = 0; step < sweep->steps; step++) {
        const tl_blocks currents = {seam - step, seam + step};
        tl_step(sweep, step, &state->stretches[tl_state_stretch_of(state, currents.first)],
                currents, (tl_blocks){currents.first, currents.end + 1});
        for (size_t k = 0; k < sweep->history_count; k++)
            tl_history_keep(&sweep->histories[k], sweep->first_step + step, currents.first,
                            currents.end + 1);
    }
}

typedef struct {
    size_t work, cells, end_block;
} tally;

/* Add up one step's work from the sweep's first block, stopping where it reaches a limit. */
static tally count_work(const tl_sweep *sweep, size_t limit)
{
    const tl_state *state = sweep->state;
    const tl_blocks blocks = {sweep->first_block, sweep->end_block};
    tally sum = {.end_block = blocks.first};
    for (size_t k = tl_state_stretch_of(state, blocks.first);
         sum.end_block < blocks.end && sum.work < limit; k++) {
        const tl_stretch *stretch = &state->stretches[k];
        tl_blocks own = tl_blocks_within(stretch, blocks);
        const size_t lanes = stretch->voltage.lanes;
        const size_t block_work =
            tl_max_size(stretch->voltage.stride / TL_BLOCK + 2 * lanes * back(lanes, 1), 1);
        own.end = own.first + tl_min_size(own.end - own.first, (limit - sum.work) / block_work + 1);
        sum.work += (own.end - own.first) * block_work;
        sum.cells += tl_min_size(own.end * TL_BLOCK, stretch->cells) - own.first * TL_BLOCK;
        if (own.first == 0) {
            /* The half cells that end the explicit pieces are counted with those. */
            sum.work += stretch->wide ? stretch->wide->work / 4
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

/* Each share has the work that the team allots it, as far as each can keep its least width. */
static void find_seams(const tl_sweep *sweep, size_t work, size_t shares, size_t *seams)
{
    seams[0] = sweep->first_block;
    for (size_t k = 1; k < shares; k++) {
        const double before = tl_team_work_before(sweep->team, k, shares) * (double)work;
        seams[k] = tl_min_size(tl_max_size(count_work(sweep, (size_t)before).end_block,
                                           seams[k - 1] + least_share(sweep)),
                               sweep->end_block - (shares - k) * least_share(sweep));
    }
    seams[shares] = sweep->end_block;
}

static void run_in_team(const tl_sweep *sweep, size_t work, size_t shares)
{
    size_t seams[TL_MOST_THREADS + 1];
    tl_stint stints[TL_MOST_THREADS];
    find_seams(sweep, work, shares, seams);
    const double start = omp_get_wtime();
#pragma omp parallel num_threads((int)shares)
    {
        const unsigned long mode = tl_flush_subnormals();
#pragma omp for schedule(static)
        for (size_t k = 0; k < shares; k++) {
            const tl_stint before = tl_stint_clocks();
            advance_share(sweep, (tl_blocks){seams[k], seams[k + 1]});
            stints[k] = tl_stint_since(before);
        }
#pragma omp for schedule(static) nowait
        for (size_t k = 1; k < shares; k++)
            advance_wedge(sweep, seams[k]);
        tl_restore_float_mode(mode);
    }
    tl_team_learn(sweep->team, stints, shares, omp_get_wtime() - start);
}

double tl_sweep_run(const tl_sweep *sweep)
{
    const tally all = count_work(sweep, (size_t)-1 / 2);
    const size_t shares = tl_team_size(
        sweep->team, tl_min_size(all.work * sweep->steps / LEAST_THREAD_WORK,
                                 (sweep->end_block - sweep->first_block) / least_share(sweep)));
    if (shares > 1) {
        run_in_team(sweep, all.work, shares);
    } else {
        const unsigned long mode = tl_flush_subnormals();
        advance_share(sweep, (tl_blocks){sweep->first_block, sweep->end_block});
        tl_restore_float_mode(mode);
    }
    return (double)all.cells * (double)sweep->steps;
}
