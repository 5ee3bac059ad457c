/* tline run */
#include "cli/progress.h"
#include "cli/summary.h"
#include "cli/values.h"

#include <limits.h>

/* A dry run makes no file, but must plan for the snapshots that a real one would write. */
static tl_status ignore_fields(void *context, const tl_field_block *block, tl_error *err)
{
    (void)context, (void)block, (void)err;
    return TL_OK;
}

static tl_status simulate(const arguments *given, const tl_case *sim, const tl_output_paths *paths,
                          tl_result **result, tl_error *err)
{
    tl_run_options options = given->run;
    if (options.dry_run) {
        options.sink.fields = ignore_fields;
        return run_with_progress(sim, options, given->quiet, result, err);
    }
    tl_output *output;
    tl_status status = tl_output_open(sim, paths, &output, err);
    if (status == TL_OK) {
        options.sink = tl_output_sink(output);
        status = run_with_progress(sim, options, given->quiet, result, err);
    }
    if (status == TL_OK)
        status = tl_output_commit(output, *result, err);
    tl_output_free(output);
    return status;
}

static int execute(const arguments *given, const tl_case *sim)
{
    char default_path[PATH_MAX];
    default_output(given->operand, ".nc", default_path, sizeof default_path);
    const tl_output_paths paths = {.netcdf = given->output ? given->output : default_path,
                                   .csv = given->csv};
    tl_result *result = NULL;
    tl_error err;
    const tl_status status = simulate(given, sim, &paths, &result, &err);
    if (status == TL_OK) {
        if (given->json)
            print_summary_json(sim, result, &paths);
        else if (!given->quiet)
            print_summary(sim, result, &paths);
        fflush(stdout);
        report_warnings(result, "");
    }
    tl_result_free(result);
    return status == TL_OK ? EXIT_DONE : report_failure(status, &err);
}

const command run_command = {
    .name = "run",
    .summary = "Simulate a case, write the result and summarise each probe",
    .options = (const char *const[]){"--output", "--csv", "--method", "--tolerance", "--samples",
                                     "--snapshots", "--set", "--threads", "--kernel", "--dry-run",
                                     "--json", "--quiet", "--help", "--version", NULL},
    .own_help =
        (const option_help[]){
            {"--output", "OUT.nc", "the netCDF file (default: the case's name, in this folder)"},
            {0}},
    .execute = execute};
