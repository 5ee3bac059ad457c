/* tline sparams */
#include "cli/data_summary.h"
#include "cli/progress.h"
#include "cli/values.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>

enum { USUAL_POINTS = 201, MOST_POINTS = 1000000 };

/* The caller frees *out. */
static tl_status list_frequencies(const arguments *given, tl_sparams_options *options, double **out,
                                  tl_error *err)
{
    double from = NAN, to = 0;
    size_t count = USUAL_POINTS;
    const quantity_option quantities[] = {
        {"--from", given->from, "Hz", given->logarithmic ? POSITIVE : NOT_NEGATIVE, &from},
        {"--to", given->to, "Hz", POSITIVE, &to},
        {"--reference", given->reference, "ohm", POSITIVE, &options->reference},
        {0}};
    if (parse_quantities(quantities, err) != TL_OK ||
        parse_count("--points", given->points, &count, err) != TL_OK)
        return TL_EINVAL;
    if (!given->to)
        return refuse(err, "--to", "expected the sweep's highest frequency");
    count = from == to && !given->points ? 1 : count;
    from = given->from ? from : to / (double)count;
    if (count > MOST_POINTS)
        return refuse(err, "--points", "expected at most a million");
    if (count == 1 ? from != to : from >= to)
        return refuse(err, "--from",
                      count == 1 ? "expected the same as --to, for one point"
                                 : "expected a frequency below --to");
    *out = calloc(count, sizeof **out);
    for (size_t k = 0; *out && k < count; k++) {
        const double share = (double)k / (double)(count - 1);
        (*out)[k] = k + 1 == count       ? to
                    : given->logarithmic ? from * pow(to / from, share)
                                         : from + (to - from) * (double)k / (double)(count - 1);
    }
    options->count = count;
    options->frequency = *out;
    return *out ? TL_OK : TL_ENOMEM;
}

static int execute(const arguments *given, const tl_case *sim)
{
    tl_sparams_options options = {.run = given->run};
    options.run.method = given->method ? given->run.method : TL_FFT;
    double *frequencies = NULL;
    tl_data *data = NULL;
    tl_error err = {"out of memory"};
    tl_status status = list_frequencies(given, &options, &frequencies, &err);
    if (status == TL_OK) {
        progress_bar bar;
        start_progress(&bar, given->quiet, &options.run);
        status = tl_case_sparams(sim, &options, &data, &err);
        end_progress(&bar);
    }
    if (status == TL_OK) {
        char extension[32], path[PATH_MAX];
        snprintf(extension, sizeof extension, ".s%zup", data->network.ports);
        default_output(given->operand, extension, path, sizeof path);
        status = deliver_data(given, data, given->output ? given->output : path, &err);
    }
    tl_data_free(data);
    free(frequencies);
    return status == TL_OK ? EXIT_DONE : report_failure(status, &err);
}

const command sparams_command = {
    .name = "sparams",
    .summary = "Write the S-parameters of a case's line, as Touchstone",
    .operand = LINE_OF_CASE,
    .options = (const char *const[]){"--from", "--to", "--points", "--log", "--reference",
                                     "--output", "--method", "--tolerance", "--set", "--threads",
                                     "--json", "--quiet", "--help", "--version", NULL},
    .own_help =
        (const option_help[]){
            {"--from", "F", "the lowest frequency, which may be 0 (default: one step)"},
            {"--points", "N", "frequencies in the sweep (default: 201)"},
            {"--output", "OUT.sNp", "or a .csv (default: the case's name, in this folder)"},
            {"--method", "fdtd|fft", "the solver (default: fft, which is exact)"},
            {"--tolerance", "X", "the FDTD's largest error in any entry"},
            {0}},
    .epilogue =
        "The source and the load are left out. Of N conductors, ports 1 to N are at the start,\n"
        "and N + 1 to 2 N at the end.\n",
    .execute = execute};
