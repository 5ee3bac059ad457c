/* Traces, networks, profiles and fitted curves, as text. */
#include "io/data/formats.h"
#include "io/output/text_writer.h"
#include "models/constants.h"

#include <string.h>
#include <strings.h>

/* A heading tells what its column holds, so that the file reads back as it was. */
static const char *prefix_of(const tl_trace *trace)
{
    if (trace->kind == TL_VALUES_REFLECTION && strncasecmp(trace->name, "reflection", 10) != 0)
        return "reflection ";
    if (trace->kind == TL_VALUES_COUNTS && strncasecmp(trace->name, "counts", 6) != 0)
        return "counts ";
    return "";
}

static void write_traces(FILE *stream, const void *subject)
{
    const tl_data *data = subject;
    const tl_trace *first = data->traces, *end = first + data->trace_count;
    fputs("time", stream);
    for (const tl_trace *trace = first; trace < end; trace++)
        tl_write_cell(stream, prefix_of(trace), trace->name);
    for (size_t k = 0; k < first->count && !ferror(stream); k++) {
        fprintf(stream, "\n%.14g", first->time[k] + 0.0);
        for (const tl_trace *trace = first; trace < end; trace++)
            fprintf(stream, ",%.12g", trace->value[k] + 0.0);
    }
    fputc('\n', stream);
}

static void write_network_csv(FILE *stream, const void *subject)
{
    const tl_sparams *network = &((const tl_data *)subject)->network;
    const size_t n = network->ports;
    const char *gap = n > 9 ? "_" : "";
    fputs("frequency", stream);
    for (size_t k = 0; k < 2 * n * n; k++)
        fprintf(stream, ",s%zu%s%zu_%s", k / 2 / n + 1, gap, k / 2 % n + 1, k % 2 ? "im" : "re");
    for (size_t f = 0; f < network->count && !ferror(stream); f++) {
        fprintf(stream, "\n%.15g", network->frequency[f]);
        for (size_t k = 0; k < 2 * n * n; k++)
            fprintf(stream, ",%.12g", network->s[2 * n * n * f + k] + 0.0);
    }
    fputc('\n', stream);
}

/* Two ports go by columns on one line. More go by rows, each on lines of at most four entries. */
static void write_touchstone(FILE *stream, const void *subject)
{
    const tl_data *data = subject;
    const tl_sparams *network = &data->network;
    const size_t n = network->ports;
    fprintf(stream, "! Written by tline %s\n# Hz S RI R %.12g\n", tl_version(), network->reference);
    for (size_t f = 0; f < network->count && !ferror(stream); f++) {
        fprintf(stream, "%.15g", network->frequency[f]);
        for (size_t row = 0; row < n; row++)
            for (size_t column = 0; column < n; column++) {
                const double complex s = n == 2 ? tl_sparams_at(network, f, column, row)
                                                : tl_sparams_at(network, f, row, column);
                const bool starts_line = n > 2 && row + column > 0 && column % 4 == 0;
                fprintf(stream, "%s %.12g %.12g", starts_line ? "\n" : "", creal(s) + 0.0,
                        cimag(s) + 0.0);
            }
        fputc('\n', stream);
    }
}

static bool ends_with(const char *path, const char *suffix)
{
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot, suffix) == 0;
}

static tl_status write_shared_times(tl_owned_data *owned, const char *path, tl_error *err)
{
    tl_data *data = &owned->data;
    tl_trace *traces = TL_NEW(&owned->arena, tl_trace, data->trace_count);
    if (!traces)
        return tl_out_of_memory(err);
    tl_data chosen = {.traces = traces};
    for (const tl_trace *trace = data->traces; trace < data->traces + data->trace_count; trace++) {
        if (trace->time == data->traces->time || tl_traces_share_times(trace, data->traces))
            traces[chosen.trace_count++] = *trace;
        else
            tl_warn(&data->warnings,
                    "%s: trace '%.80s' has other times than the first, and is left out; select it "
                    "to write it alone",
                    data->path, trace->name);
    }
    return tl_write_text(path, NULL, owned->inputs, write_traces, &chosen, err);
}

tl_status tl_data_write(tl_data *data, const char *path, tl_error *err)
{
    tl_owned_data *owned = (tl_owned_data *)data;
    const size_t ports = data->network.ports, named = tl_ports_in_name(path);
    const bool misleads = (named > 0 && (named != ports || !strchr("sS", strrchr(path, '.')[1]))) ||
                          ends_with(path, ".ts") || ends_with(path, ".nc");
    if (misleads && ports == 0)
        return tl_fail(err, TL_EINVAL, "%s: the data are waveforms; expected a name in .csv", path);
    if (misleads)
        return tl_fail(err, TL_EINVAL,
                       "%s: the network has %zu port%s; expected a name in .s%zup or .csv", path,
                       ports, ports > 1 ? "s" : "", ports);
    if (ports == 0)
        return write_shared_times(owned, path, err);
    return tl_write_text(path, NULL, owned->inputs,
                         ends_with(path, ".csv") ? write_network_csv : write_touchstone, data, err);
}

static void write_profiles(FILE *stream, const void *subject)
{
    const tl_tdr *tdr = subject;
    fprintf(stream, "time,distance,reflection,impedance%s\n", tdr->count > 1 ? ",trace" : "");
    for (const tl_profile *profile = tdr->profiles; profile < tdr->profiles + tdr->count;
         profile++) {
        for (size_t k = 0; k < profile->count && !ferror(stream); k++) {
            const double time = profile->start + (double)k * profile->step;
            fprintf(stream, "%.12g,%.9g,%.9g,%.9g", time,
                    time * profile->velocity_factor * TL_LIGHT_SPEED / 2,
                    profile->reflection[k] + 0.0, profile->impedance[k]);
            if (tdr->count > 1)
                tl_write_cell(stream, "", profile->name);
            fputc('\n', stream);
        }
    }
}

tl_status tl_tdr_write(const tl_tdr *tdr, const char *path, tl_error *err)
{
    return tl_write_text(path, NULL, &(tl_input){NULL, tdr->path}, write_profiles, tdr, err);
}

static void write_curves(FILE *stream, const void *subject)
{
    const tl_fit *fit = subject;
    const size_t parts = fit->is_network ? 2 : 1;
    fputs(fit->is_network ? "frequency,measured_re,measured_im,fitted_re,fitted_im,residual_re,"
                            "residual_im,curve\n"
                          : "time,measured,fitted,residual,curve\n",
          stream);
    for (const tl_curve *curve = fit->curves; curve < fit->curves + fit->curve_count; curve++) {
        for (size_t k = 0; k < curve->count && !ferror(stream); k++) {
            fprintf(stream, "%.14g", curve->axis[k]);
            for (size_t n = 0; n < 3 * parts; n++) {
                const double measured = curve->measured[parts * k + n % parts];
                const double fitted = curve->fitted[parts * k + n % parts];
                fprintf(stream, ",%.9g",
                        n < parts       ? measured
                        : n < 2 * parts ? fitted
                                        : measured - fitted);
            }
            tl_write_cell(stream, "", curve->name);
            fputc('\n', stream);
        }
    }
}

tl_status tl_fit_write_curves(const tl_case *sim, const tl_fit *fit, const char *path,
                              tl_error *err)
{
    return tl_write_fit(path, sim, fit, write_curves, fit, err);
}
