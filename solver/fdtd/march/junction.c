/* With the means over a step, an implicit cell obeys
 *
 *   V_1 - V_2 = z (I_1 + I_2) / 2 + e          I_1 - I_2 = y (V_1 + V_2) / 2 + j
 *
 * where z and y are its ladders' gains and e and j their histories. What lies to the left of a port
 * allows  a V + b I = c,  and what lies to the right  a V - b I = c,  with a, b >= 0. Across a
 * cell,
 *
 *   a_m = a + b y / 2      b_m = b + a z / 2      a' = a_m + b_m y / 2      b' = b_m + a_m z / 2
 *   c' = k c -+ (k a + a') e / 2 - (k b + b') j / 2,      k = 1 - z y / 4
 *
 * with the upper sign going right. This is Gaussian elimination from both ends, in a form that
 * takes shorts and opens alike, and in which a and b never suffer a subtraction.
 */
#include "solver/fdtd/march/junction.h"

enum { SERIES, SHUNT };
enum { FROM_LEFT, FROM_RIGHT };

typedef struct {
    double a, b;
} relation;

typedef struct {
    double z, y;
} gains;

static size_t count_terms(const tl_ladder *ladder)
{
    return ladder->pole_count + (ladder->storage != 0) + (ladder->inverse != 0);
}

static size_t count_cell_terms(const tl_ladders *cell)
{
    return count_terms(&cell->series) + count_terms(&cell->shunt);
}

size_t tl_junction_cell_bytes(const tl_piece *piece)
{
    return sizeof(tl_junction_cell) + sizeof(tl_junction_port) + sizeof(gains) + sizeof(relation) +
           count_cell_terms(&piece->cell) * sizeof(tl_junction_term);
}

/* Append a ladder's terms, and return its gain. */
static double add_terms(tl_junction *junction, const tl_ladder *ladder, double dt)
{
    double gain = ladder->loss;
    tl_junction_term *terms = junction->terms;
    if (ladder->storage != 0)
        terms[junction->term_count++].update =
            tl_pole_term((tl_pole){ladder->storage, 0}, dt, &gain);
    if (ladder->inverse != 0)
        terms[junction->term_count++].update = tl_inverse_term(ladder->inverse, dt, &gain);
    for (size_t k = 0; k < ladder->pole_count; k++)
        terms[junction->term_count++].update = tl_pole_term(ladder->poles[k], dt, &gain);
    return gain;
}

static void add_cell(tl_junction *junction, const tl_ladders *ladders, double dt, gains *all)
{
    tl_junction_cell *cell = &junction->cells[junction->cell_count];
    cell->term_count[SERIES] = count_terms(&ladders->series);
    cell->term_count[SHUNT] = count_terms(&ladders->shunt);
    all[junction->cell_count].z = add_terms(junction, &ladders->series, dt);
    all[junction->cell_count++].y = add_terms(junction, &ladders->shunt, dt);
}

/* Carry a relation across a cell, and store the weights that will carry its offset. */
static relation cross(relation from, gains cell, double series_sign, double *carry)
{
    const relation middle = {from.a + from.b * cell.y / 2, from.b + from.a * cell.z / 2};
    relation to = {middle.a + middle.b * cell.y / 2, middle.b + middle.a * cell.z / 2};
    const double norm = to.a + to.b, kept = (1 - cell.z * cell.y / 4) / norm;
    to = (relation){to.a / norm, to.b / norm};
    carry[0] = kept;
    carry[1] = series_sign * (kept * from.a + to.a) / 2;
    carry[2] = -(kept * from.b + to.b) / 2;
    return to;
}

static void eliminate(tl_junction *junction, const gains *all, relation left, relation right,
                      relation *lefts)
{
    const size_t count = junction->cell_count;
    lefts[0] = left;
    for (size_t k = 0; k < count; k++)
        lefts[k + 1] = cross(lefts[k], all[k], -1, junction->cells[k].carry[FROM_LEFT]);
    for (size_t k = count + 1; k-- > 0;) {
        const double determinant = lefts[k].a * right.b + right.a * lefts[k].b;
        junction->ports[k] =
            (tl_junction_port){.voltage_from = {right.b / determinant, lefts[k].b / determinant},
                               .current_from = {right.a / determinant, -lefts[k].a / determinant}};
        if (k > 0)
            right = cross(right, all[k - 1], +1, junction->cells[k - 1].carry[FROM_RIGHT]);
    }
}

bool tl_junction_init(tl_junction *junction, const tl_grid *grid, size_t first, size_t end,
                      const double *admittances, tl_arena *arena)
{
    const bool has_side[] = {first > 0, end < grid->piece_count};
    const size_t sides[] = {first - 1, end};
    tl_arena scratch = {0};
    tl_ladders halves[2] = {0};
    size_t cells = 0, terms = 0;
    bool built = true;
    for (size_t side = 0; side < 2; side++) {
        if (!has_side[side])
            continue;
        built &= tl_piece_end(&grid->pieces[sides[side]], !side, &scratch, &halves[side].shunt);
        cells++;
        terms += count_cell_terms(&halves[side]);
    }
    for (size_t p = first; p < end; p++) {
        cells += grid->pieces[p].cells;
        terms += grid->pieces[p].cells * count_cell_terms(&grid->pieces[p].cell);
    }

    *junction = (tl_junction){.cells = TL_NEW(arena, tl_junction_cell, cells),
                              .ports = TL_NEW(arena, tl_junction_port, cells + 1),
                              .terms = TL_NEW(arena, tl_junction_term, terms)};
    gains *all = TL_NEW(&scratch, gains, cells);
    relation *lefts = TL_NEW(&scratch, relation, cells + 1);
    built = built && junction->cells && junction->ports && junction->terms && all && lefts;
    if (built) {
        if (has_side[0])
            add_cell(junction, &halves[0], grid->time_step, all);
        for (size_t p = first; p < end; p++) {
            for (size_t k = 0; k < grid->pieces[p].cells; k++)
                add_cell(junction, &grid->pieces[p].cell, grid->time_step, all);
            if (grid->pieces[p].branch > 0)
                all[junction->cell_count - 1].y = admittances[grid->pieces[p].branch];
        }
        if (has_side[1])
            add_cell(junction, &halves[1], grid->time_step, all);
        const relation given_current = {0, 1}, shorted = {1, 0};
        eliminate(junction, all, has_side[0] ? given_current : shorted,
                  has_side[1] || *grid->ends_open ? given_current : shorted, lefts);
    }
    tl_arena_release(&scratch);
    return built;
}

static inline double carry_offset(const tl_junction_cell *cell, int sweep, double offset)
{
    const double *weights = cell->carry[sweep];
    return weights[0] * offset +
           (weights[1] * cell->histories[SERIES] + weights[2] * cell->histories[SHUNT]);
}

static inline void solve_port(tl_junction_port *port, double right_offset)
{
    port->voltage =
        port->voltage_from[0] * port->left_offset + port->voltage_from[1] * right_offset;
    port->current =
        port->current_from[0] * port->left_offset + port->current_from[1] * right_offset;
}

/* Move some histories on, and return their sum. */
static inline double advance_terms(tl_junction_term *terms, size_t count, double mean)
{
    double sum = 0;
    for (size_t k = 0; k < count; k++) {
        terms[k].history = terms[k].update.decay * terms[k].history + terms[k].update.feed * mean;
        sum += terms[k].history;
    }
    return sum;
}

static inline void solve(tl_junction *junction, double left_current, double right_current,
                         bool advances)
{
    const size_t count = junction->cell_count;
    tl_junction_port *ports = junction->ports;
    double offset = left_current;
    for (size_t k = 0; k < count; k++) {
        ports[k].left_offset = offset;
        offset = carry_offset(&junction->cells[k], FROM_LEFT, offset);
    }
    ports[count].left_offset = offset;

    offset = -right_current;
    solve_port(&ports[count], offset);
    tl_junction_term *terms = junction->terms + junction->term_count;
    for (size_t k = count; k-- > 0;) {
        tl_junction_cell *cell = &junction->cells[k];
        offset = carry_offset(cell, FROM_RIGHT, offset);
        solve_port(&ports[k], offset);
        if (!advances)
            continue;
        terms -= cell->term_count[SHUNT];
        cell->histories[SHUNT] = advance_terms(terms, cell->term_count[SHUNT],
                                               (ports[k].voltage + ports[k + 1].voltage) / 2);
        terms -= cell->term_count[SERIES];
        cell->histories[SERIES] = advance_terms(terms, cell->term_count[SERIES],
                                                (ports[k].current + ports[k + 1].current) / 2);
    }
}

void tl_junction_advance(tl_junction *junction, double left_current, double right_current)
{
    solve(junction, left_current, right_current, true);
}

void tl_junction_try(tl_junction *junction, double left_current, double right_current)
{
    solve(junction, left_current, right_current, false);
}
