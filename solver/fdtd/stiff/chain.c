/* In the eigenvectors of the method's matrix, its stages fall apart into backward-Euler steps from
 * one and the same state, each at a frequency s = eigenvalue / step. One is real, and the other two
 * are conjugates. In such a step a pole, whose state obeys  tau dp/dt + p = x,  responds with
 *
 *   weight s (x - p) / (1 + s tau),       and moves to  p + (x - p) / (1 + s tau).
 *
 * The storage is a pole with tau = 0, and the integrating term has the state  q' = q + x / s.
 * The cells are then solved by elimination from both ends, as march/junction.c explains.
 */
#include "solver/fdtd/stiff/chain.h"

#include "models/constants.h"

const double tl_radau_instants[TL_INSTANTS] = {0, 0.15505102572168222, 0.64494897427831777, 1};

/* The eigenvalues of the inverse of Radau IIA's matrix, with the left and the right eigenvectors.
 * Those are scaled so that each left one adds up to 1; the complex right one counts twice. */
static const struct {
    double complex eigenvalue, from_stages[TL_STAGES], to_stages[TL_STAGES];
} modes[] = {
    {3.637834252744496,
     {0.8307958541471933, 0.06514856719807098, 0.1040555786547359},
     {0.4750059964862542, 1.25851642562513, 5.029777857812417}},
    {2.681082873627754 + 3.050430199247412 * I,
     {0.8745000214830402 + 0.4444474220544874 * I, 0.2775277678443283 - 0.5367850116502343 * I,
      -0.1520277893273681 + 0.09233758959574699 * I},
     {0.5249940035137459 - 0.3290821654377719 * I, -0.2585164256251306 + 1.843857267153055 * I,
      -4.029777857812417 + 1.47301511008159 * I}}};

/* a V + b I = c for what lies to the left of a port, and a V - b I = c to the right. */
typedef struct {
    double complex a, b, c;
} relation;

typedef struct tl_chain_cell {
    relation left; /* at its source side */
    double complex histories[TL_SIDES];
} cell_work;

enum { STORAGE, INTEGRAL, FIRST_POLE };

static size_t count_states(const tl_ladder *ladder)
{
    return FIRST_POLE + ladder->pole_count;
}

static size_t count_cell_states(const tl_piece *piece)
{
    return count_states(&piece->cell.series) + count_states(&piece->cell.shunt);
}

bool tl_chain_init(tl_chain *chain, const tl_grid *grid)
{
    *chain = (tl_chain){.grid = grid};
    tl_arena *arena = &chain->arena;
    chain->first_ports = TL_NEW(arena, size_t, grid->piece_count);
    size_t most_states = 0;
    for (size_t p = 0; chain->first_ports && p < grid->piece_count; p++) {
        chain->first_ports[p] = chain->cells;
        chain->cells += grid->pieces[p].cells;
        chain->state_count += grid->pieces[p].cells * count_cell_states(&grid->pieces[p]);
        most_states = tl_max_size(most_states, count_cell_states(&grid->pieces[p]));
    }
    chain->ports = TL_NEW(arena, tl_chain_port, chain->cells + 1);
    chain->work = TL_NEW(arena, cell_work, chain->cells + 1);
    chain->states = TL_NEW(arena, double, chain->state_count);
    chain->next_states = TL_NEW(arena, double, chain->state_count);
    chain->rates = TL_NEW(arena, double complex, most_states);
    return chain->first_ports && chain->ports && chain->work && chain->states &&
           chain->next_states && chain->rates;
}

/* Store how each state moves with the ladder's input, and return W(s). */
static double complex find_rates(const tl_ladder *ladder, double complex s, double complex *rates)
{
    double complex storage = ladder->storage;
    rates[INTEGRAL] = 1 / s;
    for (size_t k = 0; k < ladder->pole_count; k++) {
        rates[FIRST_POLE + k] = 1 / (1 + s * ladder->poles[k].tau);
        storage += ladder->poles[k].weight * rates[FIRST_POLE + k];
    }
    return ladder->loss + s * storage + ladder->inverse * rates[INTEGRAL];
}

/* What a ladder responds with beside W(s) x. */
static double complex history_of(const tl_ladder *ladder, double complex s,
                                 const double complex *rates, const double *states)
{
    double complex stored = ladder->storage * states[STORAGE];
    for (size_t k = 0; k < ladder->pole_count; k++)
        stored += ladder->poles[k].weight * states[FIRST_POLE + k] * rates[FIRST_POLE + k];
    return ladder->inverse * states[INTEGRAL] - s * stored;
}

/* Add one mode's share of the states' change, for the input x. */
static void move_states(const tl_ladder *ladder, const double complex *rates, double complex x,
                        double complex share, const double *states, double *next)
{
    next[STORAGE] += creal(share * (x - states[STORAGE]));
    next[INTEGRAL] += creal(share * x * rates[INTEGRAL]);
    for (size_t k = FIRST_POLE; k < count_states(ladder); k++)
        next[k] += creal(share * (x - states[k]) * rates[k]);
}

static inline relation cross(relation from, double complex z, double complex y,
                             const double complex *histories, double series_sign)
{
    const double complex a_middle = from.a + from.b * y / 2, b_middle = from.b + from.a * z / 2;
    const double complex a = a_middle + b_middle * y / 2, b = b_middle + a_middle * z / 2;
    const double complex kept = 1 - z * y / 4;
    const double complex c = kept * from.c +
                             series_sign / 2 * (kept * from.a + a) * histories[TL_SERIES] -
                             (kept * from.b + b) / 2 * histories[TL_SHUNT];
    const double norm = 1 / (fabs(creal(a)) + fabs(cimag(a)) + fabs(creal(b)) + fabs(cimag(b)));
    return (relation){norm * a, norm * b, norm * c};
}

static void sweep_right(tl_chain *chain, double complex s, double complex source)
{
    const tl_grid *grid = chain->grid;
    const double *states = chain->states;
    cell_work *cell = chain->work;
    cell->left = (relation){1, 0, 0};
    for (size_t p = 0; p < grid->piece_count; p++) {
        const tl_ladder *series = &grid->pieces[p].cell.series,
                        *shunt = &grid->pieces[p].cell.shunt;
        double complex *shunt_rates = chain->rates + count_states(series);
        const double complex z = find_rates(series, s, chain->rates);
        const double complex y = find_rates(shunt, s, shunt_rates);
        for (size_t n = 0; n < grid->pieces[p].cells; n++, cell++) {
            cell->histories[TL_SERIES] = history_of(series, s, chain->rates, states);
            states += count_states(series);
            cell->histories[TL_SHUNT] = history_of(shunt, s, shunt_rates, states);
            states += count_states(shunt);
            if (p == grid->source_piece)
                cell->histories[TL_SERIES] -= source;
            cell[1].left = cross(cell->left, z, y, cell->histories, -1);
        }
    }
}

typedef struct {
    double complex voltage, current;
} port_value;

/* Solve a port, and add it to the stages. */
static port_value meet(tl_chain *chain, size_t port, relation right, size_t mode)
{
    const relation left = chain->work[port].left;
    const double complex inverse = 1 / (left.a * right.b + right.a * left.b);
    const port_value value = {(left.c * right.b + right.c * left.b) * inverse,
                              (left.c * right.a - right.c * left.a) * inverse};
    tl_chain_port *out = &chain->ports[port];
    for (size_t j = 0; j < TL_STAGES; j++) {
        const double complex share = modes[mode].to_stages[j];
        out->voltage[j + 1] = (mode > 0 ? out->voltage[j + 1] : 0) + creal(share * value.voltage);
        out->current[j + 1] = (mode > 0 ? out->current[j + 1] : 0) + creal(share * value.current);
    }
    return value;
}

static void sweep_left(tl_chain *chain, double complex s, size_t mode)
{
    const tl_grid *grid = chain->grid;
    const double complex share = modes[mode].to_stages[TL_STAGES - 1];
    relation right = {!*grid->ends_open, *grid->ends_open, 0};
    size_t cell = chain->cells, state = chain->state_count;
    port_value far = meet(chain, cell, right, mode);
    for (size_t p = grid->piece_count; p-- > 0;) {
        const tl_ladder *series = &grid->pieces[p].cell.series,
                        *shunt = &grid->pieces[p].cell.shunt;
        double complex *shunt_rates = chain->rates + count_states(series);
        const double complex z = find_rates(series, s, chain->rates);
        const double complex y = find_rates(shunt, s, shunt_rates);
        for (size_t n = 0; n < grid->pieces[p].cells; n++) {
            right = cross(right, z, y, chain->work[--cell].histories, +1);
            const port_value near = meet(chain, cell, right, mode);
            state -= count_states(shunt);
            move_states(shunt, shunt_rates, (near.voltage + far.voltage) / 2, share,
                        chain->states + state, chain->next_states + state);
            state -= count_states(series);
            move_states(series, chain->rates, (near.current + far.current) / 2, share,
                        chain->states + state, chain->next_states + state);
            far = near;
        }
    }
}

void tl_chain_try(tl_chain *chain, double step, const double *source)
{
    for (size_t k = 0; k < chain->state_count; k++)
        chain->next_states[k] = chain->states[k];
    for (size_t mode = 0; mode < TL_COUNT(modes); mode++) {
        double complex drive = 0;
        for (size_t j = 0; j < TL_STAGES; j++)
            drive += modes[mode].from_stages[j] * source[j];
        sweep_right(chain, modes[mode].eigenvalue / step, drive);
        sweep_left(chain, modes[mode].eigenvalue / step, mode);
    }
}

void tl_chain_accept(tl_chain *chain)
{
    double *earlier = chain->states;
    chain->states = chain->next_states;
    chain->next_states = earlier;
    for (tl_chain_port *port = chain->ports; port <= chain->ports + chain->cells; port++) {
        port->voltage[0] = port->voltage[TL_STAGES];
        port->current[0] = port->current[TL_STAGES];
    }
}

double tl_chain_cost(const tl_grid *grid)
{
    double cost = 1000;
    for (const tl_piece *piece = grid->pieces; piece < grid->pieces + grid->piece_count; piece++)
        cost += (double)(piece->cells + 1) * (250 + 15 * (double)count_cell_states(piece));
    return cost;
}

double tl_chain_bytes(const tl_grid *grid)
{
    double bytes = 0;
    for (const tl_piece *piece = grid->pieces; piece < grid->pieces + grid->piece_count; piece++)
        bytes += (double)piece->cells * (double)(sizeof(tl_chain_port) + sizeof(cell_work) +
                                                 2 * count_cell_states(piece) * sizeof(double));
    return bytes;
}

void tl_chain_release(tl_chain *chain)
{
    tl_arena_release(&chain->arena);
}
