/* With theta = s dt / 2, the trapezoidal rule evaluates every ladder at s' = (2 / dt) tanh(theta).
 * In terms of the means over a step, a run of cells with ladders z and y is then a line whose every
 * cell passes (1 - t) / (1 + t), and whose impedance is 2 t / y:
 *
 *   implicit:  t^2 = z y / 4             explicit:  t^2 = q / (1 + q),  q = cosh^2(theta) z y / 4
 *
 * For a lossless cell at Courant 1, both give t = tanh(theta): a delay of exactly one step.
 */
#include "solver/fdtd/plan/response.h"

tl_response *tl_response_create(const tl_grid *grid, int threads, tl_arena *arena)
{
    const size_t room = grid->piece_count + 8; /* keeps the threads off each other's cache lines */
    tl_response *all = TL_NEW(arena, tl_response, (size_t)threads);
    for (int t = 0; all && t < threads; t++) {
        all[t] = (tl_response){grid, TL_NEW(arena, tl_stage, room),
                               TL_NEW(arena, double complex, room), TL_NEW(arena, tl_port, room)};
        if (!all[t].stages || !all[t].cell_transmissions || !all[t].ports)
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

void tl_response_solve(tl_response *response, double complex s, double complex source)
{
    const tl_grid *grid = response->grid;
    const double complex theta = s * grid->time_step / 2, sinh = csinh(theta), cosh = ccosh(theta);
    const double complex warped = 2 / grid->time_step * sinh / cosh;
    for (size_t k = 0; k < grid->piece_count; k++) {
        const tl_piece *piece = &grid->pieces[k];
        const double complex z = tl_ladder_at(&piece->cell.series, warped);
        const double complex y = tl_ladder_at(&piece->cell.shunt, warped);
        if (z == 0 || y == 0) {
            response->stages[k] =
                (tl_stage){.kind = y == 0 ? TL_STAGE_SERIES : TL_STAGE_SHUNT, .immittance = z + y};
            continue;
        }
        const double complex q = z * y / 4 * (piece->is_explicit ? cosh * cosh : 1);
        const double complex t = csqrt(piece->is_explicit ? q / (1 + q) : q);
        response->cell_transmissions[k] = (1 - t) / (1 + t);
        response->stages[k] =
            (tl_stage){.kind = TL_STAGE_LINE,
                       .immittance = 2 * t / y,
                       .transmission = power(response->cell_transmissions[k], piece->cells)};
    }
    const size_t first = grid->source_piece + 1;
    tl_cascade_solve(
        response->stages + first, grid->piece_count - first,
        (tl_port){grid->ends_open, !grid->ends_open}, source * filters(theta, sinh, cosh),
        tl_cascade_shorted_impedance(response->stages, first), response->ports + first);
}

tl_port tl_response_at(const tl_response *response, const tl_stencil *stencil)
{
    const size_t piece = stencil->first.piece, count = stencil->count;
    if (count == 1)
        return response->ports[piece];
    if (stencil->along_run) {
        tl_port sum = {0, 0};
        for (size_t j = 0; j < count; j++) {
            sum.voltage += stencil->weights[j] * response->ports[piece + j].voltage;
            sum.current += stencil->weights[j] * response->ports[piece + j].current;
        }
        return sum;
    }
    const double complex cell = response->cell_transmissions[piece];
    double complex forward = 0, backward = 0;
    for (size_t j = 0; j < count; j++) {
        forward = forward * cell + stencil->weights[count - 1 - j];
        backward = backward * cell + stencil->weights[j];
    }
    const size_t after = response->grid->pieces[piece].cells + 1 - stencil->first.node - count;
    return tl_line_stage_at(&response->stages[piece], &response->ports[piece],
                            forward * power(cell, stencil->first.node),
                            backward * power(cell, after));
}
