#include "validation/plain_loop.h"

#include "models/constants.h"

/* The step is 1 s and the cells are 1 ohm, just below Courant 1. */
static bool make_ladder(size_t pole_count, tl_arena *arena, tl_ladder *out)
{
    *out = (tl_ladder){.loss = 1e-5,
                       .storage = 1.01,
                       .pole_count = pole_count,
                       .poles = TL_NEW(arena, tl_pole, pole_count)};
    for (size_t k = 0; out->poles && k < pole_count; k++)
        out->poles[k] = (tl_pole){0.02, 0.4 * pow(3, (double)k)};
    return out->poles != NULL;
}

bool twin_init(twin_line *twin, size_t cells, size_t series_poles, size_t shunt_poles)
{
    *twin =
        (twin_line){.pieces = {{.cells = 1, .lanes = 1, .far_lanes = 1},
                               {.cells = cells, .is_explicit = true, .lanes = 1, .far_lanes = 1},
                               {.cells = 1, .lanes = 1, .far_lanes = 1}}};
    twin->grid =
        (tl_grid){.time_step = 1, .piece_count = 3, .pieces = twin->pieces, .ends_open = {true}};
    tl_arena *arena = &twin->arena;
    twin->voltage = TL_NEW(arena, double, cells + 1);
    twin->current = TL_NEW(arena, double, cells + 1);
    twin->voltage_poles = TL_NEW(arena, double, (cells + 1) * shunt_poles);
    twin->current_poles = TL_NEW(arena, double, cells *series_poles);
    if (!twin->voltage || !twin->current || !twin->voltage_poles || !twin->current_poles ||
        !make_ladder(series_poles, arena, &twin->pieces[1].cell.series) ||
        !make_ladder(shunt_poles, arena, &twin->pieces[1].cell.shunt) ||
        !tl_state_init(&twin->state, &twin->grid))
        return false;
    for (size_t k = 1; k < cells; k++)
        twin->state.stretches[0].voltage.values[k] = twin->voltage[k] = sin(0.01 * (double)k);
    return true;
}

enum { MOST_POLES = 16 };

typedef struct {
    size_t pole_count;
    double keep, drive;
    double recall[MOST_POLES], hold[MOST_POLES], charge[MOST_POLES];
} coefficients;

/* The trapezoidal rule, with dt = 1, on
 *
 *   storage dx/dt + loss x + sum_k weight_k dp_k/dt = -slope,      tau_k dp_k/dt + p_k = x
 */
static coefficients find_coefficients(const tl_ladder *ladder)
{
    coefficients c = {.pole_count = ladder->pole_count};
    double loss = ladder->loss;
    for (size_t k = 0; k < c.pole_count; k++) {
        c.charge[k] = 1 / (2 * ladder->poles[k].tau + 1);
        c.hold[k] = 1 - 2 * c.charge[k];
        c.recall[k] = 2 * c.charge[k] * ladder->poles[k].weight;
        loss += c.recall[k];
    }
    c.drive = 1 / (ladder->storage + loss / 2);
    c.keep = (ladder->storage - loss / 2) * c.drive;
    return c;
}

static inline __attribute__((always_inline)) void update(const coefficients *restrict c,
                                                         size_t pole_count, double *restrict values,
                                                         double *restrict poles,
                                                         const double *restrict other, size_t count)
{
    for (size_t k = 0; k < count; k++) {
        double *p = poles + k * pole_count, push = other[k] - other[k + 1];
        for (size_t m = 0; m < pole_count; m++)
            push += c->recall[m] * p[m];
        const double before = values[k], after = c->keep * before + c->drive * push;
        for (size_t m = 0; m < pole_count; m++)
            p[m] = c->hold[m] * p[m] + c->charge[m] * (before + after);
        values[k] = after;
    }
}

/* To be fair, the counts that are timed get loops of their own, as a program for one case has. */
static void update_all(const coefficients *c, double *values, double *poles, const double *other,
                       size_t count)
{
    if (c->pole_count == 0)
        update(c, 0, values, poles, other, count);
    else if (c->pole_count == 1)
        update(c, 1, values, poles, other, count);
    else
        update(c, c->pole_count, values, poles, other, count);
}

void twin_march_plain(twin_line *twin, size_t steps)
{
    const size_t cells = twin->pieces[1].cells;
    const coefficients series = find_coefficients(&twin->pieces[1].cell.series);
    const coefficients shunt = find_coefficients(&twin->pieces[1].cell.shunt);
    for (size_t step = 0; step < steps; step++) {
        update_all(&series, twin->current, twin->current_poles, twin->voltage, cells);
        twin->current[cells] = -twin->current[cells - 1]; /* the open end is a mirror */
        update_all(&shunt, twin->voltage + 1, twin->voltage_poles, twin->current, cells);
    }
}

void twin_march_tuned(twin_line *twin, const tl_kernel *kernel, int threads, size_t steps)
{
    tl_sweep sweep = {.state = &twin->state,
                      .kernel = kernel,
                      .threads = threads,
                      .end_block = twin->state.block_count};
    for (; steps > 0; steps -= sweep.steps) {
        sweep.steps = tl_min_size(steps, TL_SWEEP_MOST_STEPS);
        tl_sweep_run(&sweep);
    }
}

double twin_difference(const twin_line *twin)
{
    double largest = 0;
    for (size_t k = 0; k <= twin->pieces[1].cells; k++) {
        const double difference =
            fabs(twin->voltage[k] - twin->state.stretches[0].voltage.values[k]);
        if (!(difference <= largest) && !isnan(largest))
            largest = difference;
    }
    return largest;
}

void twin_release(twin_line *twin)
{
    tl_state_release(&twin->state);
    tl_arena_release(&twin->arena);
}
