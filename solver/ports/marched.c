/* S-parameters from the FDTD: the spectra of the ports' records over that of the source. */
#include "solver/ports/ports.h"

#include "models/constants.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_ATTEMPTS = 12 };

/* No further attempt follows one of this many cell updates, or this many terms of the transform. */
static const double most_work = 3e10;

/* Samples per width of the pulse; its spectrum is 2e-7 at the frequency where they alias. */
static const double density = 2.5;

typedef struct {
    tl_run_options options;
    double stretch; /* of the duration */
    double tail;    /* the most that the last part of the records adds to an entry */
    double work;
} attempt;

/* A record that fades out over the second half of its first end values. */
static void fade(const double *record, size_t count, size_t end, double *out)
{
    for (size_t n = 0; n < count; n++)
        out[n] = n < end ? record[n] * erfc(((double)n / (double)end - 0.75) / 0.07) / 2 : 0;
}

static double complex transform(const double *values, size_t count, double turn)
{
    const double complex step = cexp(-turn * I);
    double complex sum = 0;
    for (size_t n = count; n-- > 0;)
        sum = sum * step + values[n];
    return sum;
}

static tl_status find_spectra(const tl_ports *ports, const tl_case *driven, const tl_result *result,
                              attempt *a, double complex *out, tl_error *err)
{
    const tl_run_info *info = tl_result_info(result);
    const size_t count = info->samples, shorter = count * 2 / 3;
    double *whole = calloc(2 * count, sizeof *whole), tail = a->tail;
    if (!whole)
        return tl_out_of_memory(err);
    for (size_t p = 0; p < driven->probe_count; p++) {
        fade(tl_result_probe(result, p)->voltage, count, count, whole);
        fade(tl_result_probe(result, p)->voltage, count, shorter, whole + count);
#pragma omp parallel for num_threads(ports->threads) reduction(max : tail)
        for (size_t k = 0; k < ports->count; k++) {
            const double omega = 2 * M_PI * ports->frequency[k], turn = omega * info->sample_step;
            const double complex scale =
                info->sample_step /
                tl_waveform_spectrum(&driven->source.waveform, omega * I, false, 1);
            const double complex value = scale * transform(whole, count, turn);
            out[k * driven->probe_count + p] = value;
            tail = fmax(tail, 2 * cabs(value - scale * transform(whole + count, shorter, turn)));
        }
    }
    free(whole);
    a->tail = tail;
    a->work += info->cell_updates + 5.0 * (double)(count * ports->count * driven->probe_count);
    return TL_OK;
}

static tl_status march_column(const tl_ports *ports, tl_case *driven, void *context,
                              double complex *out, tl_error *err)
{
    attempt *a = context;
    driven->duration *= a->stretch;
    driven->sample_step = driven->source.waveform.bell.width / density;
    tl_result *result;
    TL_TRY(tl_run(driven, &a->options, &result, err));
    const tl_status status = find_spectra(ports, driven, result, a, out, err);
    tl_result_free(result);
    return status;
}

tl_status tl_ports_march(const tl_ports *ports, const tl_run_options *options, double tolerance,
                         const double complex *exact, double complex *out, double *error,
                         tl_error *err)
{
    const size_t count = ports->count * tl_port_count(ports) * tl_port_count(ports);
    double complex *found = calloc(count, sizeof *found);
    attempt a = {.options = {.threads = options->threads,
                             .kernel = options->kernel,
                             .tolerance = tolerance / 6,
                             .progress = options->progress,
                             .progress_context = options->progress_context},
                 .stretch = 2};
    tl_status status = found ? TL_OK : tl_out_of_memory(err);
    *error = INFINITY;
    for (int k = 0;
         k < MOST_ATTEMPTS && status == TL_OK && *error > tolerance && a.work < most_work; k++) {
        a.tail = a.work = 0;
        status = tl_ports_solve(ports, march_column, &a, found, err);
        double own = 0;
        for (size_t n = 0; n < count; n++)
            own = fmax(own, cabs(found[n] - exact[n]));
        if (status == TL_OK && own < *error) {
            *error = own;
            memcpy(out, found, count * sizeof *found);
        }
        /* A slow tail adds little in any one part of the record. */
        if (a.tail > own / 10)
            a.stretch *= 3;
        else
            a.options.tolerance /= tl_clamp(2 * own / tolerance, 2, 10);
    }
    free(found);
    return status == TL_EACCURACY && isfinite(*error) ? TL_OK : status;
}
