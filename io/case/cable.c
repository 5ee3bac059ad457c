/* `cable`: a name from the catalogue, or a datasheet. */
#include "io/case/parts.h"

#include "models/constants.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_ROWS = 20001 };

/* Datasheets are rounded and scatter, so only a misfit past this is warned of. */
static const double most_misfit = 0.1;

static int compare_frequencies(const void *first, const void *second)
{
    const tl_attenuation_row *a = first, *b = second;
    return (a->frequency > b->frequency) - (a->frequency < b->frequency);
}

static tl_status read_rows(tl_reader *reader, const tl_node *list, tl_datasheet *out)
{
    if (list->kind != TL_NODE_LIST || list->count == 0 || list->count > MOST_ROWS)
        return tl_refuse(reader, list, "expected a list of 1 to %d of [FREQUENCY, LOSS]",
                         MOST_ROWS);
    tl_attenuation_row *rows = TL_NEW(&reader->scratch, tl_attenuation_row, list->count);
    if (!rows)
        return tl_out_of_memory(reader->err);
    for (const tl_node *pair = list->first; pair; pair = pair->next) {
        if (pair->kind != TL_NODE_LIST || pair->count != 2)
            return tl_refuse(reader, pair,
                             "expected [FREQUENCY, LOSS], such as [10 MHz, 4.8 dB/100m], with "
                             "decimal points");
        tl_attenuation_row *row = &rows[out->count++];
        TL_TRY(tl_read_quantity(reader, pair->first, "Hz", TL_POSITIVE, &row->frequency));
        TL_TRY(tl_read_quantity(reader, pair->first->next, "Np/m", TL_POSITIVE, &row->attenuation));
    }
    qsort(rows, out->count, sizeof *rows, compare_frequencies);
    out->rows = rows;
    return TL_OK;
}

/* Returns NULL when out of memory. */
static const tl_kept_fit *fit_once(tl_case *sim, const tl_datasheet *sheet)
{
    const double figures[] = {sheet->z0, sheet->velocity_factor, sheet->dc_resistance};
    const size_t size = sizeof figures + sheet->count * sizeof *sheet->rows;
    char *key = TL_NEW(&sim->arena, char, size);
    tl_kept_fit *added = TL_NEW(&sim->arena, tl_kept_fit, 1);
    if (!key || !added)
        return NULL;
    memcpy(key, figures, sizeof figures);
    memcpy(key + sizeof figures, sheet->rows, size - sizeof figures);
    for (const tl_kept_fit *kept = sim->kept_fits; kept; kept = kept->next)
        if (kept->size == size && memcmp(kept->key, key, size) == 0)
            return kept;
    *added = (tl_kept_fit){.next = sim->kept_fits, .size = size, .key = key};
    sim->kept_fits = added;
    return tl_fit_cable(sheet, &sim->arena, &added->section, &added->misfit) ? added : NULL;
}

static tl_status fit_datasheet(tl_reader *reader, const tl_node *node, const char *name,
                               tl_memo *out)
{
    tl_datasheet sheet = {.dc_resistance = NAN};
    const tl_quantity_spec specs[] = {
        {"z0", "ohm", TL_POSITIVE, TL_REQUIRED, &sheet.z0},
        {"velocity_factor", "", TL_POSITIVE, TL_REQUIRED, &sheet.velocity_factor},
        {"dc_resistance", "ohm/m", TL_NOT_NEGATIVE, TL_OPTIONAL, &sheet.dc_resistance}};
    const tl_node *list;
    TL_TRY(tl_read_quantities(reader, node, specs, TL_COUNT(specs), TL_WORDS("attenuation")));
    TL_TRY(tl_check_velocity_factor(reader, node, sheet.velocity_factor));
    TL_TRY(tl_require_key(reader, node, "attenuation", "[[FREQUENCY, LOSS], ...]", &list));
    TL_TRY(read_rows(reader, list, &sheet));

    /* What the DC resistance alone does at the first point. */
    const double reactance =
        2 * M_PI * sheet.rows->frequency * sheet.z0 / (sheet.velocity_factor * TL_LIGHT_SPEED);
    const double least =
        creal(csqrt((sheet.dc_resistance + reactance * I) * reactance * I)) / sheet.z0;
    if (least > 2 * sheet.rows->attenuation)
        return tl_refuse(
            reader, tl_node_find(node, "dc_resistance"),
            "%s alone would lose %.3g times what the table's first point does; check its unit",
            tl_format_quantity(sheet.dc_resistance, "ohm/m").text, least / sheet.rows->attenuation);

    const tl_kept_fit *fit = fit_once(reader->sim, &sheet);
    if (!fit)
        return tl_out_of_memory(reader->err);
    const tl_misfit misfit = fit->misfit;
    out->section = fit->section;
    /* A known DC resistance carries the model below the table. */
    out->range = (tl_range){isnan(sheet.dc_resistance) ? sheet.rows[0].frequency : 0,
                            sheet.rows[sheet.count - 1].frequency, "the cable's table ends"};
    if (!(misfit.size <= most_misfit))
        TL_TRY(tl_reader_warn(reader, list,
                              "no passive cable follows this table; the nearest is used, with a "
                              "misfit of %.3g %% at %s",
                              100 * misfit.size, tl_format_quantity(misfit.frequency, "Hz").text));
    char reading[160];
    snprintf(reading, sizeof reading, "%zu point%s up to %s", sheet.count,
             sheet.count > 1 ? "s" : "", tl_format_quantity(out->range.to, "Hz").text);
    return tl_note_table(reader, name, reading, misfit);
}

tl_status tl_read_cable(tl_reader *reader, const tl_node *node, tl_section *out)
{
    char name[64];
    const tl_node *sheet = node;
    snprintf(name, sizeof name, "the cable on line %zu", node->line);
    if (node->text[0]) {
        TL_TRY(tl_catalogue_find(reader, node, "cable", NULL, &sheet));
        snprintf(name, sizeof name, "%s", sheet->key);
        sheet = tl_node_find(sheet, "value");
    }
    bool is_new;
    tl_memo *memo = tl_reader_memo(reader, sheet->first, &is_new);
    if (!memo)
        return tl_out_of_memory(reader->err);
    reader->taper.allowed = false;
    if (is_new)
        TL_TRY(fit_datasheet(reader, sheet, name, memo));
    *out = memo->section;
    return tl_note_range(reader, node, memo->range);
}
