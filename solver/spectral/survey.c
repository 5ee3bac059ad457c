#include "solver/spectral/survey.h"

#include "models/constants.h"
#include "solver/spectral/source.h"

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

bool tl_source_bins_find(const tl_case *sim, double tolerance, tl_source_bins *out)
{
    double postponed;
    const tl_waveform wave =
        tl_waveform_without_jumps(&sim->source.waveform, sim->duration, &postponed);
    /* Past a corner, the share above omega is about 1 / (omega times the time scale). */
    const double top = tl_waveform_is_smooth(&wave)
                           ? tl_waveform_band(&wave, 1e-4 * tolerance)
                           : fmax(10 / (tolerance * tl_case_time_scale(sim)),
                                  tl_waveform_detail_band(&wave, tolerance / 20));
    const tl_survey survey = tl_survey_for(&wave, sim->duration + postponed, top, 1500);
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
