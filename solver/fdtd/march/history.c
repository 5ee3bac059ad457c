#include "solver/fdtd/march/history.h"

bool tl_history_init(tl_history *history, const tl_state *state, const tl_site *sites, size_t count,
                     size_t depth, tl_arena *arena)
{
    *history = (tl_history){.tap_count = count, .taps = TL_NEW(arena, tl_tap, count), .depth = 1};
    while (history->depth < depth)
        history->depth *= 2;
    history->values = TL_NEW(arena, double, 2 * count * history->depth);
    for (size_t k = 0; history->taps && k < count; k++)
        history->taps[k] = tl_state_tap(state, sites[k]);
    return history->taps && history->values;
}

static double *row(const tl_history *history, size_t step)
{
    return history->values + 2 * history->tap_count * (step & (history->depth - 1));
}

static size_t first_tap_from(const tl_history *history, size_t block)
{
    size_t low = 0, high = history->tap_count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (history->taps[middle].block < block)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

bool tl_history_wants(const tl_history *history, size_t end_step, size_t first_block,
                      size_t end_block)
{
    if (end_step <= history->first_step)
        return false;
    const size_t tap = first_tap_from(history, first_block);
    return tap < history->tap_count && history->taps[tap].block < end_block;
}

void tl_history_keep(const tl_history *history, size_t step, size_t first_block, size_t end_block)
{
    if (step < history->first_step)
        return;
    double *values = row(history, step);
    for (size_t k = first_tap_from(history, first_block);
         k < history->tap_count && history->taps[k].block < end_block; k++) {
        const tl_tap *tap = &history->taps[k];
        values[2 * k] = *tap->voltage;
        values[2 * k + 1] =
            *tap->currents[0] + tap->share * (*tap->currents[1] - *tap->currents[0]);
    }
}

double tl_history_voltage(const tl_history *history, size_t tap, size_t step)
{
    return (row(history, step)[2 * tap] +
            row(history, step - history->taps[tap].staggered)[2 * tap]) /
           2;
}

tl_instant tl_instant_at(const tl_grid *grid, double time)
{
    const double position = time / grid->time_step + (double)grid->lead_steps;
    tl_instant instant = {.first_step = (size_t)position + 1 - TL_TIME_STENCIL / 2};
    instant.end_step = instant.first_step + TL_TIME_STENCIL;
    tl_lagrange_weights(TL_TIME_STENCIL, position - (double)instant.first_step, instant.weights);
    return instant;
}

void tl_history_read(const tl_history *history, size_t tap, const tl_instant *instant,
                     double *voltage, double *current)
{
    const size_t lag = history->taps[tap].staggered;
    double voltage_sum = 0, current_sum = 0;
    for (size_t j = 0; j < TL_TIME_STENCIL; j++) {
        const size_t step = instant->first_step + j;
        const double *now = row(history, step) + 2 * tap;
        voltage_sum += instant->weights[j] * (now[0] + row(history, step - lag)[2 * tap]);
        current_sum += instant->weights[j] * now[1];
    }
    *voltage = voltage_sum / 2;
    *current = current_sum;
}
