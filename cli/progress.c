#include "cli/progress.h"

#include <signal.h>
#include <time.h>
#include <unistd.h>

static const double first_drawing = 0.5, first_warning = 2, drawing_interval = 0.1; /* [s] */

static volatile sig_atomic_t interruption;

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static void note_interruption(int signal_number)
{
    interruption = signal_number;
}

/* A second signal ends the program at once. One that the parent ignores stays ignored. */
static void catch_once(int signal_number)
{
    struct sigaction action;
    if (sigaction(signal_number, NULL, &action) != 0 || action.sa_handler == SIG_IGN)
        return;
    action = (struct sigaction){.sa_handler = note_interruption,
                                .sa_flags = (int)(SA_RESETHAND | SA_RESTART)};
    sigaction(signal_number, &action, NULL);
}

static void draw(double fraction, double elapsed)
{
    enum { WIDTH = 30 };
    fputs("\r[", stderr);
    for (int k = 0; k < WIDTH; k++)
        fputc(k < (int)(fraction * WIDTH) ? '#' : '-', stderr);
    if (fraction <= 0) {
        fputs("] preparing\033[K", stderr);
        return;
    }
    const double left = elapsed * (1 - fraction) / fraction;
    const long seconds = left < 1e7 ? (long)left + 1 : 10000000;
    fprintf(stderr, "] %3d %%  ", (int)(100 * fraction));
    if (seconds >= 3600)
        fprintf(stderr, "%ld h %ld min left\033[K", seconds / 3600, seconds / 60 % 60);
    else if (seconds >= 60)
        fprintf(stderr, "%ld min %ld s left\033[K", seconds / 60, seconds % 60);
    else
        fprintf(stderr, "%ld s left\033[K", seconds);
}

static void show_new_warnings(progress_bar *bar)
{
    for (const char *text; (text = tl_result_warning(bar->planned, bar->warnings_shown));
         bar->warnings_shown++) {
        end_progress(bar);
        report_warning("", text);
    }
}

static bool report(void *context, double fraction)
{
    progress_bar *bar = context;
    const double time = now();
    if (fraction <= 0)
        bar->start = time;
    if (bar->planned && time >= bar->first_warning)
        show_new_warnings(bar);
    if (bar->visible && time >= bar->next_drawing) {
        draw(fraction, time - bar->start);
        bar->drawn = true;
        bar->next_drawing = time + drawing_interval;
    }
    return !interruption;
}

void start_progress(progress_bar *bar, bool quiet, tl_run_options *options)
{
    *bar = (progress_bar){.visible = !quiet && isatty(STDERR_FILENO),
                          .start = now(),
                          .next_drawing = now() + first_drawing,
                          .first_warning = now() + first_warning};
    options->progress = report;
    options->progress_context = bar;
    catch_once(SIGINT);
    catch_once(SIGTERM);
}

void end_progress(const progress_bar *bar)
{
    if (bar->drawn)
        fputs("\r\033[K", stderr);
}

static tl_status note_plan(void *context, const tl_result *planned, tl_error *err)
{
    progress_bar *bar = context;
    bar->planned = planned;
    return bar->sink.begin ? bar->sink.begin(bar->sink.context, planned, err) : TL_OK;
}

static tl_status pass_fields(void *context, const tl_field_block *block, tl_error *err)
{
    const tl_sink *sink = &((progress_bar *)context)->sink;
    return sink->fields(sink->context, block, err);
}

static void pass_stop(void *context, const tl_result *partial, tl_error *err)
{
    const tl_sink *sink = &((progress_bar *)context)->sink;
    if (sink->stopped)
        sink->stopped(sink->context, partial, err);
}

tl_status run_with_progress(const tl_case *sim, tl_run_options options, bool quiet, tl_result **out,
                            tl_error *err)
{
    progress_bar bar;
    start_progress(&bar, quiet, &options);
    bar.sink = options.sink;
    options.sink = (tl_sink){&bar, note_plan, bar.sink.fields ? pass_fields : NULL, pass_stop};
    const tl_status status = tl_run(sim, &options, out, err);
    end_progress(&bar);
    return status;
}

void die_if_interrupted(void)
{
    if (interruption) {
        signal(interruption, SIG_DFL);
        raise(interruption);
    }
}
