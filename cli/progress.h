/* A run with a progress bar, which an interrupt ends cleanly. */
#ifndef TL_CLI_PROGRESS_H
#define TL_CLI_PROGRESS_H

#include "cli/cli.h"

typedef struct {
    bool visible, drawn;
    double start;         /**< [s], when the fraction last was 0 */
    double next_drawing;  /**< [s] */
    double first_warning; /**< [s] */
    tl_sink sink;         /**< the run's own */
    const tl_result *planned;
    size_t warnings_shown;
} progress_bar;

/** Make the options report to a bar. Unless quiet, work that lasts shows it with the time left, if
 *  standard error is a terminal. SIGINT and SIGTERM cancel the work. */
void start_progress(progress_bar *bar, bool quiet, tl_run_options *options);

void end_progress(const progress_bar *bar);

/** As tl_run(), with such a bar. A run that lasts shows its warnings so far without waiting. */
tl_status run_with_progress(const tl_case *sim, tl_run_options options, bool quiet, tl_result **out,
                            tl_error *err);

/** If a signal cancelled a run, end the program by that signal, as its parent expects. */
void die_if_interrupted(void);

#endif
