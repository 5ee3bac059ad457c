/* To its parent, a branch is a shunt: its gain, and the current that it draws at zero volts. The
 * nonlinear parts see the rest through the voltages that it has without them, and the resistances
 * among their ports (the compensation method: Dommel, IEEE Trans. Power Appar. Syst. 90, 2561
 * (1971)). */
#include "solver/fdtd/march/hub.h"

/* Visit a junction's cells, and those of its branches. With room for them, list them too. */
static void gather(tl_hub *hub, tl_stretch *stretch, tl_stretch *const *starts)
{
    size_t cell = tl_stretch_follows(stretch);
    for (size_t p = stretch->first_piece; p < stretch->end_piece; p++) {
        const tl_piece *piece = &stretch->grid->pieces[p];
        const tl_hub_cell at = {stretch, cell};
        cell += piece->cells;
        for (size_t lane = 0; piece->nonlinear && lane < piece->lanes; lane++) {
            if (!piece->nonlinear->parts[lane])
                continue;
            const size_t k = hub->point.count++;
            if (!hub->parts)
                continue;
            hub->parts[k] = (tl_hub_part){at, piece->nonlinear->place};
            hub->parts[k].place.lane = lane;
            hub->point.ports[k].part = piece->nonlinear->parts[lane];
        }
        if (piece->branch == 0)
            continue;
        if (hub->branches)
            hub->branches[hub->branch_count] = (tl_hub_branch){starts[piece->branch], at};
        hub->branch_count++;
        starts[piece->branch]->hub = hub;
        gather(hub, starts[piece->branch], starts);
    }
}

/* A branch's first cell is its source. */
static void solve(const tl_hub *hub, bool advances)
{
    const size_t conductors = hub->root->grid->conductors;
    const tl_hub_branch *const end = hub->branches + hub->branch_count;
    for (const tl_hub_branch *branch = end; branch-- > hub->branches;) {
        double *drops = tl_stretch_histories(branch->stretch, 0, TL_SERIES);
        double *drawn = tl_stretch_histories(branch->fork.stretch, branch->fork.cell, TL_SHUNT);
        for (size_t lane = 0; lane < conductors; lane++)
            drops[lane] = 0;
        tl_stretch_solve(branch->stretch, false);
        for (size_t lane = 0; lane < conductors; lane++)
            drawn[lane] = *tl_stretch_port(branch->stretch, 0, TL_CURRENT, lane);
    }
    tl_stretch_solve(hub->root, advances);
    for (const tl_hub_branch *branch = hub->branches; branch < end; branch++) {
        double *drops = tl_stretch_histories(branch->stretch, 0, TL_SERIES);
        for (size_t lane = 0; lane < conductors; lane++)
            drops[lane] =
                -*tl_stretch_port(branch->fork.stretch, branch->fork.cell, TL_VOLTAGE, lane);
        tl_stretch_solve(branch->stretch, advances);
    }
}

static double *current_in(const tl_hub_part *part)
{
    return tl_stretch_histories(part->at.stretch, part->at.cell, TL_SHUNT) + part->place.lane;
}

static double voltage_on(const tl_hub_part *part)
{
    return *tl_stretch_port(part->at.stretch, part->at.cell, TL_VOLTAGE, part->place.lane);
}

static void find_resistances(const tl_hub *hub)
{
    const size_t count = hub->point.count;
    for (size_t column = 0; column < count; column++) {
        *current_in(&hub->parts[column]) = 1;
        solve(hub, false);
        *current_in(&hub->parts[column]) = 0;
        for (size_t row = 0; row < count; row++)
            hub->point.resistances[row * count + column] = -voltage_on(&hub->parts[row]);
    }
}

bool tl_hub_init(tl_hub *hub, tl_stretch *stretch, tl_stretch *const *starts, tl_arena *arena)
{
    *hub = (tl_hub){0};
    gather(hub, stretch, starts);
    if (hub->branch_count + hub->point.count == 0)
        return true;
    hub->branches = TL_NEW(arena, tl_hub_branch, hub->branch_count);
    hub->parts = TL_NEW(arena, tl_hub_part, hub->point.count);
    if (!hub->branches || !hub->parts ||
        !tl_operating_point_init(&hub->point, hub->point.count, arena))
        return false;
    hub->root = stretch;
    stretch->hub = hub;
    hub->branch_count = hub->point.count = 0;
    gather(hub, stretch, starts);
    find_resistances(hub);
    return true;
}

void tl_hub_find_admittance(tl_stretch *start, double *out)
{
    const size_t n = start->grid->conductors;
    double *drops = tl_stretch_histories(start, 0, TL_SERIES);
    for (size_t column = 0; column < n; column++) {
        drops[column] = -1;
        tl_stretch_solve(start, false);
        drops[column] = 0;
        for (size_t row = 0; row < n; row++)
            out[row * n + column] = *tl_stretch_port(start, 0, TL_CURRENT, row);
    }
}

void tl_hub_advance(tl_hub *hub, size_t step)
{
    tl_operating_point *point = &hub->point;
    if (point->count > 0 && !hub->has_failed) {
        const tl_grid *grid = hub->root->grid;
        solve(hub, false);
        for (size_t k = 0; k < point->count; k++)
            point->ports[k].open_voltage = voltage_on(&hub->parts[k]);
        hub->failed_step = step;
        hub->has_failed = !tl_operating_point_find(
            point, ((double)step - (double)grid->lead_steps) * grid->time_step, grid->time_step,
            &hub->failed_part);
        for (size_t k = 0; !hub->has_failed && k < point->count; k++)
            *current_in(&hub->parts[k]) = point->ports[k].current;
    }
    solve(hub, true);
}
