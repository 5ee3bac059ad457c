/* Text for the terminal. */
#include "cli/cli.h"

#include <math.h>

void print_text(FILE *stream, const char *text)
{
    for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
        const bool high_control = c[0] == 0xC2 && c[1] >= 0x80 && c[1] < 0xA0;
        c += high_control;
        fputc(high_control || *c < ' ' || *c == 0x7F ? ' ' : *c, stream);
    }
}

static int count_characters(const char *text)
{
    int count = 0;
    for (; *text; text++)
        count += ((unsigned char)*text & 0xC0) != 0x80;
    return count;
}

void print_padded(FILE *stream, const char *text, int width)
{
    print_text(stream, text);
    for (int k = count_characters(text); k < width; k++)
        fputc(' ', stream);
}

int probe_column_width(const tl_result *result)
{
    int width = count_characters("probe");
    for (size_t p = 0; p < tl_result_probe_count(result); p++) {
        const int own = count_characters(tl_result_probe(result, p)->name);
        width = own > width ? own : width;
    }
    return width + 2;
}

int report_failure(tl_status status, const tl_error *err)
{
    fputs("tline: error: ", stderr);
    print_text(stderr, err->message);
    fputc('\n', stderr);
    return status == TL_EINVAL ? EXIT_BAD_INPUT : EXIT_FAILED;
}

void report_warning(const char *label, const char *text)
{
    fprintf(stderr, "tline: warning: %s", label);
    print_text(stderr, text);
    fputc('\n', stderr);
}

void report_warnings(const tl_result *result, const char *label)
{
    for (size_t k = 0; tl_result_warning(result, k); k++)
        report_warning(label, tl_result_warning(result, k));
}

void print_table_fits(const tl_case *sim)
{
    for (size_t k = 0; tl_case_table_fit(sim, k); k++) {
        const tl_table_fit *fit = tl_case_table_fit(sim, k);
        print_text(stdout, fit->name);
        printf(": %s", fit->reading);
        if (isfinite(fit->misfit))
            printf(", met within %.2g %% (worst at %s)", 100 * fit->misfit,
                   tl_format_quantity(fit->frequency, "Hz").text);
        putchar('\n');
    }
}

void report_all(const tl_warnings *warnings)
{
    fflush(stdout);
    for (size_t k = 0; k < warnings->count; k++)
        report_warning("", warnings->items[k].message);
}

void print_written(const char *path)
{
    if (!path)
        return;
    fputs("Wrote ", stdout);
    print_text(stdout, path);
    putchar('\n');
}
