/* Inside a layer, the cells are crossed in one step. What is left of the layer starts a cell that
 * reaches on into the next ones. That cell has all their series impedance, and gives each bit of
 * shunt to its two nodes in proportion to the inductance on the other side:
 *
 *   M = integral L(z) dC        N = integral C(z) dL        C_far = M / L        C_near = N / L
 *
 * Its chain matrix is then right to second order in s, wherever the interfaces fall. Its highest
 * frequency is omega^2 = 1 / M + 1 / N, and no mode of the grid lies above that of every cell
 * (Irons's bound). So the cell ends where that has come down to the limit of 4 / dt^2.
 */
#include "solver/fdtd/grid/stack.h"

#include "models/constants.h"

/* Few layers, or thick ones, do as well with a junction each. */
enum { LEAST_LAYERS = 32, MOST_LAYER_CELLS = 128, LEAST_POLE_ROOM = 8 };

/* A cell is this much longer than the limit. */
static const double margin = 1e-5;

typedef tl_stack_layer layer;

typedef struct {
    size_t layer;
    double depth; /* [m] into it */
} position;

typedef struct {
    double time_step;
    double closeness; /* poles whose taus differ by less than this fraction become one */
    tl_arena *arena;
    tl_stack *stack;
    const layer *layers;
    size_t pole_room;
    tl_pole *spare_poles; /* for each of a cell's three ladders, twice that room */
    tl_cut *cut;
    size_t cells;
} cutter;

typedef struct {
    double l, c, m, n;
} moments;

static moments extend(moments sum, const layer *own, double length)
{
    const double l = own->metre.series.storage * length, c = own->metre.shunt.storage * length;
    return (moments){sum.l + l, sum.c + c, sum.m + c * (sum.l + l / 2),
                     sum.n + l * (sum.c + c / 2)};
}

static bool is_stable(moments sum, double time_step)
{
    return sum.m > 0 && 4 * sum.m * sum.n >= time_step * time_step * (1 + margin) * (sum.m + sum.n);
}

/* Where the shortest stable cell from a position ends; past the last layer if there is none. */
static position find_end(const cutter *c, position at)
{
    moments sum = {0};
    for (; at.layer < c->stack->count; at = (position){at.layer + 1, 0}) {
        const layer *own = &c->layers[at.layer];
        double low = 0, high = own->length - at.depth;
        if (!is_stable(extend(sum, own, high), c->time_step)) {
            sum = extend(sum, own, high);
            continue;
        }
        for (int round = 0; round < 60 && high - low > margin * high; round++) {
            const double middle = (low + high) / 2;
            *(is_stable(extend(sum, own, middle), c->time_step) ? &high : &low) = middle;
        }
        at.depth = fmin(at.depth + high, own->length);
        break;
    }
    return at;
}

static double offset_of(const cutter *c, position at)
{
    return c->stack->layers[at.layer].offset + at.depth;
}

static tl_piece *add_piece(cutter *c, position from, position to, size_t cells)
{
    tl_piece *piece = &c->cut->pieces[c->cut->count];
    *piece = (tl_piece){.cells = cells,
                        .is_explicit = true,
                        .is_fused = c->cut->count++ > 0,
                        .offset = offset_of(c, from),
                        .length = offset_of(c, to) - offset_of(c, from)};
    c->cells += cells;
    return piece;
}

/* The length [m] of a layer that lies between two positions. */
static double overlap(const cutter *c, size_t k, position from, position to)
{
    return (k == to.layer ? to.depth : c->layers[k].length) - (k == from.layer ? from.depth : 0);
}

static void add_part(const cutter *c, tl_ladder *sum, const tl_ladder *metre, double length)
{
    if (length > 0 && tl_ladder_add(sum, 2 * c->pole_room, metre, length))
        tl_ladder_merge_poles(sum, c->pole_room, c->closeness);
}

static bool add_straddling_cell(cutter *c, position from, position to)
{
    double inductance = 0;
    for (size_t k = from.layer; k <= to.layer; k++)
        inductance += overlap(c, k, from, to) * c->layers[k].metre.series.storage;
    tl_ladder series = {.poles = c->spare_poles}, near = {.poles = series.poles + 2 * c->pole_room},
              far = {.poles = near.poles + 2 * c->pole_room};
    for (size_t k = from.layer; k <= to.layer; k++) {
        const tl_ladders *metre = &c->layers[k].metre;
        const double length = overlap(c, k, from, to);
        const double passed = (series.storage + length * metre->series.storage / 2) / inductance;
        add_part(c, &series, &metre->series, length);
        add_part(c, &near, &metre->shunt, length * (1 - passed));
        add_part(c, &far, &metre->shunt, length * passed);
    }
    tl_piece *piece = add_piece(c, from, to, 1);
    tl_ladder *ends = TL_NEW(c->arena, tl_ladder, 2);
    piece->ends = ends;
    return ends && tl_ladder_scale(&series, 1, c->arena, &piece->cell.series) &&
           tl_ladder_scale(&near, 1, c->arena, &ends[0]) &&
           tl_ladder_scale(&far, 1, c->arena, &ends[1]);
}

static bool leaves_a_cell(const cutter *c, position at)
{
    return find_end(c, at).layer < c->stack->count;
}

static bool cut_layers(cutter *c)
{
    const position last = {c->stack->count - 1, c->layers[c->stack->count - 1].length};
    for (position at = {0}, end;; at = end) {
        const layer *own = &c->layers[at.layer];
        const double cell = c->time_step * (1 + margin) /
                            sqrt(own->metre.series.storage * own->metre.shunt.storage);
        size_t cells = (size_t)((own->length - at.depth) / cell);
        if (cells > 0 && !leaves_a_cell(c, (position){at.layer, at.depth + (double)cells * cell}))
            cells--;
        if (cells > 0) {
            end = (position){at.layer, fmin(at.depth + (double)cells * cell, own->length)};
            if (!tl_ladders_scale(&own->metre, cell, c->arena, &add_piece(c, at, end, cells)->cell))
                return false;
            at = end;
        }
        end = find_end(c, at);
        if (!leaves_a_cell(c, end)) /* the last cell takes the rest */
            return add_straddling_cell(c, at, last);
        if (!add_straddling_cell(c, at, end))
            return false;
    }
}

/* Whether span k is a whole uniform segment that follows the one before, with no probe between. */
static bool continues(const tl_grid_spec *spec, const tl_span *spans, size_t k)
{
    const tl_segment *segment = &spec->line->items[spans[k].item].segment;
    return !tl_segment_is_taper(segment) && spans[k].length == segment->length &&
           (k == 0 || (spans[k].item == spans[k - 1].item + 1 && !spans[k].is_probed));
}

/* Leaves *out alone if the layers are too few or too thin for a stack. */
static bool cut_stack(cutter c, size_t first_item, size_t count, tl_arena *scratch, tl_cut *out)
{
    if (count < LEAST_LAYERS)
        return true;
    for (size_t k = 0; k < count; k++)
        for (tl_side side = TL_SERIES; side < TL_SIDES; side++)
            c.pole_room = tl_max_size(c.pole_room, 2 * TL_SIDE(c.layers[k].metre, side).pole_count);
    tl_cut cut = {.pieces = TL_NEW(c.arena, tl_piece, 3 * count + 2)};
    tl_stack_layer *layers = TL_NEW(c.arena, tl_stack_layer, count);
    c.cut = &cut;
    c.spare_poles = TL_NEW(scratch, tl_pole, 6 * c.pole_room);
    cut.stack = c.stack = TL_NEW(c.arena, tl_stack, 1);
    if (!cut.pieces || !layers || !c.spare_poles || !c.stack)
        return false;
    *c.stack = (tl_stack){first_item, count, 0, layers};
    for (size_t k = 0; k < count; k++) {
        layers[k] = c.layers[k];
        layers[k].offset = k > 0 ? layers[k - 1].offset + layers[k - 1].length : 0;
    }
    if (leaves_a_cell(&c, (position){0}) && !cut_layers(&c))
        return false;
    c.stack->piece_count = cut.count;
    if (c.cells >= TL_STACK_STENCIL)
        *out = cut;
    return true;
}

bool tl_may_have_stacks(const tl_grid_spec *spec)
{
    return spec->line->item_count >= LEAST_LAYERS && tl_line_lanes(spec->line) == 1;
}

/* The line's first and last spans stay out, so that a matched end can continue their cells. */
bool tl_cut_stacks(const tl_grid_spec *spec, const tl_span *spans, size_t count, double time_step,
                   tl_arena *arena, tl_cut *cuts)
{
    if (!tl_may_have_stacks(spec))
        return true;
    tl_arena scratch = {0};
    layer *layers = TL_NEW(&scratch, layer, count);
    const cutter blank = {.time_step = time_step,
                          .closeness = sqrt(spec->tolerance) / 3,
                          .arena = arena,
                          .layers = layers,
                          .pole_room = LEAST_POLE_ROOM};
    bool done = layers != NULL;
    for (size_t first = 1, n = 0; done && first + 1 < count; first += tl_max_size(n, 1)) {
        for (n = 0; first + n + 1 < count && continues(spec, spans + first, n); n++) {
            const tl_span *span = &spans[first + n];
            tl_medium medium;
            done = tl_medium_at(spec, span->item, 0, time_step, arena, &medium);
            if (!done || medium.is_stiff || span->length * medium.explicit_cells > MOST_LAYER_CELLS)
                break;
            layers[n] = (layer){.length = span->length, .metre = medium.folded};
        }
        done = done && cut_stack(blank, spans[first].item, n, &scratch, &cuts[first]);
    }
    tl_arena_release(&scratch);
    return done;
}
