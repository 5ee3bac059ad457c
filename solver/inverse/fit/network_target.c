/* S-parameters as a fit's target. Their levels are ever wider bands, from the bottom of the sweep.
 */
#include "solver/inverse/fit/target.h"

#include "models/constants.h"
#include "solver/ports/ports.h"

#include <stdio.h>
#include <stdlib.h>

/* A level keeps this many frequencies, or enough for each turn of the phase on the longest path. */
enum { LEAST_POINTS = 12, POINTS_PER_TURN = 2, MOST_POINTS = 400 };
static const double band_ratio = 2.2;

static tl_ports ports_for(const tl_target *target, const tl_candidate *candidate,
                          const tl_level *level)
{
    const tl_level *data = tl_data_level(target);
    return (tl_ports){target->sim,
                      candidate->values,
                      target->reference,
                      target->keeps_load,
                      fmax(data->axis[data->points - 1], 1),
                      level->points,
                      level->axis,
                      candidate->threads};
}

/* From values for each frequency to a curve for each entry, delayed by the offset. */
static void spread(const tl_target *target, const double complex *s, const tl_level *level,
                   double offset, double *out)
{
    for (size_t k = 0; k < level->points; k++, s += target->curve_count) {
        const double complex turn = cexp(-2 * M_PI * level->axis[k] * offset * I);
        for (size_t entry = 0; entry < target->curve_count; entry++) {
            out[2 * (entry * level->points + k)] = creal(turn * s[entry]);
            out[2 * (entry * level->points + k) + 1] = cimag(turn * s[entry]);
        }
    }
}

/* [1/m], of the fundamental mode. */
static double complex gamma_of(const tl_section *section, double complex s)
{
    if (!section->coupling)
        return tl_section_mode(section, s).gamma;
    tl_modes_room room;
    tl_modes modes = tl_modes_in(&room, section->coupling->lanes);
    tl_section_modes(section, s, &modes);
    const double complex root = csqrt(*modes.squares);
    return cimag(root) < 0 ? conj(root) : root;
}

/* exp(-gamma length). A thru also removes what a microstrip's own ends add. */
static tl_status transmit(const tl_ports *ports, double complex *out, tl_error *err)
{
    tl_case *sim;
    TL_TRY(ports->sim->vary(ports->sim, &(tl_variation){.values = ports->values}, &sim, err));
    const tl_section *section = &sim->line.items->segment.stations->section;
    for (size_t k = 0; k < ports->count; k++) {
        const double complex s = 2 * M_PI * fmax(ports->frequency[k], 1e-12 * ports->top) * I;
        out[k] = cexp(-gamma_of(section, s) * sim->line.length);
    }
    tl_case_free(sim);
    return TL_OK;
}

static tl_status model(const tl_target *target, const tl_candidate *candidate,
                       const tl_level *level, double *out, tl_error *err)
{
    const tl_ports ports = ports_for(target, candidate, level);
    double complex *s = calloc(level->points * target->curve_count, sizeof *s);
    const tl_status status =
        s ? (target->has_thru ? transmit : tl_ports_exact)(&ports, s, err) : tl_out_of_memory(err);
    if (status == TL_OK)
        spread(target, s, level, candidate->offset, out);
    free(s);
    return status;
}

static tl_status march(const tl_target *target, const tl_candidate *candidate,
                       const tl_run_options *options, const double *model, double *out,
                       double *difference, tl_error *err)
{
    const tl_level *level = tl_data_level(target);
    const tl_ports ports = ports_for(target, candidate, level);
    const size_t count = level->points * (target->has_thru ? 4 : target->curve_count);
    double complex *exact = calloc(2 * count, sizeof *exact);
    if (!exact)
        return tl_out_of_memory(err);
    double complex *marched = exact + count;
    tl_status status = tl_ports_exact(&ports, exact, err);
    if (status == TL_OK)
        status = tl_ports_march(&ports, options, 2 * target->sim->tolerance, exact, marched,
                                difference, err);
    /* Beside a thru, the model gains the error of the marched S21. */
    for (size_t k = 0; target->has_thru && k < level->points; k++)
        marched[k] = marched[4 * k + 2] - exact[4 * k + 2];
    spread(target, marched, level, candidate->offset, out);
    for (size_t k = 0; target->has_thru && k < level->count; k++)
        out[k] += model[k];
    free(exact);
    return status;
}

/* What a model lacks, such as its connectors' reflections, grows with frequency, and would outweigh
 * the band in which it holds. So each frequency is weighed by the inverse of the rms residual about
 * it, as in feasible generalised least squares; but by no more than any below it, since a residual
 * that passes through zero does not show that the model holds there. */
bool tl_weigh_network(tl_target *target, const double *residual, tl_arena *arena, bool *is_uneven)
{
    enum { PARTS = 8, LEAST_PART = 8 };
    const double least_ratio = 2, most_ratio = 100;
    tl_level *level = &target->levels[target->level_count - 1];
    const size_t points = level->points, half = points / PARTS / 2;
    double *sums = TL_NEW(arena, double, 2 * points + 1),
           *weights = TL_NEW(arena, double, level->count);
    if (!sums || !weights)
        return false;
    for (size_t k = 0; k < level->count; k++)
        sums[k / 2 % points + 1] += pow(residual[k] / (level->weights ? level->weights[k] : 1), 2);
    for (size_t k = 0; k < points; k++)
        sums[k + 1] += sums[k];
    double *local = sums + points + 1, least = INFINITY, most = 0, total = 0;
    for (size_t k = 0; k < points; k++) {
        const size_t from = k - tl_min_size(k, half), to = tl_min_size(k + half + 1, points);
        local[k] = sqrt((sums[to] - sums[from]) / (double)(to - from));
        local[k] = most = fmax(most, local[k]);
        least = fmin(least, most);
    }
    *is_uneven = 2 * half >= LEAST_PART && most > least_ratio * least;
    for (size_t k = 0; *is_uneven && k < level->count; k++) {
        weights[k] = 1 / fmax(local[k / 2 % points], most / most_ratio);
        total += weights[k] * weights[k] / (double)level->count;
    }
    for (size_t k = 0; *is_uneven && k < level->count; k++)
        weights[k] /= sqrt(total);
    level->weights = *is_uneven ? weights : level->weights;
    return true;
}

/* points of the frequencies from first to end. They are spaced unevenly, so that no long delay can
 * pass for a short one. Returns false when out of memory. */
static bool add_level(tl_target *target, const tl_sparams *network, size_t first, size_t end,
                      size_t points, tl_arena *arena)
{
    const size_t n = network->ports, count = 2 * n * n * points;
    double *axis = TL_NEW(arena, double, points + count);
    if (!axis)
        return false;
    for (size_t k = 0; k < points; k++) {
        const size_t from = k * (end - first) / points, to = (k + 1) * (end - first) / points;
        const size_t chosen =
            first + from + (size_t)(fmod((double)(k * k) * M_SQRT2, 1) * (double)(to - from));
        axis[k] = network->frequency[chosen];
        for (size_t entry = 0; entry < n * n; entry++)
            for (size_t part = 0; part < 2; part++)
                axis[points + 2 * (entry * points + k) + part] =
                    network->s[2 * (chosen * n * n + entry) + part];
    }
    const double cost = (double)(n * points * tl_solving_cost(&target->sim->line));
    target->levels[target->level_count++] =
        (tl_level){points, axis, count, axis + points, 0, (double)(end - first), cost, NULL};
    return true;
}

static bool add_levels(tl_target *target, const tl_sparams *network, size_t first, size_t count,
                       tl_arena *arena)
{
    const tl_line *line = &target->sim->line;
    const double *f = network->frequency + first, band = f[count - 1] - f[0];
    /* The line may be twice as long as the case says. */
    const double turns = 4 * band * tl_line_delay(line, 1 / (2 * M_PI * f[count - 1]));
    const int narrower = (int)tl_clamp(ceil(log(turns) / log(band_ratio)), 0, TL_MOST_LEVELS - 2);
    for (int k = narrower; k >= 0; k--) {
        const double share = pow(band_ratio, -k);
        size_t end = 0;
        while (end < count && f[end] <= f[0] + share * band * (1 + 1e-12))
            end++;
        const size_t points = (size_t)fmin(
            fmin(LEAST_POINTS + POINTS_PER_TURN * share * turns, MOST_POINTS), (double)end);
        if (end >= 3 && points < count &&
            !add_level(target, network, first, first + end, points, arena))
            return false;
    }
    if (!add_level(target, network, first, first + count, count, arena))
        return false;
    for (size_t k = 0; k < target->level_count; k++)
        target->levels[k].share /= (double)count;
    target->offset_reach = fmax(turns / 4, 1) / band;
    return true;
}

tl_status tl_network_target(const tl_case *sim, const tl_data *data, const tl_fit_options *options,
                            tl_arena *arena, tl_target *out, tl_error *err)
{
    const tl_sparams *network = &data->network;
    const size_t conductors = sim->line.conductors;
    size_t n = network->ports;
    if (n != conductors && n != 2 * conductors)
        return tl_fail(
            err, TL_EINVAL,
            "%s: the network has %zu ports; expected %zu for the line's two ends, or %zu "
            "for its start alone",
            data->path, n, 2 * conductors, conductors);
    if (n == conductors && !sim->line.loads)
        return tl_fail(err, TL_EINVAL,
                       "%s: expected a load, since only the line's start was measured", sim->file);
    if (options->instrument[TL_BASELINE] || options->probe || options->values)
        return tl_fail(err, TL_EINVAL, "%s: a network has no baseline, probe or kind of values",
                       data->path);
    const bool keeps_load = n == conductors;
    tl_sparams transmission;
    if (options->thru && (sim->line.item_count > 1 || conductors > 1 ||
                          tl_segment_is_taper(&sim->line.items->segment)))
        return tl_fail(
            err, TL_EINVAL,
            "%s: beside a thru, expected one uniform segment without connectors: the length that "
            "the longer line has more",
            sim->file);
    if (options->thru) {
        TL_TRY(tl_remove_thru(data, options->thru, arena, &transmission, err));
        network = &transmission;
        n = 1;
    }
    *out = (tl_target){.sim = sim,
                       .curve_count = n * n,
                       .names = TL_NEW(arena, const char *, (n * n)),
                       .is_network = true,
                       .model = model,
                       .march = march,
                       .reference = network->reference,
                       .keeps_load = keeps_load,
                       .has_thru = options->thru != NULL};
    for (size_t k = 0; out->names && k < n * n; k++) {
        char name[48];
        snprintf(name, sizeof name, "S%zu%s%zu", k / n + 1, n > 9 ? "," : "", k % n + 1);
        if (!(out->names[k] = tl_arena_text(arena, options->thru ? "transmission" : name)))
            return tl_out_of_memory(err);
    }
    size_t first, count;
    TL_TRY(tl_window_of(data, options, network->frequency, network->count, &first, &count, err));
    return out->names && add_levels(out, network, first, count, arena) ? TL_OK
                                                                       : tl_out_of_memory(err);
}
