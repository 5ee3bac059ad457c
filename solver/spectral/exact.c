#include "solver/spectral/exact_network.h"

#include "models/constants.h"
#include "solver/spectral/forks.h"

static tl_element element_of(const tl_item *item)
{
    tl_element element = {.kind = TL_IMPLICIT_CELLS, .cells = 1};
    if (item->kind != TL_ITEM_SEGMENT) {
        TL_SIDE(element.ladders, item->kind == TL_ITEM_SERIES ? TL_SERIES : TL_SHUNT) = item->part;
        return element;
    }
    const tl_section *section = &item->segment.stations->section;
    const bool is_ladders =
        tl_section_is_ladder(section, TL_SERIES) && tl_section_is_ladder(section, TL_SHUNT);
    return (tl_element){.kind = TL_EXACT_LINE,
                        .ladders = section->ladders,
                        .section = is_ladders ? NULL : section,
                        .length = item->segment.length};
}

/* With several lanes, the source and the load are stages too, and so is a tie wherever the number
 * of lanes changes; and nothing is bundled. */
static bool init_items(tl_exact *exact, const tl_exposure *exposures, double tolerance,
                       tl_arena *arena)
{
    const tl_line *line = exact->line;
    const tl_test_band band =
        tl_test_band_for(tl_case_time_scale(exact->sim), exact->sim->duration);
    const bool is_wide = tl_line_lanes(line) > 1;
    size_t stage = is_wide, lanes = tl_case_source_lanes(exact->sim, line);
    for (size_t k = 0, bundle_end = 0; k <= line->item_count; k++) {
        tl_exact_item *item = &exact->items[k];
        item->port = stage;
        item->first_stage = stage += lanes != tl_exact_lanes(line, k);
        lanes = tl_exact_lanes(line, k);
        if (k == 0) /* a probe at the start is on the line, not in the source */
            item->port = stage;
        if (k == line->item_count)
            break;
        const tl_segment *segment = &line->items[k].segment;
        if (!is_wide && !tl_segment_is_taper(segment) && exposures[k] != TL_SEEN_INSIDE &&
            line->items[k].branch == 0) {
            stage += k == 0 || k != bundle_end || exposures[k] == TL_SEEN_AT_START;
            tl_bundles_add(&exact->bundles, stage - 1, element_of(&line->items[k]));
            bundle_end = k + 1;
            continue;
        }
        exact->loose[exact->loose_count++] = k;
        if (tl_segment_is_taper(segment) &&
            !tl_taper_init(&item->taper, segment, tl_taper_slices(segment, &band, tolerance),
                           arena))
            return false;
        stage += item->taper.segment ? tl_taper_stage_count(&item->taper) : 1;
    }
    return true;
}

enum { SPARE = 8 }; /* keeps the threads' arrays on different cache lines */

static bool lay_out(tl_exact *exact, const tl_exact_spec *spec, const tl_line *line,
                    tl_arena *arena)
{
    const size_t count = line->item_count;
    *exact = (tl_exact){.sim = spec->sim,
                        .line = line,
                        .items = TL_NEW(arena, tl_exact_item, count + SPARE),
                        .loose = TL_NEW(arena, size_t, count)};
    tl_exposure *exposures = TL_NEW(arena, tl_exposure, count + 1);
    if (!exact->items || !exact->loose || !exposures ||
        !tl_bundles_init(&exact->bundles, count, arena))
        return false;
    for (const tl_place *place = spec->places; place < spec->places + spec->place_count; place++)
        if (place->branch == line->index)
            tl_expose(&exposures[place->item], place->offset > 0);
    return init_items(exact, exposures, spec->tolerance, arena);
}

static bool copy_layout(tl_exact *exact, const tl_exact *model, tl_arena *arena)
{
    *exact = *model;
    exact->items = TL_NEW(arena, tl_exact_item, model->line->item_count + SPARE);
    for (size_t k = 0; exact->items && k <= model->line->item_count; k++) {
        const tl_taper *taper = &model->items[k].taper;
        exact->items[k] = model->items[k];
        if (taper->segment &&
            !tl_taper_init(&exact->items[k].taper, taper->segment, taper->slices, arena))
            return false;
    }
    return exact->items != NULL;
}

static tl_exact *exact_of(tl_exact *trunk, size_t line)
{
    return line > 0 ? &trunk->branches[line - 1] : trunk;
}

static const tl_exact *exact_under(const tl_exact *trunk, tl_place place)
{
    return place.branch > 0 ? &trunk->branches[place.branch - 1] : trunk;
}

static bool equip(tl_exact *exact, tl_arena *arena)
{
    if (tl_line_lanes(exact->line) > 1 && !tl_exact_init_network(exact, arena))
        return false;
    const size_t room = exact->items[exact->line->item_count].first_stage + SPARE;
    exact->stages = TL_NEW(arena, tl_stage, room);
    exact->ports = TL_NEW(arena, tl_port, room);
    return exact->stages && exact->ports && tl_bundles_equip(&exact->bundles, arena);
}

tl_exact *tl_exact_create(const tl_exact_spec *spec, int threads, tl_arena *arena)
{
    tl_exact *all = TL_NEW(arena, tl_exact, (size_t)threads);
    for (int t = 0; all && t < threads; t++) {
        tl_exact *branches = TL_NEW(arena, tl_exact, spec->line->branch_count);
        double complex *admittances = tl_forks_room(spec->line, arena);
        TL_EACH_LINE (line, spec->line) {
            tl_exact *exact = branches && admittances ? exact_of(&all[t], line->index) : NULL;
            if (!exact ||
                !(t == 0 ? lay_out(exact, spec, line, arena)
                         : copy_layout(exact, exact_of(all, line->index), arena)) ||
                !equip(exact, arena))
                return NULL;
            exact->branches = branches;
            exact->admittances = admittances;
        }
    }
    return all;
}

static size_t cost_of(const tl_line *line)
{
    const bool is_wide = tl_line_lanes(line) > 1;
    size_t cost = 0, bundled = 0;
    for (const tl_item *item = line->items; item < line->items + line->item_count; item++) {
        const tl_segment *segment = &item->segment;
        const size_t lanes = tl_item_lanes(line, item), is_taper = tl_segment_is_taper(segment);
        size_t each =
            is_wide || is_taper || item->branch > 0 ? lanes * lanes * lanes + is_taper : 0;
        bundled += each == 0;
        if (item->kind == TL_ITEM_SEGMENT) {
            const tl_section *section = &segment->stations->section;
            each += 2 * section->layer_count + (section->metal.conductivity > 0 ? 6 : 0);
        }
        cost += each * tl_max_size(segment->station_count, 1);
    }
    return cost + tl_bundled_cost(bundled);
}

size_t tl_exact_cost(const tl_line *line)
{
    size_t cost = 0;
    TL_EACH_LINE (each, line)
        cost += tl_forks_visits(each) * cost_of(each);
    return cost;
}

void tl_exact_set_scalar_item(tl_exact *exact, size_t k, double complex s)
{
    const tl_item *item = &exact->line->items[k];
    tl_exact_item *own = &exact->items[k];
    tl_stage *stage = &exact->stages[own->first_stage];
    if (item->kind != TL_ITEM_SEGMENT) {
        stage->kind = item->kind == TL_ITEM_SERIES ? TL_STAGE_SERIES : TL_STAGE_SHUNT;
        stage->immittance =
            item->branch > 0 ? exact->admittances[item->branch] : tl_ladder_at(&item->part, s);
    } else if (own->taper.segment) {
        tl_taper_stages(&own->taper, s, stage);
    } else {
        const tl_mode mode = tl_section_mode(&item->segment.stations->section, s);
        *stage = (tl_stage){.kind = TL_STAGE_LINE,
                            .immittance = mode.impedance,
                            .transmission = cexp(-mode.gamma * item->segment.length)};
        own->gamma = mode.gamma;
    }
}

static void solve_cascade(tl_exact *exact, double complex s, const double complex *voltages)
{
    const tl_line *line = exact->line;
    for (size_t k = 0; k < exact->loose_count; k++)
        tl_exact_set_scalar_item(exact, exact->loose[k], s);
    tl_port load = {0, 1};
    if (line->loads->kind == TL_LOAD_MATCHED)
        load.voltage = tl_line_mode_at(line, tl_line_end(line), s).impedance;
    if (line->loads->kind == TL_LOAD_PARTS)
        load = (tl_port){1, tl_ladder_at(&line->loads->admittance, s)};
    const tl_source *feed = &exact->sim->source;
    double complex impedance = line->index > 0 ? 0 : feed->resistances[0];
    if (line->index == 0 && feed->matched)
        impedance = tl_line_mode_at(line, (tl_place){0}, s).impedance;
    tl_cascade_solve(exact->stages, exact->items[line->item_count].first_stage, load, *voltages,
                     impedance, exact->ports);
}

static void solve_line(void *context, size_t line, const double complex *voltages)
{
    tl_exact *exact = exact_of(context, line);
    (exact->network ? tl_exact_solve_network : solve_cascade)(exact, exact->s, voltages);
}

static tl_port port_at(const void *context, tl_place place)
{
    return tl_exact_at(context, place);
}

void tl_exact_solve(tl_exact *exact, const tl_batch *batch, size_t n, double complex source)
{
    for (size_t line = 0; line <= exact->line->branch_count; line++) {
        tl_exact *own = exact_of(exact, line);
        if (n == 0)
            tl_bundles_prepare(&own->bundles, batch, NULL);
        tl_bundles_set_stages(&own->bundles, n, own->stages);
        own->s = batch->s[n];
    }
    tl_forks_solve(&(tl_forks){exact->line, exact->admittances, exact, solve_line, port_at},
                   source);
}

static bool has_several_lanes(const tl_exact *exact, const tl_exact_item *item)
{
    return exact->network && exact->network->stages[item->first_stage].link.near > 1;
}

tl_port tl_exact_at(const tl_exact *exact, tl_place place)
{
    exact = exact_under(exact, place);
    const tl_exact_item *item = &exact->items[place.item];
    if (place.offset == 0 && exact->network)
        return tl_network_port(exact->network, item->port, place.lane);
    if (place.lane > 0 && !has_several_lanes(exact, item))
        return (tl_port){0, 0};
    const tl_port *ports = &exact->ports[item->first_stage];
    if (place.offset == 0)
        return *ports;
    if (item->taper.segment)
        return tl_taper_at(&item->taper, ports, place.offset);
    const double rest = exact->line->items[place.item].segment.length - place.offset;
    if (!has_several_lanes(exact, item))
        return tl_line_stage_at(&exact->stages[item->first_stage], ports,
                                cexp(-item->gamma * place.offset), cexp(-item->gamma * rest));
    const tl_network_stage *stage = &exact->network->stages[item->first_stage];
    double complex from_start[TL_MOST_LANES], from_end[TL_MOST_LANES];
    for (size_t m = 0; m < stage->modes.lanes; m++) {
        from_start[m] = cexp(-stage->rates[m] * place.offset);
        from_end[m] = cexp(-stage->rates[m] * rest);
    }
    return tl_network_inside(stage, place.lane, from_start, from_end);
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

/* The same for the waves of a line of several lanes, from a place on. */
static void add_modes(const tl_network_stage *stage, tl_place place, double rest, double spacing,
                      tl_port *out, size_t count)
{
    const size_t lanes = stage->modes.lanes;
    for (size_t m = 0; m < lanes; m++) {
        const double complex gamma = stage->rates[m], ratio = cexp(-gamma * spacing);
        const double complex voltage = stage->modes.voltages[place.lane * lanes + m];
        const double complex current = stage->modes.currents[place.lane * lanes + m] * gamma;
        const double complex forward = stage->forward[m] * cexp(-gamma * place.offset);
        const double complex backward = stage->backward[m] * cexp(-gamma * rest);
        add_wave((tl_port){voltage * forward, current * forward}, ratio, out, count, 1);
        add_wave((tl_port){voltage * backward, -current * backward}, ratio, out + count - 1, count,
                 -1);
    }
}

void tl_exact_along(const tl_exact *trunk, const tl_place *places, size_t count, double spacing,
                    tl_port *out)
{
    const tl_exact *exact = exact_under(trunk, *places);
    for (size_t first = 0, end; first < count; first = end) {
        const size_t item = places[first].item;
        end = first + 1;
        const tl_exact_item *own = &exact->items[item];
        if (places[first].offset == 0 || own->taper.segment) {
            out[first] = tl_exact_at(trunk, places[first]);
            continue;
        }
        out[first] = (tl_port){0, 0};
        for (; end < count && places[end].item == item; end++)
            out[end] = (tl_port){0, 0};

        const tl_stage *stage = &exact->stages[own->first_stage];
        const double complex gamma = own->gamma, ratio = cexp(-gamma * spacing);
        const double rest = exact->line->items[item].segment.length - places[end - 1].offset;
        if (has_several_lanes(exact, own)) {
            add_modes(&exact->network->stages[own->first_stage], places[first], rest, spacing,
                      out + first, end - first);
            continue;
        }
        const tl_port *ports = &exact->ports[own->first_stage];
        add_wave(tl_line_stage_at(stage, ports, cexp(-gamma * places[first].offset), 0), ratio,
                 out + first, end - first, 1);
        add_wave(tl_line_stage_at(stage, ports, 0, cexp(-gamma * rest)), ratio, out + end - 1,
                 end - first, -1);
    }
}
