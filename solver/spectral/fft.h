/* GSL's real FFT, at lengths for which it is fast. */
#ifndef TL_SOLVER_SPECTRAL_FFT_H
#define TL_SOLVER_SPECTRAL_FFT_H

#include <complex.h>
#include <gsl/gsl_fft_halfcomplex.h>
#include <stdbool.h>

/** Spectra are in GSL's half-complex order: Re X_0, Re X_1, Im X_1, ..., Re X_(length / 2). */
typedef struct {
    size_t length;
    gsl_fft_real_wavetable *forward;
    gsl_fft_halfcomplex_wavetable *backward;
    gsl_fft_real_workspace *workspace;
} tl_fft;

/** X_k of such a spectrum, for k up to length / 2. */
static inline double complex tl_fft_bin(const double *values, size_t length, size_t k)
{
    if (k == 0 || k == length / 2)
        return values[k == 0 ? 0 : length - 1];
    return values[2 * k - 1] + values[2 * k] * I;
}

static inline void tl_fft_set_bin(double *values, size_t length, size_t k, double complex value)
{
    values[k == 0 ? 0 : 2 * k - 1] = creal(value);
    if (k > 0 && k < length / 2)
        values[2 * k] = cimag(value);
}

/** Multiply value n by factor exp(rate n). */
void tl_grow(double *values, size_t count, double factor, double rate);

/** The least even length of the form 2^a 3^b 5^c that is at least count. */
size_t tl_fft_length(size_t count);

/** Returns false when out of memory; call tl_fft_release() either way. */
bool tl_fft_init(tl_fft *fft, size_t length, bool needs_forward);

void tl_fft_forward(const tl_fft *fft, double *values);

/** Without the factor 1 / length. */
void tl_fft_backward(const tl_fft *fft, double *values);

void tl_fft_release(tl_fft *fft);

#endif
