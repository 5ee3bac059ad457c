/* The command line's options, and their help. */
#ifndef TL_CLI_OPTIONS_H
#define TL_CLI_OPTIONS_H

#include "cli/cli.h"

enum { KEEP_GOING = -1 };

/** Parse the words after the command's name. settings has room for two entries for each word.
 *  Returns KEEP_GOING, or the status to exit with after printing help or an error. */
int parse_arguments(const command *chosen, int count, char **words, const char **settings,
                    arguments *out);

/** Print a usage error about a word, with a suggestion from known, which may be NULL. */
int refuse_usage(const char *cause, const char *word, const char *const *known);

int print_version(void);

#endif
