/* The trapezoidal rule, with dt = 1, on the sum over a cell's groups of
 *
 *   matrix (storage dx/dt + loss x + inverse q + sum_k weight_k dp_k/dt) = -slope
 *
 * where  dq/dt = x  and  tau_k dp_k/dt + p_k = x.
 */
#include "validation/kernels/plain_loop.h"

#include "models/constants.h"
#include "models/matrix.h"

#include <string.h>

enum { MOST_GROUPS = 6, MOST_LANES = 8 };

/* A node's voltages, or a cell's currents. */
typedef struct {
    size_t count;
    tl_group groups[MOST_GROUPS];
    double factors[MOST_GROUPS];
    double *states[MOST_GROUPS]; /* [q and then each p_k][lane] */
    double x[MOST_LANES];
    double solver[MOST_LANES * MOST_LANES];
} element;

static void add_side(element *e, const tl_piece *piece, tl_side side, double factor)
{
    static const double one = 1;
    const tl_matrix_ladder *matrices = &TL_SIDE(piece->matrices, side);
    for (size_t g = 0; g < tl_max_size(matrices->count, 1); g++) {
        e->groups[e->count] =
            piece->lanes > 1 ? matrices->groups[g] : (tl_group){&one, TL_SIDE(piece->cell, side)};
        e->factors[e->count++] = factor;
    }
}

static void add_end(element *e, const tl_piece *piece, size_t end)
{
    add_side(e, piece, TL_SHUNT, piece->ends ? 1 : 0.5);
    if (piece->ends)
        e->groups[e->count - 1].ladder = piece->ends[end];
}

static double charge(tl_pole pole)
{
    return 1 / (2 * pole.tau + 1);
}

/* The weight of the new x in a ladder's equation. */
static double gain(const tl_ladder *ladder)
{
    double sum = ladder->storage + ladder->loss / 2 + ladder->inverse / 4;
    for (size_t k = 0; k < ladder->pole_count; k++)
        sum += ladder->poles[k].weight * charge(ladder->poles[k]);
    return sum;
}

static void advance_states(element *e, size_t lanes, const double *before)
{
    for (size_t g = 0; g < e->count; g++) {
        const tl_ladder *ladder = &e->groups[g].ladder;
        for (size_t lane = 0; lane < lanes; lane++) {
            const double both = before[lane] + e->x[lane];
            e->states[g][lane] += both / 2;
            for (size_t k = 0; k < ladder->pole_count; k++) {
                double *p = &e->states[g][(k + 1) * lanes + lane];
                *p += charge(ladder->poles[k]) * (both - 2 * *p);
            }
        }
    }
}

/* As in the kernel, x has just risen from rest. */
static bool start(element *e, size_t lanes, tl_arena *arena)
{
    for (size_t g = 0; g < e->count; g++) {
        const tl_group *group = &e->groups[g];
        e->states[g] = TL_NEW(arena, double, (group->ladder.pole_count + 1) * lanes);
        if (!e->states[g])
            return false;
        for (size_t k = 0; k < lanes * lanes; k++)
            e->solver[k] += e->factors[g] * gain(&group->ladder) * group->matrix[k];
    }
    tl_invert(e->solver, lanes, e->solver);
    advance_states(e, lanes, (double[MOST_LANES]){0});
    return true;
}

static void advance(element *e, size_t lanes, const double *left, const double *right)
{
    double push[MOST_LANES], before[MOST_LANES];
    memcpy(before, e->x, sizeof before);
    for (size_t lane = 0; lane < lanes; lane++)
        push[lane] = left[lane] - right[lane];
    for (size_t g = 0; g < e->count; g++) {
        const tl_ladder *ladder = &e->groups[g].ladder;
        for (size_t from = 0; from < lanes; from++) {
            const double x = before[from], *states = e->states[g] + from;
            double known =
                (ladder->loss / 2 - ladder->storage) * x + ladder->inverse * (states[0] + x / 4);
            for (size_t k = 0; k < ladder->pole_count; k++)
                known += ladder->poles[k].weight * charge(ladder->poles[k]) *
                         (x - 2 * states[(k + 1) * lanes]);
            for (size_t to = 0; to < lanes; to++)
                push[to] -= e->factors[g] * e->groups[g].matrix[to * lanes + from] * known;
        }
    }
    for (size_t to = 0; to < lanes; to++) {
        e->x[to] = 0;
        for (size_t from = 0; from < lanes; from++)
            e->x[to] += e->solver[to * lanes + from] * push[from];
    }
    advance_states(e, lanes, before);
}

/* The row has node 0, cell 0, node 1, ... and after the last node a current that stays at zero. */
static bool build_row(const model_line *line, tl_arena *arena, element *row)
{
    const tl_grid *grid = &line->grid;
    element *node = row;
    for (size_t p = 1; p + 1 < grid->piece_count; p++) {
        for (size_t k = 0; k < grid->pieces[p].cells; k++, node += 2) {
            add_end(&node[0], &grid->pieces[p], 0);
            add_side(&node[1], &grid->pieces[p], TL_SERIES, 1);
            add_end(&node[2], &grid->pieces[p], 1);
        }
    }
    for (size_t k = 1; k <= 2 * line->shape.cells; k++) {
        for (size_t lane = 0; k % 2 == 0 && lane < grid->lanes; lane++)
            row[k].x[lane] = model_ripple(&line->shape, k / 2, lane);
        if (!start(&row[k], grid->lanes, arena))
            return false;
    }
    return true;
}

static double march_both(model_line *line, element *row, int threads, size_t steps)
{
    const size_t lanes = line->grid.lanes, last = 2 * line->shape.cells;
    model_march(line, threads, steps);
    for (size_t step = 0; step < steps; step++)
        for (size_t first = 1; first <= 2; first++)
            for (size_t k = first; k <= last; k += 2)
                advance(&row[k], lanes, row[k - 1].x, row[k + 1].x);
    double largest = 0;
    for (size_t k = 0; k <= last; k += 2) {
        for (size_t lane = 0; lane < lanes; lane++) {
            const double difference = fabs(row[k].x[lane] - *model_voltage(line, k / 2, lane));
            largest = difference > largest || isnan(difference) ? difference : largest;
        }
    }
    return largest;
}

double plain_loop_difference(const model_shape *shape, const tl_kernel *kernel, int threads,
                             size_t steps)
{
    model_line line;
    tl_arena arena = {0};
    element *row = TL_NEW(&arena, element, 2 * shape->cells + 2);
    const double difference = model_init(&line, shape, kernel) && row &&
                                      line.grid.lanes <= MOST_LANES && build_row(&line, &arena, row)
                                  ? march_both(&line, row, threads, steps)
                                  : NAN;
    model_release(&line);
    tl_arena_release(&arena);
    return difference;
}
