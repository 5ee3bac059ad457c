/* What `tline run` prints about a result. After a dry run, the probes are left out. */
#ifndef TL_CLI_SUMMARY_H
#define TL_CLI_SUMMARY_H

#include "cli/cli.h"

void print_summary(const tl_case *sim, const tl_result *result, const tl_output_paths *paths);
void print_summary_json(const tl_case *sim, const tl_result *result, const tl_output_paths *paths);

/** One line on the solver, its grid and its error estimate. */
void print_method(const tl_result *result);

#endif
