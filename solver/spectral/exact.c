#include "solver/spectral/exact.h"

#include "models/constants.h"

static bool init_items(tl_exact *exact, const tl_exact *model, double tolerance, tl_arena *arena)
{
    const tl_line *line = exact->line;
    const tl_test_band band =
        tl_test_band_for(tl_case_time_scale(exact->sim), exact->sim->duration);
    for (size_t k = 0; k < line->item_count; k++) {
        const tl_segment *segment = &line->items[k].segment;
        tl_exact_item *item = &exact->items[k];
        size_t stages = 1;
        if (tl_segment_is_taper(segment)) {
            const size_t slices =
                model ? model->items[k].taper.slices : tl_taper_slices(segment, &band, tolerance);
            if (!tl_taper_init(&item->taper, segment, slices, arena))
                return false;
            stages = tl_taper_stage_count(&item->taper);
        }
        item[1].first_stage = item->first_stage + stages;
    }
    return true;
}

tl_exact *tl_exact_create(const tl_case *sim, const tl_line *line, double tolerance, int threads,
                          tl_arena *arena)
{
    enum { SPARE = 8 }; /* keeps the threads' arrays on different cache lines */
    tl_exact *all = TL_NEW(arena, tl_exact, (size_t)threads);
    for (int t = 0; all && t < threads; t++) {
        tl_exact *exact = &all[t];
        *exact = (tl_exact){sim, line, TL_NEW(arena, tl_exact_item, line->item_count + SPARE), NULL,
                            NULL};
        if (!exact->items || !init_items(exact, t > 0 ? all : NULL, tolerance, arena))
            return NULL;
        const size_t room = exact->items[line->item_count].first_stage + SPARE;
        exact->stages = TL_NEW(arena, tl_stage, room);
        exact->ports = TL_NEW(arena, tl_port, room);
        if (!exact->stages || !exact->ports)
            return NULL;
    }
    return all;
}

size_t tl_exact_cost(const tl_line *line)
{
    size_t cost = 0;
    for (size_t k = 0; k < line->item_count; k++) {
        const tl_segment *segment = &line->items[k].segment;
        const tl_section *section = segment->station_count > 0 ? &segment->stations->section : NULL;
        const size_t each =
            !section ? 0 : 2 * section->layer_count + (section->metal.conductivity > 0 ? 6 : 0);
        cost += (each + 1 + tl_segment_is_taper(segment)) * tl_max_size(segment->station_count, 1);
    }
    return cost;
}

void tl_exact_solve(tl_exact *exact, double complex s, double complex source)
{
    const tl_line *line = exact->line;
    double complex first_z0 = 0, last_z0 = 0;
    for (size_t k = 0; k < line->item_count; k++) {
        const tl_item *item = &line->items[k];
        tl_exact_item *own = &exact->items[k];
        tl_stage *stage = &exact->stages[own->first_stage];
        if (item->kind != TL_ITEM_SEGMENT) {
            stage->kind = item->kind == TL_ITEM_SERIES ? TL_STAGE_SERIES : TL_STAGE_SHUNT;
            stage->immittance = tl_ladder_at(&item->part, s);
            continue;
        }
        tl_mode mode;
        if (own->taper.segment) {
            tl_taper_stages(&own->taper, s, stage);
            mode = own->taper.modes[0];
            last_z0 = own->taper.modes[item->segment.station_count - 1].impedance;
        } else {
            mode = tl_section_mode(&item->segment.stations->section, s);
            *stage = (tl_stage){.kind = TL_STAGE_LINE,
                                .immittance = mode.impedance,
                                .transmission = cexp(-mode.gamma * item->segment.length)};
            own->gamma = mode.gamma;
            last_z0 = mode.impedance;
        }
        if (first_z0 == 0)
            first_z0 = mode.impedance;
    }

    tl_port load = {line->load.kind == TL_LOAD_MATCHED ? last_z0 : 0, 1};
    if (line->load.kind == TL_LOAD_PARTS)
        load = (tl_port){1, tl_ladder_at(&line->load.admittance, s)};
    const tl_source *feed = &exact->sim->source;
    tl_cascade_solve(exact->stages, exact->items[line->item_count].first_stage, load, source,
                     feed->matched ? first_z0 : feed->resistance, exact->ports);
}

tl_port tl_exact_at(const tl_exact *exact, tl_place place)
{
    const tl_exact_item *item = &exact->items[place.item];
    const tl_port *ports = &exact->ports[item->first_stage];
    if (place.offset == 0)
        return *ports;
    if (item->taper.segment)
        return tl_taper_at(&item->taper, ports, place.offset);
    const double rest = exact->line->items[place.item].segment.length - place.offset;
    return tl_line_stage_at(&exact->stages[item->first_stage], ports,
                            cexp(-item->gamma * place.offset), cexp(-item->gamma * rest));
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
        const tl_exact_item *own = &exact->items[item];
        if (places[first].offset == 0 || own->taper.segment) {
            out[first] = tl_exact_at(exact, places[first]);
            continue;
        }
        out[first] = (tl_port){0, 0};
        for (; end < count && places[end].item == item; end++)
            out[end] = (tl_port){0, 0};

        const tl_stage *stage = &exact->stages[own->first_stage];
        const double complex gamma = own->gamma, ratio = cexp(-gamma * spacing);
        const double rest = exact->line->items[item].segment.length - places[end - 1].offset;
        const tl_port *ports = &exact->ports[own->first_stage];
        add_wave(tl_line_stage_at(stage, ports, cexp(-gamma * places[first].offset), 0), ratio,
                 out + first, end - first, 1);
        add_wave(tl_line_stage_at(stage, ports, 0, cexp(-gamma * rest)), ratio, out + end - 1,
                 end - first, -1);
    }
}
