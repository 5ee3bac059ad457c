#include "cli/summary.h"

#include "cli/json.h"

#include <math.h>

static const char *const flow_names[TL_FLOW_COUNT] = {"net", "forward", "backward"};

static bool is_dry(const tl_result *result)
{
    return !tl_result_probe(result, 0)->voltage;
}

static void print_quantity(double value, const char *unit, int width)
{
    printf("%-*s", width, isfinite(value) ? tl_format_quantity(value, unit).text : "-");
}

void print_method(const tl_result *result)
{
    const tl_run_info *info = tl_result_info(result);
    if (info->method == TL_FDTD) {
        printf("FDTD, %s: %zu cells", info->scheme, info->cells);
        if (info->poles > 0)
            printf(" with up to %zu pole%s", info->poles, info->poles > 1 ? "s" : "");
        printf(", %zu steps of %s%s, %.3g cell updates", info->steps,
               tl_format_quantity(info->time_step, "s").text,
               info->step_varies ? " on average" : "", info->cell_updates);
    } else {
        printf("FFT: %s%zu frequencies", is_dry(result) ? "at least " : "", info->frequencies);
    }
    if (isfinite(info->error_estimate))
        printf("; estimated error %.1e of peak", info->error_estimate);
    putchar('\n');
}

static void print_peaks(const tl_result *result)
{
    const int width = probe_column_width(result);
    const bool several = tl_result_info(result)->conductors > 1;
    printf("\n%-*s%s%-11s%-12s%s\n", width, "probe", several ? "conductor  " : "", "position",
           "peak", tl_result_info(result)->branches > 0 ? "at         branch" : "at");
    for (size_t p = 0; p < tl_result_probe_count(result); p++) {
        const tl_probe_result *probe = tl_result_probe(result, p);
        print_padded(stdout, probe->name, width);
        if (several)
            printf("%-11zu", probe->conductor);
        print_quantity(probe->position, "m", 11);
        print_quantity(probe->peak_voltage, "V", 12);
        print_quantity(probe->peak_time, "s", probe->branch > 0 ? 11 : 0);
        print_text(stdout, tl_result_branch(result, probe->branch)->name);
        putchar('\n');
    }
}

static void print_velocity(double velocity, int width)
{
    char text[32] = "-";
    if (isfinite(velocity))
        snprintf(text, sizeof text, "%.4g m/s", velocity);
    printf("%-*s", width, text);
}

static void print_centroids(const tl_result *result)
{
    const int width = probe_column_width(result);
    printf("\n%-*s%-10s%-14s%-11s%-16s%s\n", width, "probe", "flow", "energy", "centroid",
           "velocity", "local velocity");
    for (size_t p = 0; p < tl_result_probe_count(result); p++) {
        const tl_probe_result *probe = tl_result_probe(result, p);
        for (size_t flow = 0; flow < TL_FLOW_COUNT; flow++) {
            const tl_centroid *centroid = &probe->centroid[flow];
            print_padded(stdout, flow == 0 ? probe->name : "", width);
            printf("%-10s", flow_names[flow]);
            print_quantity(centroid->energy, "J", 14);
            if (centroid->verdict == TL_CENTROID_HOLDS) {
                print_quantity(centroid->time, "s", 11);
                print_velocity(centroid->velocity, 16);
                print_velocity(centroid->local_velocity, 0);
            } else {
                printf("none: %s", tl_centroid_verdict_text(centroid->verdict));
            }
            putchar('\n');
        }
    }
}

void print_summary(const tl_case *sim, const tl_result *result, const tl_output_paths *paths)
{
    const tl_run_info *info = tl_result_info(result);
    if (*tl_case_title(sim)) {
        print_text(stdout, tl_case_title(sim));
        putchar('\n');
    }
    printf("%s of line", tl_format_quantity(info->length, "m").text);
    if (info->branches > 0)
        printf(" with %zu branch%s", info->branches, info->branches > 1 ? "es" : "");
    printf(" for %s, to a tolerance of %g\n", tl_format_quantity(info->duration, "s").text,
           info->tolerance);
    print_table_fits(sim);
    print_method(result);
    if (is_dry(result)) {
        printf("Memory: about %s\nOutput: about %s in ", tl_format_quantity(info->memory, "B").text,
               tl_format_quantity(tl_output_netcdf_size(result), "B").text);
    } else {
        print_peaks(result);
        print_centroids(result);
        fputs("\nWrote ", stdout);
    }
    print_text(stdout, paths->netcdf);
    printf(" (%zu samples a probe", info->samples);
    if (info->frames > 0)
        printf(", %zu snapshots of %zu points", info->frames, info->points);
    putchar(')');
    if (paths->csv && !is_dry(result)) {
        fputs(" and ", stdout);
        print_text(stdout, paths->csv);
    }
    putchar('\n');
}

static void print_centroid_json(json *out, const tl_centroid *centroid)
{
    const bool holds = centroid->verdict == TL_CENTROID_HOLDS;
    json_number(out, "energy", centroid->energy);
    json_number(out, "centroid_time", centroid->time);
    json_number(out, "centroid_velocity", centroid->velocity);
    json_number(out, "local_centroid_velocity", centroid->local_velocity);
    json_text(out, "centroid_note", holds ? NULL : tl_centroid_verdict_text(centroid->verdict));
}

void print_summary_json(const tl_case *sim, const tl_result *result, const tl_output_paths *paths)
{
    const tl_run_info *info = tl_result_info(result);
    json out = {0};
    json_open(&out, NULL, '{');
    json_text(&out, "title", tl_case_title(sim));
    json_run_info(&out, result);
    json_table_fits(&out, sim);
    json_number(&out, "duration", info->duration);
    json_number(&out, "samples", (double)info->samples);
    json_number(&out, "snapshots", (double)info->frames);
    json_number(&out, "memory_bytes", round(info->memory));
    json_number(&out, "output_bytes", tl_output_netcdf_size(result));
    json_text(&out, "output", is_dry(result) ? NULL : paths->netcdf);
    json_open(&out, "probes", '{');
    for (size_t p = 0; !is_dry(result) && p < tl_result_probe_count(result); p++) {
        const tl_probe_result *probe = tl_result_probe(result, p);
        json_open(&out, probe->name, '{');
        json_number(&out, "position", probe->position);
        json_number(&out, "conductor", (double)probe->conductor);
        json_text(&out, "branch",
                  probe->branch > 0 ? tl_result_branch(result, probe->branch)->name : NULL);
        json_number(&out, "peak_voltage", probe->peak_voltage);
        json_number(&out, "peak_time", probe->peak_time);
        print_centroid_json(&out, &probe->centroid[TL_NET]);
        for (size_t flow = TL_FORWARD; flow < TL_FLOW_COUNT; flow++) {
            json_open(&out, flow_names[flow], '{');
            print_centroid_json(&out, &probe->centroid[flow]);
            json_close(&out, '}');
        }
        json_close(&out, '}');
    }
    json_close(&out, '}');
    json_close(&out, '}');
}
