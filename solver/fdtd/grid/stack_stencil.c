/* Interpolation across interfaces, where a polynomial would miss the kinks. From a node on,
 *
 *   V = V_0 (1 + f_2 + ...) - I_0 (f_1 + f_3 + ...)
 *   f_1 = integral Z dz        f_2 = integral Z g_1 dz        f_3 = integral Z g_2 dz
 *
 * and I is the same in the g_n, which have Y for Z and f for g. The weights are exact for 1, f_1,
 * f_2 and f_3 at one real s. Without loss that holds at every s, and on a uniform line they are
 * Lagrange's. Where the layers' losses differ, some of f_1 is missed at other frequencies. */
#include "solver/fdtd/grid/stack.h"

#include "models/constants.h"

enum { ORDERS = TL_STACK_STENCIL - 1, CHECKS = 2 };

typedef struct {
    double f[TL_KINDS][ORDERS];
    double complex checks[TL_KINDS][CHECKS]; /* f_1 at the other frequencies */
} integrals;

static void pass_layer(const tl_grid *grid, const tl_ladders *metre, double length, integrals *sum)
{
    const double complex checks[CHECKS] = {1 / (grid->time_step * (double)grid->steps),
                                           1.5 * I / grid->time_scale};
    const integrals before = *sum;
    double own[TL_KINDS];
    for (size_t kind = 0; kind < TL_KINDS; kind++) {
        const tl_ladder *ladder = &TL_SIDE(*metre, kind == TL_VOLTAGE ? TL_SERIES : TL_SHUNT);
        own[kind] = length * creal(tl_ladder_at(ladder, 3 / grid->time_scale));
        for (size_t k = 0; k < CHECKS; k++)
            sum->checks[kind][k] += length * tl_ladder_at(ladder, checks[k]);
    }
    for (size_t kind = 0; kind < TL_KINDS; kind++) {
        const double *f = before.f[kind], *g = before.f[!kind];
        sum->f[kind][0] += own[kind];
        sum->f[kind][1] += own[kind] * (g[0] + own[!kind] / 2);
        sum->f[kind][2] += own[kind] * (g[1] + own[!kind] * (f[0] / 2 + own[kind] / 6));
    }
}

/* Carry the integrals on between two offsets [m]. */
static integrals pass(const tl_grid *grid, const tl_stack *stack, integrals sum, double from,
                      double to)
{
    size_t k = 0;
    for (size_t end = stack->count; k + 1 < end;) {
        const size_t middle = (k + end) / 2;
        *(stack->layers[middle].offset <= from ? &k : &end) = middle;
    }
    for (; k < stack->count && stack->layers[k].offset < to; k++) {
        const tl_stack_layer *layer = &stack->layers[k];
        pass_layer(grid, &layer->metre,
                   fmin(to, layer->offset + layer->length) - fmax(from, layer->offset), &sum);
    }
    return sum;
}

static tl_site next_site(const tl_grid *grid, tl_site site)
{
    if (++site.node == grid->pieces[site.piece].cells)
        return (tl_site){.piece = site.piece + 1};
    return site;
}

static tl_site previous_site(const tl_grid *grid, tl_site site)
{
    if (site.node == 0)
        return (tl_site){.piece = site.piece - 1, .node = grid->pieces[site.piece - 1].cells - 1};
    site.node--;
    return site;
}

static void find_sites(const tl_grid *grid, const tl_stack *stack, double offset, tl_site *sites,
                       double *offsets)
{
    const size_t first = grid->item_pieces[stack->first_item], end = first + stack->piece_count;
    tl_site site = {.piece = tl_grid_piece_at(grid, first, end, offset)};
    const tl_piece *piece = &grid->pieces[site.piece];
    const double cells = (double)piece->cells;
    site.node = (size_t)tl_clamp((offset - piece->offset) / piece->length * cells, 0, cells - 1);
    /* Go on to the last node that is wanted, and then back. */
    for (size_t j = 0; j < TL_STACK_STENCIL / 2 && site.piece < end; j++)
        site = next_site(grid, site);
    for (size_t j = 1; j < TL_STACK_STENCIL && (site.piece > first || site.node > 0); j++)
        site = previous_site(grid, site);
    for (size_t j = 0; j < TL_STACK_STENCIL; j++) {
        sites[j] = site = j > 0 ? next_site(grid, site) : site;
        piece = &grid->pieces[site.piece - (site.piece == end)];
        const double fraction = site.piece == end ? 1 : (double)site.node / (double)piece->cells;
        offsets[j] = piece->offset + fraction * piece->length;
    }
}

/* The equations are totally positive, so the elimination needs no pivoting. */
static void find_weights(const integrals *nodes, const integrals *own, size_t kind, double *weights)
{
    double rows[ORDERS][ORDERS + 1];
    for (size_t n = 0; n < ORDERS; n++)
        for (size_t j = 0; j <= ORDERS; j++)
            rows[n][j] = (j < ORDERS ? &nodes[j + 1] : own)->f[kind][n];
    for (size_t n = 0; n < ORDERS; n++) {
        for (size_t other = 0; other < ORDERS; other++) {
            const double factor = other == n ? 0 : rows[other][n] / rows[n][n];
            for (size_t j = n; j <= ORDERS; j++)
                rows[other][j] -= factor * rows[n][j];
        }
    }
    weights[0] = 1;
    for (size_t n = 0; n < ORDERS; n++)
        weights[0] -= weights[n + 1] = rows[n][ORDERS] / rows[n][n];
}

tl_stencil tl_stack_stencil(const tl_grid *grid, const tl_stack *stack, double offset)
{
    tl_stencil stencil = {.count = TL_STACK_STENCIL};
    double offsets[TL_STACK_STENCIL];
    find_sites(grid, stack, offset, stencil.sites, offsets);
    integrals nodes[TL_STACK_STENCIL] = {0};
    size_t before = 0;
    for (size_t j = 1; j < TL_STACK_STENCIL; j++) {
        nodes[j] = pass(grid, stack, nodes[j - 1], offsets[j - 1], offsets[j]);
        before += offsets[j] <= offset;
    }
    const integrals own = pass(grid, stack, nodes[before], offsets[before], offset);

    double kinks[TL_KINDS] = {0};
    for (size_t kind = 0; kind < TL_KINDS; kind++) {
        find_weights(nodes, &own, kind, stencil.weights[kind]);
        for (size_t k = 0; k < CHECKS; k++) {
            double complex missed = own.checks[kind][k];
            for (size_t j = 0; j < TL_STACK_STENCIL; j++)
                missed -= stencil.weights[kind][j] * nodes[j].checks[kind][k];
            kinks[kind] = fmax(kinks[kind], cabs(missed));
        }
    }
    /* Lagrange's remainder midway between nodes, and the kinks in a wave. */
    const double z = nodes[ORDERS].f[TL_VOLTAGE][0] / ORDERS,
                 y = nodes[ORDERS].f[TL_CURRENT][0] / ORDERS;
    stencil.error =
        0.023 * z * z * y * y + kinks[TL_VOLTAGE] * sqrt(y / z) + kinks[TL_CURRENT] * sqrt(z / y);
    return stencil;
}
