/* tline tdr */
#include "cli/json.h"
#include "cli/values.h"

#include <math.h>

static tl_status parse_options(const arguments *given, tl_tdr_options *out, tl_error *err)
{
    *out = (tl_tdr_options){.probe_offset_given = given->probe_offset != NULL};
    const quantity_option quantities[] = {
        {"--rise", given->rise, "s", POSITIVE, &out->rise},
        {"--velocity-factor", given->velocity_factor, "", POSITIVE, &out->velocity_factor},
        {"--reference", given->reference, "ohm", POSITIVE, &out->reference},
        {"--threshold", given->threshold, "", POSITIVE, &out->threshold},
        {"--probe-length", given->probe_length, "m", POSITIVE, &out->probe_length},
        {"--probe-offset", given->probe_offset, "m", NOT_NEGATIVE, &out->probe_offset},
        {0}};
    if (parse_quantities(quantities, err) != TL_OK ||
        parse_count("--port", given->port, &out->port, err) != TL_OK)
        return TL_EINVAL;
    return parse_values(given->values, &out->values, &out->is_pulse, err);
}

static void json_profile(json *out, const tl_profile *profile)
{
    json_text(out, "name", profile->name);
    json_text(out, "origin", profile->origin);
    json_number(out, "rise", profile->rise);
    json_number(out, "velocity_factor", profile->velocity_factor);
    json_number(out, "reference", profile->reference);
    json_open(out, "interfaces", '[');
    for (size_t k = 0; k < profile->interface_count; k++) {
        const tl_interface *each = &profile->interfaces[k];
        json_open(out, NULL, '{');
        json_number(out, "time", each->time);
        json_number(out, "distance", each->distance);
        json_number(out, "reflection", each->reflection);
        json_number(out, "impedance", each->impedance);
        json_number(out, "centroid_time", each->centroid_time);
        json_number(out, "centroid_distance", each->centroid_distance);
        json_truth(out, "may_be_multiple", each->may_be_multiple);
        json_close(out, '}');
    }
    json_close(out, ']');
    json_number(out, "rods_from", profile->rods_from);
    json_number(out, "rods_to", profile->rods_to);
    json_number(out, "apparent_permittivity", profile->apparent_permittivity);
    json_number(out, "water_content", profile->water_content);
    json_number(out, "instrument_permittivity", profile->instrument_permittivity);
}

static void print_json(const tl_tdr *tdr)
{
    json out = {0};
    json_open(&out, NULL, '{');
    json_profile(&out, tdr->profiles);
    json_number(&out, "range", tdr->range);
    json_warnings(&out, &tdr->warnings);
    json_open(&out, "traces", '[');
    for (size_t k = 0; k < tdr->count; k++) {
        json_open(&out, NULL, '{');
        json_profile(&out, &tdr->profiles[k]);
        json_close(&out, '}');
    }
    json_close(&out, ']');
    json_close(&out, '}');
}

/* What is below a thousandth of the edge's rise is rounding. */
static tl_quantity_text rounded(double value, double size, const char *unit)
{
    return tl_format_quantity(fabs(value) < 1e-3 * size ? 0 : value, unit);
}

static void print_interfaces(const tl_profile *profile)
{
    const double extent = 1e8 * profile->rise;
    if (profile->interface_count == 0) {
        puts("No interface stands out.");
        return;
    }
    printf("%-13s%-12s%-12s%-17s%s\n", "round trip", "distance", "reflection", "impedance after",
           "by energy centroid");
    for (size_t k = 0; k < profile->interface_count; k++) {
        const tl_interface *each = &profile->interfaces[k];
        const double ratio = each->impedance / profile->reference;
        const tl_quantity_text impedance = tl_format_quantity(each->impedance, "ohm");
        printf("%-13s%-12s%-+12.3f%-17s%s, %s%s\n", rounded(each->time, profile->rise, "s").text,
               rounded(each->distance, extent, "m").text, each->reflection,
               ratio > 1000    ? "open"
               : ratio < 0.001 ? "short"
                               : impedance.text,
               rounded(each->centroid_time, profile->rise, "s").text,
               rounded(each->centroid_distance, extent, "m").text,
               each->may_be_multiple ? "  (may be a multiple)" : "");
    }
}

static void print_profile(const tl_tdr *tdr)
{
    const tl_profile *profile = tdr->profiles;
    print_text(stdout, profile->name);
    printf(": a rise of %s into %g ohm, and a velocity factor of %g\nTimes count from %s",
           tl_format_quantity(profile->rise, "s").text, profile->reference,
           profile->velocity_factor, profile->origin);
    if (isfinite(tdr->range))
        printf("; an echo later than %s would fold back", tl_format_quantity(tdr->range, "s").text);
    puts("\n");
    print_interfaces(profile);
    if (isnan(profile->apparent_permittivity))
        return;
    printf(
        "\nRods from %s to %s: apparent permittivity %.4g, and by Topp a water content of %.3f\n",
        rounded(profile->rods_from, profile->rise, "s").text,
        tl_format_quantity(profile->rods_to, "s").text, profile->apparent_permittivity,
        profile->water_content);
    if (isfinite(profile->instrument_permittivity))
        printf("The instrument read %g\n", profile->instrument_permittivity);
}

static void print_figure(const char *format, double value)
{
    if (isfinite(value))
        printf(format, value);
    else
        printf("%-15s", "-");
}

static void print_readings(const tl_tdr *tdr)
{
    bool has_own = false;
    for (size_t k = 0; k < tdr->count; k++)
        has_own |= isfinite(tdr->profiles[k].instrument_permittivity);
    printf("%-28s%-15s%-15s%s%s\n", "trace", "permittivity", "water content",
           has_own ? "instrument's   " : "", "interfaces");
    for (const tl_profile *profile = tdr->profiles; profile < tdr->profiles + tdr->count;
         profile++) {
        print_padded(stdout, profile->name, 27);
        putchar(' ');
        print_figure("%-15.4g", profile->apparent_permittivity);
        print_figure("%-15.3f", profile->water_content);
        if (has_own)
            print_figure("%-15g", profile->instrument_permittivity);
        printf("%zu\n", profile->interface_count);
    }
    puts("--trace N lists the interfaces of one.");
}

static int execute(const arguments *given, const tl_case *sim)
{
    (void)sim;
    tl_tdr_options options;
    tl_data *data = NULL;
    tl_tdr *tdr = NULL;
    tl_error err;
    tl_status status = parse_options(given, &options, &err);
    if (status == TL_OK)
        status = read_data(given->operand, given, &data, &err);
    if (status == TL_OK)
        status = tl_tdr_analyse(data, &options, &tdr, &err);
    if (status == TL_OK && given->output)
        status = tl_tdr_write(tdr, given->output, &err);
    if (status == TL_OK && given->json) {
        print_json(tdr);
    } else if (status == TL_OK && !given->quiet) {
        (tdr->count > 1 ? print_readings : print_profile)(tdr);
        print_written(given->output);
    }
    if (status == TL_OK)
        report_all(&tdr->warnings);
    tl_tdr_free(tdr);
    tl_data_free(data);
    return status == TL_OK ? EXIT_DONE : report_failure(status, &err);
}

const command tdr_command = {
    .name = "tdr",
    .summary = "Find the interfaces, impedances and soil water in a trace or in S11",
    .operand = MEASUREMENT,
    .options =
        (const char *const[]){"--output", "--rise", "--velocity-factor", "--threshold",
                              "--probe-length", "--probe-offset", "--trace", "--port", "--values",
                              "--reference", "--json", "--quiet", "--help", "--version", NULL},
    .own_help =
        (const option_help[]){
            {"--output", "OUT.csv",
             "write the reflection and the impedance against time and distance"},
            {"--reference", "R", "the resistance of the source of a trace (default: 50 ohm)"},
            {0}},
    .epilogue = "'tline plot FILE --kind tdr' draws the same, and takes the same options.\n",
    .execute = execute};
