#include "cli/json.h"

#include <math.h>
#include <stdlib.h>

/* The length of the UTF-8 sequence at text, or 0 if it is broken, as a file's name may be. */
static int sequence_length(const unsigned char *text)
{
    if (*text < 0x80)
        return 1;
    const int length = *text >= 0xF0 ? 4 : 2 + (*text >= 0xE0);
    for (int k = 1; k < length; k++)
        if ((text[k] & 0xC0) != 0x80)
            return 0;
    return *text >= 0xC2 && *text <= 0xF4 ? length : 0;
}

static void print_string(const char *text)
{
    putchar('"');
    for (const unsigned char *c = (const unsigned char *)text; *c;) {
        const int length = sequence_length(c);
        if (length == 0)
            fputs("\\ufffd", stdout);
        else if (*c < ' ' || *c == 0x7F)
            printf("\\u%04x", *c);
        else
            printf("%s%.*s", *c == '"' || *c == '\\' ? "\\" : "", length, (const char *)c);
        c += length > 0 ? length : 1;
    }
    putchar('"');
}

static void start_entry(json *out, const char *key)
{
    if (out->depth > 0)
        printf("%s\n%*s", out->has_entries ? "," : "", 2 * out->depth, "");
    if (key) {
        print_string(key);
        fputs(": ", stdout);
    }
    out->has_entries = true;
}

void json_open(json *out, const char *key, char bracket)
{
    start_entry(out, key);
    putchar(bracket);
    *out = (json){.depth = out->depth + 1};
}

void json_close(json *out, char bracket)
{
    out->depth--;
    if (out->has_entries)
        printf("\n%*s", 2 * out->depth, "");
    putchar(bracket);
    if (out->depth == 0)
        putchar('\n');
    out->has_entries = true;
}

void json_number(json *out, const char *key, double value)
{
    char text[32] = "null";
    for (int digits = 15; isfinite(value) && digits <= 17; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, value + 0.0);
        if (strtod(text, NULL) == value)
            break;
    }
    start_entry(out, key);
    fputs(text, stdout);
}

void json_text(json *out, const char *key, const char *text)
{
    start_entry(out, key);
    if (text)
        print_string(text);
    else
        fputs("null", stdout);
}

void json_truth(json *out, const char *key, bool value)
{
    start_entry(out, key);
    fputs(value ? "true" : "false", stdout);
}

void json_run_info(json *out, const tl_result *result)
{
    const tl_run_info *info = tl_result_info(result);
    const bool marched = info->method == TL_FDTD;
    json_text(out, "method", marched ? "fdtd" : "fft");
    json_text(out, "scheme", info->scheme);
    json_text(out, "kernel", info->kernel);
    json_number(out, "cells", marched ? (double)info->cells : NAN);
    json_number(out, "poles", marched ? (double)info->poles : NAN);
    json_number(out, "steps", marched ? (double)info->steps : NAN);
    json_number(out, "time_step", info->time_step);
    json_truth(out, "step_varies", info->step_varies);
    json_number(out, "cell_updates", marched ? info->cell_updates : NAN);
    json_number(out, "frequencies", marched ? NAN : (double)info->frequencies);
    json_number(out, "tolerance", info->tolerance);
    json_number(out, "error_estimate", info->error_estimate);
    json_open(out, "warnings", '[');
    for (size_t k = 0; tl_result_warning(result, k); k++)
        json_text(out, NULL, tl_result_warning(result, k));
    json_close(out, ']');
}

void json_table_fits(json *out, const tl_case *sim)
{
    json_open(out, "tables", '[');
    for (size_t k = 0; tl_case_table_fit(sim, k); k++) {
        const tl_table_fit *fit = tl_case_table_fit(sim, k);
        json_open(out, NULL, '{');
        json_text(out, "name", fit->name);
        json_text(out, "reading", fit->reading);
        json_number(out, "misfit", fit->misfit);
        json_number(out, "frequency", fit->frequency);
        json_close(out, '}');
    }
    json_close(out, ']');
}

void json_warnings(json *out, const tl_warnings *warnings)
{
    json_open(out, "warnings", '[');
    for (size_t k = 0; k < warnings->count; k++)
        json_text(out, NULL, warnings->items[k].message);
    json_close(out, ']');
}
