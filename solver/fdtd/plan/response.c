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
#include "solver/spectral/forks.h"

#include <math.h>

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

static tl_element element_of(const tl_piece *piece)
{
    return (tl_element){.kind = piece->is_explicit ? TL_EXPLICIT_CELLS : TL_IMPLICIT_CELLS,
                        .ladders = piece->cell,
                        .ends = piece->ends,
                        .cells = piece->cells};
}

static void expose(const tl_grid *grid, const tl_watch *watch, tl_exposure *exposures)
{
    for (const tl_stencil *stencil = watch->stencils; stencil < watch->stencils + watch->count;
         stencil++)
        for (const tl_site *site = stencil->sites; site < stencil->sites + stencil->count; site++)
            if (site->branch == grid->line->index)
                tl_expose(&exposures[site->piece], site->node > 0 || stencil->is_within_piece);
    for (size_t k = 0; k < grid->piece_count; k++)
        if (grid->pieces[k].branch > 0)
            tl_expose(&exposures[k], true);
    tl_expose(&exposures[grid->source_piece + 1], false);
}

static bool lay_out(tl_response *response, const tl_watch *watch, tl_arena *arena)
{
    const tl_grid *grid = response->grid;
    const size_t count = grid->piece_count, first = grid->lanes > 1 ? 0 : grid->source_piece + 1;
    tl_exposure *exposures = TL_NEW(arena, tl_exposure, count + 1);
    response->piece_stages = TL_NEW(arena, size_t, count + 1);
    response->loose = TL_NEW(arena, size_t, count);
    if (!exposures || !response->piece_stages || !response->loose ||
        !tl_bundles_init(&response->bundles, count, arena))
        return false;
    expose(grid, watch, exposures);
    for (size_t k = first; k-- > 0;)
        tl_bundles_add(&response->bundles, 0, element_of(&grid->pieces[k]));
    size_t stage = first > 0;
    for (size_t k = first; k < count; k++) {
        response->piece_stages[k] = stage;
        if (grid->lanes == 1 && exposures[k] != TL_SEEN_INSIDE) {
            stage += exposures[k] == TL_SEEN_AT_START || exposures[k - 1] == TL_SEEN_INSIDE;
            tl_bundles_add(&response->bundles, stage - 1, element_of(&grid->pieces[k]));
            continue;
        }
        stage++;
        if (grid->pieces[k].lanes == 1)
            response->loose[response->loose_count++] = k;
    }
    response->piece_stages[count] = stage;
    return true;
}

static tl_response *response_of(tl_response *trunk, size_t line)
{
    return line > 0 ? &trunk->branches[line - 1] : trunk;
}

static bool equip(tl_response *response, tl_arena *arena)
{
    /* The spare ones keep the threads off each other's cache lines. */
    const size_t room = response->piece_stages[response->grid->piece_count] + 8;
    response->stages = TL_NEW(arena, tl_stage, room);
    response->cell_transmissions = TL_NEW(arena, double complex, room);
    response->ports = TL_NEW(arena, tl_port, room);
    return response->stages && response->cell_transmissions && response->ports &&
           tl_bundles_equip(&response->bundles, arena) &&
           (response->grid->lanes == 1 || init_network(response, arena));
}

tl_response *tl_response_create(const tl_grid_spec *spec, const tl_grid *grid,
                                const tl_watch *watch, int threads, tl_arena *arena)
{
    tl_response *all = TL_NEW(arena, tl_response, (size_t)threads);
    for (int t = 0; all && t < threads; t++) {
        tl_response *branches = TL_NEW(arena, tl_response, grid->branch_count);
        double complex *admittances = tl_forks_room(grid->line, arena);
        if (!branches || !admittances)
            return NULL;
        for (size_t line = 0; line <= grid->branch_count; line++) {
            tl_response *own = response_of(&all[t], line);
            *own = t > 0 ? *response_of(all, line)
                         : (tl_response){.spec = spec, .grid = tl_grid_at(grid, line)};
            own->branches = branches;
            own->admittances = admittances;
            if ((t == 0 && !lay_out(own, watch, arena)) || !equip(own, arena))
                return NULL;
        }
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
    const double complex y = piece->branch > 0 ? response->admittances[piece->branch]
                                               : tl_ladder_at(&piece->cell.shunt, f.warped);
    const size_t index = response->piece_stages[k];
    tl_stage *stage = &response->stages[index];
    *stage = (tl_stage){.kind = y == 0 ? TL_STAGE_SERIES : TL_STAGE_SHUNT, .immittance = z + y};
    if (z == 0 || y == 0)
        return;
    stage->kind = TL_STAGE_LINE;
    stage->immittance = cell_wave(piece, f, z, y, &response->cell_transmissions[index]);
    stage->transmission = power(response->cell_transmissions[index], piece->cells);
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

static void solve_network(tl_response *response, frequency f, const double complex *given)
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
        else if (piece->branch > 0)
            tl_link_cell(&stage->link, NULL,
                         response->admittances + piece->branch * piece->lanes * piece->lanes);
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
    tl_feed_voltages(response->spec->sim, grid->line, response->s, given, voltages);
    tl_network_solve(network, voltages, grid->ends_open);
    for (size_t k = 0; k <= network->count; k++)
        response->ports[first + k] = tl_network_port(network, k, 0);
}

static void prepare(tl_response *response, const tl_batch *batch)
{
    const double dt = response->grid->time_step;
    tl_batch warped = {.count = batch->count};
    double complex staggers[TL_BATCH];
    for (size_t n = 0; n < batch->count; n++) {
        const double complex theta = batch->s[n] * dt / 2;
        const double odd = sinh(creal(theta)), even = sqrt(1 + odd * odd);
        const double sine = sin(cimag(theta)), cosine = cos(cimag(theta));
        const double complex sinh_theta = odd * cosine + even * sine * I,
                             cosh_theta = even * cosine + odd * sine * I;
        response->warped[n] = warped.s[n] = 2 / dt * sinh_theta / cosh_theta;
        response->coshes[n] = cosh_theta;
        response->filters[n] = filters(theta, sinh_theta, cosh_theta);
        staggers[n] = cosh_theta * cosh_theta;
    }
    tl_bundles_prepare(&response->bundles, &warped, staggers);
}

static void solve_line(void *context, size_t line, const double complex *voltages)
{
    tl_response *response = response_of(context, line);
    const tl_grid *grid = response->grid;
    const frequency f = {response->warped[response->now], response->coshes[response->now]};
    for (size_t k = 0; k < response->loose_count; k++)
        set_scalar(response, response->loose[k], f);
    if (response->network) {
        solve_network(response, f, voltages);
        return;
    }
    tl_cascade_solve(response->stages + 1, response->piece_stages[grid->piece_count] - 1,
                     (tl_port){*grid->ends_open, !*grid->ends_open}, *voltages,
                     tl_cascade_shorted_impedance(response->stages, 1), response->ports + 1);
}

static tl_port port_of_item(const void *context, tl_place place)
{
    const tl_response *trunk = context;
    const tl_site site = {tl_grid_at(trunk->grid, place.branch)->item_pieces[place.item], 0,
                          place.lane, place.branch};
    return tl_response_at(trunk, &(tl_stencil){.count = 1, .sites = {site}, .weights = {{1}, {1}}});
}

void tl_response_solve(tl_response *response, const tl_batch *batch, size_t n,
                       double complex source)
{
    for (size_t line = 0; line <= response->grid->branch_count; line++) {
        tl_response *own = response_of(response, line);
        if (n == 0)
            prepare(own, batch);
        own->now = n;
        own->s = batch->s[n];
        tl_bundles_set_stages(&own->bundles, n, own->stages);
    }
    tl_forks_solve(&(tl_forks){response->grid->line, response->admittances, response, solve_line,
                               port_of_item},
                   source * response->filters[n]);
}

/* What a stencil takes of the waves that enter its piece, if each cell passes so much of them. */
static void weigh_waves(const tl_stencil *stencil, size_t cells, double complex passed,
                        double complex *from_start, double complex *from_end)
{
    const size_t count = stencil->count;
    double complex forward = 0, backward = 0;
    for (size_t j = 0; j < count; j++) {
        forward = forward * passed + stencil->weights[TL_VOLTAGE][count - 1 - j];
        backward = backward * passed + stencil->weights[TL_VOLTAGE][j];
    }
    *from_start = forward * power(passed, stencil->sites->node);
    *from_end = backward * power(passed, cells + 1 - stencil->sites->node - count);
}

/* Between fused pieces, the march reads I a share of the way through the node's shunt, whereas the
 * port lies after the first piece's part of it. */
static double complex current_shift(const tl_response *response, const tl_piece *piece)
{
    const double complex s = response->warped[response->now];
    const double share = tl_piece_share(piece, 0);
    return (1 - share) * tl_piece_end_at(piece - 1, true, s) -
           share * tl_piece_end_at(piece, false, s);
}

static tl_port port_at(const tl_response *response, tl_site site)
{
    const tl_piece *piece = &response->grid->pieces[site.piece];
    const size_t stage = response->piece_stages[site.piece];
    const double complex passed = response->cell_transmissions[stage];
    if (site.node > 0)
        return tl_line_stage_at(&response->stages[stage], &response->ports[stage],
                                power(passed, site.node), power(passed, piece->cells - site.node));
    tl_port port = response->ports[stage];
    if (piece->is_fused)
        port.current += current_shift(response, piece) * port.voltage;
    return port;
}

tl_port tl_response_at(const tl_response *trunk, const tl_stencil *stencil)
{
    const size_t branch = stencil->sites->branch;
    const tl_response *response = branch > 0 ? &trunk->branches[branch - 1] : trunk;
    const size_t index = stencil->sites->piece, lane = stencil->sites->lane;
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
    if (!stencil->is_within_piece) {
        tl_port sum = {0, 0};
        for (size_t j = 0; j < stencil->count; j++) {
            const tl_port port = port_at(response, stencil->sites[j]);
            sum.voltage += stencil->weights[TL_VOLTAGE][j] * port.voltage;
            sum.current += stencil->weights[TL_CURRENT][j] * port.current;
        }
        return sum;
    }
    const size_t stage = response->piece_stages[index];
    weigh_waves(stencil, piece->cells, response->cell_transmissions[stage], from_start, from_end);
    return tl_line_stage_at(&response->stages[stage], &response->ports[stage], *from_start,
                            *from_end);
}
