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
        return (tl_place){low, 0, 0};
    return (tl_place){low - 1, distance - line->items[low - 1].start, 0};
}

tl_place tl_line_end(const tl_line *line)
{
    return (tl_place){line->item_count, 0, 0};
}

size_t tl_line_lanes(const tl_line *line)
{
    size_t most = 1;
    for (size_t k = 0; k < line->item_count; k++)
        most = tl_max_size(most, tl_item_lanes(line, &line->items[k]));
    return most;
}

const tl_segment *tl_line_segment_at(const tl_line *line, tl_place place)
{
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

tl_mode tl_line_mode_at(const tl_line *line, tl_place place, double complex s)
{
    const tl_segment *segment = tl_line_segment_at(line, place);
    const bool lies_before =
        place.item == line->item_count || segment < &line->items[place.item].segment;
    return tl_segment_mode(segment, lies_before ? segment->length : place.offset, s);
}

double tl_line_front_delay(const tl_line *line, tl_place place)
{
    double delay = 0;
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
double tl_line_delay(const tl_line *line, double time_scale)
{
    double delay = 0;
    for (size_t k = 0; k < line->item_count; k++)
        delay += time_scale * (tl_segment_exponent(&line->items[k].segment, 1.5 / time_scale) -
                               tl_segment_exponent(&line->items[k].segment, 0.5 / time_scale));
    return delay;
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
