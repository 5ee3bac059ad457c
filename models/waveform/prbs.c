/* A pseudo-random bit stream between 0 and 1, with error-function edges. */
#include "models/waveform/shape.h"

#include "models/constants.h"

#include <stdint.h>

/* The further terms of a primitive polynomial x^order + ... + 1. Those of 7, 9, 11, 15, 23 and 31
 * are the ones that pattern generators use. */
static const unsigned char taps[TL_PRBS_MOST_ORDER + 1][3] = {
    [2] = {1},        [3] = {2},         [4] = {3},           [5] = {3},        [6] = {5},
    [7] = {6},        [8] = {6, 5, 4},   [9] = {5},           [10] = {7},       [11] = {9},
    [12] = {6, 4, 1}, [13] = {12, 2, 1}, [14] = {5, 3, 1},    [15] = {14},      [16] = {15, 13, 4},
    [17] = {14},      [18] = {11},       [19] = {6, 2, 1},    [20] = {17},      [21] = {19},
    [22] = {21},      [23] = {18},       [24] = {23, 22, 17}, [25] = {22},      [26] = {6, 2, 1},
    [27] = {5, 2, 1}, [28] = {25},       [29] = {27},         [30] = {6, 4, 1}, [31] = {28},
    [32] = {22, 2, 1}};

bool tl_waveform_prbs(tl_waveform *wave, unsigned order, size_t bits, double rate, double rise,
                      tl_arena *arena)
{
    double *levels = TL_NEW(arena, double, bits), *steps = TL_NEW(arena, double, bits);
    if (!levels || !steps)
        return false;
    uint64_t shifter = UINT64_MAX; /* bit n is the one that leaves order - 1 - n steps from now */
    for (size_t k = 0; k < bits; k++) {
        uint64_t fed = shifter >> (order - 1);
        levels[k] = (double)(fed & 1);
        steps[k] = levels[k] - (k > 0 ? levels[k - 1] : 0);
        for (size_t n = 0; n < TL_COUNT(taps[order]) && taps[order][n]; n++)
            fed ^= shifter >> (taps[order][n] - 1);
        shifter = shifter << 1 | (fed & 1);
    }
    wave->kind = TL_WAVE_PRBS;
    wave->prbs.width = rise / TL_RISE_PER_WIDTH;
    wave->prbs.start = ceil(TL_BELL_LEAD * wave->prbs.width * rate) / rate;
    wave->prbs.levels = levels;
    wave->train = (tl_train){bits, 1 / rate, steps};
    return true;
}

static double value(const tl_waveform *wave, double t)
{
    const tl_train *train = &wave->train;
    const double position = (t - wave->prbs.start) / train->spacing;
    const double width = wave->prbs.width / train->spacing;
    size_t k = (size_t)tl_clamp(ceil(position - TL_BELL_REACH * width), 0, (double)train->count);
    double sum = k > 0 ? wave->prbs.levels[k - 1] : 0;
    for (; k < train->count && (double)k < position + TL_BELL_REACH * width; k++)
        if (train->steps[k] != 0)
            sum += train->steps[k] * erfc(((double)k - position) / width) / 2;
    return sum;
}

/* The idle bits make the cut at t = 0 negligible. */
static double complex spectrum(const tl_waveform *wave, double complex s, bool cut,
                               double complex train)
{
    (void)cut;
    return train / s * cexp(s * (s * wave->prbs.width * wave->prbs.width / 4 - wave->prbs.start));
}

static double next_break(const tl_waveform *wave, double t)
{
    const double next = t + wave->prbs.width / 2;
    return next > t ? next : INFINITY;
}

static tl_outline outline(const tl_waveform *wave)
{
    return (tl_outline){.end = wave->prbs.start + (double)wave->train.count * wave->train.spacing,
                        .width = wave->prbs.width,
                        .time_scale = wave->prbs.width};
}

const tl_shape tl_prbs_shape = {value, spectrum, next_break, outline, NULL};
