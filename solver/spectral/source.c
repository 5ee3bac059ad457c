/* A long train is transformed once, on a grid three times as fine as it needs, and is then
 * interpolated with a Gaussian whose own transform was divided out beforehand: the non-uniform FFT
 * of Dutt and Rokhlin. With 14 points on either side it is exact to rounding. */
#include "solver/spectral/source.h"

#include "models/constants.h"
#include "solver/spectral/fft.h"

enum { OVERSAMPLING = 3, REACH = 14, SHORT_TRAIN = 64 };

bool tl_source_spectrum_init(tl_source_spectrum *spectrum, const tl_waveform *wave, bool cut,
                             double sigma, tl_arena *arena)
{
    *spectrum = (tl_source_spectrum){.wave = wave, .cut = cut};
    const tl_train *train = &wave->train;
    if (train->count <= SHORT_TRAIN)
        return true;
    const double decay = sigma * train->spacing; /* nothing is left of the terms past exp(-50) */
    const size_t count = (size_t)tl_clamp(50 / decay, SHORT_TRAIN, (double)train->count);
    const size_t length = tl_fft_length(OVERSAMPLING * count), center = count / 2;
    const double tau = M_PI * REACH / ((double)length * ((double)length - 0.5 * (double)count));
    double *table = TL_NEW(arena, double, length);
    tl_fft fft;
    const bool ready = tl_fft_init(&fft, length, true) && table;
    if (ready) {
        for (size_t k = 0; k < count; k++) {
            const double offset = (double)k - (double)center;
            table[(k + length - center) % length] = train->steps[k] * sqrt(M_PI / tau) /
                                                    (double)length *
                                                    exp(offset * offset * tau - decay * (double)k);
        }
        tl_fft_forward(&fft, table);
        *spectrum = (tl_source_spectrum){
            wave, cut, length, center, pow(M_PI / (double)length, 2) / tau, table};
    }
    tl_fft_release(&fft);
    return ready;
}

static double complex bin_at(const tl_source_spectrum *spectrum, size_t bin)
{
    const size_t length = spectrum->length;
    return bin <= length / 2 ? tl_fft_bin(spectrum->table, length, bin)
                             : conj(tl_fft_bin(spectrum->table, length, length - bin));
}

static double complex interpolate_train(const tl_source_spectrum *spectrum, double omega)
{
    const double turns = fmod(omega * spectrum->wave->train.spacing / (2 * M_PI), 1);
    const double position = turns * (double)spectrum->length, sharpness = spectrum->sharpness;
    const double distance = position - floor(position) + REACH - 1;
    double weight = exp(-sharpness * distance * distance);
    double ratio = exp(sharpness * (2 * distance - 1));
    const double ratio_step = exp(-2 * sharpness);
    size_t bin = ((size_t)position + spectrum->length + 1 - REACH) % spectrum->length;
    double complex sum = 0;
    for (int n = 0; n < 2 * REACH; n++) {
        sum += weight * bin_at(spectrum, bin);
        weight *= ratio;
        ratio *= ratio_step;
        bin = bin + 1 < spectrum->length ? bin + 1 : 0;
    }
    return sum * cexp(-2 * M_PI * turns * (double)spectrum->center * I);
}

double complex tl_source_spectrum_at(const tl_source_spectrum *spectrum, double complex s)
{
    const double complex train = spectrum->length > 0 ? interpolate_train(spectrum, cimag(s))
                                                      : tl_train_sum(&spectrum->wave->train, s);
    return tl_waveform_spectrum(spectrum->wave, s, spectrum->cut, train);
}
