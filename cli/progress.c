#include "cli/progress.h"

#include <signal.h>
#include <time.h>
#include <unistd.h>

static const double first_drawing = 0.5, drawing_interval = 0.1; /* [s] */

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

static bool report(void *context, double fraction)
{
    progress_bar *bar = context;
    const double time = now();
    if (fraction <= 0)
        bar->start = time;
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
                          .next_drawing = now() + first_drawing};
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

tl_status run_with_progress(const tl_case *sim, tl_run_options options, bool quiet, tl_result **out,
                            tl_error *err)
{
    progress_bar bar;
    start_progress(&bar, quiet, &options);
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
