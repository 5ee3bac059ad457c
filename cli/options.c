#include "cli/options.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *name, *letter;
    const char *value; /* its name in the help; NULL for a flag */
    const char *help;
} option;

static const option options[] = {
    {"--output", "-o", "", NULL}, /* each command describes its own */
    {"--segment", NULL, "N", "a number from 1, or a name; needed if there are several"},
    {"--at", NULL, "F1,F2,...", "the frequencies, such as 1MHz,2.4GHz (default: a sweep)"},
    {"--from", NULL, "F", "the sweep's lowest frequency"},
    {"--to", NULL, "F", "the sweep's highest frequency"},
    {"--points", NULL, "N", "frequencies in the sweep (default: 20 a decade)"},
    {"--log", NULL, NULL, "space them by equal ratios"},
    {"--reference", NULL, "R", "the ports' resistance (default: 50 ohm)"},
    {"--data", NULL, "FILE", "the measured trace or S-parameters"},
    {"--thru", NULL, "FILE", "a shorter two-port, which removes the connectors; see below"},
    {"--trace", NULL, "N", "use only this channel or reading: a name, or a number from 1"},
    {"--port", NULL, "N", "the port of a network to look into (default: 1)"},
    {"--values", NULL, "KIND", "what the trace holds: reflection, voltage or pulse"},
    {"--rise", NULL, "T", "the step's 10 to 90 % rise (default: the data's own)"},
    {"--velocity-factor", NULL, "X", "for the distances (default: the file's, or 1)"},
    {"--threshold", NULL, "X", "the weakest echo that is an interface (default: 0.01)"},
    {"--probe-length", NULL, "L", "of a soil probe's rods (default: the file's)"},
    {"--probe-offset", NULL, "L", "the apparent length of its head (default: the file's)"},
    {"--probe", NULL, "NAME", "where a voltage was measured (default: the first probe)"},
    {"--instrument", NULL, "A,B,...", "also fit its offset, gain or baseline; or all"},
    {"--no-confirm", NULL, NULL, "leave out the FDTD run that confirms the fit"},
    {"--kind", NULL, "KIND", "which picture; see below"},
    {"--probes", NULL, "A,B,...", "draw only these probes"},
    {"--current", NULL, NULL, "draw the current instead of the voltage"},
    {"--conductor", NULL, "N", "draw only this conductor's snapshots"},
    {"--branch", NULL, "NAME", "draw only this branch's snapshots and centroids"},
    {"--vary", NULL, "NAME=A:B:N", "N values of a parameter, from A to B; may be repeated"},
    {"--random", NULL, "N", "draw N variants instead of a grid"},
    {"--seed", NULL, "S", "a whole number, for the draws (default: 1)"},
    {"--title", NULL, "TEXT", "replaces the case's title"},
    {"--csv", NULL, "OUT.csv", "also write the probe records as CSV"},
    {"--method", NULL, "fdtd|fft", "the solver (default: fdtd)"},
    {"--tolerance", NULL, "X", "the largest error, as a fraction of each record's peak"},
    {"--samples", NULL, "N", "values in each probe record, from 0 to the duration"},
    {"--snapshots", NULL, "N", "frames of the whole line; 0 for none"},
    {"--set", NULL, "NAME=VALUE", "change one of the case's parameters; may be repeated"},
    {"--threads", NULL, "N", "use at most this many threads (default: all cores)"},
    {"--kernel", NULL, "NAME", "avx512, avx2 or baseline (default: the best that runs here)"},
    {"--dry-run", NULL, NULL, "show the grid, the memory and the output size, and stop"},
    {"--checkpoint", NULL, "FILE", "save the state there now and then, and when interrupted"},
    {"--resume", NULL, "FILE", "go on from that checkpoint, and keep saving to it"},
    {"--json", NULL, NULL, "print one JSON object, in SI units, instead of the summary"},
    {"--quiet", "-q", NULL, "print no summary and no progress"},
    {"--help", "-h", NULL, "show this help"},
    {"--version", NULL, NULL, "show the version"},
};

static bool same(const char *a, const char *b)
{
    return strcmp(a, b) == 0;
}

/* The option of a command that the first length characters of word name, or NULL. */
static const option *find_option(const command *chosen, const char *word, size_t length)
{
    for (const option *o = options; o < options + sizeof options / sizeof *options; o++) {
        const char *spelling = word[1] == '-' ? o->name : o->letter;
        if (!spelling || strlen(spelling) != length || strncmp(spelling, word, length) != 0)
            continue;
        for (const char *const *name = chosen->options; *name; name++)
            if (same(*name, o->name))
                return o;
    }
    return NULL;
}

static const struct {
    const char *usage, *missing, *surplus;
} operands[] = {
    [WHOLE_CASE] = {"CASE", "expected a case file after", "expected one case file, but also found"},
    [LINE_OF_CASE] = {"CASE", "expected a case file after",
                      "expected one case file, but also found"},
    [OPTIONAL_KIND] = {"[materials|conductors|cables]", NULL, "expected one kind, but also found"},
    [FILES_TO_DRAW] = {"FILE [OTHER]", "expected a result or a case file after",
                       "expected at most two files, but also found"},
    [MEASUREMENT] = {"FILE", "expected a file of measurements after",
                     "expected one file, but also found"},
};

static int print_help(const command *chosen)
{
    printf("Usage: tline %s %s [OPTION]...\n%s.\n\n", chosen->name, operands[chosen->operand].usage,
           chosen->summary);
    for (const char *const *name = chosen->options; *name; name++) {
        const option *o = find_option(chosen, *name, strlen(*name));
        option_help shown = {o->name, o->value ? o->value : "", o->help};
        for (const option_help *own = chosen->own_help; own && own->name; own++)
            if (same(own->name, o->name))
                shown = *own;
        const int used = printf("  %2s%c %s %s", o->letter ? o->letter : "", o->letter ? ',' : ' ',
                                o->name, shown.value);
        printf("%*s%s\n", 29 - used, "", shown.help);
    }
    if (chosen->epilogue)
        printf("\n%s", chosen->epilogue);
    puts("\nExit status: 0 done; 1 the run or the check failed; 2 bad input or usage.");
    return EXIT_DONE;
}

int print_version(void)
{
    printf("tline %s\n", tl_version());
    return EXIT_DONE;
}

int refuse_usage(const char *cause, const char *word, const char *const *known)
{
    fprintf(stderr, "tline: error: %s '", cause);
    print_text(stderr, word);
    const char *nearest = known ? tl_nearest_word(word, known) : NULL;
    if (nearest)
        fprintf(stderr, "'; did you mean '%s'?\n", nearest);
    else
        fputs("'; see 'tline --help'\n", stderr);
    return EXIT_BAD_INPUT;
}

static int take_value(const char *name, const char *value, const char **settings, arguments *out)
{
    if (same(name, "--method")) {
        if (!same(value, "fdtd") && !same(value, "fft"))
            return refuse_usage("--method expects fdtd or fft, not", value, NULL);
        out->run.method = same(value, "fft") ? TL_FFT : TL_FDTD;
    } else if (same(name, "--threads")) {
        char *end;
        const long threads = strtol(value, &end, 10);
        if (*end || threads < 1 || threads > 100000)
            return refuse_usage("--threads expects a whole number from 1 up, not", value, NULL);
        out->run.threads = (int)threads;
    } else if (same(name, "--set")) {
        settings[out->overrides.parameter_count++] = value;
    } else if (same(name, "--vary")) {
        out->ranges[out->range_count++] = value;
    }
    const struct {
        const char *name, **text;
    } texts[] = {{"--output", &out->output},
                 {"--kind", &out->kind},
                 {"--title", &out->title},
                 {"--probes", &out->probes},
                 {"--conductor", &out->conductor},
                 {"--branch", &out->branch},
                 {"--random", &out->random},
                 {"--seed", &out->seed},
                 {"--csv", &out->csv},
                 {"--checkpoint", &out->checkpoint},
                 {"--resume", &out->resume},
                 {"--segment", &out->segment},
                 {"--at", &out->at},
                 {"--from", &out->from},
                 {"--to", &out->to},
                 {"--points", &out->points},
                 {"--data", &out->data},
                 {"--thru", &out->thru},
                 {"--trace", &out->trace},
                 {"--port", &out->port},
                 {"--probe", &out->probe},
                 {"--values", &out->values},
                 {"--instrument", &out->instrument},
                 {"--method", &out->method},
                 {"--rise", &out->rise},
                 {"--velocity-factor", &out->velocity_factor},
                 {"--probe-length", &out->probe_length},
                 {"--probe-offset", &out->probe_offset},
                 {"--reference", &out->reference},
                 {"--threshold", &out->threshold},
                 {"--kernel", &out->run.kernel},
                 {"--tolerance", &out->overrides.tolerance},
                 {"--samples", &out->overrides.samples},
                 {"--snapshots", &out->overrides.snapshots}};
    for (size_t k = 0; k < sizeof texts / sizeof *texts; k++)
        if (same(name, texts[k].name))
            *texts[k].text = value;
    return KEEP_GOING;
}

static int take_flag(const command *chosen, const char *name, arguments *out)
{
    if (same(name, "--help"))
        return print_help(chosen);
    if (same(name, "--version"))
        return print_version();
    out->json |= same(name, "--json");
    out->current |= same(name, "--current");
    out->logarithmic |= same(name, "--log");
    out->skips_confirmation |= same(name, "--no-confirm");
    out->quiet |= same(name, "--quiet");
    out->run.dry_run |= same(name, "--dry-run");
    return KEEP_GOING;
}

/* Take the option at words[*index], and its value, which may follow an = or be the next word. */
static int take_option(const command *chosen, int count, char **words, int *index,
                       const char **settings, arguments *out)
{
    const char *word = words[*index];
    const size_t length = strcspn(word, "=");
    const option *o = find_option(chosen, word, length);
    if (!o)
        return refuse_usage("unknown option", word, chosen->options);
    if (!o->value)
        return word[length] ? refuse_usage("expected no value in", word, NULL)
                            : take_flag(chosen, o->name, out);
    const char *value = word + length + 1;
    if (!word[length])
        value = ++*index < count ? words[*index] : "";
    if (!*value || strncmp(value, "--", 2) == 0)
        return refuse_usage("expected a value after", o->name, NULL);
    return take_value(o->name, value, settings, out);
}

int parse_arguments(const command *chosen, int count, char **words, const char **settings,
                    arguments *out)
{
    *out = (arguments){.overrides.parameters = settings, .ranges = settings + count};
    bool options_ended = false;
    for (int k = 0; k < count; k++) {
        int status = KEEP_GOING;
        if (!options_ended && same(words[k], "--"))
            options_ended = true;
        else if (!options_ended && words[k][0] == '-')
            status = take_option(chosen, count, words, &k, settings, out);
        else if (!out->operand)
            out->operand = words[k];
        else if (!out->second_operand && chosen->operand == FILES_TO_DRAW)
            out->second_operand = words[k];
        else
            status = refuse_usage(operands[chosen->operand].surplus, words[k], NULL);
        if (status != KEEP_GOING)
            return status;
    }
    const char *missing = operands[chosen->operand].missing;
    return out->operand || !missing ? KEEP_GOING : refuse_usage(missing, chosen->name, NULL);
}
