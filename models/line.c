#include "models/line.h"

#include "models/constants.h"

tl_place tl_line_locate(const tl_line *line, double distance)
{
    const double slack = TL_PLACE_RESOLUTION * line->length;
    size_t low = 0, high = line->item_count; /* find the first item not before the distance */
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (line->items[middle].start < distance - slack)
            low = middle + 1;
        else
            high = middle;
    }
    const double next_start = low < line->item_count ? line->items[low].start : line->length;
    if (low == 0 || next_start <= distance + slack)
        return (tl_place){low, 0, 0, line->index};
    return (tl_place){low - 1, distance - line->items[low - 1].start, 0, line->index};
}

tl_place tl_line_end(const tl_line *line)
{
    return (tl_place){line->item_count, 0, 0, line->index};
}

size_t tl_line_lanes(const tl_line *line)
{
    size_t most = 1;
    for (size_t k = 0; k < line->item_count; k++)
        most = tl_max_size(most, tl_item_lanes(line, &line->items[k]));
    return most;
}

size_t tl_tree_lanes(const tl_line *trunk)
{
    size_t most = 1;
    TL_EACH_LINE (line, trunk)
        most = tl_max_size(most, tl_line_lanes(line));
    return most;
}

double tl_line_distance(const tl_line *trunk, tl_place place)
{
    const tl_line *line = tl_line_at(trunk, place.branch);
    const double own =
        place.item < line->item_count ? line->items[place.item].start + place.offset : line->length;
    return own + (line != trunk ? tl_line_distance(trunk, tl_line_fork(line, 0)) : 0);
}

bool tl_line_leads_to(const tl_line *trunk, tl_place from, tl_place to)
{
    while (to.branch > from.branch)
        to = tl_line_fork(tl_line_at(trunk, to.branch), 0);
    return to.branch == from.branch && tl_line_distance(trunk, from) <= tl_line_distance(trunk, to);
}

const tl_segment *tl_line_segment_at(const tl_line *line, tl_place place)
{
    line = tl_line_at(line, place.branch);
    for (size_t k = place.item + (place.offset > 0); k-- > 0;)
        if (line->items[k].kind == TL_ITEM_SEGMENT)
            return &line->items[k].segment;
    const tl_item *item = line->items;
    while (item->kind != TL_ITEM_SEGMENT)
        item++;
    return &item->segment;
}

void tl_line_part_ladders(const tl_line *line, const tl_item *part, tl_ladder *out)
{
    for (size_t k = 0; k < line->conductors; k++) {
        out[k] = part ? part->part : line->loads[k].admittance;
        if (part && part->conductor > 0 && part->conductor != k + 1)
            out[k] = (tl_ladder){0};
    }
}

bool tl_line_nonlinear_parts(const tl_line *line, const tl_item *part, const tl_nonlinear **out)
{
    bool any = false;
    for (size_t k = 0; k < line->conductors; k++) {
        out[k] = part ? part->nonlinear : line->loads[k].nonlinear;
        if (part && part->conductor > 0 && part->conductor != k + 1)
            out[k] = NULL;
        any |= out[k] != NULL;
    }
    return any;
}

tl_mode tl_line_mode_at(const tl_line *line, tl_place place, double complex s)
{
    line = tl_line_at(line, place.branch);
    const tl_segment *segment = tl_line_segment_at(line, place);
    const bool lies_before =
        place.item == line->item_count || segment < &line->items[place.item].segment;
    return tl_segment_mode(segment, lies_before ? segment->length : place.offset, s);
}

double tl_line_front_delay(const tl_line *trunk, tl_place place)
{
    const tl_line *line = tl_line_at(trunk, place.branch);
    double delay = line != trunk ? tl_line_front_delay(trunk, tl_line_fork(line, 0)) : 0;
    for (size_t k = 0; k <= place.item && k < line->item_count; k++) {
        const tl_segment *segment = &line->items[k].segment;
        delay += tl_segment_front_delay(segment, k == place.item ? place.offset : segment->length);
    }
    return delay;
}

double tl_line_front_reach(const tl_line *line, double time)
{
    for (size_t k = 0; k < line->item_count; k++) {
        const tl_segment *segment = &line->items[k].segment;
        const double delay = tl_segment_front_delay(segment, segment->length);
        if (time < delay)
            return line->items[k].start + time / delay * segment->length;
        time -= delay;
    }
    return line->length;
}

/* The slope of gamma along the real s axis is the mean delay per metre of the impulse response,
 * weighted by exp(-s t). */
static double delay_along(const tl_line *trunk, const tl_line *line, double time_scale)
{
    double delay = 0, longest = 0;
    for (const tl_item *item = line->items; item < line->items + line->item_count; item++) {
        delay += time_scale * (tl_segment_exponent(&item->segment, 1.5 / time_scale) -
                               tl_segment_exponent(&item->segment, 0.5 / time_scale));
        if (item->branch > 0 && trunk->branch_count > 0)
            longest = fmax(longest,
                           delay + delay_along(trunk, tl_line_at(trunk, item->branch), time_scale));
    }
    return fmax(delay, longest);
}

double tl_line_delay(const tl_line *line, double time_scale)
{
    return delay_along(line, line, time_scale);
}

bool tl_line_reverse(tl_line *line, tl_arena *arena)
{
    const size_t count = line->item_count;
    tl_item *items = TL_NEW(arena, tl_item, count);
    for (size_t k = 0; items && k < count; k++) {
        const tl_item *old = &line->items[count - 1 - k];
        const tl_segment *segment = &old->segment;
        items[k] = *old;
        items[k].start = k == 0 ? 0 : items[k - 1].start + items[k - 1].segment.length;
        items[k].is_slice = k > 0 && old[1].is_slice;
        if (old->branch > 0)
            line->branches[old->branch - 1].fork = k;
        if (!tl_segment_is_taper(segment))
            continue;
        items[k].segment.stations = TL_NEW(arena, tl_station, segment->station_count);
        if (!items[k].segment.stations)
            return false;
        for (size_t n = 0; n < segment->station_count; n++) {
            const tl_station *station = &segment->stations[segment->station_count - 1 - n];
            items[k].segment.stations[n] =
                (tl_station){segment->length - station->offset, station->section};
        }
    }
    line->items = items ? items : line->items;
    return items != NULL;
}
