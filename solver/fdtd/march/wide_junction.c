/* The cells are eliminated once, as links, with a right-hand side for each row. That leaves each
 * with two matrices: one takes the offsets from before it and its own histories to its near port
 * and to the offsets after it; the other corrects the near port once the far one is known. */
#include "solver/fdtd/march/wide_junction.h"

#include "models/constants.h"
#include "solver/fdtd/march/terms.h"
#include "solver/spectral/link.h"

#include <string.h>

/* A term of terms.h. For the one in 1 / s^2, the history also gains a drift, which sums x. */
typedef struct {
    tl_term update;
    double ramp, drift, history;
} term;

/* The terms of one group's ladder, for each lane from first to before end. */
typedef struct {
    tl_side side;
    const double *matrix;
    size_t first, end, terms_each;
    term *terms;
} memory;

typedef struct tl_wide_cell {
    size_t near, far;
    double *forward, *backward; /* both column by column */
    double *inputs;             /* the offsets, then the histories */
    size_t memory_count;
    memory *memories;
} cell;

static size_t count_terms(const tl_ladder *ladder)
{
    return ladder->pole_count + (ladder->storage != 0) + (ladder->inverse != 0) +
           (ladder->inverse_square != 0);
}

static void make_terms(const tl_ladder *ladder, double dt, term *out)
{
    double unused = 0;
    if (ladder->storage != 0)
        out++->update = tl_pole_term((tl_pole){ladder->storage, 0}, dt, &unused);
    if (ladder->inverse != 0)
        out++->update = tl_inverse_term(ladder->inverse, dt, &unused);
    if (ladder->inverse_square != 0)
        *out++ = (term){.update.decay = 1, .ramp = ladder->inverse_square * dt * dt};
    for (size_t k = 0; k < ladder->pole_count; k++)
        out++->update = tl_pole_term(ladder->poles[k], dt, &unused);
}

static bool add_memory(cell *c, tl_side side, const tl_group *group, double dt, tl_arena *arena)
{
    memory m = {side, group->matrix, c->near, 0, count_terms(&group->ladder), NULL};
    for (size_t lane = 0; lane < c->near; lane++) {
        if (tl_peak(group->matrix + lane * c->near, c->near, 1) > 0) {
            m.first = tl_min_size(m.first, lane);
            m.end = lane + 1;
        }
    }
    if (m.terms_each == 0 || m.end == 0)
        return true;
    m.terms = TL_NEW(arena, term, ((m.end - m.first) * m.terms_each));
    for (size_t k = 0; m.terms && k < m.end - m.first; k++)
        make_terms(&group->ladder, dt, m.terms + k * m.terms_each);
    c->memories[c->memory_count++] = m;
    return m.terms != NULL;
}

/* Builds the cells in order. Two links take turns, each eliminated against the other. */
typedef struct {
    tl_wide_junction *junction;
    double time_step;
    const double *admittances;
    tl_arena *arena;
    size_t count;
    tl_link links[2];
} builder;

static tl_link *next_link(builder *b, size_t near, size_t far)
{
    tl_link *link = &b->links[(b->count + 1) % 2];
    *link = (tl_link){near, far, 2 * near + far, link->values};
    return link;
}

/* Eliminate the link that next_link() gave, now that it has its equations. */
static cell *add_cell(builder *b)
{
    tl_link *link = &b->links[(b->count + 1) % 2];
    const size_t height = tl_link_height(link), near = link->near, far = link->far;
    for (size_t r = 0; r < height; r++)
        tl_link_side(link, r)[r] = 1;
    tl_link_eliminate(link, &b->links[b->count % 2]);

    double *values = TL_NEW(b->arena, double, height *(height + 1) + 2 * near * (2 * far + 1));
    if (!values)
        return NULL;
    cell *c = &b->junction->cells[b->count];
    *c = (cell){
        near, far, values, values + height * height, values + height * height + 4 * near * far,
        0,    NULL};
    b->junction->ports[b->count++] = (tl_wide_port){near, c->inputs + height};
    b->junction->work += height * height + 4 * near * far;
    for (size_t r = 0; r < height; r++) {
        for (size_t column = 0; column < height; column++)
            c->forward[column * height + r] = creal(tl_link_side(link, r)[column]);
        for (size_t column = 0; r < 2 * near && column < 2 * far; column++)
            c->backward[column * 2 * near + r] = -creal(tl_link_row(link, r)[2 * near + column]);
    }
    return c;
}

/* One of a piece's cells, or the shunt half of one. A gain is the ladder at s = 2 / dt. */
static bool add_piece_cell(builder *b, const tl_piece *piece, bool is_half)
{
    static const double one = 1;
    tl_link *link = next_link(b, piece->lanes, piece->far_lanes);
    if (piece->lanes != piece->far_lanes) {
        tl_link_tie(link);
        return add_cell(b) != NULL;
    }
    tl_group groups[] = {{&one, piece->cell.series}, {&one, piece->cell.shunt}};
    tl_matrix_ladders ladders = {{1, groups}, {1, groups + 1}};
    if (piece->lanes > 1)
        ladders = piece->matrices;
    if (is_half) {
        ladders.series.count = 0;
        if (!tl_matrix_ladder_scale(&ladders.shunt, 0.5, b->arena, &ladders.shunt))
            return false;
    }
    double complex z[TL_MOST_ENTRIES], y[TL_MOST_ENTRIES];
    tl_matrix_ladder_at(&ladders.series, piece->lanes, 2 / b->time_step, z);
    tl_matrix_ladder_at(&ladders.shunt, piece->lanes, 2 / b->time_step, y);
    const size_t entries = piece->lanes * piece->lanes;
    if (piece->branch > 0)
        tl_matrix_add(y, piece->lanes, b->admittances + piece->branch * entries, 1);
    tl_link_cell(link, z, y);
    cell *c = add_cell(b);
    if (!c || !(c->memories = TL_NEW(b->arena, memory, ladders.series.count + ladders.shunt.count)))
        return false;
    for (tl_side side = TL_SERIES; side < TL_SIDES; side++)
        for (size_t g = 0; g < TL_SIDE(ladders, side).count; g++)
            if (!add_memory(c, side, &TL_SIDE(ladders, side).groups[g], b->time_step, b->arena))
                return false;
    return true;
}

static bool add_cells(builder *b, const tl_grid *grid, size_t first, size_t end)
{
    bool given_currents[TL_MOST_LANES];
    memset(given_currents, true, sizeof given_currents);
    const bool has_left = first > 0, has_right = end < grid->piece_count;
    b->links[0].far = grid->pieces[first - has_left].lanes;
    tl_link_end(&b->links[0], has_left ? given_currents : NULL);

    bool built = !has_left || add_piece_cell(b, &grid->pieces[first - 1], true);
    for (size_t p = first; p < end; p++)
        for (size_t k = 0; built && k < grid->pieces[p].cells; k++)
            built = add_piece_cell(b, &grid->pieces[p], false);
    if (!built || (has_right && !add_piece_cell(b, &grid->pieces[end], true)))
        return false;
    tl_link_end(next_link(b, grid->pieces[end - !has_right].far_lanes, 0),
                has_right ? given_currents : grid->ends_open);
    return add_cell(b) != NULL;
}

tl_wide_junction *tl_wide_junction_create(const tl_grid *grid, size_t first, size_t end,
                                          const double *admittances, tl_arena *arena)
{
    size_t count = (size_t)(first > 0) + (end < grid->piece_count);
    for (size_t p = first; p < end; p++)
        count += grid->pieces[p].cells;
    tl_wide_junction *junction = TL_NEW(arena, tl_wide_junction, 1);
    if (!junction)
        return NULL;
    *junction = (tl_wide_junction){count, TL_NEW(arena, tl_wide_port, count + 1),
                                   TL_NEW(arena, cell, count + 1), 0};
    tl_arena scratch = {0};
    builder b = {.junction = junction,
                 .time_step = grid->time_step,
                 .admittances = admittances,
                 .arena = arena};
    bool built = junction->ports && junction->cells;
    for (size_t k = 0; k < TL_COUNT(b.links); k++)
        built =
            built && tl_link_init(&b.links[k], grid->lanes, grid->lanes, 3 * grid->lanes, &scratch);
    b.links[0].near = 0;
    built = built && add_cells(&b, grid, first, end);
    tl_arena_release(&scratch);
    return built ? junction : NULL;
}

double *tl_wide_junction_histories(const tl_wide_junction *junction, size_t cell_index,
                                   tl_side side)
{
    const cell *c = &junction->cells[cell_index];
    return c->inputs + (side == TL_SERIES ? 1 : 2) * c->near;
}

static inline void add_product(const double *restrict matrix, size_t rows, size_t columns,
                               const double *restrict vector, double *restrict sum)
{
    for (size_t column = 0; column < columns; column++) {
#pragma omp simd
        for (size_t r = 0; r < rows; r++)
            sum[r] += matrix[column * rows + r] * vector[column];
    }
}

static void advance_memories(const cell *c, const double *near, const double *far)
{
    const size_t lanes = c->near;
    memset(c->inputs + lanes, 0, (lanes + c->far) * sizeof *c->inputs);
    for (const memory *m = c->memories; m && m < c->memories + c->memory_count; m++) {
        const size_t input = m->side == TL_SERIES ? lanes : 0;
        double sums[TL_MOST_LANES];
        term *t = m->terms;
        for (size_t lane = m->first; lane < m->end; lane++) {
            const double mean = (near[input + lane] + far[input + lane]) / 2;
            double sum = 0;
            for (const term *last = t + m->terms_each; t < last; t++) {
                t->drift += t->ramp * mean;
                sum += t->history = t->update.decay * t->history + t->update.feed * mean + t->drift;
            }
            sums[lane] = sum;
        }
        add_product(m->matrix + m->first * lanes, lanes, m->end - m->first, sums + m->first,
                    c->inputs + (m->side == TL_SERIES ? lanes : 2 * lanes));
    }
}

void tl_wide_junction_solve(tl_wide_junction *junction, const double *left_currents,
                            const double *right_currents, bool advances)
{
    const size_t count = junction->cell_count;
    const cell *cells = junction->cells;
    memcpy(cells->inputs, left_currents, cells->near * sizeof *left_currents);
    memcpy(cells[count].inputs + cells[count].near, right_currents,
           cells[count].near * sizeof *right_currents);
    for (size_t k = 0; k <= count; k++) {
        const cell *c = &cells[k];
        const size_t height = 2 * c->near + c->far;
        double out[3 * TL_MOST_LANES];
        memset(out, 0, height * sizeof *out);
        add_product(c->forward, height, height, c->inputs, out);
        memcpy(junction->ports[k].values, out, 2 * c->near * sizeof *out);
        if (k < count)
            memcpy(c[1].inputs, out + 2 * c->near, c->far * sizeof *out);
    }
    for (size_t k = count; k-- > 0;) {
        const cell *c = &cells[k];
        double *near = junction->ports[k].values, *far = junction->ports[k + 1].values;
        add_product(c->backward, 2 * c->near, 2 * c->far, far, near);
        if (advances)
            advance_memories(c, near, far);
    }
}

void tl_wide_junction_walk(const tl_wide_junction *junction, const tl_visitor *visitor)
{
    for (const cell *c = junction->cells; c < junction->cells + junction->cell_count; c++) {
        tl_visit(visitor, c->inputs + c->near, c->near + c->far);
        for (const memory *m = c->memories; m && m < c->memories + c->memory_count; m++) {
            for (term *t = m->terms; t < m->terms + (m->end - m->first) * m->terms_each; t++) {
                tl_visit(visitor, &t->drift, 1);
                tl_visit(visitor, &t->history, 1);
            }
        }
    }
}

size_t tl_wide_cell_bytes(const tl_piece *piece)
{
    const size_t lanes = piece->lanes;
    return sizeof(cell) + 8 * sizeof(memory) + (13 * lanes + 5) * lanes * sizeof(double) +
           (tl_piece_poles(piece) + 4 * lanes) * sizeof(term);
}
