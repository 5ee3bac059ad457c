#include "solver/spectral/synthesis.h"

#include "models/constants.h"

#include <omp.h>

static const double flat_until = 0.6;

/* Below this much work, starting threads costs more than it saves. */
static const size_t threaded_cost = 4000;

static double window(double x)
{
    if (x <= flat_until || x >= 1)
        return x < 1;
    return erfc((x - 0.8) / 0.04) / 2;
}

double tl_band_weight(const tl_band *band, double omega)
{
    if (band->sharp)
        return omega <= band->top;
    return band->outer * window(omega / band->top) - band->inner * window(2 * omega / band->top);
}

size_t tl_synthesis_length(const tl_synthesis_spec *spec)
{
    return tl_fft_length((size_t)ceil(spec->least_period / spec->step));
}

static size_t scratch_stride(const tl_synthesis *synthesis)
{
    return synthesis->spec.places +
           4; /* the spare ones keep threads off each other's cache lines */
}

bool tl_synthesis_init(tl_synthesis *synthesis, const tl_synthesis_spec *spec)
{
    const size_t length = tl_synthesis_length(spec);
    *synthesis = (tl_synthesis){.spec = *spec, .period = (double)length * spec->step};
    synthesis->damping = spec->decay / synthesis->period;
    tl_arena *arena = &synthesis->arena;
    synthesis->bins = TL_NEW(arena, tl_port, (length / 2 + 1) * spec->places);
    synthesis->scratch = TL_NEW(arena, tl_port, (size_t)spec->threads * scratch_stride(synthesis));
    synthesis->values = TL_NEW(arena, double, length);
    if (!synthesis->bins || !synthesis->scratch || !synthesis->values)
        return false;
    return tl_fft_init(&synthesis->fft, length, false);
}

void tl_synthesis_range(const tl_synthesis *synthesis, const tl_band *band, size_t *first,
                        size_t *end)
{
    const double top = band->top * synthesis->period / (2 * M_PI);
    *first = !band->sharp && band->outer == band->inner ? (size_t)(flat_until / 2 * top) : 0;
    *end = (size_t)top + 1;
}

static void add_frequency(tl_synthesis *synthesis, const tl_port *ports, double weight, size_t k)
{
    /* Each k > 0 stands for its mirror image -k as well, and the upper bins are the lower ones'
     * conjugates. */
    const size_t length = synthesis->fft.length, alias = k % length;
    const bool mirrored = alias > length / 2;
    const double real_weight = weight * (k == 0 ? 0.5 : 1);
    const double imaginary_weight = mirrored ? -real_weight : real_weight;
    const size_t places = synthesis->spec.places;
    double *sums = (double *)(synthesis->bins + (mirrored ? length - alias : alias) * places);
    const double *terms = (const double *)ports;
    for (size_t n = 0; n < 4 * places; n += 2) {
        sums[n] += real_weight * terms[n];
        sums[n + 1] += imaginary_weight * terms[n + 1];
    }
}

static void add_batch(tl_synthesis *synthesis, const tl_spectra *spectra, const tl_band *band,
                      size_t first, size_t end)
{
    const int thread = omp_get_thread_num();
    tl_port *ports = synthesis->scratch + (size_t)thread * scratch_stride(synthesis);
    tl_batch batch = {.count = end - first};
    for (size_t n = 0; n < batch.count; n++)
        batch.s[n] = synthesis->damping + 2 * M_PI * (double)(first + n) / synthesis->period * I;
    for (size_t n = 0; n < batch.count; n++) {
        spectra->evaluate(spectra->context, thread, &batch, n, ports);
        add_frequency(synthesis, ports, tl_band_weight(band, cimag(batch.s[n])), first + n);
    }
}

void tl_synthesis_add(tl_synthesis *synthesis, const tl_spectra *spectra, const tl_band *band,
                      size_t first, size_t end)
{
    /* Within half a period of k, no two frequencies share a bin. */
    const size_t half = synthesis->fft.length / 2;
    while (first < end) {
        const size_t stop = tl_min_size(end, (first / half + 1) * half);
#pragma omp parallel for num_threads(synthesis->spec.threads)                                      \
    schedule(static) if ((stop - first) * spectra->cost > threaded_cost)
        for (size_t k = first; k < stop; k += TL_BATCH)
            add_batch(synthesis, spectra, band, k, tl_min_size(k + TL_BATCH, stop));
        first = stop;
    }
}

const double *tl_synthesis_take(tl_synthesis *synthesis, size_t record)
{
    const size_t length = synthesis->fft.length;
    double *values = synthesis->values;
    for (size_t bin = 0; bin <= length / 2; bin++) {
        tl_port *port = &synthesis->bins[bin * synthesis->spec.places + record / 2];
        double complex *sum = record % 2 ? &port->current : &port->voltage;
        if (bin == 0 || bin == length / 2) {
            values[bin == 0 ? 0 : length - 1] = 2 * creal(*sum);
        } else {
            values[2 * bin - 1] = creal(*sum);
            values[2 * bin] = cimag(*sum);
        }
        *sum = 0;
    }
    tl_fft_backward(&synthesis->fft, values);
    tl_grow(values, length, 1 / synthesis->period, synthesis->spec.decay / (double)length);
    return values;
}

void tl_synthesis_release(tl_synthesis *synthesis)
{
    tl_fft_release(&synthesis->fft);
    tl_arena_release(&synthesis->arena);
}
