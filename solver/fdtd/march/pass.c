/* Each thread takes a share of the blocks through all the pass's steps, drawing back by one block
 * a step wherever it has a neighbour. The threads then meet, and fill the wedges left between them.
 * Within a share, tiles that lean to the left by one block a step stay in the first-level cache:
 *
 *   step ^   \ tile \ tile \ last tile /  wedge  \ tile \ last tile |
 *        |    \      \      \           \       /  \     \          |
 *        +---------------- thread 0 ------------+------- thread 1 ----> block
 *
 * A fork joins blocks that are no neighbours. So each of those is a seam too, and the wedges on
 * them are all filled together, a step at a time. Seams too close for a share between them make one
 * knot.
 */
#include "solver/fdtd/march/pass.h"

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

static void advance_tile(const tl_pass *pass, tile t)
{
    const tl_state *state = pass->state;
    const size_t leftmost = back(t.blocks.first, pass->steps);
    tl_stretch *stretch = &state->stretches[tl_state_stretch_of(state, t.blocks.first)];
    bool is_tapped = false;
    for (size_t k = 0; k < pass->history_count; k++)
        is_tapped |= tl_history_wants(&pass->histories[k], pass->first_step + pass->steps, leftmost,
                                      t.blocks.end);

    for (size_t step = 0; step < pass->steps; step++) {
        const size_t from = back(t.blocks.first, step), edge = t.first + step * t.first_recedes;
        const size_t to = back(t.blocks.end, step * t.end_leans);
        const tl_blocks currents = {tl_max_size(from, edge), to};
        const tl_blocks voltages = {tl_max_size(from, edge + t.first_recedes), to};
        if (currents.first >= to)
            return;
        stretch -= currents.first < stretch->first_block;
        stretch += currents.first >= stretch->end_block;
        tl_step(pass, step, stretch, currents, voltages);
        for (size_t k = 0; is_tapped && k < pass->history_count; k++)
            tl_history_keep(&pass->histories[k], pass->first_step + step, voltages.first, to);
    }
}

/* Its ends draw back unless they are the pass's. */
static void advance_share(const tl_pass *pass, tl_blocks share)
{
    const size_t tile_bytes = pass->state->cache_bytes * TILE_PERCENT_OF_CACHE / 100;
    for (size_t start = share.first, end; start < share.end; start = end) {
        const tl_stretch *stretch =
            &pass->state->stretches[tl_state_stretch_of(pass->state, start)];
        const size_t block_bytes = tl_max_size(stretch->voltage.stride, 1) * sizeof(double);
        end = tl_min_size(share.end,
                          start + tl_max_size(LEAST_TILE_BLOCKS, tile_bytes / block_bytes));
        advance_tile(pass, (tile){{start, end},
                                  share.first,
                                  share.first > pass->first_block,
                                  end < pass->end_block});
    }
}

static void advance_wedge(const tl_pass *pass, size_t seam)
{
    const tl_state *state = pass->state;
    for (size_t step = 0; step < pass->steps; step++) {
        const tl_blocks currents = {seam - step, seam + step};
        tl_step(pass, step, &state->stretches[tl_state_stretch_of(state, currents.first)], currents,
                (tl_blocks){currents.first, currents.end + 1});
        for (size_t k = 0; k < pass->history_count; k++)
            tl_history_keep(&pass->histories[k], pass->first_step + step, currents.first,
                            currents.end + 1);
    }
}

typedef struct {
    size_t work, cells, end_block;
} tally;

/* Add up one step's work in some blocks, stopping where it reaches a limit. */
static tally count_work(const tl_state *state, tl_blocks blocks, size_t limit)
{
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
            sum.cells +=
                stretch->junction.cell_count - tl_stretch_follows(stretch) - (stretch->cells > 0);
        }
        sum.end_block = stretch->first_block + own.end;
    }
    return sum;
}

/* Two wedges must not meet. */
static size_t least_share(const tl_pass *pass)
{
    return 2 * pass->steps + 2;
}

/* Each share has the work that the team allots it, as far as each can keep its least width. */
static void find_seams(const tl_pass *pass, tl_blocks blocks, size_t work, size_t shares,
                       size_t *seams)
{
    seams[0] = blocks.first;
    for (size_t k = 1; k < shares; k++) {
        const double before = tl_team_work_before(pass->team, k, shares) * (double)work;
        seams[k] =
            tl_min_size(tl_max_size(count_work(pass->state, blocks, (size_t)before).end_block,
                                    seams[k - 1] + least_share(pass)),
                        blocks.end - (shares - k) * least_share(pass));
    }
    seams[shares] = blocks.end;
}

static void run_in_team(const tl_pass *pass, tl_blocks blocks, size_t work, size_t shares)
{
    size_t seams[TL_MOST_THREADS + 1];
    tl_stint stints[TL_MOST_THREADS];
    find_seams(pass, blocks, work, shares, seams);
    const double start = omp_get_wtime();
#pragma omp parallel num_threads((int)shares)
    {
        const unsigned long mode = tl_flush_subnormals();
#pragma omp for schedule(static)
        for (size_t k = 0; k < shares; k++) {
            const tl_stint before = tl_stint_clocks();
            advance_share(pass, (tl_blocks){seams[k], seams[k + 1]});
            stints[k] = tl_stint_since(before);
        }
#pragma omp for schedule(static) nowait
        for (size_t k = 1; k < shares; k++)
            advance_wedge(pass, seams[k]);
        tl_restore_float_mode(mode);
    }
    tl_team_learn(pass->team, stints, shares, omp_get_wtime() - start);
}

static const size_t no_limit = (size_t)-1 / 2;

static void run_shares(const tl_pass *pass, tl_blocks blocks, size_t work)
{
    const size_t shares =
        tl_team_size(pass->team, tl_min_size(work * pass->steps / LEAST_THREAD_WORK,
                                             (blocks.end - blocks.first) / least_share(pass)));
    if (shares > 1)
        run_in_team(pass, blocks, work, shares);
    else
        advance_share(pass, blocks);
}

/* The knot that starts with pin *next, as its first and its last seam. The last is past block 0,
 * where no share would draw back. */
static tl_blocks take_knot(const tl_pass *pass, size_t *next)
{
    const tl_state *state = pass->state;
    tl_blocks knot = {state->pins[*next], tl_max_size(state->pins[*next], 1)};
    while (++*next < state->pin_count && state->pins[*next] - knot.end < least_share(pass))
        knot.end = state->pins[*next];
    return (tl_blocks){knot.first < least_share(pass) ? 0 : knot.first,
                       pass->end_block - knot.end < least_share(pass) ? pass->end_block : knot.end};
}

/* A hub needs the currents of all its knots, and its ports are kept only once it has advanced. */
static void advance_knots(const tl_pass *pass, const tl_blocks *knots, size_t count, size_t step)
{
    enum { CURRENTS, VOLTAGES, HISTORIES, PHASES };
    const tl_state *state = pass->state;
    for (size_t n = 0; n < PHASES * count; n++) {
        const size_t first = back(knots[n % count].first, step), last = knots[n % count].end + step;
        const size_t end = tl_min_size(last + (n / count != CURRENTS), pass->end_block);
        tl_stretch *stretch = &state->stretches[tl_state_stretch_of(state, first)];
        if (n / count == CURRENTS)
            tl_step(pass, step, stretch, (tl_blocks){first, end}, (tl_blocks){end, end});
        if (n / count == VOLTAGES)
            tl_step(pass, step, stretch, (tl_blocks){first, first}, (tl_blocks){first, end});
        for (size_t k = 0; n / count == HISTORIES && k < pass->history_count; k++)
            tl_history_keep(&pass->histories[k], pass->first_step + step, first, end);
    }
}

static void run_tree(const tl_pass *pass)
{
    const tl_state *state = pass->state;
    size_t count = 0;
    for (size_t next = 0, first = 0; first < pass->end_block;) {
        tl_blocks knot = {pass->end_block, pass->end_block};
        if (next < state->pin_count)
            knot = state->knots[count++] = take_knot(pass, &next);
        const tl_blocks gap = {first, knot.first};
        if (gap.first < gap.end)
            run_shares(pass, gap, count_work(state, gap, no_limit).work);
        first = knot.end;
    }
    for (size_t step = 0; step < pass->steps; step++)
        advance_knots(pass, state->knots, count, step);
}

double tl_pass_run(const tl_pass *pass)
{
    const tl_blocks blocks = {pass->first_block, pass->end_block};
    const tally all = count_work(pass->state, blocks, no_limit);
    const unsigned long mode = tl_flush_subnormals();
    if (pass->state->pin_count > 0)
        run_tree(pass);
    else
        run_shares(pass, blocks, all.work);
    tl_restore_float_mode(mode);
    return (double)all.cells * (double)pass->steps;
}
