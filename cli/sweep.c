/* tline sweep */
#include "cli/json.h"
#include "cli/progress.h"
#include "cli/ranks.h"
#include "cli/values.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_RANGES = 64 };

typedef struct {
    tl_sweep_options options;
    tl_sweep_range ranges[MOST_RANGES];
    char texts[MOST_RANGES][400];
} request;

long launched_ranks(void)
{
    static const char *const names[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"};
    for (size_t k = 0; k < sizeof names / sizeof *names; k++) {
        const char *text = getenv(names[k]);
        if (text)
            return strtol(text, NULL, 10) > 1 ? strtol(text, NULL, 10) : 1;
    }
    return 1;
}

/* NAME=FROM:TO[:COUNT][:log]; text is cut into its parts. */
static tl_status parse_range(char *text, bool needs_count, tl_sweep_range *out, tl_error *err)
{
    char *parts[5] = {strchr(text, '=')};
    size_t count = 0;
    for (; parts[count] && count < 4; count++) {
        *parts[count]++ = '\0';
        parts[count + 1] = strchr(parts[count], ':');
    }
    *out = (tl_sweep_range){text, parts[0], parts[1], 0,
                            count > 2 && strcmp(parts[count - 1], "log") == 0};
    count -= out->logarithmic;
    if (count < 2U + needs_count || count > 3)
        return refuse(err, "--vary",
                      "expected NAME=FROM:TO:COUNT, such as length=1m:5m:9, and then "
                      ":log for equal ratios");
    return parse_count("--vary", count > 2 ? parts[2] : NULL, &out->count, err);
}

static tl_status parse_request(const arguments *given, request *out, tl_error *err)
{
    double seed = 1;
    out->options = (tl_sweep_options){out->ranges, given->range_count, .method = given->run.method};
    if (parse_count("--random", given->random, &out->options.draws, err) != TL_OK ||
        parse_quantities((quantity_option[]){{"--seed", given->seed, "", NOT_NEGATIVE, &seed}, {0}},
                         err) != TL_OK)
        return TL_EINVAL;
    if (given->seed && (!given->random || seed != floor(seed) || seed > 9e15))
        return refuse(err, "--seed", "expected a whole number below 9e15, beside --random");
    if (given->range_count > MOST_RANGES || (given->range_count == 0 && !given->random))
        return refuse(err, "--vary", "expected it from 1 to 64 times, or --random");
    out->options.seed = (uint64_t)seed;
    for (size_t k = 0; k < given->range_count; k++) {
        snprintf(out->texts[k], sizeof out->texts[k], "%s", given->ranges[k]);
        if (parse_range(out->texts[k], !given->random, &out->ranges[k], err) != TL_OK)
            return TL_EINVAL;
    }
    return TL_OK;
}

static tl_warnings warnings_of(const tl_sweep_tally *tally)
{
    tl_warnings out = {0};
    if (tally->failed > 0)
        snprintf(out.items[out.count++].message, sizeof out.items->message,
                 "%zu of the %zu variants failed, and hold NaN; the first is %.900s", tally->failed,
                 tally->finished, tally->first_failure.message);
    if (tally->warned > 0)
        snprintf(out.items[out.count++].message, sizeof out.items->message,
                 "%zu of the %zu variants have warnings; the first is %.900s", tally->warned,
                 tally->finished, tally->first_warning.message);
    return out;
}

/* In a dry run, the tally is empty. */
static void print_tally(const arguments *given, const tl_case *sim, const tl_sweep_info *info,
                        const tl_sweep_tally *tally)
{
    const tl_warnings warnings = warnings_of(tally);
    if (given->json) {
        json out = {0};
        json_open(&out, NULL, '{');
        json_text(&out, "title", tl_case_title(sim));
        json_number(&out, "variants", (double)info->variants);
        json_number(&out, "resumed", (double)tally->kept);
        json_number(&out, "failed", (double)tally->failed);
        json_number(&out, "error_estimate", tally->error_estimate);
        json_number(&out, "duration", info->duration);
        json_number(&out, "samples", (double)info->samples);
        json_number(&out, "snapshots", (double)info->frames);
        json_number(&out, "output_bytes", info->output_bytes);
        json_text(&out, "output", tally->path);
        json_warnings(&out, &warnings);
        json_close(&out, '}');
    } else if (!given->quiet) {
        print_text(stdout, tl_case_title(sim));
        printf("%s%zu variant%s of %s, with %zu samples a probe", *tl_case_title(sim) ? "\n" : "",
               info->variants, info->variants > 1 ? "s" : "",
               tl_format_quantity(info->duration, "s").text, info->samples);
        if (info->frames > 0)
            printf(" and %zu snapshots", info->frames);
        printf(": about %s\n", tl_format_quantity(info->output_bytes, "B").text);
        if (tally->kept > 0)
            printf("Continued after %zu that were done before\n", tally->kept);
        if (isfinite(tally->error_estimate))
            printf("Estimated error at most %.1e of peak\n", tally->error_estimate);
        print_written(tally->path);
    }
    report_all(&warnings);
}

static int report(const arguments *given, const tl_case *sim, const tl_sweep *sweep,
                  const tl_sweep_output *output, tl_status status, const tl_error *err)
{
    const tl_sweep_tally *tally =
        output ? tl_sweep_output_tally(output) : &(tl_sweep_tally){.error_estimate = NAN};
    if (status == TL_OK) {
        print_tally(given, sim, tl_sweep_about(sweep), tally);
        return tally->failed < tl_sweep_about(sweep)->variants ? EXIT_DONE : EXIT_FAILED;
    }
    const int exit_status = report_failure(status, err);
    if (output) {
        fprintf(stderr, "tline: %zu of the %zu variants are in ", tally->finished,
                tl_sweep_about(sweep)->variants);
        print_text(stderr, tally->path);
        fputs("; the same command continues\n", stderr);
    }
    return exit_status;
}

/* status is this rank's so far. */
static tl_status run_all(const arguments *given, const tl_sweep *sweep, tl_sweep_output *output,
                         tl_status status, tl_error *err)
{
    tl_run_options options = given->run;
    progress_bar bar;
    tl_error cause;
    const tl_sweep_store store = output ? tl_sweep_output_store(output) : (tl_sweep_store){0};
    start_progress(&bar, given->quiet || !output, &options);
    const tl_status own =
        run_on_ranks(status == TL_OK ? sweep : NULL, output ? &store : NULL, options, &cause);
    end_progress(&bar);
    if (status == TL_OK && own != TL_OK)
        *err = cause;
    status = status == TL_OK ? own : status;
    return status == TL_OK && output ? tl_sweep_output_commit(output, err) : status;
}

static int execute(const arguments *given, const tl_case *sim)
{
    request wanted;
    tl_sweep *sweep = NULL;
    tl_sweep_output *output = NULL;
    tl_error err;
    bool leads;
    char path[PATH_MAX];
    default_output(given->operand, ".nc", path, sizeof path);
    tl_status status = join_ranks(given, &leads, &err);
    if (status == TL_OK)
        status = parse_request(given, &wanted, &err);
    if (status == TL_OK)
        status = tl_sweep_create(sim, &wanted.options, &sweep, &err);
    if (status == TL_OK && leads && !given->run.dry_run)
        status = tl_sweep_output_open(sweep, given->output ? given->output : path, &output, &err);
    if (!given->run.dry_run)
        status = run_all(given, sweep, output, status, &err);
    const int exit_status = leads ? report(given, sim, sweep, output, status, &err) : EXIT_DONE;
    tl_sweep_output_free(output);
    tl_sweep_free(sweep);
    fflush(stdout);
    leave_ranks();
    return exit_status;
}

const command sweep_command = {
    .name = "sweep",
    .summary = "Run a case over a grid of its parameters, or random draws, into one file",
    .options =
        (const char *const[]){"--vary", "--random", "--seed", "--output", "--method", "--tolerance",
                              "--samples", "--snapshots", "--set", "--threads", "--kernel",
                              "--dry-run", "--json", "--quiet", "--help", "--version", NULL},
    .own_help =
        (const option_help[]){
            {"--output", "OUT.nc", "the netCDF file (default: the case's name, in this folder)"},
            {"--snapshots", "N", "frames of the whole line (default: none)"},
            {"--threads", "N", "variants at a time (default: all cores; under MPI, 1 a rank)"},
            {"--dry-run", "", "show the number of variants and the output size, and stop"},
            {0}},
    .epilogue =
        "Add :log to a range for equal ratios. With --random, a range needs no count; without\n"
        "any range, each parameter with a min and a max is drawn between them.\n"
        "Under mpirun or srun, the ranks share the work. A sweep that was stopped continues\n"
        "when the same command is given again.\n",
    .execute = execute};
