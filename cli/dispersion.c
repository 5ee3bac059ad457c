/* tline dispersion */
#include "cli/json.h"
#include "cli/values.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* frequencies has room for one for each character of the list. */
static tl_status parse_list(const char *list, double *frequencies, size_t *count, tl_error *err)
{
    for (;; list++) {
        char text[128];
        const size_t length = strcspn(list, ",");
        snprintf(text, sizeof text, "%.*s", (int)length, list);
        const tl_status status = parse_quantities(
            (quantity_option[]){{"--at", text, "Hz", POSITIVE, &frequencies[(*count)++]}, {0}},
            err);
        list += length;
        if (status != TL_OK || !*list)
            return status;
    }
}

static tl_status parse_options(const arguments *given, double *frequencies,
                               tl_dispersion_options *out, tl_error *err)
{
    *out = (tl_dispersion_options){.segment = given->segment};
    if (given->at && (given->from || given->to || given->points)) {
        *err = (tl_error){"expected either --at, or a sweep by --from, --to and --points"};
        return TL_EINVAL;
    }
    if (given->at) {
        out->frequencies = frequencies;
        return parse_list(given->at, frequencies, &out->count, err);
    }
    const quantity_option ends[] = {{"--from", given->from, "Hz", POSITIVE, &out->from},
                                    {"--to", given->to, "Hz", POSITIVE, &out->to},
                                    {0}};
    return parse_quantities(ends, err) == TL_OK
               ? parse_count("--points", given->points, &out->count, err)
               : TL_EINVAL;
}

static void print_rows(const tl_dispersion_table *table, size_t stride)
{
    printf("%-12s%s%-24s%-12s%-10s%-12s%s\n", "frequency", table->modes > 1 ? "mode  " : "",
           "Z0, ohm", "dB/m", "eps_eff", "phase, m/s", "group, m/s");
    for (size_t k = 0; k < table->count; k++) {
        const tl_dispersion_row *row = &table->rows[k];
        char z0[48];
        if (k / table->modes % stride != 0 && k + table->modes < table->count)
            continue;
        snprintf(z0, sizeof z0, "%.5g %c j%.3g", row->z0_re, row->z0_im < 0 ? '-' : '+',
                 fabs(row->z0_im));
        printf("%-12s", row->mode == 1 ? tl_format_quantity(row->frequency, "Hz").text : "");
        if (table->modes > 1)
            printf("%-6zu", row->mode);
        printf("%-24s%-12.4g%-10.4g%-12.4g%.4g\n", z0, row->db_per_m, row->eps_eff,
               row->phase_velocity, row->group_velocity);
    }
}

static void print_json(const tl_case *sim, const tl_dispersion_table *table)
{
    json out = {0};
    json_open(&out, NULL, '{');
    json_table_fits(&out, sim);
    json_open(&out, "warnings", '[');
    for (size_t k = 0; k < table->warning_count; k++)
        json_text(&out, NULL, table->warnings[k]);
    json_close(&out, ']');
    json_open(&out, "rows", '[');
    for (const tl_dispersion_row *row = table->rows; row < table->rows + table->count; row++) {
        json_open(&out, NULL, '{');
        json_number(&out, "frequency", row->frequency);
        json_number(&out, "mode", (double)row->mode);
        json_number(&out, "z0_re", row->z0_re);
        json_number(&out, "z0_im", row->z0_im);
        json_number(&out, "alpha", row->alpha);
        json_number(&out, "beta", row->beta);
        json_number(&out, "db_per_m", row->db_per_m);
        json_number(&out, "eps_eff", row->eps_eff);
        json_number(&out, "phase_velocity", row->phase_velocity);
        json_number(&out, "group_velocity", row->group_velocity);
        json_close(&out, '}');
    }
    json_close(&out, ']');
    json_close(&out, '}');
}

static void report(const arguments *given, const tl_case *sim, const tl_dispersion_table *table)
{
    if (given->json) {
        print_json(sim, table);
    } else if (!given->quiet) {
        /* Of a default sweep, or beside a file, a screenful is enough. */
        const bool in_full = !given->output && (given->at || given->points);
        const size_t count = table->count / table->modes;
        print_table_fits(sim);
        print_rows(table, in_full || count <= 30 ? 1 : 10 * (1 + count / 300));
        if (given->output) {
            fputs("\nWrote ", stdout);
            print_text(stdout, given->output);
            printf(" (%zu frequenc%s)\n", count, count > 1 ? "ies" : "y");
        }
    }
    fflush(stdout);
    for (size_t k = 0; k < table->warning_count; k++)
        report_warning("", table->warnings[k]);
}

static int execute(const arguments *given, const tl_case *sim)
{
    double *frequencies = calloc(given->at ? strlen(given->at) + 1 : 1, sizeof *frequencies);
    tl_dispersion_options options;
    tl_dispersion_table *table = NULL;
    tl_error err = {"out of memory"};
    tl_status status = frequencies ? parse_options(given, frequencies, &options, &err) : TL_ENOMEM;
    if (status == TL_OK)
        status = tl_dispersion(sim, &options, &table, &err);
    if (status == TL_OK && given->output)
        status = tl_dispersion_write(sim, table, given->output, &err);
    if (status == TL_OK)
        report(given, sim, table);
    tl_dispersion_free(table);
    free(frequencies);
    return status == TL_OK ? EXIT_DONE : report_failure(status, &err);
}

const command dispersion_command = {
    .name = "dispersion",
    .summary = "Tabulate a segment's impedance, loss and velocities against frequency",
    .operand = LINE_OF_CASE,
    .options = (const char *const[]){"--segment", "--at", "--from", "--to", "--points", "--output",
                                     "--set", "--json", "--quiet", "--help", "--version", NULL},
    .own_help =
        (const option_help[]){{"--output", "OUT.csv", "write every row and column as CSV"}, {0}},
    .execute = execute};
