#include "models/case.h"

#include "models/constants.h"
#include "models/error.h"

#include <stdlib.h>

const char *tl_case_title(const tl_case *sim)
{
    return sim->title;
}

const tl_table_fit *tl_case_table_fit(const tl_case *sim, size_t index)
{
    const tl_fit_note *note = sim->fits;
    for (; note && index > 0; index--)
        note = note->next;
    return note ? &note->fit : NULL;
}

void tl_case_free(tl_case *sim)
{
    if (sim)
        tl_arena_release(&sim->arena);
    free(sim);
}

bool tl_case_list_channels(tl_case *sim)
{
    sim->channels = TL_NEW(&sim->arena, tl_place, (sim->probe_count * tl_tree_lanes(&sim->line)));
    if (!sim->channels)
        return false;
    sim->channel_count = sim->probe_count;
    for (size_t p = 0; p < sim->probe_count; p++) {
        const tl_place place = sim->channels[p] = sim->probes[p].place;
        const size_t lanes =
            tl_section_lanes(&tl_line_segment_at(&sim->line, place)->stations->section);
        sim->probes[p].first_companion = sim->channel_count;
        for (size_t lane = 0; lane < lanes; lane++)
            if (lane != place.lane)
                sim->channels[sim->channel_count++] =
                    (tl_place){place.item, place.offset, lane, place.branch};
    }
    return true;
}

bool tl_case_set_probes(tl_case *sim, const tl_place *places, size_t count)
{
    sim->probes = TL_NEW(&sim->arena, tl_probe, count);
    sim->probe_count = sim->probes ? count : 0;
    for (size_t p = 0; p < sim->probe_count; p++) {
        const tl_place place = places[p];
        const double position = tl_line_distance(tl_line_at(&sim->line, place.branch), place);
        sim->probes[p] =
            (tl_probe){.name = "port", .position = position, .place = place, .gate_to = INFINITY};
    }
    return sim->probes && tl_case_list_channels(sim);
}

tl_status tl_case_require_linear(const tl_case *sim, const char *what, tl_error *err)
{
    if (!sim->first_nonlinear)
        return TL_OK;
    return tl_fail(err, TL_EINVAL,
                   "%s: with this part the case is not linear and constant, as it must be for %s. "
                   "Only a run or a sweep by the FDTD can simulate it",
                   sim->first_nonlinear->where, what);
}

bool tl_case_step_may_vary(const tl_case *sim)
{
    return tl_line_lanes(&sim->line) == 1 && sim->line.branch_count == 0 && !sim->first_nonlinear;
}

/* The sum [s] of the time constants that series inductors and shunt capacitors form with the
 * line next to them. */
static double lumped_lag(const tl_line *line, double time_scale)
{
    double lag = 0;
    for (size_t k = 0; k <= line->item_count; k++) {
        const tl_item *item = k < line->item_count ? &line->items[k] : NULL;
        if (item && item->kind == TL_ITEM_SEGMENT)
            continue;
        const double z0 =
            creal(tl_line_mode_at(line, (tl_place){.item = k}, 1 / time_scale).impedance);
        const double storage = item ? item->part.storage : line->loads->admittance.storage;
        lag += item && item->kind == TL_ITEM_SERIES ? storage / z0 : storage * z0;
    }
    return lag;
}

double tl_case_default_duration(const tl_case *sim)
{
    const tl_line *line = &sim->line;
    const double source_end = fmax(tl_waveform_end(&sim->source.waveform), sim->last_switching);
    const double crossings = 3.5;

    /* Slower features see a longer delay, so the duration is a fixed point. */
    double duration = source_end + crossings * tl_line_front_delay(line, tl_line_end(line));
    for (int pass = 0; pass < 8; pass++)
        duration = source_end + crossings * tl_line_delay(line, duration / crossings);

    /* A large part acts as an open or a short on the pulse's scale: do not wait for it. */
    double lag = 0;
    TL_EACH_LINE (each, line)
        lag += lumped_lag(each, duration);
    return duration + fmin(8 * lag, 10 * duration);
}

double tl_case_time_scale(const tl_case *sim)
{
    return tl_waveform_time_scale(&sim->source.waveform, sim->duration);
}

size_t tl_case_source_lanes(const tl_case *sim, const tl_line *line)
{
    if (line->index > 0)
        return line->conductors;
    if (sim->source.matched)
        return tl_section_lanes(&tl_line_segment_at(line, (tl_place){0})->stations->section);
    return tl_peak(sim->source.resistances, line->conductors, 1) == 0
               ? tl_item_lanes(line, line->items)
               : line->conductors;
}

double tl_case_launch_rate(const tl_case *sim)
{
    if (tl_case_source_lanes(sim, &sim->line) == sim->line.conductors)
        return INFINITY;
    return tl_line_segment_at(&sim->line, (tl_place){0})->stations->section.coupling->launch_rate;
}
