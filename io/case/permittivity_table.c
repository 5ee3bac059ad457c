/* A measured permittivity: the frequency, the real part, and the loss in one of three forms. */
#include "io/case/parts.h"

#include "models/constants.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_ROWS = 20001 };

/* A fit that misses by more than this has met something other than a passive material. */
static const double most_misfit = 0.03;

typedef enum { FREQUENCY, REAL, IMAGINARY, TANGENT, CONDUCTIVITY, UNKNOWN } column_kind;

/* What a heading says, by the first of these pieces that it holds. ^ and $ mark a word's ends. */
static column_kind kind_of(const char *heading)
{
    static const struct {
        const char *piece;
        column_kind kind;
    } clues[] = {{"^tan", TANGENT},
                 {"tangent", TANGENT},
                 {"losstan", TANGENT},
                 {"^tg", TANGENT},
                 {"^df$", TANGENT},
                 {"^d$", TANGENT},
                 {"^ec$", CONDUCTIVITY},
                 {"^s$^m$", CONDUCTIVITY},
                 {"dissipation", TANGENT},
                 {"sigma", CONDUCTIVITY},
                 {"^cond", CONDUCTIVITY},
                 {"\u03C3", CONDUCTIVITY},
                 {"''", IMAGINARY},
                 {"\"", IMAGINARY},
                 {"\u2033", IMAGINARY},
                 {"\u2032\u2032", IMAGINARY},
                 {"\u2019\u2019", IMAGINARY},
                 {"imag", IMAGINARY},
                 {"^im$", IMAGINARY},
                 {"loss", IMAGINARY},
                 {"double", IMAGINARY},
                 {"^freq", FREQUENCY},
                 {"hz$", FREQUENCY},
                 {"^f$", FREQUENCY},
                 {"real", REAL},
                 {"^re$", REAL},
                 {"'", REAL},
                 {"\u2032", REAL},
                 {"^dk$", REAL}};
    char words[160] = "^";
    size_t used = 1;
    for (; *heading && used + 4 < sizeof words; heading++) {
        const bool is_gap = strchr(" _-.()[]/", *heading) != NULL;
        words[used++] = (char)(is_gap ? '$' : tolower((unsigned char)*heading));
        if (is_gap)
            words[used++] = '^';
    }
    words[used] = '$';
    for (size_t k = 0; k < TL_COUNT(clues); k++)
        if (strstr(words, clues[k].piece))
            return clues[k].kind;
    return UNKNOWN;
}

typedef struct {
    size_t columns[3]; /* of the frequency, the real part and the loss */
    column_kind loss_kind;
} layout;

/* Headings that tell decide. The others are taken in the usual order. */
static tl_status find_layout(const tl_table *table, layout *out, tl_error *err)
{
    *out = (layout){{table->columns, table->columns, table->columns}, IMAGINARY};
    for (size_t k = table->columns; k-- > 0;) {
        const column_kind kind = kind_of(table->headings[k]);
        if (kind != UNKNOWN)
            out->columns[tl_min_size(kind, IMAGINARY)] = k;
        if (kind != UNKNOWN && kind >= IMAGINARY)
            out->loss_kind = kind;
    }
    for (size_t role = 0, k = 0; role < 3; role++) {
        for (; out->columns[role] == table->columns && k < table->columns; k++)
            if (kind_of(table->headings[k]) == UNKNOWN)
                out->columns[role] = k;
        if (out->columns[role] == table->columns)
            return tl_fail(err, TL_EINVAL,
                           "%s:%zu: expected three columns: the frequency, the permittivity's real "
                           "part, and its imaginary part, loss tangent or conductivity",
                           table->path, table->lines[0]);
    }
    return TL_OK;
}

static int compare_frequencies(const void *first, const void *second)
{
    const tl_permittivity_row *a = first, *b = second;
    return (a->frequency > b->frequency) - (a->frequency < b->frequency);
}

static tl_status read_rows(tl_reader *reader, const tl_table *table, tl_permittivity_row *rows,
                           column_kind *loss_kind)
{
    layout where;
    TL_TRY(find_layout(table, &where, reader->err));
    *loss_kind = where.loss_kind;
    double *values = TL_NEW(&reader->scratch, double, 3 * table->rows);
    if (!values)
        return tl_out_of_memory(reader->err);
    const char *const units[] = {"Hz", "", where.loss_kind == CONDUCTIVITY ? "S/m" : ""};
    for (size_t role = 0; role < 3; role++)
        TL_TRY(tl_table_column(table, where.columns[role], units[role], values + role * table->rows,
                               reader->err));
    for (size_t k = 0; k < table->rows; k++) {
        const double frequency = values[k], real = values[table->rows + k];
        double loss = values[2 * table->rows + k];
        if (frequency <= 0 || real <= 0)
            return tl_fail(reader->err, TL_EINVAL,
                           "%s:%zu: expected a frequency and a permittivity above zero, but found "
                           "%g Hz and %g",
                           table->path, table->lines[k], frequency, real);
        if (where.loss_kind == TANGENT)
            loss *= real;
        if (where.loss_kind == CONDUCTIVITY)
            loss /= 2 * M_PI * frequency * TL_VACUUM_PERMITTIVITY;
        rows[k] = (tl_permittivity_row){frequency, real - loss * I};
    }
    qsort(rows, table->rows, sizeof *rows, compare_frequencies);
    return TL_OK;
}

static bool has_only_gain(const tl_permittivity_row *rows, size_t count)
{
    double least = INFINITY, most = 0;
    for (size_t k = 0; k < count; k++) {
        least = fmin(least, cimag(rows[k].eps));
        most = fmax(most, cimag(rows[k].eps));
    }
    return least >= 0 && most > 0;
}

tl_status tl_read_permittivity_table(tl_reader *reader, const tl_node *node, tl_dielectric *out)
{
    tl_table table;
    TL_TRY(tl_read_table(reader, node, &table));
    if (table.rows < 2 || table.rows > MOST_ROWS)
        return tl_refuse(reader, node, "expected 2 to %d rows in %s, but found %zu", MOST_ROWS,
                         table.path, table.rows);
    tl_permittivity_row *rows = TL_NEW(&reader->scratch, tl_permittivity_row, table.rows);
    if (!rows)
        return tl_out_of_memory(reader->err);
    column_kind loss_kind = IMAGINARY;
    TL_TRY(read_rows(reader, &table, rows, &loss_kind));

    tl_misfit misfit;
    if (!tl_fit_permittivity(rows, table.rows, &reader->sim->arena, &out->material, &misfit))
        return tl_out_of_memory(reader->err);
    const tl_quantity_text where = tl_format_quantity(misfit.frequency, "Hz");
    if (has_only_gain(rows, table.rows))
        return tl_refuse(
            reader, node,
            "every loss in %s is negative, which is gain: the nearest passive material "
            "has a misfit of %.3g %% at %s. Expected eps'' of eps' - j eps'', which is "
            "positive",
            table.path, 100 * misfit.size, where.text);
    out->range = (tl_range){rows[0].frequency, rows[table.rows - 1].frequency, "its table ends"};
    if (misfit.size > most_misfit)
        TL_TRY(tl_reader_warn(reader, node,
                              "no passive, causal material follows %s; the nearest is used, with a "
                              "misfit of %.3g %% at %s",
                              table.path, 100 * misfit.size, where.text));
    static const char *const meanings[] = {
        [IMAGINARY] = "eps''", [TANGENT] = "a loss tangent", [CONDUCTIVITY] = "a conductivity"};
    char reading[200];
    snprintf(reading, sizeof reading, "%zu rows from %s to %s, with the loss as %s", table.rows,
             tl_format_quantity(out->range.from, "Hz").text,
             tl_format_quantity(out->range.to, "Hz").text, meanings[loss_kind]);
    return tl_note_table(reader, node->text, reading, misfit);
}
