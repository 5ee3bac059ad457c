/* A waveform given by samples, joined by straight lines. */
#include "models/waveform/shape.h"

#include "models/constants.h"

/* Times that stray from even spacing by less than this share of it were only rounded in print. */
static const double rounding = 0.02;

/* A recording that ends below this fraction of its peak has returned to zero. */
static const double quiet = 1e-3;

/* How far a sample stands out from the line between two others tells the size of the features that
 * are about as long as the three. The band reaches past their first image. */
static void find_detail(tl_waveform *wave)
{
    const double *times = wave->recorded.times, *values = wave->recorded.values;
    const size_t count = wave->recorded.count;
    double *detail = wave->recorded.detail;
    for (size_t stride = 1; stride < count; stride *= 2) {
        for (size_t k = 0; k < count; k += 1 + stride / 4) {
            const size_t before = k > stride ? k - stride : 0;
            const size_t after = tl_min_size(k + stride, count - 1);
            const double left = before < k ? times[k] - times[before] : INFINITY;
            const double right = after > k ? times[after] - times[k] : INFINITY;
            const double span = fmin(left, right);
            const double size =
                span / 4 *
                fabs((values[after] - values[k]) / right - (values[k] - values[before]) / left);
            double fraction = 0.1;
            for (size_t decade = 0; decade < TL_DETAIL_DECADES; decade++) {
                if (size > fraction)
                    detail[decade] = fmax(detail[decade], 4 * M_PI / span);
                fraction /= 10;
            }
        }
    }
}

bool tl_waveform_recorded(tl_waveform *wave, const double *times, const double *values,
                          size_t count, double start, tl_arena *arena)
{
    double *since = TL_NEW(arena, double, count), *shares = TL_NEW(arena, double, count);
    double *steps = TL_NEW(arena, double, count - 1);
    if (!since || !shares || !steps)
        return false;
    const double peak = tl_peak(values, count, 1), length = times[count - 1] - times[0];
    const double spacing = length / (double)(count - 1);
    bool even = true;
    for (size_t k = 0; k < count; k++)
        even &= fabs(times[k] - times[0] - (double)k * spacing) <= rounding * spacing;

    double steepest = 1 / length;
    for (size_t k = 0; k < count; k++) {
        since[k] = even ? (double)k * spacing : times[k] - times[0];
        shares[k] = values[k] / peak;
        if (k > 0) {
            steps[k - 1] = shares[k] - shares[k - 1];
            steepest = fmax(steepest, fabs(steps[k - 1]) / (since[k] - since[k - 1]));
        }
    }
    *wave = (tl_waveform){.kind = TL_WAVE_RECORDED,
                          .amplitude = wave->amplitude * peak,
                          .recorded = {.count = count,
                                       .times = since,
                                       .values = shares,
                                       .start = start,
                                       .lead_in = fmin(start, since[1]),
                                       .time_scale = 1 / steepest},
                          .train = {even ? count - 1 : 0, spacing, steps}};
    find_detail(wave);
    return true;
}

/* The first sample later than t [s], or the count. */
static size_t sample_after(const tl_waveform *wave, double t)
{
    size_t low = 0, high = wave->recorded.count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (wave->recorded.start + wave->recorded.times[middle] <= t)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static double value(const tl_waveform *wave, double t)
{
    const double *times = wave->recorded.times, *values = wave->recorded.values;
    const double since = t - wave->recorded.start, lead_in = wave->recorded.lead_in;
    const size_t k = sample_after(wave, t);
    if (k == 0)
        return since > -lead_in ? values[0] * (1 + since / lead_in) : 0;
    if (k == wave->recorded.count)
        return values[k - 1];
    return values[k - 1] +
           (values[k] - values[k - 1]) * (since - times[k - 1]) / (times[k] - times[k - 1]);
}

/* The transform of the slope between the samples, with time counted from the first. */
static double complex uneven_slopes(const tl_waveform *wave, double complex s)
{
    const double *times = wave->recorded.times, *steps = wave->train.steps;
    const double complex inverse = 1 / s;
    const double least_span = 0.02 / cabs(s);
    double complex sum = 0, before = 1;
    for (size_t k = 1; k < wave->recorded.count && creal(s) * times[k - 1] < 60; k++) {
        const double span = times[k] - times[k - 1];
        const double complex after = cexp(-s * times[k]);
        sum += steps[k - 1] * (span > least_span ? (before - after) * inverse / span
                                                 : before * tl_mean_decay(s * span));
        before = after;
    }
    return sum;
}

static double complex spectrum(const tl_waveform *wave, double complex s, bool cut,
                               double complex train)
{
    (void)cut;
    const double start = wave->recorded.start, lead_in = wave->recorded.lead_in;
    const double complex slopes = wave->train.count > 0
                                      ? train * tl_mean_decay(s * wave->train.spacing)
                                      : uneven_slopes(wave, s);
    return (wave->recorded.values[0] * tl_mean_decay(s * lead_in) * cexp(-s * (start - lead_in)) +
            slopes * cexp(-s * start)) /
           s;
}

static double next_break(const tl_waveform *wave, double t)
{
    const double first = wave->recorded.start - wave->recorded.lead_in;
    const size_t k = sample_after(wave, t);
    if (k == wave->recorded.count)
        return INFINITY;
    return t < first ? first : wave->recorded.start + wave->recorded.times[k];
}

static tl_outline outline(const tl_waveform *wave)
{
    const size_t last = wave->recorded.count - 1;
    const double first_value = fabs(wave->recorded.values[0]), lead_in = wave->recorded.lead_in;
    const double lead_scale = lead_in > 0 && first_value > 0 ? lead_in / first_value : INFINITY;
    return (tl_outline){.end = wave->recorded.start + wave->recorded.times[last],
                        .time_scale = fmin(wave->recorded.time_scale, lead_scale),
                        .jump = lead_in > 0 ? 0 : first_value,
                        .is_pulse = fabs(wave->recorded.values[last]) < quiet};
}

static double remove_jumps(tl_waveform *wave, double edge)
{
    if (outline(wave).jump == 0)
        return 0;
    wave->recorded.start = wave->recorded.lead_in = edge;
    return edge;
}

const tl_shape tl_recorded_shape = {value, spectrum, next_break, outline, remove_jumps};
