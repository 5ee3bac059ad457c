/* A segment's wave against frequency. */
#include "models/case.h"
#include "models/constants.h"
#include "models/error.h"

#include <stdlib.h>
#include <string.h>

enum { POINTS_PER_DECADE = 20, MOST_POINTS = 10000000 };

typedef struct {
    tl_dispersion_table table; /* first, so that the caller's pointer leads back here */
    tl_arena arena;
    const char *warnings[2 * TL_MAX_WARNINGS];
} owned_table;

static tl_status find_segment(const tl_case *sim, const char *wanted, tl_place *out, tl_error *err)
{
    const bool is_number = wanted && *wanted && !wanted[strspn(wanted, "0123456789")];
    const size_t number = is_number ? strtoul(wanted, NULL, 10) : 0;
    size_t segments = 0, named = 0;
    const char *nearest = NULL;
    TL_EACH_LINE (line, &sim->line) {
        for (size_t k = 0; k < line->item_count; k++) {
            const tl_item *item = &line->items[k];
            if (item->kind != TL_ITEM_SEGMENT || item->is_slice)
                continue;
            const bool is_named = wanted && item->name && strcmp(item->name, wanted) == 0;
            if (++segments == number || !wanted || (is_named && named++ == 0))
                *out = (tl_place){.item = k, .branch = line->index};
            if (segments == number)
                return TL_OK;
            if (wanted && !nearest)
                nearest = tl_nearest_word(wanted, (const char *[]){item->name, NULL});
        }
    }
    if (!wanted && segments > 1)
        return tl_fail(err, TL_EINVAL,
                       "%s: the line has %zu segments; choose one by number or name", sim->file,
                       segments);
    if (!wanted)
        return TL_OK;
    if (named > 1)
        return tl_fail(err, TL_EINVAL, "%s: %zu segments are named '%.80s'; choose one by number",
                       sim->file, named, wanted);
    if (named == 0 && nearest)
        return tl_fail(err, TL_EINVAL, "%s: there is no segment '%.80s'; did you mean '%.80s'?",
                       sim->file, wanted, nearest);
    if (named == 0)
        return tl_fail(
            err, TL_EINVAL,
            "%s: there is no segment '%.80s'; expected a name, or a number from 1 to %zu",
            sim->file, wanted, segments);
    return TL_OK;
}

static bool applies(const tl_validity *limit, tl_place segment)
{
    return limit->branch == segment.branch && limit->item == segment.item;
}

/* The ends [Hz] of a sweep. */
static void choose_sweep(const tl_case *sim, tl_place item, const tl_dispersion_options *options,
                         double *from, double *to)
{
    *from = 1e3;
    *to = 1e10;
    if (!sim->line_only) {
        *from = fmin(*from, pow(10, floor(log10(0.1 / sim->duration))));
        *to = fmax(*to, pow(10, ceil(log10(1 / tl_case_time_scale(sim)))));
    }
    for (const tl_validity *limit = sim->validities; limit; limit = limit->next) {
        if (applies(limit, item) && limit->from < *to && limit->to > *from) {
            *from = fmax(*from, limit->from < limit->to ? limit->from : 0);
            *to = fmin(*to, limit->to);
        }
    }
    if (options->from > 0)
        *to = fmax(*to, 10 * (*from = options->from));
    if (options->to > 0)
        *to = options->to;
    if (options->from == 0)
        *from = fmin(*from, *to / 10);
}

/* Unlike their velocities, the modes' patterns keep their order from one frequency to the next. */
static void sort_by_likeness(const tl_modes *modes, size_t conductors, size_t *order)
{
    for (size_t m = 0; m < conductors; m++) {
        const double own = tl_modes_likeness(modes, conductors, m);
        size_t k = m;
        for (; k > 0 && tl_modes_likeness(modes, conductors, order[k - 1]) < own - 1e-6; k--)
            order[k] = order[k - 1];
        order[k] = m;
    }
}

/* The fundamental modes at omega [rad/s], the even one first. */
static void find_modes(const tl_segment *segment, double omega, tl_mode *out)
{
    const tl_section *section = &segment->stations->section;
    if (!section->coupling) {
        *out = tl_segment_mode(segment, segment->length / 2, omega * I);
        return;
    }
    const size_t lanes = section->coupling->lanes, conductors = section->coupling->conductors;
    double complex series[TL_MOST_ENTRIES], shunt[TL_MOST_ENTRIES];
    tl_section_matrix(section, TL_SERIES, omega * I, series);
    tl_section_matrix(section, TL_SHUNT, omega * I, shunt);
    /* In one medium any mixture is a mode. A trace of capacitance picks the even and the odd. */
    const double trace = 1e-10 * cimag(shunt[0]);
    for (size_t k = 0; k < conductors; k++)
        shunt[k * lanes + k] += trace * I;
    tl_modes_room room;
    tl_modes modes = tl_modes_in(&room, lanes);
    tl_modes_find(&modes, series, shunt);
    size_t order[TL_MOST_CONDUCTORS];
    sort_by_likeness(&modes, conductors, order);
    for (size_t n = 0; n < conductors; n++) {
        const size_t m = order[n];
        const double complex root = csqrt(modes.squares[m]);
        const double complex gamma = cimag(root) < 0 ? conj(root) : root;
        double complex square = 0, power = 0;
        for (size_t k = 0; k < conductors; k++) {
            const double complex voltage = modes.voltages[k * lanes + m];
            square += voltage * conj(voltage);
            power += conj(voltage) * gamma * modes.currents[k * lanes + m];
        }
        const bool is_rounding = creal(gamma) < 1e-14 * cimag(gamma);
        out[n] = is_rounding ? (tl_mode){cimag(gamma) * I, creal(square / power)}
                             : (tl_mode){gamma, square / power};
    }
}

/* The mode is given at the frequency, and a share nudge below and above it. */
static tl_dispersion_row row_of(double frequency, double nudge, tl_mode below, tl_mode mode,
                                tl_mode above)
{
    const double omega = 2 * M_PI * frequency, alpha = creal(mode.gamma), beta = cimag(mode.gamma);
    const double slope = cimag(above.gamma - below.gamma) / (2 * nudge * omega);
    return (tl_dispersion_row){.frequency = frequency,
                               .z0_re = creal(mode.impedance),
                               .z0_im = cimag(mode.impedance) + 0.0,
                               .alpha = alpha,
                               .beta = beta,
                               .db_per_m = TL_DECIBELS_PER_NEPER * alpha,
                               .eps_eff = pow(TL_LIGHT_SPEED * beta / omega, 2),
                               .phase_velocity = omega / beta,
                               .group_velocity = 1 / slope};
}

static void find_rows(const tl_segment *segment, double frequency, tl_dispersion_row *rows)
{
    const double nudge = 1e-4;
    tl_mode modes[3][TL_MOST_CONDUCTORS] = {0};
    for (int k = 0; k < 3; k++)
        find_modes(segment, 2 * M_PI * frequency * (1 + (k - 1) * nudge), modes[k]);
    for (size_t m = 0; m < tl_section_conductors(&segment->stations->section); m++) {
        rows[m] = row_of(frequency, nudge, modes[0][m], modes[1][m], modes[2][m]);
        rows[m].mode = m + 1;
    }
}

/* The segment itself or, if it was cut into slices, the one in the middle. */
static const tl_segment *middle_of(const tl_line *line, size_t item)
{
    size_t end = item + 1;
    while (end < line->item_count && line->items[end].is_slice)
        end++;
    return &line->items[(item + end) / 2].segment;
}

static bool warn(owned_table *own, const char *text)
{
    if (own->table.warning_count == TL_COUNT(own->warnings))
        return true;
    return (own->warnings[own->table.warning_count++] = tl_arena_text(&own->arena, text)) != NULL;
}

static bool add_warnings(const tl_case *sim, tl_place item, owned_table *own)
{
    bool stored = true;
    for (size_t k = 0; k < sim->warning_count; k++)
        stored &= warn(own, sim->warnings[k]);
    const tl_line *line = tl_line_at(&sim->line, item.branch);
    const tl_segment *segment = &line->items[item.item].segment;
    if (tl_segment_is_taper(segment) || middle_of(line, item.item) != segment)
        stored &= warn(own, "the segment is a taper; these are the figures at its middle");
    for (const tl_validity *limit = sim->validities; limit; limit = limit->next) {
        for (size_t k = 0; applies(limit, item) && k < own->table.count; k++) {
            const double frequency = own->table.rows[k].frequency;
            const bool above = frequency > limit->to * (1 + 1e-9);
            if (!above && frequency >= limit->from * (1 - 1e-9))
                continue;
            tl_error text;
            tl_set_message(&text, "%s: %s is %s %s, where %s", limit->where,
                           tl_format_quantity(frequency, "Hz").text, above ? "above" : "below",
                           tl_format_quantity(above ? limit->to : limit->from, "Hz").text,
                           limit->why);
            stored &= warn(own, text.message);
            break;
        }
    }
    return stored;
}

static tl_status tabulate(const tl_case *sim, const tl_dispersion_options *options,
                          owned_table *own, tl_error *err)
{
    tl_place item = {0};
    size_t count = options->count;
    TL_TRY(find_segment(sim, options->segment, &item, err));
    double from = 1, to = 1;
    if (!options->frequencies) {
        choose_sweep(sim, item, options, &from, &to);
        if (!(options->from >= 0 && options->to >= 0 && from < to && isfinite(to)))
            return tl_fail(err, TL_EINVAL, "expected a sweep that rises from above 0 Hz");
        if (count == 0)
            count = 1 + (size_t)fmax(1, ceil(POINTS_PER_DECADE * log10(to / from) - 0.1));
    }
    if (count < (options->frequencies ? 1U : 2U) || count > MOST_POINTS)
        return tl_fail(err, TL_EINVAL, "expected from %d to %d frequencies, but found %zu",
                       options->frequencies ? 1 : 2, MOST_POINTS, count);

    const size_t modes = sim->line.conductors;
    tl_dispersion_row *rows = TL_NEW(&own->arena, tl_dispersion_row, (count * modes));
    if (!rows)
        return tl_out_of_memory(err);
    for (size_t k = 0; k < count; k++) {
        double frequency = from * pow(to / from, (double)k / (double)(count - 1));
        if (options->frequencies)
            frequency = options->frequencies[k];
        else if (options->count == 0 && k + 1 < count) /* meet each decade */
            frequency = from * pow(10, (double)k / POINTS_PER_DECADE);
        if (!(frequency > 0 && isfinite(frequency)))
            return tl_fail(err, TL_EINVAL, "expected frequencies above zero, but found %s",
                           tl_format_quantity(frequency, "Hz").text);
        find_rows(middle_of(tl_line_at(&sim->line, item.branch), item.item), frequency,
                  rows + k * modes);
    }
    own->table = (tl_dispersion_table){
        .count = count * modes, .modes = modes, .rows = rows, .warnings = own->warnings};
    return add_warnings(sim, item, own) ? TL_OK : tl_out_of_memory(err);
}

tl_status tl_dispersion(const tl_case *sim, const tl_dispersion_options *options,
                        tl_dispersion_table **out, tl_error *err)
{
    *out = NULL;
    owned_table *own = calloc(1, sizeof *own);
    if (!own)
        return tl_out_of_memory(err);
    const tl_status status = tabulate(sim, options, own, err);
    if (status == TL_OK)
        *out = &own->table;
    else
        tl_dispersion_free(&own->table);
    return status;
}

void tl_dispersion_free(tl_dispersion_table *table)
{
    if (table)
        tl_arena_release(&((owned_table *)table)->arena);
    free(table);
}
