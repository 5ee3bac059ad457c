#include "solver/fdtd/plan/watch.h"

#include "models/constants.h"

/* Fractions of the distance that the wave covers. They crowd toward the source, because a lossy
 * line keeps its sharpest features there. */
static const double spread[] = {0, 1.0 / 64, 1.0 / 16, 0.25, 0.5, 0.75, 0.9, 1};

/* And one more in each piece, where interpolation is poorest; of many pieces, the poorest. */
enum { MOST_POOREST = 12, MOST_EXAMINED = 4000 };

static size_t poorest_count(const tl_case *sim)
{
    return tl_min_size(MOST_POOREST, sim->line.item_count + sim->probe_count);
}

size_t tl_watch_count(const tl_grid_spec *spec)
{
    const size_t points = TL_COUNT(spread) + poorest_count(spec->sim);
    return spec->sim->probe_count +
           (spec->sampling->frames > 0 ? points * spec->sim->line.conductors : 0);
}

static void choose_poorest(const tl_grid_spec *spec, const tl_grid *grid, size_t last_point,
                           tl_place *places)
{
    double errors[MOST_POOREST] = {0};
    size_t pieces[MOST_POOREST] = {0};
    for (size_t point = 0; point <= last_point; point += 1 + last_point / MOST_EXAMINED) {
        const tl_place place = tl_point_place(spec->sampling, &spec->sim->line, point);
        const tl_stencil stencil = tl_grid_stencil(grid, place);
        const size_t piece = stencil.sites->piece;
        size_t rival = 0; /* the one in the same piece, or else the best so far */
        for (size_t k = 1; k < poorest_count(spec->sim) && pieces[rival] != piece; k++)
            if (pieces[k] == piece || errors[k] < errors[rival])
                rival = k;
        if (stencil.error > errors[rival]) {
            errors[rival] = stencil.error;
            pieces[rival] = piece;
            places[rival] = place;
        }
    }
}

bool tl_watch_choose(const tl_grid_spec *spec, const tl_grid *grid, tl_arena *arena, tl_watch *out)
{
    const tl_case *sim = spec->sim;
    const size_t count = tl_watch_count(spec);
    *out = (tl_watch){count, TL_NEW(arena, tl_place, count), TL_NEW(arena, tl_stencil, count)};
    if (!out->places || !out->stencils)
        return false;
    for (size_t p = 0; p < sim->probe_count; p++)
        out->places[p] = sim->probes[p].place;
    if (count > sim->probe_count) {
        tl_place *field = out->places + sim->probe_count;
        const double last_point = tl_line_front_reach(&sim->line, sim->duration) /
                                  sim->line.length * (double)(spec->sampling->points - 1);
        for (size_t k = 0; k < TL_COUNT(spread); k++)
            field[k] = tl_point_place(spec->sampling, &sim->line, (size_t)(spread[k] * last_point));
        choose_poorest(spec, grid, (size_t)last_point, field + TL_COUNT(spread));
        const size_t points = TL_COUNT(spread) + poorest_count(sim);
        for (size_t k = points; k < count - sim->probe_count; k++)
            field[k] = (tl_place){field[k % points].item, field[k % points].offset, k / points};
    }
    for (size_t k = 0; k < count; k++)
        out->stencils[k] = tl_grid_stencil(grid, out->places[k]);
    return true;
}

void tl_watch_kinks(const tl_grid_spec *spec, const tl_grid *grid, double *kinks)
{
    const size_t points = spec->sampling->frames > 0 ? spec->sampling->points : 0;
    kinks[TL_VOLTAGE] = kinks[TL_CURRENT] = 0;
    for (size_t point = 0; point < points; point++) {
        const tl_place place = tl_point_place(spec->sampling, &spec->sim->line, point);
        if (!grid->item_stacks[place.item])
            continue;
        const tl_stencil stencil = tl_grid_stencil(grid, place);
        for (size_t kind = 0; kind < TL_KINDS; kind++)
            kinks[kind] = fmax(kinks[kind], stencil.kinks[kind]);
    }
}
