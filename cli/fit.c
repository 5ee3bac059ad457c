/* tline fit */
#include "cli/data_summary.h"
#include "cli/json.h"
#include "cli/progress.h"
#include "cli/values.h"

#include <math.h>
#include <string.h>

static tl_status parse_instrument(const char *list, bool is_network, bool *out, tl_error *err)
{
    static const char *const terms[] = {"offset", "gain", "baseline", "all"};
    for (size_t length; list && *list; list += length + strspn(list + length, ", ")) {
        length = strcspn(list, ", ");
        size_t k = 0;
        while (k <= TL_INSTRUMENT_TERMS &&
               !(strlen(terms[k]) == length && strncmp(terms[k], list, length) == 0))
            k++;
        if (k > TL_INSTRUMENT_TERMS)
            return refuse(err, "--instrument",
                          "expected all, or some of offset, gain and baseline");
        for (size_t term = 0; term < TL_INSTRUMENT_TERMS; term++)
            out[term] |=
                term == k || (k == TL_INSTRUMENT_TERMS && !(is_network && term == TL_BASELINE));
    }
    return TL_OK;
}

static tl_status parse_options(const arguments *given, const tl_data *data, tl_fit_options *out,
                               tl_error *err)
{
    const char *unit = data->trace_count > 0 ? "s" : "Hz";
    *out = (tl_fit_options){.probe = given->probe,
                            .is_windowed = true,
                            .from = -INFINITY,
                            .to = INFINITY,
                            .skips_confirmation = given->skips_confirmation,
                            .run = given->run};
    const quantity_option ends[] = {{"--from", given->from, unit, ANY_SIGN, &out->from},
                                    {"--to", given->to, unit, ANY_SIGN, &out->to},
                                    {0}};
    bool is_pulse;
    if (parse_quantities(ends, err) != TL_OK ||
        parse_values(given->values, &out->values, &is_pulse, err) != TL_OK)
        return TL_EINVAL;
    return parse_instrument(given->instrument, data->trace_count == 0, out->instrument, err);
}

static void json_estimates(json *out, const char *key, const tl_estimate *estimates, size_t count,
                           const bool *fitted)
{
    json_open(out, key, '{');
    for (size_t k = 0; k < count; k++) {
        if (fitted && !fitted[k])
            continue;
        json_open(out, estimates[k].name, '{');
        json_number(out, "value", estimates[k].value);
        json_number(out, "sigma", estimates[k].sigma);
        json_close(out, '}');
    }
    json_close(out, '}');
}

static const tl_estimate *estimate_at(const tl_fit *fit, size_t k)
{
    return k < fit->parameter_count ? &fit->parameters[k]
                                    : &fit->instrument[k - fit->parameter_count];
}

static void json_groups(json *out, const tl_fit *fit)
{
    const size_t count = fit->parameter_count + TL_INSTRUMENT_TERMS;
    json_open(out, "inseparable", '[');
    for (size_t group = 1; group <= count; group++) {
        size_t members = 0;
        for (size_t k = 0; k < count; k++) {
            if (estimate_at(fit, k)->group != group)
                continue;
            if (members++ == 0)
                json_open(out, NULL, '[');
            json_text(out, NULL, estimate_at(fit, k)->name);
        }
        if (members > 0)
            json_close(out, ']');
    }
    json_close(out, ']');
}

static void print_json(const tl_fit *fit)
{
    json out = {0};
    json_open(&out, NULL, '{');
    json_estimates(&out, "parameters", fit->parameters, fit->parameter_count, NULL);
    json_estimates(&out, "instrument", fit->instrument, TL_INSTRUMENT_TERMS,
                   fit->instrument_fitted);
    json_groups(&out, fit);
    json_number(&out, "rms", fit->rms);
    json_number(&out, "discounted_from", fit->discounted_from);
    json_number(&out, "noise", fit->noise);
    json_text(&out, "values", fit->is_network ? "network" : values_name(fit->values));
    json_number(&out, "starts", (double)fit->starts);
    json_number(&out, "evaluations", (double)fit->evaluations);
    json_number(&out, "fdtd_difference", fit->fdtd_difference);
    json_number(&out, "fdtd_rms", fit->fdtd_rms);
    json_truth(&out, "confirmed", fit->is_confirmed);
    json_warnings(&out, &fit->warnings);
    json_close(&out, '}');
}

/* The value is rounded to the second digit of its sigma. */
static void print_estimate(const char *prefix, const tl_estimate *estimate, int width)
{
    double value = estimate->shown_value, sigma = estimate->shown_sigma;
    const char *unit = estimate->unit;
    if (*prefix && *unit) {
        value *= 1e9;
        sigma *= 1e9;
        unit = "ns";
    }
    const int digits =
        sigma > 0 && value != 0
            ? (int)fmin(fmax(2 + floor(log10(fabs(value))) - floor(log10(sigma)), 2), 8)
            : 5;
    fputs(prefix, stdout);
    print_padded(stdout, estimate->name, width - (int)strlen(prefix));
    printf("%-15.*g", fabs(value) < 1e6 ? (int)fmax(digits, log10(fabs(value) + 1) + 1) : digits,
           value);
    if (isfinite(sigma))
        printf(sigma >= 100 && sigma < 1e6 ? "%-11.0f" : "%-11.2g", sigma);
    else
        printf("%-11s", "not fixed");
    print_text(stdout, unit);
    putchar('\n');
}

static void print_summary(const arguments *given, const tl_fit *fit)
{
    int width = (int)strlen("instrument's baseline  ");
    for (size_t k = 0; k < fit->parameter_count; k++)
        width = (int)fmax(width, (double)strlen(fit->parameters[k].name) + 2);
    fputs("Fitted to ", stdout);
    for (size_t k = 0; k < fit->curve_count && k < 4; k++) {
        fputs(k > 0 ? ", " : "", stdout);
        print_text(stdout, fit->curves[k].name);
    }
    fputs(fit->curve_count > 4 ? " and more" : "", stdout);
    if (!fit->is_network && strcmp(fit->curves->name, values_name(fit->values)) != 0)
        printf(", as %s", values_name(fit->values));
    printf(": %zu points, from %zu starts\n\n%-*s%-15s%-11s%s\n", fit->curves->count, fit->starts,
           width, "parameter", "value", "sigma", "unit");
    for (size_t k = 0; k < fit->parameter_count; k++)
        print_estimate("", &fit->parameters[k], width);
    for (size_t k = 0; k < TL_INSTRUMENT_TERMS; k++)
        if (fit->instrument_fitted[k])
            print_estimate("instrument's ", &fit->instrument[k], width);
    printf("\nResidual %.3g rms, of which %.2g is noise\n", fit->rms, fit->noise);
    if (isfinite(fit->discounted_from))
        printf("The model meets the data less well above %s, so they count for less there\n",
               tl_format_quantity(fit->discounted_from, "Hz").text);
    if (!fit->is_network && !given->instrument && fit->rms > 2 * fit->noise &&
        fit->values != TL_VALUES_COUNTS)
        puts("--instrument offset,gain,baseline may explain some of the rest");
    if (fit->is_confirmed)
        printf("The FDTD confirms it, within %.1e of the peak: residual %.3g rms\n",
               fit->fdtd_difference, fit->fdtd_rms);
    print_written(given->output);
    print_written(given->csv);
}

/* The values are printed even if a file cannot be written, since they may have taken long. */
static tl_status deliver(const arguments *given, const tl_case *sim, tl_fit *fit, tl_error *err)
{
    tl_status status = given->output ? tl_fit_write_case(sim, fit, given->output, err) : TL_OK;
    arguments written = *given;
    written.output = status == TL_OK ? given->output : NULL;
    if (status == TL_OK && given->csv)
        status = tl_fit_write_curves(sim, fit, given->csv, err);
    written.csv = status == TL_OK ? given->csv : NULL;
    if (given->json)
        print_json(fit);
    else if (!given->quiet)
        print_summary(&written, fit);
    report_all(&fit->warnings);
    return status;
}

static int execute(const arguments *given, const tl_case *sim)
{
    tl_data *data = NULL, *thru = NULL;
    tl_fit *fit = NULL;
    tl_fit_options options;
    tl_error err;
    tl_status status = given->data ? read_data(given->data, given, &data, &err)
                                   : refuse(&err, "--data", "expected a file of measurements");
    if (status == TL_OK && given->output && given->csv && strcmp(given->output, given->csv) == 0)
        status = refuse(&err, "--csv", "expected another name than the fitted case's");
    if (status == TL_OK)
        status = parse_options(given, data, &options, &err);
    if (status == TL_OK && given->thru)
        status = tl_data_read(given->thru, &thru, &err);
    if (status == TL_OK) {
        options.thru = thru;
        progress_bar bar;
        start_progress(&bar, given->quiet, &options.run);
        status = tl_fit_case(sim, data, &options, &fit, &err);
        end_progress(&bar);
    }
    if (status == TL_OK)
        status = deliver(given, sim, fit, &err);
    const bool is_refuted = fit && isfinite(fit->fdtd_difference) && !fit->is_confirmed;
    tl_fit_free(fit);
    tl_data_free(data);
    tl_data_free(thru);
    return status != TL_OK ? report_failure(status, &err) : is_refuted ? EXIT_FAILED : EXIT_DONE;
}

const command fit_command = {
    .name = "fit",
    .summary = "Fit a case's bounded parameters to a trace or to S-parameters",
    .operand = LINE_OF_CASE,
    .options = (const char *const[]){"--data", "--thru", "--output", "--csv", "--instrument",
                                     "--from", "--to", "--trace", "--probe", "--values",
                                     "--no-confirm", "--tolerance", "--set", "--threads", "--json",
                                     "--quiet", "--help", "--version", NULL},
    .own_help =
        (const option_help[]){
            {"--output", "FITTED.yaml", "write the case with its fitted values"},
            {"--csv", "OUT.csv", "write the data, the fit and the residual, for 'tline plot'"},
            {"--from", "T", "fit only from this time on; for a network, a frequency"},
            {"--to", "T", "and only up to this one"},
            {"--values", "KIND", "what the trace holds: reflection or voltage"},
            {"--tolerance", "X", "of the FDTD run that confirms the fit"},
            {0}},
    .epilogue = "A parameter is fitted if it has both bounds:\n"
                "  parameters:\n"
                "    depth: {value: 20 cm, min: 5 cm, max: 1 m}\n"
                "With --thru, the case is one segment: the length that the data's line has more.\n",
    .execute = execute};
