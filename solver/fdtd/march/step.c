#include "solver/fdtd/march/step.h"

static void drive(const tl_pass *pass, const tl_stretch *stretch, size_t step)
{
    const tl_grid *grid = stretch->grid;
    const size_t hidden = grid->pieces[grid->source_piece].lanes - grid->conductors;
    double *drops = tl_stretch_histories(stretch, pass->state->source_cell, TL_SERIES);
    for (size_t k = 0; k < grid->conductors; k++)
        drops[k] -= grid->drives[k] * pass->drive[step];
    for (size_t k = 0; k < hidden; k++)
        drops[grid->conductors + k] -= pass->launch[(pass->first_step + step) * hidden + k];
}

static void advance_junction(const tl_pass *pass, tl_stretch *stretch, size_t step)
{
    if (stretch == pass->state->stretches)
        drive(pass, stretch, step);
    if (!stretch->hub)
        tl_stretch_solve(stretch, true);
    else if (stretch->hub->root == stretch)
        tl_hub_advance(stretch->hub, pass->first_step + step);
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

void tl_step(const tl_pass *pass, size_t step, tl_stretch *stretch, tl_blocks currents,
             tl_blocks voltages)
{
    const tl_kernel *kernel = pass->state->kernel;
    const tl_stretch *const end = pass->state->stretches + pass->state->stretch_count;
    for (; stretch < end && stretch->first_block < voltages.end; stretch++) {
        tl_blocks own = tl_blocks_within(stretch, currents);
        if (stretch->cells > 0 && own.first < own.end)
            kernel->advance(&stretch->current, stretch->voltage.slabs, own.first, own.end);
        own = tl_blocks_within(stretch, voltages);
        if (stretch->cells > 0 && own.first < own.end)
            advance_inner_voltages(kernel, stretch, own);
        if (own.first == 0 && own.end > 0)
            advance_junction(pass, stretch, step);
    }
}
