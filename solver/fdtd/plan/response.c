/* With theta = s dt / 2, the trapezoidal rule evaluates every ladder at s' = (2 / dt) tanh(theta).
 * In terms of the means over a step, a run of cells with ladders z and y is then a line whose every
 * cell passes (1 - t) / (1 + t), and whose impedance is 2 t / y:
 *
 *   implicit:  t^2 = z y / 4             explicit:  t^2 = q / (1 + q),  q = cosh^2(theta) z y / 4
 *
 * For a lossless cell at Courant 1, both give t = tanh(theta): a delay of exactly one step. With
 * several lanes the same holds for each mode, with z = 1 and y = gamma^2.
 */
#include "solver/fdtd/plan/response.h"

#include "solver/spectral/exact.h"

static bool has_wide_absorber(const tl_grid *grid, size_t end)
{
    return grid->absorbers[end].medium.coupling != NULL;
}

static bool init_network(tl_response *response, tl_arena *arena)
{
    const tl_grid *grid = response->grid;
    const size_t count = grid->piece_count - grid->source_piece -
                         (has_wide_absorber(grid, 1) ? grid->absorbers[1].count - 1 : 0);
    size_t *lanes = TL_NEW(arena, size_t, count + 1);
    response->network = TL_NEW(arena, tl_network, 1);
    if (!lanes || !response->network)
        return false;
    for (size_t k = 0; k < count; k++) {
        lanes[k] = grid->pieces[grid->source_piece + k].lanes;
        lanes[k + 1] = grid->pieces[grid->source_piece + k].far_lanes;
    }
    return tl_network_init(response->network, count, lanes, arena);
}

tl_response *tl_response_create(const tl_grid_spec *spec, const tl_grid *grid, int threads,
                                tl_arena *arena)
{
    const size_t room = grid->piece_count + 8; /* keeps the threads off each other's cache lines */
    tl_response *all = TL_NEW(arena, tl_response, (size_t)threads);
    for (int t = 0; all && t < threads; t++) {
        all[t] = (tl_response){spec,
                               grid,
                               TL_NEW(arena, tl_stage, room),
                               TL_NEW(arena, double complex, room),
                               TL_NEW(arena, tl_port, room),
                               NULL};
        if (!all[t].stages || !all[t].cell_transmissions || !all[t].ports ||
            (grid->lanes > 1 && !init_network(&all[t], arena)))
            return NULL;
    }
    return all;
}

static double complex power(double complex base, size_t exponent)
{
    double complex result = 1;
    for (; exponent > 0; exponent /= 2) {
        if (exponent % 2)
            result *= base;
        base *= base;
    }
    return result;
}

/* The eight-point filters of drive.h and history.h. Spreading has the transform of the cardinal
 * Lagrange function: sinc^8 times the start of its inverse's series. Each half-step interpolation
 * is cosh(theta) times the start of the series of 1 / cosh(theta) in sinh^2(theta). */
static double complex filters(double complex theta, double complex sinh, double complex cosh)
{
    const double complex x = -4 * theta * theta, u = -sinh * sinh;
    const double complex spreading =
        power(sinh / theta, 8) * (1 + x * (1.0 / 3 + x * (7.0 / 120 + x / 140)));
    const double complex half_step = cosh * (1 + u * (1.0 / 2 + u * (3.0 / 8 + u * 5 / 16)));
    return spreading * half_step * half_step;
}

/* One frequency, as the scheme sees it. */
typedef struct {
    double complex warped, cosh;
} frequency;

/* Set what one cell passes, and return the impedance. */
static double complex cell_wave(const tl_piece *piece, frequency f, double complex z,
                                double complex y, double complex *passed)
{
    const double complex q = z * y / 4 * (piece->is_explicit ? f.cosh * f.cosh : 1);
    const double complex t = csqrt(piece->is_explicit ? q / (1 + q) : q);
    *passed = (1 - t) / (1 + t);
    return 2 * t / y;
}

static void set_scalar(tl_response *response, size_t k, frequency f)
{
    const tl_piece *piece = &response->grid->pieces[k];
    const double complex z = tl_ladder_at(&piece->cell.series, f.warped);
    const double complex y = tl_ladder_at(&piece->cell.shunt, f.warped);
    tl_stage *stage = &response->stages[k];
    *stage = (tl_stage){.kind = y == 0 ? TL_STAGE_SERIES : TL_STAGE_SHUNT, .immittance = z + y};
    if (z == 0 || y == 0)
        return;
    stage->kind = TL_STAGE_LINE;
    stage->immittance = cell_wave(piece, f, z, y, &response->cell_transmissions[k]);
    stage->transmission = power(response->cell_transmissions[k], piece->cells);
}

static void set_wide(const tl_piece *piece, frequency f, tl_network_stage *stage)
{
    double complex z[TL_MOST_ENTRIES], y[TL_MOST_ENTRIES];
    tl_matrix_ladder_at(&piece->matrices.series, piece->lanes, f.warped, z);
    tl_matrix_ladder_at(&piece->matrices.shunt, piece->lanes, f.warped, y);
    if (piece->length == 0) {
        tl_link_cell(&stage->link, z, y);
        return;
    }
    tl_modes_find(&stage->modes, z, y);
    for (size_t m = 0; m < piece->lanes; m++) {
        stage->impedances[m] = cell_wave(piece, f, 1, stage->modes.squares[m], &stage->rates[m]);
        stage->transmissions[m] = power(stage->rates[m], piece->cells);
    }
    tl_network_set_line(stage);
}

/* Its layers all have the medium's modes, and a short follows the last. */
static void set_absorber(const tl_absorber *absorber, frequency f, tl_network_stage *stage)
{
    double complex matrix[TL_MOST_ENTRIES];
    tl_section_modes(&absorber->medium, f.warped, &stage->modes);
    for (size_t m = 0; m < stage->modes.lanes; m++) {
        const double complex gamma = csqrt(stage->modes.squares[m]);
        const double complex returned = tl_absorber_round_trip(absorber, f.warped, gamma);
        stage->impedances[m] = (1 - returned) / ((1 + returned) * gamma);
    }
    tl_modes_combine(stage->modes.lanes, stage->modes.voltages, stage->impedances, matrix);
    tl_link_cell(&stage->link, matrix, NULL);
}

static void solve_network(tl_response *response, double complex s, frequency f,
                          double complex source)
{
    const tl_grid *grid = response->grid;
    tl_network *network = response->network;
    const size_t first = grid->source_piece;
    for (size_t k = 0; k < network->count; k++) {
        const tl_piece *piece = &grid->pieces[first + k];
        tl_network_stage *stage = &network->stages[k];
        if ((k == 0 || k + 1 == network->count) && has_wide_absorber(grid, k > 0))
            set_absorber(&grid->absorbers[k > 0], f, stage);
        else if (piece->lanes != piece->far_lanes)
            continue;
        else if (piece->lanes > 1)
            set_wide(piece, f, stage);
        else if (k == 0)
            tl_link_cell(
                &stage->link,
                &(double complex){tl_cascade_shorted_impedance(response->stages, first + 1)}, NULL);
        else
            tl_network_set_scalar(stage, &response->stages[first + k]);
    }
    double complex voltages[TL_MOST_LANES];
    tl_source_voltages(response->spec->sim, response->spec->line, s, voltages);
    for (size_t lane = 0; lane < grid->pieces[first].lanes; lane++)
        voltages[lane] *= source;
    tl_network_solve(network, voltages, grid->ends_open);
    for (size_t k = 0; k <= network->count; k++)
        response->ports[first + k] = tl_network_port(network, k, 0);
}

void tl_response_solve(tl_response *response, double complex s, double complex source)
{
    const tl_grid *grid = response->grid;
    const double complex theta = s * grid->time_step / 2, sinh = csinh(theta), cosh = ccosh(theta);
    const frequency f = {2 / grid->time_step * sinh / cosh, cosh};
    for (size_t k = 0; k < grid->piece_count; k++)
        if (grid->pieces[k].lanes == 1)
            set_scalar(response, k, f);
    source *= filters(theta, sinh, cosh);
    if (response->network) {
        solve_network(response, s, f, source);
        return;
    }
    const size_t first = grid->source_piece + 1;
    tl_cascade_solve(response->stages + first, grid->piece_count - first,
                     (tl_port){*grid->ends_open, !*grid->ends_open}, source,
                     tl_cascade_shorted_impedance(response->stages, first),
                     response->ports + first);
}

/* What a stencil takes of the waves that enter its piece, if each cell passes so much of them. */
static void weigh_waves(const tl_stencil *stencil, size_t cells, double complex passed,
                        double complex *from_start, double complex *from_end)
{
    const size_t count = stencil->count;
    double complex forward = 0, backward = 0;
    for (size_t j = 0; j < count; j++) {
        forward = forward * passed + stencil->weights[count - 1 - j];
        backward = backward * passed + stencil->weights[j];
    }
    *from_start = forward * power(passed, stencil->first.node);
    *from_end = backward * power(passed, cells + 1 - stencil->first.node - count);
}

tl_port tl_response_at(const tl_response *response, const tl_stencil *stencil)
{
    const size_t index = stencil->first.piece, lane = stencil->first.lane;
    const tl_piece *piece = &response->grid->pieces[index];
    double complex from_start[TL_MOST_LANES], from_end[TL_MOST_LANES];
    if (piece->lanes > 1) {
        const size_t port = index - response->grid->source_piece;
        const tl_network_stage *stage = &response->network->stages[port];
        if (stencil->count == 1)
            return tl_network_port(response->network, port, lane);
        for (size_t m = 0; m < piece->lanes; m++)
            weigh_waves(stencil, piece->cells, stage->rates[m], &from_start[m], &from_end[m]);
        return tl_network_inside(stage, lane, from_start, from_end);
    }
    if (stencil->count == 1 || stencil->along_run) {
        tl_port sum = {0, 0};
        for (size_t j = 0; j < stencil->count; j++) {
            sum.voltage += stencil->weights[j] * response->ports[index + j].voltage;
            sum.current += stencil->weights[j] * response->ports[index + j].current;
        }
        return sum;
    }
    weigh_waves(stencil, piece->cells, response->cell_transmissions[index], from_start, from_end);
    return tl_line_stage_at(&response->stages[index], &response->ports[index], *from_start,
                            *from_end);
}
