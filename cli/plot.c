/* tline plot: the options are read here, and scripts/tline_plot draws. */
#include "cli/options.h"
#include "cli/values.h"

#include <errno.h>
#include <limits.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

/* The plotter's exit status when its interpreter lacks a package. */
enum { PACKAGES_MISSING = 3 };

static const char *const kinds[] = {"overview", "waveforms", "spectra", "spacetime",
                                    "centroid", "animation", "compare", "dispersion",
                                    "tdr",      "sparams",   NULL};

/* The plotter lies at a fixed place from the program, both where it is built and where it is
 * installed. So either tree may be moved. */
static bool find_plotter(char program[PATH_MAX], char plotter[PATH_MAX])
{
    static const char *const places[] = {"share/tline", TL_DATA_FROM_PROGRAM};
    const int folder = find_program(program);
    for (size_t k = 0; folder >= 0 && k < sizeof places / sizeof *places; k++)
        if (snprintf(plotter, PATH_MAX, "%.*s/%s/plot.py", folder, program, places[k]) < PATH_MAX &&
            access(plotter, R_OK) == 0)
            return true;
    return false;
}

/* Run words[0], and return its exit status, or PACKAGES_MISSING if there is no such program. */
static int run_interpreter(const char **words)
{
    pid_t child;
    int status;
    if (posix_spawnp(&child, words[0], NULL, NULL, (char *const *)words, environ) != 0)
        return PACKAGES_MISSING;
    while (waitpid(child, &status, 0) < 0)
        if (errno != EINTR)
            return EXIT_FAILED;
    return WIFEXITED(status) ? WEXITSTATUS(status) : EXIT_FAILED;
}

/* Debian's packages belong to its own interpreter, which may not be the first on PATH. */
static int run_plotter(const char **words)
{
    const char *chosen = getenv("TLINE_PYTHON");
    const char *const usual[] = {"/usr/bin/python3", "python3", NULL}, *only[] = {chosen, NULL};
    for (const char *const *python = chosen && *chosen ? only : usual; *python; python++) {
        words[0] = *python;
        const int status = run_interpreter(words);
        if (status != PACKAGES_MISSING)
            return status;
    }
    fputs("tline: error: plots need Python 3.9 or later, with xarray, netCDF4 and matplotlib.\n"
          "  On Debian:  sudo apt-get install python3-xarray python3-netcdf4 python3-matplotlib\n"
          "  Elsewhere:  python3 -m pip install xarray netCDF4 matplotlib\n"
          "To choose the interpreter, set TLINE_PYTHON.\n",
          stderr);
    return EXIT_FAILED;
}

typedef struct {
    char text[32];
} number_text;

/* A limit of the picture's axis, in SI units: a frequency or a time, by its kind. */
static tl_status parse_limit(const char *option, const char *text, const char *unit,
                             number_text *out, tl_error *err)
{
    double value = 0;
    tl_error cause;
    if (text && tl_parse_quantity(text, unit, &value, &cause) != TL_OK) {
        snprintf(err->message, sizeof err->message, "%s: %.900s", option, cause.message);
        return TL_EINVAL;
    }
    snprintf(out->text, sizeof out->text, "%.17g", value);
    return TL_OK;
}

static int hand_over(const arguments *given, const char *from, const char *to,
                     const char *case_title)
{
    char program[PATH_MAX], plotter[PATH_MAX];
    if (!find_plotter(program, plotter))
        return report_failure(TL_EIO, &(tl_error){"cannot find share/tline/plot.py near the "
                                                  "program; build or install tline again"});
    number_text threads;
    snprintf(threads.text, sizeof threads.text, "%d", given->run.threads);
    /* Names and values alternate, so no value can be taken for an option. */
    const char *const pairs[][2] = {{"program", program},
                                    {"file", given->operand},
                                    {"other", given->second_operand},
                                    {"output", given->output},
                                    {"kind", given->kind},
                                    {"title", given->title},
                                    {"case_title", case_title},
                                    {"probes", given->probes},
                                    {"conductor", given->conductor},
                                    {"branch", given->branch},
                                    {"segment", given->segment},
                                    {"trace", given->trace},
                                    {"port", given->port},
                                    {"values", given->values},
                                    {"rise", given->rise},
                                    {"velocity-factor", given->velocity_factor},
                                    {"threshold", given->threshold},
                                    {"probe-length", given->probe_length},
                                    {"probe-offset", given->probe_offset},
                                    {"reference", given->reference},
                                    {"from", given->from ? from : NULL},
                                    {"to", given->to ? to : NULL},
                                    {"tolerance", given->overrides.tolerance},
                                    {"samples", given->overrides.samples},
                                    {"threads", given->run.threads ? threads.text : NULL},
                                    {"snapshots", given->overrides.snapshots},
                                    {"method", given->run.method == TL_FFT ? "fft" : NULL},
                                    {"current", given->current ? "yes" : NULL},
                                    {"quiet", given->quiet ? "yes" : NULL}};
    const size_t pair_count = sizeof pairs / sizeof *pairs;
    const char **words =
        calloc(4 + 2 * (pair_count + given->overrides.parameter_count), sizeof *words);
    if (!words)
        return report_failure(TL_ENOMEM, &(tl_error){"out of memory"});
    size_t count = 1;
    words[count++] = "-B";
    words[count++] = plotter;
    for (size_t k = 0; k < pair_count; k++) {
        if (!pairs[k][1])
            continue;
        words[count++] = pairs[k][0];
        words[count++] = pairs[k][1];
    }
    for (size_t k = 0; k < given->overrides.parameter_count; k++) {
        words[count++] = "set";
        words[count++] = given->overrides.parameters[k];
    }
    const int status = run_plotter(words);
    free(words);
    return status;
}

/* A table of dispersion has no title, so it is taken from the case. Returns NULL for anything else;
 * the plotter reports what is wrong with it. */
static tl_case *read_if_case(const arguments *given)
{
    tl_overrides overrides = given->overrides;
    overrides.line_only = true;
    tl_case *sim = NULL;
    tl_error ignored;
    return tl_case_read(given->operand, &overrides, &sim, &ignored) == TL_OK ? sim : NULL;
}

static int execute(const arguments *given, const tl_case *sim)
{
    (void)sim;
    const char *const *kind = kinds;
    while (given->kind && *kind && strcmp(*kind, given->kind) != 0)
        kind++;
    if (!*kind)
        return refuse_usage("unknown kind of picture", given->kind, kinds);
    const bool is_dispersion = strcmp(*kind, "dispersion") == 0;
    const bool by_frequency = is_dispersion || strcmp(*kind, "sparams") == 0;
    number_text from, to;
    tl_error err;
    if (parse_limit("--from", given->from, by_frequency ? "Hz" : "s", &from, &err) != TL_OK ||
        parse_limit("--to", given->to, by_frequency ? "Hz" : "s", &to, &err) != TL_OK)
        return report_failure(TL_EINVAL, &err);
    tl_case *titled = is_dispersion ? read_if_case(given) : NULL;
    const int status = hand_over(given, from.text, to.text, titled ? tl_case_title(titled) : NULL);
    tl_case_free(titled);
    return status;
}

const command plot_command = {
    .name = "plot",
    .summary = "Draw a result, two over each other, a case, a sweep, a measurement or a fit",
    .operand = FILES_TO_DRAW,
    .options = (const char *const[]){"--output",
                                     "--kind",
                                     "--probes",
                                     "--current",
                                     "--conductor",
                                     "--branch",
                                     "--from",
                                     "--to",
                                     "--title",
                                     "--segment",
                                     "--method",
                                     "--tolerance",
                                     "--samples",
                                     "--snapshots",
                                     "--set",
                                     "--threads",
                                     "--trace",
                                     "--rise",
                                     "--velocity-factor",
                                     "--threshold",
                                     "--probe-length",
                                     "--probe-offset",
                                     "--port",
                                     "--values",
                                     "--reference",
                                     "--quiet",
                                     "--help",
                                     "--version",
                                     NULL},
    .own_help =
        (const option_help[]){
            {"--output", "OUT",
             "a .png, .svg, .pdf or .gif (default: FILE's name, in this folder)"},
            {"--from", "T", "the first time shown; for dispersion or sparams, a frequency"},
            {"--to", "T", "the last one"},
            {"--segment", "N", "whose dispersion to draw: a number from 1, or a name"},
            {"--reference", "R", "the resistance of the source of a trace (default: 50 ohm)"},
            {0}},
    .epilogue = "Kinds:\n"
                "  overview    one page with all that the result holds (default)\n"
                "  waveforms   voltage and current at the probes, with their centroids\n"
                "  spectra     of the probe records\n"
                "  spacetime   the lattice diagram, with the layers marked\n"
                "  centroid    its path and its velocity against distance\n"
                "  animation   the wave on the line (default for a .gif)\n"
                "  compare     FDTD over FFT, and their difference (default for two files)\n"
                "  dispersion  impedance, loss and velocities against frequency\n"
                "  tdr         what 'tline tdr' finds, with its options from --trace on\n"
                "  sparams     a network's magnitude and phase (default for Touchstone)\n"
                "A case is simulated first, with --method, --tolerance, --samples, --snapshots,\n"
                "--set and --threads.\n",
    .execute = execute};
