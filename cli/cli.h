/* What the subcommands share. The program uses the library only through its public header. */
#ifndef TL_CLI_CLI_H
#define TL_CLI_CLI_H

#include <tline/tline.h>

#include <stdio.h>

enum { EXIT_DONE = 0, EXIT_FAILED = 1, EXIT_BAD_INPUT = 2 };

typedef struct {
    const char *case_path, *output, *csv;
    tl_overrides overrides;
    tl_run_options run;
    bool json, quiet;
} arguments;

typedef struct {
    const char *name, *summary;
    const char *const *options; /**< the long names of those that it takes, ending with NULL */
    int (*execute)(const arguments *given, const tl_case *sim);
} command;

extern const command run_command, check_command;

/** Print text, with control characters replaced so that it cannot steer the terminal. */
void print_text(FILE *stream, const char *text);

/** The same in a column of at least width characters. */
void print_padded(FILE *stream, const char *text, int width);

/** The width of a column that holds the heading "probe" and the probes' names. */
int probe_column_width(const tl_result *result);

/** Print an error, and return the exit status for it. */
int report_failure(tl_status status, const tl_error *err);

/** Print a result's warnings, after a label that may be empty. */
void report_warnings(const tl_result *result, const char *label);

#endif
