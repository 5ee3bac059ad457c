#include "solver/fdtd/march/stretch.h"

double *tl_stretch_histories(const tl_stretch *stretch, size_t cell, tl_side side)
{
    return stretch->wide ? tl_wide_junction_histories(stretch->wide, cell, side)
                         : &stretch->junction.cells[cell].histories[side];
}

const double *tl_stretch_port(const tl_stretch *stretch, size_t port, size_t kind, size_t lane)
{
    if (stretch->wide) {
        const tl_wide_port *own = &stretch->wide->ports[port];
        return lane < own->lanes ? own->values + kind * own->lanes + lane : NULL;
    }
    const tl_junction_port *own = &stretch->junction.ports[port];
    return lane > 0 ? NULL : kind == TL_VOLTAGE ? &own->voltage : &own->current;
}

/* A junction gives the mean over the step: V' = 2 mean - V. */
static void set_end(const tl_stretch *stretch, size_t end, size_t lanes, const double *means)
{
    double *voltage = stretch->end_voltages[end];
    for (size_t lane = 0; lane < lanes; lane++, voltage += TL_BLOCK)
        *voltage = 2 * means[lane] - *voltage;
}

static void solve_wide(const tl_stretch *left, const tl_stretch *right, bool advances)
{
    tl_wide_junction *junction = right->wide;
    const tl_wide_port *first = junction->ports, *last = first + junction->cell_count;
    double currents[2][TL_MOST_LANES];
    for (size_t lane = 0; lane < first->lanes; lane++)
        currents[0][lane] = left ? left->end_currents[1][lane * TL_BLOCK] : 0;
    for (size_t lane = 0; lane < last->lanes; lane++)
        currents[1][lane] = right->cells > 0 ? right->end_currents[0][lane * TL_BLOCK] : 0;
    tl_wide_junction_solve(junction, currents[0], currents[1], advances);
    if (advances && left)
        set_end(left, 1, first->lanes, first->values);
    if (advances && right->cells > 0)
        set_end(right, 0, last->lanes, last->values);
}

void tl_stretch_solve(tl_stretch *stretch, bool advances)
{
    tl_junction *junction = &stretch->junction;
    const tl_stretch *left = tl_stretch_follows(stretch) ? stretch - 1 : NULL;
    if (stretch->wide) {
        solve_wide(left, stretch, advances);
        return;
    }
    const double left_current = left ? *left->end_currents[1] : 0;
    const double right_current = stretch->cells > 0 ? *stretch->end_currents[0] : 0;
    if (!advances) {
        tl_junction_try(junction, left_current, right_current);
        return;
    }
    tl_junction_advance(junction, left_current, right_current);
    if (left)
        set_end(left, 1, 1, &junction->ports[0].voltage);
    if (stretch->cells > 0)
        set_end(stretch, 0, 1, &junction->ports[junction->cell_count].voltage);
}
