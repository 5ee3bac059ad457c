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

static tl_status find_segment(const tl_case *sim, const char *wanted, size_t *out, tl_error *err)
{
    const tl_line *line = &sim->line;
    const bool is_number = wanted && *wanted && !wanted[strspn(wanted, "0123456789")];
    const size_t number = is_number ? strtoul(wanted, NULL, 10) : 0;
    size_t segments = 0, named = 0, numbered = line->item_count;
    const char *nearest = NULL;
    for (size_t k = 0; k < line->item_count; k++) {
        const tl_item *item = &line->items[k];
        if (item->kind != TL_ITEM_SEGMENT)
            continue;
        if (++segments == number || !wanted)
            numbered = k;
        if (wanted && item->name && strcmp(item->name, wanted) == 0 && named++ == 0)
            *out = k;
        if (wanted && !nearest)
            nearest = tl_nearest_word(wanted, (const char *[]){item->name, NULL});
    }
    if (!wanted && segments > 1)
        return tl_fail(err, TL_EINVAL,
                       "%s: the line has %zu segments; choose one by number or name", sim->file,
                       segments);
    if (numbered < line->item_count) {
        *out = numbered;
        return TL_OK;
    }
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

/* The ends [Hz] of a sweep. */
static void choose_sweep(const tl_case *sim, size_t item, const tl_dispersion_options *options,
                         double *from, double *to)
{
    *from = 1e3;
    *to = 1e10;
    if (!sim->line_only) {
        *from = fmin(*from, pow(10, floor(log10(0.1 / sim->duration))));
        *to = fmax(*to, pow(10, ceil(log10(1 / tl_case_time_scale(sim)))));
    }
    for (const tl_validity *limit = sim->validities; limit; limit = limit->next) {
        if (limit->item == item && limit->from < *to && limit->to > *from) {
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

static tl_dispersion_row row_at(const tl_segment *segment, double frequency)
{
    const double omega = 2 * M_PI * frequency, middle = segment->length / 2, nudge = 1e-4 * omega;
    const tl_mode mode = tl_segment_mode(segment, middle, omega * I);
    const double alpha = creal(mode.gamma), beta = cimag(mode.gamma);
    const double slope = cimag(tl_segment_mode(segment, middle, (omega + nudge) * I).gamma -
                               tl_segment_mode(segment, middle, (omega - nudge) * I).gamma) /
                         (2 * nudge);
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

static bool warn(owned_table *own, const char *text)
{
    if (own->table.warning_count == TL_COUNT(own->warnings))
        return true;
    return (own->warnings[own->table.warning_count++] = tl_arena_text(&own->arena, text)) != NULL;
}

static bool add_warnings(const tl_case *sim, size_t item, owned_table *own)
{
    bool stored = true;
    for (size_t k = 0; k < sim->warning_count; k++)
        stored &= warn(own, sim->warnings[k]);
    if (tl_segment_is_taper(&sim->line.items[item].segment))
        stored &= warn(own, "the segment is a taper; these are the figures at its middle");
    for (const tl_validity *limit = sim->validities; limit; limit = limit->next) {
        for (size_t k = 0; limit->item == item && k < own->table.count; k++) {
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
    size_t item = 0, count = options->count;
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

    tl_dispersion_row *rows = TL_NEW(&own->arena, tl_dispersion_row, count);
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
        rows[k] = row_at(&sim->line.items[item].segment, frequency);
    }
    own->table = (tl_dispersion_table){.count = count, .rows = rows, .warnings = own->warnings};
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
