/* The exact response of a line of several lanes. */
#include "solver/spectral/exact_network.h"

static size_t load_lanes(const tl_line *line)
{
    return line->loads->kind == TL_LOAD_MATCHED
               ? tl_section_lanes(&tl_line_segment_at(line, tl_line_end(line))->stations->section)
               : line->conductors;
}

size_t tl_exact_lanes(const tl_line *line, size_t item)
{
    return item < line->item_count ? tl_item_lanes(line, &line->items[item]) : load_lanes(line);
}

bool tl_exact_init_network(tl_exact *exact, tl_arena *arena)
{
    const tl_line *line = exact->line;
    const size_t count = exact->items[line->item_count].first_stage + 1;
    size_t *lanes = TL_NEW(arena, size_t, count + 1);
    exact->network = TL_NEW(arena, tl_network, 1);
    if (!lanes || !exact->network)
        return false;
    for (size_t port = 0, k = 0, own = tl_case_source_lanes(exact->sim, line); port <= count;
         port++) {
        if (k <= line->item_count && port == exact->items[k].first_stage)
            own = tl_exact_lanes(line, k++);
        lanes[port] = own;
    }
    return tl_network_init(exact->network, count, lanes, arena);
}

void tl_source_voltages(const tl_case *sim, const tl_line *line, double complex s,
                        double complex *out)
{
    const size_t lanes = tl_case_source_lanes(sim, line);
    for (size_t k = 0; k < line->conductors; k++)
        out[k] = sim->source.drives[k];
    if (lanes == line->conductors)
        return;
    tl_modes_room room;
    tl_modes modes = tl_modes_in(&room, lanes);
    tl_section_modes(&tl_line_segment_at(line, (tl_place){0})->stations->section, s, &modes);
    tl_modes_launch(&modes, line->conductors, sim->source.drives, out);
}

void tl_feed_voltages(const tl_case *sim, const tl_line *line, double complex s,
                      const double complex *given, double complex *out)
{
    if (line->index == 0)
        tl_source_voltages(sim, line, s, out);
    for (size_t lane = tl_case_source_lanes(sim, line); lane-- > 0;)
        out[lane] = line->index == 0 ? out[lane] * *given : given[lane];
}

/* A lumped part, or for NULL the load's admittance. */
static void set_parts(const tl_line *line, const tl_item *part, double complex s, tl_link *link)
{
    const size_t n = line->conductors;
    tl_ladder ladders[TL_MOST_CONDUCTORS];
    double complex matrix[TL_MOST_ENTRIES];
    tl_line_part_ladders(line, part, ladders);
    for (size_t k = 0; k < n * n; k++)
        matrix[k] = k % (n + 1) == 0 ? tl_ladder_at(&ladders[k / n], s) : 0;
    const bool in_series = part && part->kind == TL_ITEM_SERIES;
    tl_link_cell(link, in_series ? matrix : NULL, in_series ? NULL : matrix);
}

static void set_item(tl_exact *exact, size_t k, double complex s)
{
    const tl_item *item = &exact->line->items[k];
    const tl_exact_item *own = &exact->items[k];
    tl_network_stage *stage = &exact->network->stages[own->first_stage];
    if (stage->link.near == 1) {
        tl_exact_set_scalar_item(exact, k, s);
        for (size_t n = 0; n < (own->taper.segment ? tl_taper_stage_count(&own->taper) : 1); n++)
            tl_network_set_scalar(stage + n, &exact->stages[own->first_stage + n]);
    } else if (item->branch > 0) {
        const size_t n = exact->line->conductors;
        tl_link_cell(&stage->link, NULL, exact->admittances + item->branch * n * n);
    } else if (item->kind != TL_ITEM_SEGMENT) {
        set_parts(exact->line, item, s, &stage->link);
    } else {
        tl_section_modes(&item->segment.stations->section, s, &stage->modes);
        for (size_t m = 0; m < stage->modes.lanes; m++) {
            stage->rates[m] = csqrt(stage->modes.squares[m]);
            stage->impedances[m] = 1 / stage->rates[m];
            stage->transmissions[m] = cexp(-stage->rates[m] * item->segment.length);
        }
        tl_network_set_line(stage);
    }
}

/* Make a link the impedance of the endless line that goes on from a place. */
static void set_match(const tl_exact *exact, tl_place place, double complex s, tl_link *link)
{
    double complex matrix[TL_MOST_ENTRIES];
    if (link->near == 1) {
        matrix[0] = tl_line_mode_at(exact->line, place, s).impedance;
    } else {
        const tl_segment *segment = tl_line_segment_at(exact->line, place);
        size_t item = 0;
        while (&exact->line->items[item].segment != segment)
            item++;
        const tl_network_stage *stage = &exact->network->stages[exact->items[item].first_stage];
        tl_modes_combine(link->near, stage->modes.voltages, stage->impedances, matrix);
    }
    tl_link_cell(link, matrix, NULL);
}

void tl_exact_solve_network(tl_exact *exact, double complex s, const double complex *voltages)
{
    const tl_line *line = exact->line;
    tl_network *network = exact->network;
    for (size_t k = 0; k < line->item_count; k++)
        set_item(exact, k, s);

    tl_link *feed = &network->stages[0].link, *load = &network->stages[network->count - 1].link;
    double complex values[TL_MOST_ENTRIES];
    for (size_t k = 0; k < feed->near * feed->near; k++) {
        const size_t lane = k / feed->near;
        values[k] = lane == k % feed->near && lane < line->conductors && line->index == 0
                        ? exact->sim->source.resistances[lane]
                        : 0;
    }
    tl_link_cell(feed, values, NULL);
    if (exact->sim->source.matched && line->index == 0)
        set_match(exact, (tl_place){0}, s, feed);
    bool open[TL_MOST_LANES] = {0};
    for (size_t k = 0; k < line->conductors; k++)
        open[k] = line->loads[k].kind == TL_LOAD_PARTS;
    if (line->loads->kind == TL_LOAD_MATCHED)
        set_match(exact, tl_line_end(line), s, load);
    else
        set_parts(line, NULL, s, load);

    tl_feed_voltages(exact->sim, line, s, voltages, values);
    tl_network_solve(network, values, open);
    for (size_t port = 0; port < network->count; port++)
        exact->ports[port] = tl_network_port(network, port, 0);
}
