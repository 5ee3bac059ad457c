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
        return (tl_place){low, 0};
    return (tl_place){low - 1, distance - line->items[low - 1].start};
}

tl_place tl_line_end(const tl_line *line)
{
    return (tl_place){line->item_count, 0};
}

const tl_section *tl_line_section_at(const tl_line *line, tl_place place)
{
    for (size_t k = place.item + (place.offset > 0); k-- > 0;)
        if (line->items[k].kind == TL_ITEM_SEGMENT)
            return &line->items[k].section;
    const tl_item *item = line->items;
    while (item->kind != TL_ITEM_SEGMENT)
        item++;
    return &item->section;
}

double tl_line_front_delay(const tl_line *line, tl_place place)
{
    double delay = 0;
    for (size_t k = 0; k <= place.item && k < line->item_count; k++) {
        const tl_item *item = &line->items[k];
        if (item->kind == TL_ITEM_SEGMENT)
            delay += tl_section_front_slowness(&item->section) *
                     (k == place.item ? place.offset : item->length);
    }
    return delay;
}

double tl_line_front_reach(const tl_line *line, double time)
{
    for (size_t k = 0; k < line->item_count; k++) {
        const tl_item *item = &line->items[k];
        if (item->kind != TL_ITEM_SEGMENT)
            continue;
        const double slowness = tl_section_front_slowness(&item->section);
        if (time < slowness * item->length)
            return item->start + time / slowness;
        time -= slowness * item->length;
    }
    return line->length;
}

/* The slope of gamma along the real s axis is the mean delay per metre of the impulse response,
 * weighted by exp(-s t). */
double tl_line_delay(const tl_line *line, double time_scale)
{
    const double s = 1 / time_scale;
    double delay = 0;
    for (size_t k = 0; k < line->item_count; k++) {
        const tl_item *item = &line->items[k];
        if (item->kind == TL_ITEM_SEGMENT)
            delay += item->length / s *
                     creal(tl_section_mode(&item->section, 1.5 * s).gamma -
                           tl_section_mode(&item->section, 0.5 * s).gamma);
    }
    return delay;
}
