#include "solver/fdtd/plan/watch.h"

#include "models/constants.h"
#include "solver/fdtd/grid/stack.h"

/* Fractions of the distance that the wave covers. They crowd toward the source, because a lossy
 * line keeps its sharpest features there. */
static const double spread[] = {0, 1.0 / 64, 1.0 / 16, 0.25, 0.5, 0.75, 0.9, 1};

/* And one more in each piece, where interpolation is poorest; of many pieces, the poorest. */
enum { MOST_POOREST = 12, MOST_EXAMINED = 4000 };

static size_t poorest_count(const tl_case *sim)
{
    return tl_min_size(MOST_POOREST, sim->line.item_count + sim->probe_count);
}

/* And the worst of each kind that a survey finds. */
enum { WORST_SURVEYED = 4, MOST_ON_BRANCHES = 400 };

static size_t surveyed_count(const tl_grid_spec *spec)
{
    const bool is_needed = tl_may_have_stacks(spec) || spec->line->branch_count > 0;
    return spec->sampling->frames > 0 && is_needed ? TL_KINDS * WORST_SURVEYED : 0;
}

static size_t last_point_reached(const tl_grid_spec *spec)
{
    const tl_line *line = &spec->sim->line;
    return (size_t)(tl_line_front_reach(line, spec->sim->duration) / line->length *
                    (double)(spec->sampling->points - 1));
}

size_t tl_watch_count(const tl_grid_spec *spec)
{
    const size_t points = TL_COUNT(spread) + poorest_count(spec->sim);
    return spec->sim->probe_count + surveyed_count(spec) +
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
        const size_t last_point = last_point_reached(spec);
        for (size_t k = 0; k < TL_COUNT(spread); k++)
            field[k] = tl_point_place(spec->sampling, &sim->line,
                                      (size_t)(spread[k] * (double)last_point));
        choose_poorest(spec, grid, last_point, field + TL_COUNT(spread));
        const size_t points = TL_COUNT(spread) + poorest_count(sim);
        for (size_t k = points; k < points * sim->line.conductors; k++)
            field[k] = (tl_place){field[k % points].item, field[k % points].offset, k / points, 0};
    }
    for (size_t k = 0; k < count; k++)
        out->stencils[k] = tl_grid_stencil(grid, out->places[k]);
    return true;
}

static void add_place(const tl_grid *grid, tl_place place, tl_watch *out)
{
    out->places[out->count] = place;
    out->stencils[out->count++] = tl_grid_stencil(grid, place);
}

/* Interpolation is poorest next to the ends, so those points are always taken. */
static void survey_branch(const tl_grid_spec *spec, const tl_grid *grid, const tl_line *line,
                          size_t most, tl_watch *out)
{
    const tl_sampling sampling = tl_sampling_on(spec->sampling, line);
    const size_t stride = 1 + sampling.points / most;
    for (size_t k = 0; k < sampling.points * line->conductors; k++) {
        const size_t point = k % sampling.points;
        if (point % stride != 0 && point > 1 && point + 2 < sampling.points)
            continue;
        tl_place place = tl_point_place(&sampling, line, point);
        place.lane = k / sampling.points;
        add_place(grid, place, out);
    }
}

bool tl_watch_survey(const tl_grid_spec *spec, const tl_grid *grid, tl_arena *arena, tl_watch *out)
{
    *out = (tl_watch){0};
    if (surveyed_count(spec) == 0)
        return true;
    const tl_line *trunk = spec->line;
    const size_t last_point = last_point_reached(spec), stride = 1 + last_point / MOST_EXAMINED;
    const size_t each = 1 + MOST_ON_BRANCHES / (trunk->branch_count * trunk->conductors + 1);
    const size_t room =
        last_point / stride + 1 + trunk->branch_count * trunk->conductors * (each + 4);
    out->places = TL_NEW(arena, tl_place, room);
    out->stencils = TL_NEW(arena, tl_stencil, room);
    if (!out->places || !out->stencils)
        return false;
    for (size_t point = 0; point <= last_point; point += stride) {
        const tl_place place = tl_point_place(spec->sampling, trunk, point);
        if (grid->item_stacks[place.item])
            add_place(grid, place, out);
    }
    for (size_t branch = 1; branch <= trunk->branch_count; branch++)
        survey_branch(spec, grid, tl_line_at(trunk, branch), each, out);
    return true;
}

void tl_watch_adopt_worst(tl_watch *watch, const tl_watch *surveyed, const double *errors)
{
    size_t slot = watch->count;
    for (size_t kind = 0; kind < TL_KINDS; kind++) {
        double ceiling = INFINITY;
        for (size_t rank = 0; rank < WORST_SURVEYED; rank++) {
            size_t worst = 0;
            double largest = 0;
            for (size_t k = 0; k < surveyed->count; k++) {
                const double error = errors[TL_KINDS * k + kind];
                if (error > largest && error < ceiling) {
                    largest = error;
                    worst = k;
                }
            }
            ceiling = largest;
            watch->places[--slot] = surveyed->places[worst];
            watch->stencils[slot] = surveyed->stencils[worst];
        }
    }
}
