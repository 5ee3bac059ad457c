/* Two threads run a case each, one by either solver, and each writes its own file. A third run is
 * cancelled. */
#include <tline/tline.h>

#include <locale.h>
#include <pthread.h>
#include <stdio.h>

/* Half of the pulse reaches the far end. */
static const char case_text[] =
    "line: [{length: 12.5 m, ideal: {z0: 50 ohm}}]\n"
    "source: {gaussian: {center: 5.5 ns, width: 1 ns, amplitude: 2.5 V}}\n"
    "load: 50 ohm\n";

typedef struct {
    tl_run_options options;
    const char *path;
    tl_status status;
    tl_error err;
    double peak; /* [V] */
} task;

static void *work(void *context)
{
    task *t = context;
    tl_case *sim = NULL;
    tl_output *output = NULL;
    tl_result *result = NULL;
    t->status = tl_case_parse(case_text, "example", NULL, &sim, &t->err);
    if (t->status == TL_OK)
        t->status = tl_output_open(sim, &(tl_output_paths){.netcdf = t->path}, &output, &t->err);
    if (t->status == TL_OK) {
        t->options.sink = tl_output_sink(output);
        t->status = tl_run(sim, &t->options, &result, &t->err);
    }
    if (t->status == TL_OK)
        t->status = tl_output_commit(output, result, &t->err);
    for (size_t k = 0; t->status == TL_OK && k < tl_result_info(result)->samples; k++)
        if (tl_result_probe(result, 1)->voltage[k] > t->peak)
            t->peak = tl_result_probe(result, 1)->voltage[k];
    tl_result_free(result);
    tl_output_free(output);
    tl_case_free(sim);
    return NULL;
}

static bool give_up(void *context, double fraction)
{
    (void)context, (void)fraction;
    return false;
}

int main(void)
{
    setlocale(LC_ALL, ""); /* no result depends on it */
    task tasks[] = {{.options = {.method = TL_FDTD, .threads = 1}, .path = "fdtd.nc"},
                    {.options = {.method = TL_FFT, .threads = 1}, .path = "fft.nc"},
                    {.options = {.progress = give_up}, .path = "cancelled.nc"}};
    pthread_t other;
    if (pthread_create(&other, NULL, work, &tasks[0]) != 0)
        return 1;
    work(&tasks[1]);
    pthread_join(other, NULL);
    work(&tasks[2]);

    bool is_right = tasks[2].status == TL_ECANCELLED;
    for (const task *t = tasks; t < tasks + 3; t++) {
        if (t->status == TL_OK)
            printf("%s: %.2f V\n", t->path, t->peak);
        else
            printf("%s: %s\n", t->path, t->err.message);
        is_right = is_right && (t == &tasks[2] || (t->peak > 1.248 && t->peak < 1.252));
    }
    return !is_right;
}
