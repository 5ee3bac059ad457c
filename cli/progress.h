/* A run with a progress bar, which an interrupt ends cleanly. */
#ifndef TL_CLI_PROGRESS_H
#define TL_CLI_PROGRESS_H

#include "cli/cli.h"

/** As tl_run(). Unless quiet, a run that lasts shows a bar with the time left, if standard error is
 *  a terminal. SIGINT and SIGTERM cancel it. */
tl_status run_with_progress(const tl_case *sim, tl_run_options options, bool quiet, tl_result **out,
                            tl_error *err);

/** If a signal cancelled a run, end the program by that signal, as its parent expects. */
void die_if_interrupted(void);

#endif
