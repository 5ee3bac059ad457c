#include "solver/spectral/survey.h"

#include "models/constants.h"
#include "solver/spectral/exact.h"
#include "solver/spectral/source.h"

#include <string.h>

/* Each crowd has the density 1 / (sigma + |omega - center|). */
tl_survey tl_survey_for(const tl_waveform *wave, double duration, double top, size_t count)
{
    tl_survey survey = {.sigma = 1 / fmax(duration, tl_waveform_lead(wave)), .count = count};
    survey.crowds[1].center = fmin(2 * M_PI * wave->carrier, top);
    for (size_t k = 0; k < TL_COUNT(survey.crowds); k++) {
        survey.crowds[k].below = log1p(survey.crowds[k].center / survey.sigma);
        survey.crowds[k].above = log1p((top - survey.crowds[k].center) / survey.sigma);
    }
    return survey;
}

double tl_survey_frequency(const tl_survey *survey, size_t n, double *share)
{
    const double jitter = fmod(0.6180339887498949 * (double)n * (double)n, 1);
    const double fraction = ((double)n + jitter) / (double)survey->count;
    const double below = survey->crowds[n % 2].below, above = survey->crowds[n % 2].above;
    const double x = fraction * (below + above) - below;
    const double omega =
        fmax(0, survey->crowds[n % 2].center + copysign(survey->sigma * expm1(fabs(x)), x));
    double density = 0;
    for (size_t k = 0; k < TL_COUNT(survey->crowds); k++)
        density += 0.5 / (survey->sigma + fabs(omega - survey->crowds[k].center)) /
                   (survey->crowds[k].below + survey->crowds[k].above);
    *share = 1 / (density * (double)survey->count);
    return omega;
}

/* Past a corner, the share above omega is about 1 / (omega times the time scale). But the current
 * into a short open line follows the source's slope, until the line's own delay rounds it. */
double tl_survey_top(const tl_case *sim, const tl_waveform *wave, double tolerance)
{
    if (tl_waveform_is_smooth(wave))
        return tl_waveform_band(wave, 1e-4 * tolerance);
    const double time_scale = tl_case_time_scale(sim);
    const double delay = tl_line_front_delay(&sim->line, tl_line_end(&sim->line));
    return fmax(30 / (tolerance * tl_clamp(delay, 1e-7 * time_scale, time_scale)),
                tl_waveform_detail_band(wave, tolerance / 20));
}

bool tl_source_bins_find(const tl_case *sim, double tolerance, tl_source_bins *out)
{
    double postponed;
    const tl_waveform wave =
        tl_waveform_without_jumps(&sim->source.waveform, sim->duration, &postponed);
    const double top = tl_survey_top(sim, &wave, tolerance);
    const tl_survey survey = tl_survey_for(
        &wave, fmax(sim->duration + postponed, 2 / tl_case_launch_rate(sim)), top, 1500);
    tl_arena arena = {0};
    tl_source_spectrum spectrum;
    const bool ready = tl_source_spectrum_init(&spectrum, &wave, false, survey.sigma, &arena);

    const double span = log1p(top / survey.sigma);
    const double bins = tl_clamp(5 * span, 40, TL_MOST_BINS - 1);
    double sums[TL_MOST_BINS] = {0}, moments[TL_MOST_BINS] = {0}, total = 0;
    for (size_t n = 0; ready && n < survey.count; n++) {
        double share;
        const double omega = tl_survey_frequency(&survey, n, &share);
        const double size =
            share * cabs(tl_source_spectrum_at(&spectrum, survey.sigma + omega * I));
        const size_t bin = (size_t)(bins * fmin(log1p(omega / survey.sigma) / span, 1));
        sums[bin] += size;
        moments[bin] += size * omega;
        total += size;
    }
    out->count = 0;
    for (size_t bin = 0; bin < TL_MOST_BINS; bin++) {
        if (sums[bin] > 0) {
            out->s[out->count] = survey.sigma + moments[bin] / sums[bin] * I;
            out->shares[out->count++] = sums[bin] / total;
        }
    }
    tl_arena_release(&arena);
    return ready;
}

/* sizes holds what each bin gives to each of count records. A record's own sum measures it, with
 * the same floor as the tolerance has. */
static void raise_shares(const double *sizes, size_t count, double *sums, tl_source_bins *bins)
{
    for (size_t n = 0; n < bins->count * count; n++)
        sums[n % count] += sizes[n];
    const double floors[] = {1e-3 * tl_peak(sums, count / 2, 2),
                             1e-3 * tl_peak(sums + 1, count / 2, 2)};
    for (size_t n = 0; n < bins->count * count; n++) {
        const double sum = fmax(sums[n % count], floors[n % 2]);
        if (sum > 0)
            bins->shares[n / count] = fmax(bins->shares[n / count], sizes[n] / sum);
    }
}

bool tl_source_bins_follow_records(const tl_case *sim, double tolerance, tl_source_bins *bins)
{
    tl_arena arena = {0};
    const size_t count = 2 * sim->probe_count;
    tl_exact *exact = tl_exact_create(
        &(tl_exact_spec){sim, &sim->line, 1, sim->channel_count, sim->channels}, 1, &arena);
    double *sizes = TL_NEW(&arena, double, (bins->count + 1) * count);
    const bool ready = exact && sizes;
    tl_batch batch;
    for (size_t k = 0; ready && k < bins->count; k++) {
        if (k % TL_BATCH == 0) {
            batch.count = tl_min_size(TL_BATCH, bins->count - k);
            memcpy(batch.s, bins->s + k, batch.count * sizeof *batch.s);
        }
        tl_exact_solve(exact, &batch, k % TL_BATCH, bins->shares[k]);
        for (size_t p = 0; p < sim->probe_count; p++) {
            const tl_port port = tl_exact_at(exact, sim->probes[p].place);
            sizes[k * count + 2 * p] = cabs(port.voltage);
            sizes[k * count + 2 * p + 1] = cabs(port.current);
        }
    }
    if (ready)
        raise_shares(sizes, count, sizes + bins->count * count, bins);
    tl_arena_release(&arena);

    for (double dropped = 0; bins->count > 20; bins->count--) {
        dropped += bins->shares[bins->count - 1];
        if (dropped > 1e-3 * tolerance)
            break;
    }
    return ready;
}

void tl_source_bins_add_jump(tl_source_bins *bins, double top)
{
    const double sigma = creal(bins->s[0]), span = log1p(top / sigma);
    const double last = log1p(cimag(bins->s[bins->count - 1]) / sigma);
    const size_t added =
        (size_t)tl_clamp(ceil(4 * (span - last)), 0, (double)(TL_MOST_BINS - bins->count));
    for (size_t k = 1; k <= added; k++) {
        bins->s[bins->count] =
            sigma + sigma * expm1(last + (span - last) * (double)k / (double)added) * I;
        bins->shares[bins->count++] = 0;
    }
    double below = 0;
    for (size_t k = 0; k < bins->count; k++) {
        const double own = fmin(log1p(cimag(bins->s[k]) / sigma), span);
        bins->shares[k] = fmax(bins->shares[k], (own - below) / span);
        below = own;
    }
}
