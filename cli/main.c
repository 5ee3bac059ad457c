/* The tline program: choose a subcommand, read its case, and hand over. */
#include "cli/options.h"
#include "cli/progress.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>

static const command *const commands[] = {
    &run_command, &check_command, &dispersion_command, &sparams_command, &convert_command,
    &tdr_command, &fit_command,   &sweep_command,      &plot_command,    &list_command};
enum { COMMAND_COUNT = sizeof commands / sizeof commands[0] };

static void print_usage(FILE *stream)
{
    fputs("Usage: tline COMMAND [CASE | FILE] [OPTION]...\n"
          "Simulate pulses on dispersive transmission lines, to a stated tolerance.\n\n",
          stream);
    for (size_t k = 0; k < COMMAND_COUNT; k++)
        fprintf(stream, "  %-12s%s\n", commands[k]->name, commands[k]->summary);
    fputs("\n'tline COMMAND --help' lists a command's options.\n", stream);
}

static int execute(const command *chosen, int argc, char **argv)
{
    const char **settings = calloc(2 * (size_t)argc, sizeof *settings);
    if (!settings)
        return report_failure(TL_ENOMEM, &(tl_error){"out of memory"});
    arguments given;
    int exit_status = parse_arguments(chosen, argc - 2, argv + 2, settings, &given);
    given.command_line = argv;
    if (exit_status == KEEP_GOING && chosen->operand != WHOLE_CASE &&
        chosen->operand != LINE_OF_CASE) {
        exit_status = chosen->execute(&given, NULL);
    } else if (exit_status == KEEP_GOING) {
        given.overrides.line_only = chosen->operand == LINE_OF_CASE;
        tl_case *sim;
        tl_error err;
        const tl_status status = tl_case_read(given.operand, &given.overrides, &sim, &err);
        exit_status = status == TL_OK ? chosen->execute(&given, sim) : report_failure(status, &err);
        tl_case_free(sim);
    }
    free(settings);
    return exit_status;
}

static int dispatch(int argc, char **argv)
{
    if (argc < 2) {
        print_usage(stderr);
        return EXIT_BAD_INPUT;
    }
    if (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0 ||
        strcmp(argv[1], "help") == 0) {
        print_usage(stdout);
        return EXIT_DONE;
    }
    if (strcmp(argv[1], "--version") == 0)
        return print_version();
    const char *names[COMMAND_COUNT + 1] = {0};
    for (size_t k = 0; k < COMMAND_COUNT; k++) {
        if (strcmp(argv[1], commands[k]->name) == 0)
            return execute(commands[k], argc, argv);
        names[k] = commands[k]->name;
    }
    return refuse_usage("unknown command", argv[1], names);
}

int main(int argc, char **argv)
{
    signal(SIGXFSZ, SIG_IGN); /* a file size limit is then a failed write, which can be reported */
    const int status = dispatch(argc, argv);
    if (fflush(stdout) != 0 || ferror(stdout))
        return report_failure(TL_EIO, &(tl_error){"cannot write to standard output"});
    die_if_interrupted();
    return status;
}
