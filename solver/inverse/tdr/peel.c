/* Layer peeling (the Schur algorithm). At the front of the wave that goes down the line, the one
 * that comes up is a first reflection, r = up / down. Past that layer the two waves are
 *
 *   down' = down - r up        up' = up - r down
 *
 * which takes the layer's multiple reflections out of all that follows.
 *
 * The recursion takes the incident edge for infinitely sharp. It would therefore read a jump in
 * impedance as a taper, which lets the edge's high frequencies through and is slow to settle. So
 * each edge that stands out is first gathered into the one sample of an interface. */
#include "solver/inverse/tdr/steps.h"

#include "models/constants.h"

#include <string.h>

/* Nothing is seen once the interfaces pass less than this share of a step, there and back. */
static const double least_transmission = 0.1;

/* Nor beyond an impedance this many times the reference, or as far below it. */
static const double most_ratio = 19;

/* An open end or a short is given this reflection, so that its impedance is finite. */
static const double most_reflection = 0.9999;

/* What peeling leaves of a multiple, or ringing adds beside an edge, is under this share of it. */
static const double residue_share = 0.2;

enum { MOST_INTERFACES = 500 };

/* The samples just after an interface, whose median is the impedance there. */
typedef struct {
    size_t from, to;
} plateau;

typedef struct {
    tl_tdr_job *job;
    const tl_reflection *reflection;
    tl_series measured; /* with the noise that is faster than any echo smoothed away */
    double *up;         /* by time: what the step response gains in each sample */
    double *down;       /* by time behind the front */
    size_t layer;       /* the next to peel */
    double *impedance;
    double current; /* [ohm], of the last layer */
    bool has_ended;
    size_t interface_count;
    tl_interface *interfaces;
    plateau plateaus[MOST_INTERFACES];
    double echoes[MOST_INTERFACES]; /* their heights */
} peeler;

static double beyond(double impedance, double reflection)
{
    reflection = tl_clamp(reflection, -most_reflection, most_reflection);
    return impedance * (1 + reflection) / (1 - reflection);
}

static double within_limits(const peeler *p, double impedance)
{
    return tl_clamp(impedance, beyond(p->reflection->reference, -1),
                    beyond(p->reflection->reference, 1));
}

static void peel_layer(peeler *p)
{
    double *restrict up = p->up + p->layer, *restrict down = p->down;
    const double r = *up / *down, impedance = beyond(p->current, r);
    const size_t left = p->measured.count - p->layer;
    p->current = within_limits(p, impedance);
    p->has_ended = !(fabs(r) < most_reflection) || p->current != impedance;
    for (size_t k = 0; k < left && r != 0 && !p->has_ended; k++) {
        const double before = down[k];
        down[k] -= r * up[k];
        up[k] -= r * before;
    }
    p->has_ended |= *down < least_transmission;
    p->layer++;
}

static void peel_until(peeler *p, size_t end)
{
    while (p->layer < end && !p->has_ended) {
        peel_layer(p);
        p->impedance[p->layer - 1] = p->current;
    }
}

/* Loss spreads an echo over a small share of its delay. What is wider is a drift or a taper, and
 * what starts at the last interface is that one's tail. */
static bool is_interface(const peeler *p, const tl_edge *edge, bool is_smoothed)
{
    const double rise = p->reflection->rise, reach = 1.6 * fmax(edge->width, rise);
    const double since =
        p->interface_count > 0 ? p->interfaces[p->interface_count - 1].time : p->measured.start;
    return edge->width < fmax(4 * rise, 0.3 * (edge->time - p->measured.start)) &&
           !(is_smoothed && edge->time - since < 2 * edge->width) &&
           fabs(edge->height) > residue_share * tl_series_range(&p->measured, edge->time - reach,
                                                                edge->time + reach);
}

/* The first edge of what is left. A weak, wide one shows only after smoothing. */
static bool find_next(const peeler *p, tl_arena *arena, tl_edge *out)
{
    const size_t first = p->layer - 1;
    tl_series rest = {p->measured.count - first, tl_series_time(&p->measured, (double)first),
                      p->measured.step, TL_NEW(arena, double, p->measured.count - first)};
    for (size_t k = 1; rest.values && k < rest.count; k++)
        rest.values[k] = rest.values[k - 1] + p->up[first + k];
    const double rise = p->reflection->rise, least = fmax(p->job->threshold, p->reflection->doubt);
    *out = (tl_edge){.time = INFINITY};
    for (double smoothing = 0; rest.values && smoothing < tl_series_span(&rest) / 20;
         smoothing = fmax(3 * smoothing, rise / 2)) {
        tl_edges found;
        if (!tl_find_edges(&rest, smoothing, rise, least, arena, &found))
            return false;
        const tl_edge *edge = found.edges, *end = edge + found.count;
        while (edge < end && !is_interface(p, edge, smoothing > 0))
            edge++;
        if (edge < end && edge->time + 2 * edge->width < out->time - out->width)
            *out = *edge;
    }
    out->from += first;
    out->to += first;
    return rest.values != NULL;
}

/* A wave that interface k returns, i sends on again, and j returns. A resistor across the line
 * sends it on with the other sign than a step in impedance would, which leaves twice the multiple.
 */
static bool may_be_multiple(const peeler *p, const tl_edge *edge)
{
    enum { MOST_TRIED = 40 };
    const size_t count = tl_min_size(p->interface_count, MOST_TRIED);
    const tl_interface *all = p->interfaces;
    double passed = 1;
    for (size_t i = 0; i < count; i++) {
        passed *= 1 - all[i].reflection * all[i].reflection;
        for (size_t j = i + 1; j < count; j++)
            for (size_t k = j; k < count; k++)
                if (fabs(all[j].time + all[k].time - all[i].time - edge->time) < edge->width / 2 &&
                    fabs(edge->height) * passed <
                        (j == k ? 3 : 6) * fabs(p->echoes[j] * p->echoes[k] * all[i].reflection))
                    return true;
    }
    return false;
}

/* Within its edge, an interface returns the down wave's front, spread by the instrument, and
 * whatever follows that front closely. */
static void peel_interface(peeler *p, const tl_edge *edge)
{
    const size_t first = p->layer;
    const size_t place = (size_t)tl_clamp(ceil((edge->time - p->measured.start) / p->measured.step),
                                          (double)first, (double)edge->to);
    double returned = 0, arrived = 0, front = 0;
    for (size_t k = first; k <= edge->to; k++) {
        returned += p->up[k];
        arrived += k >= place ? p->down[k - place] : 0;
    }
    const double reflection = tl_clamp(returned / fmax(arrived, *p->down / 4), -1, 1),
                 height = reflection * *p->down;
    for (size_t k = first; k <= edge->to; k++) {
        const double echo = k >= place ? reflection * p->down[k - place] : 0;
        front += p->up[k] - (k > place ? echo : 0);
        p->impedance[k] = within_limits(p, beyond(p->current, front / *p->down));
        p->up[k] = echo;
    }
    p->layer = place;
    peel_layer(p);
    p->layer = edge->to + 1;
    p->has_ended |= fabs(log(p->current / p->reflection->reference)) > log(most_ratio);
    p->plateaus[p->interface_count] =
        (plateau){edge->to, edge->to + (size_t)(4 * edge->width / p->measured.step)};
    if (p->interface_count > 0) {
        plateau *last = &p->plateaus[p->interface_count - 1];
        last->to = tl_max_size(tl_min_size(last->to, edge->from), last->from);
    }
    const bool is_suspect = may_be_multiple(p, edge);
    p->echoes[p->interface_count] = height;
    p->interfaces[p->interface_count++] = (tl_interface){.time = edge->time,
                                                         .reflection = reflection,
                                                         .centroid_time = edge->centroid,
                                                         .may_be_multiple = is_suspect};
}

static bool peel_all(peeler *p)
{
    const size_t count = p->measured.count;
    peel_until(p, 1);
    while (!p->has_ended && p->layer + 4 < count && p->interface_count < MOST_INTERFACES) {
        tl_arena arena = {0};
        tl_edge edge;
        const bool searched = find_next(p, &arena, &edge);
        tl_arena_release(&arena);
        if (!searched)
            return false;
        if (isinf(edge.time))
            break;
        peel_until(p, edge.from + 1);
        if (!p->has_ended)
            peel_interface(p, &edge);
    }
    peel_until(p, count);
    for (size_t k = p->layer; k < count; k++)
        p->impedance[k] = p->current;
    return true;
}

tl_status tl_peel(tl_tdr_job *job, const tl_reflection *reflection, tl_profile *out)
{
    const tl_series *series = &reflection->series;
    peeler p = {.job = job,
                .reflection = reflection,
                .up = TL_NEW(&job->scratch, double, series->count),
                .down = TL_NEW(&job->scratch, double, series->count),
                .impedance = TL_NEW(job->arena, double, series->count),
                .current = reflection->reference,
                .interfaces =
                    TL_NEW(job->arena, tl_interface, tl_min_size(series->count, MOST_INTERFACES))};
    /* White noise is the reflection of no passive line, and would make the recursion diverge. */
    const bool is_noisy = tl_series_noise(series, 0) * sqrt((double)series->count) > 0.03;
    if (!p.up || !p.down || !p.impedance || !p.interfaces ||
        !tl_series_smooth(series, is_noisy ? reflection->rise / 4 : 0, &job->scratch, &p.measured))
        return tl_out_of_memory(job->err);
    for (size_t k = 0; k < series->count; k++)
        p.up[k] = p.measured.values[k] - (k > 0 ? p.measured.values[k - 1] : 0);
    *p.down = 1;
    if (!peel_all(&p))
        return tl_out_of_memory(job->err);
    if (p.interface_count == MOST_INTERFACES)
        tl_warn(&job->tdr->warnings,
                "%s: only the first %d interfaces are listed; raise the threshold", job->path,
                MOST_INTERFACES);
    for (tl_interface *each = p.interfaces; each < p.interfaces + p.interface_count; each++) {
        const plateau *level = &p.plateaus[each - p.interfaces];
        const size_t count = tl_min_size(level->to + 1, series->count) - level->from;
        each->impedance =
            tl_median(memcpy(p.up, p.impedance + level->from, count * sizeof *p.up), count);
        each->distance = each->time * out->velocity_factor * TL_LIGHT_SPEED / 2;
        each->centroid_distance = each->centroid_time * out->velocity_factor * TL_LIGHT_SPEED / 2;
    }
    out->impedance = p.impedance;
    out->interfaces = p.interfaces;
    out->interface_count = p.interface_count;
    return TL_OK;
}
