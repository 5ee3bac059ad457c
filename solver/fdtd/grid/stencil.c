/* From a place on the line to the nodes round it. */
#include "solver/fdtd/grid/grid.h"

#include "models/constants.h"

/* The first of count nodes that surround x best, of those from 0 to last. */
static size_t first_node(double x, size_t count, size_t last)
{
    return (size_t)tl_clamp(floor(x - (double)count / 2 + 1), 0, (double)(last + 1 - count));
}

tl_stencil tl_grid_stencil(const tl_grid *grid, tl_place place)
{
    size_t index = grid->item_pieces[place.item];
    for (size_t end = place.offset > 0 ? grid->item_pieces[place.item + 1] : 0; index + 1 < end;) {
        const size_t middle = (index + end) / 2;
        *(grid->pieces[middle].offset <= place.offset ? &index : &end) = middle;
    }
    const tl_piece *piece = &grid->pieces[index];
    if (place.offset == piece->offset)
        return (tl_stencil){.first = {index, 0, place.lane}, .count = 1, .weights = {1}};

    /* Positions count the piece's own cells from its start. */
    const double cell_length = piece->length / (double)piece->cells;
    const double x = (place.offset - piece->offset) / cell_length;
    const size_t cells = piece->run_before + piece->cells + piece->run_after;
    tl_stencil stencil = {.count = tl_min_size(TL_SPACE_STENCIL, cells + 1),
                          .along_run = cells > piece->cells,
                          .remainder = 1};
    const size_t first = first_node(x + (double)piece->run_before, stencil.count, cells);
    stencil.first = stencil.along_run ? (tl_site){index - piece->run_before + first, 0, place.lane}
                                      : (tl_site){index, first, place.lane};
    double nodes[TL_SPACE_STENCIL];
    for (size_t j = 0; j < stencil.count; j++) {
        nodes[j] = (double)(first + j);
        if (stencil.along_run) {
            const tl_piece *own = &grid->pieces[stencil.first.piece + j - (j > 0)];
            nodes[j] = (own->offset + (j > 0 ? own->length : 0) - piece->offset) / cell_length;
        }
        stencil.remainder *= fabs(x - nodes[j]) / (double)(j + 1);
    }
    tl_lagrange_weights_among(nodes, stencil.count, x, stencil.weights);
    return stencil;
}
