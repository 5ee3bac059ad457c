#include "solver/fdtd/grid/cone.h"

#include "models/constants.h"

static void add_costs(const tl_grid *grid, tl_cone *cone)
{
    const double solves = grid->line->index > 0 ? 2 : 1; /* of the junction at a fork */
    for (const tl_piece *piece = grid->pieces; piece < grid->pieces + grid->piece_count; piece++) {
        const double poles = (double)tl_piece_poles(piece);
        const double products = piece->lanes > 1 ? (double)(piece->lanes * piece->lanes) : 0;
        if (piece->is_explicit) /* a stack's cells each load their own coefficients */
            cone->explicit_cell_cost += (piece->is_fused ? 2.5 : 1) * (1 + poles / 2 + products) *
                                        (double)piece->cells / (double)cone->cells;
        if (piece->is_fused)
            continue;
        /* An explicit piece has half an implicit cell at either end. */
        cone->implicit_cost += solves * (30 + 3 * poles + 25 * products) *
                               (piece->is_explicit ? 3 : (double)piece->cells);
    }
}

tl_cone tl_cone_of(const tl_grid_spec *spec, const tl_grid *grid)
{
    tl_cone cone = {.steps = grid->steps,
                    .cells = grid->explicit_cells,
                    .implicit_cells = grid->implicit_cells,
                    .last_watched = grid->explicit_cells,
                    .head_start = grid->branch_count > 0 ? grid->explicit_cells : 0};
    for (size_t line = 0; line <= grid->branch_count; line++)
        add_costs(tl_grid_at(grid, line), &cone);
    if (spec->sampling->frames > 0 || grid->branch_count > 0)
        return cone;
    size_t first = grid->piece_count, last = 0;
    for (size_t p = 0; p < spec->sim->probe_count; p++) {
        const size_t piece = tl_grid_stencil(grid, spec->sim->probes[p].place).sites->piece;
        first = tl_min_size(first, piece);
        last = tl_max_size(last, piece);
    }
    cone.first_watched = tl_grid_cells_before(grid, first);
    cone.last_watched = tl_grid_cells_before(grid, last);
    return cone;
}

void tl_cone_range(const tl_cone *cone, size_t first_step, size_t end_step, size_t *first,
                   size_t *last)
{
    const size_t reach = cone->steps - first_step + 1;
    *first = cone->first_watched > reach ? cone->first_watched - reach : 0;
    *last = tl_min_size(tl_min_size(cone->head_start + end_step, cone->last_watched + reach),
                        cone->cells);
}

static double explicit_updates(const tl_cone *cone, size_t steps)
{
    enum { SLICES = 256 };
    double cells = 0;
    for (size_t slice = 0; slice < SLICES; slice++) {
        const size_t step = (size_t)(((double)slice + 0.5) / SLICES * (double)steps);
        size_t first, last;
        tl_cone_range(cone, step, step + 1, &first, &last);
        cells += first < last ? (double)(last - first) : 0;
    }
    return cells / SLICES * (double)steps;
}

double tl_cone_updates(const tl_cone *cone)
{
    return explicit_updates(cone, cone->steps) + (double)cone->implicit_cells * (double)cone->steps;
}

double tl_cone_cost(const tl_cone *cone, size_t steps)
{
    const double step_cost = 100;
    return cone->explicit_cell_cost * explicit_updates(cone, steps) +
           (cone->implicit_cost + step_cost) * (double)steps;
}
