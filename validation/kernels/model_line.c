#include "validation/kernels/model_line.h"

#include "models/constants.h"

static bool make_ladder(size_t pole_count, double size, tl_arena *arena, tl_ladder *out)
{
    *out = (tl_ladder){.loss = 1e-7 * size,
                       .storage = 1.01 * size,
                       .pole_count = pole_count,
                       .poles = TL_NEW(arena, tl_pole, pole_count)};
    for (size_t k = 0; out->poles && k < pole_count; k++)
        out->poles[k] = (tl_pole){0.02, 0.4 * size * pow(3, (double)k)};
    return out->poles != NULL;
}

/* A positive definite matrix that couples the lanes from first to before end, with no eigenvalue
 * below 1 there. */
static const double *make_matrix(size_t lanes, size_t first, size_t end, tl_side side,
                                 tl_arena *arena)
{
    double *matrix = TL_NEW(arena, double, (lanes * lanes));
    for (size_t row = first; matrix && row < end; row++)
        for (size_t column = first; column < end; column++)
            matrix[row * lanes + column] =
                (row == column) +
                pow(side == TL_SERIES ? 0.3 : -0.2, fabs((double)row - (double)column));
    return matrix;
}

static bool make_matrices(const model_shape *shape, tl_side side, tl_arena *arena, tl_piece *piece)
{
    const size_t lanes = piece->lanes, conductors = shape->conductors;
    const tl_ladder *own = &TL_SIDE(piece->cell, side);
    tl_group *groups = TL_NEW(arena, tl_group, 3);
    if (!groups)
        return false;
    groups[0] = (tl_group){make_matrix(lanes, 0, lanes, side, arena),
                           {.loss = own->loss, .storage = own->storage}};
    groups[1] = (tl_group){make_matrix(lanes, 0, conductors, side, arena),
                           {.pole_count = own->pole_count, .poles = own->poles}};
    groups[2] = (tl_group){make_matrix(lanes, conductors, lanes, side, arena), {.inverse = 0.01}};
    TL_SIDE(piece->matrices, side) = (tl_matrix_ladder){2 + (lanes > conductors), groups};
    TL_SIDE(piece->cell, side) = (tl_ladder){0};
    return groups[0].matrix && groups[1].matrix && groups[2].matrix;
}

/* The nth piece of a stack has 1 to 5 cells; a lone cell has unequal ends. */
static bool make_piece(const model_shape *shape, size_t n, size_t most_cells, tl_arena *arena,
                       tl_piece *out)
{
    const size_t lanes = shape->conductors + shape->hidden_lanes;
    const double size = 1 + (double)(n % 3) / 4;
    *out = (tl_piece){.cells = shape->is_stack ? tl_min_size(1 + n % 5, most_cells) : most_cells,
                      .is_explicit = true,
                      .is_fused = n > 0,
                      .lanes = lanes,
                      .far_lanes = lanes};
    if (!make_ladder(shape->series_poles, size, arena, &out->cell.series) ||
        !make_ladder(shape->shunt_poles, size, arena, &out->cell.shunt))
        return false;
    if (lanes > 1)
        return make_matrices(shape, TL_SERIES, arena, out) &&
               make_matrices(shape, TL_SHUNT, arena, out);
    if (!shape->is_stack || out->cells > 1)
        return true;
    tl_ladder *ends = TL_NEW(arena, tl_ladder, 2);
    out->ends = ends;
    return ends && tl_ladder_scale(&out->cell.shunt, 0.9, arena, &ends[0]) &&
           tl_ladder_scale(&out->cell.shunt, 0.6, arena, &ends[1]);
}

double model_ripple(const model_shape *shape, size_t node, size_t lane)
{
    return node % shape->cells == 0 ? 0 : sin(0.01 * (double)node + (double)lane);
}

bool model_init(model_line *line, const model_shape *shape, const tl_kernel *kernel)
{
    static const double no_drives[TL_MOST_LANES];
    const size_t lanes = shape->conductors + shape->hidden_lanes;
    *line = (model_line){
        .shape = *shape,
        .grid = {
            .time_step = 1, .lanes = lanes, .conductors = shape->conductors, .drives = no_drives}};
    tl_grid *grid = &line->grid;
    grid->pieces = TL_NEW(&line->arena, tl_piece, 2 + (shape->is_stack ? shape->cells : 1));
    if (!grid->pieces)
        return false;
    const tl_piece end = {.cells = 1, .lanes = lanes, .far_lanes = lanes};
    grid->pieces[grid->piece_count++] = end;
    for (size_t left = shape->cells; left > 0; left -= grid->pieces[grid->piece_count++].cells)
        if (!make_piece(shape, grid->piece_count - 1, left, &line->arena,
                        &grid->pieces[grid->piece_count]))
            return false;
    grid->pieces[grid->piece_count++] = end;
    for (size_t lane = 0; lane < lanes; lane++)
        grid->ends_open[lane] = true;
    if (!tl_state_init(&line->state, grid, kernel))
        return false;
    for (size_t node = 0; node < shape->cells; node++)
        for (size_t lane = 0; lane < lanes; lane++)
            *model_voltage(line, node, lane) = model_ripple(shape, node, lane);
    return true;
}

void model_march(model_line *line, int threads, size_t steps)
{
    static const double no_launch[TL_PASS_MOST_STEPS * TL_MOST_LANES];
    line->team.threads = threads;
    tl_pass pass = {.state = &line->state,
                    .team = &line->team,
                    .end_block = line->state.block_count,
                    .launch = no_launch};
    for (; steps > 0; steps -= pass.steps) {
        pass.steps = tl_min_size(steps, TL_PASS_MOST_STEPS);
        tl_pass_run(&pass);
    }
}

double *model_voltage(const model_line *line, size_t node, size_t lane)
{
    return tl_field_cell(&line->state.stretches->voltage, line->state.kernel, node) +
           lane * TL_BLOCK;
}

void model_release(model_line *line)
{
    tl_state_release(&line->state);
    tl_arena_release(&line->arena);
}
