#include "solver/spectral/fft.h"

#include "models/constants.h"
#include "models/special/gsl_quiet.h"

#include <stdint.h>

void tl_grow(double *values, size_t count, double factor, double rate)
{
    enum { RUN = 128 };
    double within[RUN];
    for (size_t n = 0; n < tl_min_size(RUN, count); n++)
        within[n] = factor * exp(rate * (double)n);
    for (size_t first = 0; first < count; first += RUN) {
        const double level = exp(rate * (double)first);
        for (size_t n = 0; n < tl_min_size(RUN, count - first); n++)
            values[first + n] *= level * within[n];
    }
}

size_t tl_fft_length(size_t count)
{
    size_t best = SIZE_MAX;
    for (size_t fives = 2; fives < best && fives < SIZE_MAX / 16; fives *= 5) {
        for (size_t threes = fives; threes < best && threes < SIZE_MAX / 16; threes *= 3) {
            size_t length = threes;
            while (length < count)
                length *= 2;
            if (length < best)
                best = length;
        }
    }
    return best;
}

bool tl_fft_init(tl_fft *fft, size_t length, bool needs_forward)
{
    tl_quiet_gsl();
    *fft = (tl_fft){.length = length,
                    .forward = needs_forward ? gsl_fft_real_wavetable_alloc(length) : NULL,
                    .backward = gsl_fft_halfcomplex_wavetable_alloc(length),
                    .workspace = gsl_fft_real_workspace_alloc(length)};
    return (fft->forward || !needs_forward) && fft->backward && fft->workspace;
}

/* The transforms can fail only on lengths that do not match their tables. */
void tl_fft_forward(const tl_fft *fft, double *values)
{
    gsl_fft_real_transform(values, 1, fft->length, fft->forward, fft->workspace);
}

void tl_fft_backward(const tl_fft *fft, double *values)
{
    gsl_fft_halfcomplex_backward(values, 1, fft->length, fft->backward, fft->workspace);
}

void tl_fft_release(tl_fft *fft)
{
    gsl_fft_real_wavetable_free(fft->forward);
    gsl_fft_halfcomplex_wavetable_free(fft->backward);
    gsl_fft_real_workspace_free(fft->workspace);
    *fft = (tl_fft){0};
}
