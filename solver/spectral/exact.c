#include "solver/spectral/exact.h"

#include <math.h>

tl_exact *tl_exact_create(const tl_case *sim, int threads, tl_arena *arena)
{
    /* The spare entries keep the threads' arrays on different cache lines. */
    const size_t room = sim->line.item_count + 8;
    tl_exact *all = TL_NEW(arena, tl_exact, (size_t)threads);
    for (int t = 0; all && t < threads; t++) {
        all[t] = (tl_exact){sim, TL_NEW(arena, tl_stage, room), TL_NEW(arena, double complex, room),
                            TL_NEW(arena, tl_port, room)};
        if (!all[t].stages || !all[t].gammas || !all[t].ports)
            return NULL;
    }
    return all;
}

void tl_exact_solve(tl_exact *exact, double complex s, double complex source)
{
    const tl_line *line = &exact->sim->line;
    double complex first_z0 = 0, last_z0 = 0;
    for (size_t k = 0; k < line->item_count; k++) {
        const tl_item *item = &line->items[k];
        tl_stage *stage = &exact->stages[k];
        if (item->kind != TL_ITEM_SEGMENT) {
            stage->kind = item->kind == TL_ITEM_SERIES ? TL_STAGE_SERIES : TL_STAGE_SHUNT;
            stage->immittance = tl_ladder_at(&item->part, s);
            continue;
        }
        const tl_mode mode = tl_section_mode(&item->section, s);
        *stage = (tl_stage){TL_STAGE_LINE, mode.impedance, cexp(-mode.gamma * item->length), 0};
        exact->gammas[k] = mode.gamma;
        last_z0 = mode.impedance;
        if (first_z0 == 0)
            first_z0 = mode.impedance;
    }

    tl_port load = {line->load.kind == TL_LOAD_MATCHED ? last_z0 : 0, 1};
    if (line->load.kind == TL_LOAD_PARTS)
        load = (tl_port){1, tl_ladder_at(&line->load.admittance, s)};
    const tl_source *feed = &exact->sim->source;
    tl_cascade_solve(exact->stages, line->item_count, load, source,
                     feed->matched ? first_z0 : feed->resistance, exact->ports);
}

tl_port tl_exact_at(const tl_exact *exact, tl_place place)
{
    if (place.offset == 0)
        return exact->ports[place.item];
    const double complex gamma = exact->gammas[place.item];
    const double rest = exact->sim->line.items[place.item].length - place.offset;
    return tl_line_stage_at(&exact->stages[place.item], &exact->ports[place.item],
                            cexp(-gamma * place.offset), cexp(-gamma * rest));
}

/* Add one travelling wave to count ports, stride apart. It is a geometric series, followed in the
 * direction in which it decays until nothing is left of it. */
static void add_wave(tl_port wave, double complex ratio, tl_port *out, size_t count,
                     ptrdiff_t stride)
{
    const double kept = cabs(ratio);
    if (kept < 1)
        count = (size_t)fmin((double)count, 1 + log(1e-40) / log(kept));
    for (size_t k = 0; k < count; k++) {
        tl_port *port = out + (ptrdiff_t)k * stride;
        port->voltage += wave.voltage;
        port->current += wave.current;
        wave.voltage *= ratio;
        wave.current *= ratio;
    }
}

void tl_exact_along(const tl_exact *exact, const tl_place *places, size_t count, double spacing,
                    tl_port *out)
{
    for (size_t first = 0, end; first < count; first = end) {
        const size_t item = places[first].item;
        end = first + 1;
        if (places[first].offset == 0) {
            out[first] = exact->ports[item];
            continue;
        }
        out[first] = (tl_port){0, 0};
        for (; end < count && places[end].item == item; end++)
            out[end] = (tl_port){0, 0};

        const tl_stage *stage = &exact->stages[item];
        const double complex gamma = exact->gammas[item], ratio = cexp(-gamma * spacing);
        const double rest = exact->sim->line.items[item].length - places[end - 1].offset;
        const tl_port *ports = &exact->ports[item];
        add_wave(tl_line_stage_at(stage, ports, cexp(-gamma * places[first].offset), 0), ratio,
                 out + first, end - first, 1);
        add_wave(tl_line_stage_at(stage, ports, 0, cexp(-gamma * rest)), ratio, out + end - 1,
                 end - first, -1);
    }
}
