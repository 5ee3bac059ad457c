#include "solver/analysis/waves.h"

#include "solver/spectral/fft.h"

#include <math.h>
#include <string.h>

/* Turn V into Y0 V and I into Z0 I, in place. Both have the FFT's length, of which count are set.
 *
 * Z0 is taken at the bilinear map of s. That makes the filter exactly causal, so the end of the
 * record cannot leak back into it, at an error of second order in the step. */
static void apply_impedance(const tl_line *line, tl_place place, const tl_fft *fft, size_t count,
                            double step, double *voltage, double *current)
{
    const size_t length = fft->length;
    const double decay =
        20 / (double)length; /* for each step; the padding then hides wrap-around */
    for (size_t n = 0; n < count; n++) {
        const double damping = exp(-decay * (double)n);
        voltage[n] *= damping;
        current[n] *= damping;
    }
    tl_fft_forward(fft, voltage);
    tl_fft_forward(fft, current);
    for (size_t k = 0; k <= length / 2; k++) {
        const double complex delay = cexp(-decay - 2 * M_PI * (double)k / (double)length * I);
        const double complex z0 =
            tl_line_mode_at(line, place, 2 / step * (1 - delay) / (1 + delay)).impedance;
        if (k == 0 || k == length / 2) {
            voltage[k == 0 ? 0 : length - 1] /= creal(z0);
            current[k == 0 ? 0 : length - 1] *= creal(z0);
            continue;
        }
        const double complex v = (voltage[2 * k - 1] + voltage[2 * k] * I) / z0;
        const double complex i = (current[2 * k - 1] + current[2 * k] * I) * z0;
        voltage[2 * k - 1] = creal(v);
        voltage[2 * k] = cimag(v);
        current[2 * k - 1] = creal(i);
        current[2 * k] = cimag(i);
    }
    tl_fft_backward(fft, voltage);
    tl_fft_backward(fft, current);
    for (size_t n = 0; n < count; n++) {
        const double undamping = exp(decay * (double)n) / (double)length;
        voltage[n] *= undamping;
        current[n] *= undamping;
    }
}

/* Write Y0 V and Z0 I. Returns false when out of memory. */
static bool convert(const tl_line *line, tl_place place, const double *voltage,
                    const double *current, size_t count, double step, double *y0_voltage,
                    double *z0_current)
{
    const double fast = creal(tl_line_mode_at(line, place, 1 / step).impedance);
    const double slow = creal(tl_line_mode_at(line, place, 1 / (step * (double)count)).impedance);
    const double between =
        creal(tl_line_mode_at(line, place, 1 / (step * sqrt((double)count))).impedance);
    if (fabs(slow - fast) + fabs(between - fast) < 1e-12 * fast) {
        for (size_t n = 0; n < count; n++) {
            y0_voltage[n] = voltage[n] / fast;
            z0_current[n] = current[n] * fast;
        }
        return true;
    }

    tl_fft fft;
    tl_arena arena = {0};
    const size_t length = tl_fft_length(2 * count);
    double *padded = TL_NEW(&arena, double, 2 * length);
    const bool ready = tl_fft_init(&fft, length, true) && padded;
    if (ready) {
        memcpy(padded, voltage, count * sizeof *padded);
        memcpy(padded + length, current, count * sizeof *padded);
        apply_impedance(line, place, &fft, count, step, padded, padded + length);
        memcpy(y0_voltage, padded, count * sizeof *padded);
        memcpy(z0_current, padded + length, count * sizeof *padded);
    }
    tl_fft_release(&fft);
    tl_arena_release(&arena);
    return ready;
}

/* V+- = (V +- Z0 I) / 2, and each wave's own current is Y0 V+- = (Y0 V +- I) / 2. */
bool tl_wave_powers(const tl_line *line, tl_place place, const double *voltage,
                    const double *current, size_t count, double step, double *forward,
                    double *backward)
{
    if (!convert(line, place, voltage, current, count, step, forward, backward))
        return false;
    for (size_t n = 0; n < count; n++) {
        const double y0_voltage = forward[n], z0_current = backward[n];
        forward[n] = (voltage[n] + z0_current) * (y0_voltage + current[n]) / 4;
        backward[n] = (voltage[n] - z0_current) * (y0_voltage - current[n]) / 4;
    }
    return true;
}
