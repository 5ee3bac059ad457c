#include "cli/data_summary.h"

#include "cli/json.h"

#include <math.h>

enum { MOST_LISTED = 12 };

const char *values_name(tl_values values)
{
    static const char *const names[] = {"unknown", "voltage", "current", "reflection", "counts"};
    return names[values];
}

static void print_json(const tl_data *data)
{
    const tl_sparams *network = &data->network;
    json out = {0};
    json_open(&out, NULL, '{');
    json_text(&out, "format", data->format);
    json_warnings(&out, &data->warnings);
    json_number(&out, "ports", (double)network->ports);
    if (network->ports > 0) {
        json_number(&out, "points", (double)network->count);
        json_number(&out, "from", network->frequency[0]);
        json_number(&out, "to", network->frequency[network->count - 1]);
        json_number(&out, "reference", network->reference);
        json_number(&out, "error_estimate", data->error_estimate);
    }
    json_open(&out, "traces", '[');
    for (size_t k = 0; k < data->trace_count; k++) {
        const tl_trace *trace = &data->traces[k];
        json_open(&out, NULL, '{');
        json_text(&out, "name", trace->name);
        json_text(&out, "values", values_name(trace->kind));
        json_number(&out, "samples", (double)trace->count);
        json_number(&out, "from", trace->time[0]);
        json_number(&out, "to", trace->time[trace->count - 1]);
        json_close(&out, '}');
    }
    json_close(&out, ']');
    json_close(&out, '}');
}

static void print_network(const tl_data *data)
{
    const tl_sparams *network = &data->network;
    printf("%zu port%s of %g ohm, at %zu frequenc%s from %s to %s", network->ports,
           network->ports > 1 ? "s" : "", network->reference, network->count,
           network->count > 1 ? "ies" : "y", tl_format_quantity(network->frequency[0], "Hz").text,
           tl_format_quantity(network->frequency[network->count - 1], "Hz").text);
    if (isfinite(data->error_estimate))
        printf("; error %.1e", data->error_estimate);
    putchar('\n');
}

static void print_traces(const tl_data *data)
{
    printf("%-22s%-12s%-10s%-12s%s\n", "trace", "values", "samples", "from", "to");
    for (size_t k = 0; k < data->trace_count && k < MOST_LISTED; k++) {
        const tl_trace *trace = &data->traces[k];
        print_padded(stdout, trace->name, 21);
        printf(" %-12s%-10zu%-12s%s\n", values_name(trace->kind), trace->count,
               tl_format_quantity(trace->time[0], "s").text,
               tl_format_quantity(trace->time[trace->count - 1], "s").text);
    }
    if (data->trace_count > MOST_LISTED)
        printf("and %zu more\n", data->trace_count - MOST_LISTED);
}

tl_status deliver_data(const arguments *given, tl_data *data, const char *output, tl_error *err)
{
    const tl_status status = output ? tl_data_write(data, output, err) : TL_OK;
    if (status != TL_OK)
        return status;
    if (given->json) {
        print_json(data);
    } else if (!given->quiet) {
        print_text(stdout, data->path);
        printf(": %s\n", data->format);
        (data->trace_count > 0 ? print_traces : print_network)(data);
        print_written(output);
    }
    report_all(&data->warnings);
    return TL_OK;
}
