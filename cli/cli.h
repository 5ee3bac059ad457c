/* What the subcommands share. The program uses the library only through its public header. */
#ifndef TL_CLI_CLI_H
#define TL_CLI_CLI_H

#include <tline/measure.h>
#include <tline/sweep.h>

#include <stdio.h>

enum { EXIT_DONE = 0, EXIT_FAILED = 1, EXIT_BAD_INPUT = 2 };

typedef struct {
    const char *operand; /**< the case's path, for most commands */
    const char *second_operand;
    const char *output, *csv;
    const char *kind, *title, *probes, *conductor;
    const char *segment, *at, *from, *to, *points;
    const char *data, *thru, *trace, *port, *probe, *values, *instrument, *method;
    const char *rise, *velocity_factor, *probe_length, *probe_offset, *reference, *threshold;
    const char *random, *seed, *branch, *checkpoint, *resume;
    const char **ranges; /**< of --vary */
    size_t range_count;
    char **command_line; /**< as main() got it */
    tl_overrides overrides;
    tl_run_options run;
    bool json, quiet, current, logarithmic, skips_confirmation;
} arguments;

/** What a command takes besides its options. */
typedef enum { WHOLE_CASE, LINE_OF_CASE, OPTIONAL_KIND, FILES_TO_DRAW, MEASUREMENT } operand_kind;

/** A command's own help on an option whose meaning depends on the command. */
typedef struct {
    const char *name, *value, *help;
} option_help;

typedef struct {
    const char *name, *summary;
    operand_kind operand;
    const char *const *options;  /**< the long names of those that it takes, ending with NULL */
    const option_help *own_help; /**< ending with a NULL name; may be NULL */
    const char *epilogue;        /**< follows the options in the help; may be NULL */
    /** sim is NULL for a command that takes no case. */
    int (*execute)(const arguments *given, const tl_case *sim);
} command;

extern const command run_command, check_command, dispersion_command, sparams_command,
    convert_command, tdr_command, fit_command, sweep_command, plot_command, list_command;

/** Print text, with control characters replaced so that it cannot steer the terminal. */
void print_text(FILE *stream, const char *text);

/** The same in a column of at least width characters. */
void print_padded(FILE *stream, const char *text, int width);

/** The width of a column that holds the heading "probe" and the probes' names. */
int probe_column_width(const tl_result *result);

/** Print an error, and return the exit status for it. */
int report_failure(tl_status status, const tl_error *err);

/** Print a warning, after a label that may be empty. */
void report_warning(const char *label, const char *text);

void report_all(const tl_warnings *warnings);

/** Say that a file was written, unless path is NULL. */
void print_written(const char *path);

/** Say how well each of a case's tables was met. */
void print_table_fits(const tl_case *sim);

/** Print a result's warnings, after a label that may be empty. */
void report_warnings(const tl_result *result, const char *label);

#endif
