/* tline run */
#include "cli/progress.h"
#include "cli/summary.h"
#include "cli/values.h"

#include <limits.h>
#include <string.h>

/* A dry run makes no file, but must plan for the snapshots that a real one would write. */
static tl_status ignore_fields(void *context, const tl_field_block *block, tl_error *err)
{
    (void)context, (void)block, (void)err;
    return TL_OK;
}

/* Unless path is NULL. */
static void add_sentence(tl_error *err, const char *words, const char *path)
{
    const size_t used = strlen(err->message);
    if (path)
        snprintf(err->message + used, sizeof err->message - used, ". %s %s", words, path);
}

static tl_status simulate(const arguments *given, const tl_case *sim, const tl_output_paths *paths,
                          tl_result **result, tl_error *err)
{
    tl_run_options options = given->run;
    if (options.dry_run) {
        options.sink.fields = ignore_fields;
        return run_with_progress(sim, options, given->quiet, result, err);
    }
    tl_output *output = NULL;
    tl_status status = TL_OK;
    if (given->checkpoint || given->resume)
        status =
            tl_checkpoint_open(sim, given->checkpoint, given->resume, &options.checkpoint, err);
    if (status == TL_OK)
        status = tl_output_open(sim, paths, &output, err);
    if (status == TL_OK) {
        options.sink = tl_output_sink(output);
        status = run_with_progress(sim, options, given->quiet, result, err);
    }
    if (status == TL_OK)
        status = tl_output_commit(output, *result, err);
    if (status != TL_OK && output)
        add_sentence(err, "The snapshots so far are in", tl_output_keep_frames(output));
    if (status != TL_OK && status != TL_EINVAL && options.checkpoint)
        add_sentence(err, "To go on, run it with --resume",
                     tl_checkpoint_latest(options.checkpoint));
    tl_output_free(output);
    tl_checkpoint_free(options.checkpoint);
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
                                     "--checkpoint", "--resume", "--json", "--quiet", "--help",
                                     "--version", NULL},
    .own_help =
        (const option_help[]){
            {"--output", "OUT.nc", "the netCDF file (default: the case's name, in this folder)"},
            {0}},
    .execute = execute};
