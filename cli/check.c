/* tline check */
#include "cli/json.h"
#include "cli/progress.h"
#include "cli/summary.h"

#include <math.h>
#include <stdlib.h>

/* The FFT serves as the reference, so it is held to a fraction of the tolerance. */
static const double reference_share = 0.2;

typedef struct {
    tl_result *fdtd, *fft;
    tl_difference *differences;
    double largest;
    bool passed;
} comparison;

static tl_status compare(const arguments *given, const tl_case *sim, comparison *out, tl_error *err)
{
    tl_run_options options = given->run;
    /* A case that the FFT cannot take is refused before any marching. */
    tl_status status =
        tl_run(sim, &(tl_run_options){.method = TL_FFT, .dry_run = true}, &out->fft, err);
    tl_result_free(out->fft);
    out->fft = NULL;
    if (status == TL_OK)
        status = run_with_progress(sim, options, given->quiet, &out->fdtd, err);
    if (status != TL_OK)
        return status;
    const double tolerance = tl_result_info(out->fdtd)->tolerance;
    options.method = TL_FFT;
    options.tolerance = reference_share * tolerance;
    status = run_with_progress(sim, options, given->quiet, &out->fft, err);
    if (status != TL_OK)
        return status;

    const size_t count = tl_result_probe_count(out->fdtd);
    out->differences = calloc(count, sizeof *out->differences);
    if (!out->differences) {
        *err = (tl_error){"out of memory"};
        return TL_ENOMEM;
    }
    status = tl_result_compare(out->fdtd, out->fft, out->differences, err);
    for (size_t p = 0; p < count; p++)
        out->largest =
            fmax(out->largest, fmax(out->differences[p].voltage, out->differences[p].current));
    out->passed = out->largest <= tolerance;
    return status;
}

static void print_table(const comparison *c)
{
    const int width = probe_column_width(c->fdtd);
    print_method(c->fdtd);
    print_method(c->fft);
    printf("\nLargest difference, as a fraction of the record's peak:\n%-*s%-10s%s\n", width,
           "probe", "voltage", "current");
    for (size_t p = 0; p < tl_result_probe_count(c->fdtd); p++) {
        print_padded(stdout, tl_result_probe(c->fdtd, p)->name, width);
        printf("%-10.1e%.1e\n", c->differences[p].voltage, c->differences[p].current);
    }
    if (c->passed)
        printf("\nThe solvers agree within the tolerance of %g.\n",
               tl_result_info(c->fdtd)->tolerance);
}

static void print_json(const comparison *c)
{
    json out = {0};
    json_open(&out, NULL, '{');
    json_truth(&out, "passed", c->passed);
    json_number(&out, "tolerance", tl_result_info(c->fdtd)->tolerance);
    json_number(&out, "difference", c->largest);
    json_open(&out, "probes", '{');
    for (size_t p = 0; p < tl_result_probe_count(c->fdtd); p++) {
        json_open(&out, tl_result_probe(c->fdtd, p)->name, '{');
        json_number(&out, "voltage", c->differences[p].voltage);
        json_number(&out, "current", c->differences[p].current);
        json_close(&out, '}');
    }
    json_close(&out, '}');
    json_open(&out, "fdtd", '{');
    json_run_info(&out, c->fdtd);
    json_close(&out, '}');
    json_open(&out, "fft", '{');
    json_run_info(&out, c->fft);
    json_close(&out, '}');
    json_close(&out, '}');
}

static int report(const arguments *given, const comparison *c)
{
    if (given->json)
        print_json(c);
    else if (!given->quiet)
        print_table(c);
    fflush(stdout);
    report_warnings(c->fdtd, "");
    if (tl_result_info(c->fft)->error_estimate > tl_result_info(c->fft)->tolerance)
        report_warnings(c->fft, "in the FFT reference, ");
    if (c->passed)
        return EXIT_DONE;
    fprintf(stderr, "tline: the solvers differ by %.2g of peak, more than the tolerance of %g\n",
            c->largest, tl_result_info(c->fdtd)->tolerance);
    return EXIT_FAILED;
}

static int execute(const arguments *given, const tl_case *sim)
{
    comparison c = {0};
    tl_error err;
    const tl_status status = compare(given, sim, &c, &err);
    const int exit_status = status == TL_OK ? report(given, &c) : report_failure(status, &err);
    free(c.differences);
    tl_result_free(c.fdtd);
    tl_result_free(c.fft);
    return exit_status;
}

const command check_command = {.name = "check",
                               .summary = "Run both solvers and compare them at each probe",
                               .options =
                                   (const char *const[]){"--tolerance", "--samples", "--snapshots",
                                                         "--set", "--threads", "--kernel", "--json",
                                                         "--quiet", "--help", "--version", NULL},
                               .execute = execute};
