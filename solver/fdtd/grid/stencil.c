/* From a place on the line to the nodes round it. */
#include "solver/fdtd/grid/stack.h"

#include "models/constants.h"

#include <string.h>

/* The first of count nodes that surround x best, of those from 0 to last. */
static size_t first_node(double x, size_t count, size_t last)
{
    return (size_t)tl_clamp(floor(x - (double)count / 2 + 1), 0, (double)(last + 1 - count));
}

size_t tl_grid_piece_at(const tl_grid *grid, size_t first, size_t end, double offset)
{
    while (first + 1 < end) {
        const size_t middle = (first + end) / 2;
        *(grid->pieces[middle].offset <= offset ? &first : &end) = middle;
    }
    return first;
}

static tl_stencil within_segment(const tl_grid *grid, size_t index, tl_place place)
{
    /* Positions count the piece's own cells from its start. */
    const tl_piece *piece = &grid->pieces[index];
    const double cell_length = piece->length / (double)piece->cells;
    const double x = (place.offset - piece->offset) / cell_length;
    const double phase =
        cell_length * creal(tl_line_mode_at(grid->line, place, 3 / grid->time_scale).gamma);
    const size_t cells = piece->run_before + piece->cells + piece->run_after;
    tl_stencil stencil = {.count = tl_min_size(TL_SPACE_STENCIL, cells + 1),
                          .is_within_piece = cells == piece->cells,
                          .error = 1};
    const size_t first = first_node(x + (double)piece->run_before, stencil.count, cells);
    double nodes[TL_SPACE_STENCIL];
    for (size_t j = 0; j < stencil.count; j++) {
        stencil.sites[j] = (tl_site){.piece = index, .node = first + j};
        nodes[j] = (double)(first + j);
        if (!stencil.is_within_piece) {
            stencil.sites[j] = (tl_site){.piece = index - piece->run_before + first + j};
            const tl_piece *own = &grid->pieces[stencil.sites[j].piece - (j > 0)];
            nodes[j] = (own->offset + (j > 0 ? own->length : 0) - piece->offset) / cell_length;
        }
        stencil.error *= phase * fabs(x - nodes[j]) / (double)(j + 1);
    }
    tl_lagrange_weights_among(nodes, stencil.count, x, stencil.weights[TL_VOLTAGE]);
    memcpy(stencil.weights[TL_CURRENT], stencil.weights[TL_VOLTAGE], sizeof *stencil.weights);
    return stencil;
}

static tl_stencil on_line(const tl_grid *grid, tl_place place)
{
    const tl_stack *stack = grid->item_stacks[place.item];
    if (stack && (place.item > stack->first_item || place.offset > 0))
        return tl_stack_stencil(
            grid, stack, stack->layers[place.item - stack->first_item].offset + place.offset);
    const size_t index =
        tl_grid_piece_at(grid, grid->item_pieces[place.item],
                         place.offset > 0 ? grid->item_pieces[place.item + 1] : 0, place.offset);
    if (place.offset == 0 || place.offset == grid->pieces[index].offset)
        return (tl_stencil){.count = 1, .sites = {{.piece = index}}, .weights = {{1}, {1}}};
    return within_segment(grid, index, place);
}

tl_stencil tl_grid_stencil(const tl_grid *trunk, tl_place place)
{
    tl_stencil stencil = on_line(tl_grid_at(trunk, place.branch), place);
    for (size_t j = 0; j < stencil.count; j++) {
        stencil.sites[j].lane = place.lane;
        stencil.sites[j].branch = place.branch;
    }
    return stencil;
}
