#include "solver/fdtd/march/step.h"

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

/* A junction gives the mean over the step: V' = 2 mean - V. */
static void set_end(const tl_stretch *stretch, size_t end, size_t lanes, const double *means)
{
    double *voltage = stretch->end_voltages[end];
    for (size_t lane = 0; lane < lanes; lane++, voltage += TL_BLOCK)
        *voltage = 2 * means[lane] - *voltage;
}

static void advance_wide_junction(const tl_sweep *sweep, const tl_stretch *left,
                                  const tl_stretch *right, size_t step)
{
    tl_wide_junction *junction = right->wide;
    const tl_wide_port *first = junction->ports, *last = first + junction->cell_count;
    double currents[2][TL_MOST_LANES];
    for (size_t lane = 0; lane < first->lanes; lane++)
        currents[0][lane] = left ? left->end_currents[1][lane * TL_BLOCK] : 0;
    for (size_t lane = 0; lane < last->lanes; lane++)
        currents[1][lane] = right->cells > 0 ? right->end_currents[0][lane * TL_BLOCK] : 0;
    if (!left)
        drive_lanes(sweep, junction, step);
    tl_wide_junction_advance(junction, currents[0], currents[1]);
    if (left)
        set_end(left, 1, first->lanes, first->values);
    if (right->cells > 0)
        set_end(right, 0, last->lanes, last->values);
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
    tl_junction_advance(junction, left ? *left->end_currents[1] : 0,
                        stretch->cells > 0 ? *stretch->end_currents[0] : 0);
    if (left)
        set_end(left, 1, 1, &junction->ports[0].voltage);
    if (stretch->cells > 0)
        set_end(stretch, 0, 1, &junction->ports[junction->cell_count].voltage);
}

/* The kernel does whole blocks, so the two voltages that the junctions own are put back after it.
 */
static void advance_inner_voltages(const tl_kernel *kernel, const tl_stretch *stretch,
                                   tl_blocks own)
{
    const size_t lanes[] = {own.first == 0 ? stretch->voltage.lanes : 0,
                            own.end * TL_BLOCK > stretch->cells ? stretch->voltage.lanes : 0};
    double kept[TL_MOST_LANES][2];
    for (size_t end = 0; end < 2; end++)
        for (size_t lane = 0; lane < lanes[end]; lane++)
            kept[lane][end] = stretch->end_voltages[end][lane * TL_BLOCK];
    kernel->advance(&stretch->voltage, stretch->current.slabs, own.first, own.end);
    for (size_t end = 0; end < 2; end++)
        for (size_t lane = 0; lane < lanes[end]; lane++)
            stretch->end_voltages[end][lane * TL_BLOCK] = kept[lane][end];
}

void tl_step(const tl_sweep *sweep, size_t step, tl_stretch *stretch, tl_blocks currents,
             tl_blocks voltages)
{
    const tl_kernel *kernel = sweep->state->kernel;
    const tl_stretch *const end = sweep->state->stretches + sweep->state->stretch_count;
    for (; stretch < end && stretch->first_block < voltages.end; stretch++) {
        tl_blocks own = tl_blocks_within(stretch, currents);
        if (stretch->cells > 0 && own.first < own.end)
            kernel->advance(&stretch->current, stretch->voltage.slabs, own.first, own.end);
        own = tl_blocks_within(stretch, voltages);
        if (stretch->cells > 0 && own.first < own.end)
            advance_inner_voltages(kernel, stretch, own);
        if (own.first == 0 && own.end > 0)
            advance_junction(sweep, stretch, step);
    }
}
