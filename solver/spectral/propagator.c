#include "solver/spectral/propagator.h"

#include "models/constants.h"
#include "solver/spectral/exact.h"
#include "solver/spectral/source.h"
#include "solver/spectral/synthesis.h"

#include <string.h>

/* The damping lets a share of the signal wrap around: this much of the tolerance, within limits.
 * Undoing it magnifies rounding, which a longer period keeps to the same share. */
static const double noise_share = 1e-4, least_noise = 1e-10, most_noise = 1e-7, rounding = 1e-15;

/* The band grows until the error is below this share of the tolerance, or the work passes this
 * many visits of a stage, about a minute's worth. */
static const double tolerance_share = 0.4, most_work = 1e9;

/* Snapshots are made for as many points at a time as fit in this many bytes. */
static const double batch_bytes = 8e6;

typedef struct {
    const tl_job *job;
    tl_arena arena;
    tl_exact *exact;
    tl_source_spectrum source;
    /* A smooth source has a band, known beforehand. One with corners or jumps has a spectrum that
     * falls only as a power, and is summed octave by octave until the records settle. */
    bool smooth;
    double jump;
    double noise; /* that share of the signal */
    double field_peaks[TL_KINDS];

    /* The places being solved for: the probes, or a batch of snapshot points. */
    bool at_probes;
    const tl_place *places;
    size_t place_count;
    double **records;
    size_t record_length;
    double *scales, *changes;
    double progress_from, progress_span;
    size_t frequencies;
} propagator;

/* The end of the run of places, from one on, that share a line and a conductor. */
static size_t end_of_run(const propagator *p, size_t first)
{
    size_t end = first;
    while (end < p->place_count && p->places[end].branch == p->places[first].branch &&
           p->places[end].lane == p->places[first].lane)
        end++;
    return end;
}

static void evaluate(void *context, int thread, const tl_batch *batch, size_t n, tl_port *ports)
{
    const propagator *p = context;
    tl_exact *exact = &p->exact[thread];
    tl_exact_solve(exact, batch, n, tl_source_spectrum_at(&p->source, batch->s[n]));
    for (size_t k = 0; p->at_probes && k < p->place_count; k++)
        ports[k] = tl_exact_at(exact, p->places[k]);
    for (size_t first = 0, end; !p->at_probes && first < p->place_count; first = end) {
        const tl_branch_info *line = &p->job->result->lines[p->places[first].branch];
        end = end_of_run(p, first);
        tl_exact_along(exact, p->places + first, end - first,
                       line->length / (double)(line->points - 1), ports + first);
    }
}

static size_t frequency_cost(const propagator *p)
{
    const tl_case *sim = p->job->sim;
    return 2 + tl_exact_cost(&sim->line) + tl_waveform_spectrum_cost(&sim->source.waveform) / 4 +
           p->place_count / (p->at_probes ? 1 : 16);
}

static void update_scales(propagator *p)
{
    const size_t count = TL_KINDS * p->place_count;
    if (p->at_probes) { /* the other channels have no say */
        for (size_t r = 0; r < count; r++)
            p->scales[r] = INFINITY;
        tl_job_record_scales(p->job, p->scales);
        return;
    }
    for (size_t r = 0; r < count; r++)
        p->field_peaks[r % TL_KINDS] =
            fmax(p->field_peaks[r % TL_KINDS], tl_peak(p->records[r], p->record_length, 1));
    for (size_t r = 0; r < count; r++)
        p->scales[r] = p->field_peaks[r % TL_KINDS];
}

/* Add a band to the records, and find the largest change in the tolerance's measure. final_top is
 * where the band is expected to end, for the progress report. */
static tl_status add_band(propagator *p, tl_synthesis *synthesis, const tl_band *band,
                          double final_top, double *change)
{
    const tl_spectra spectra = {evaluate, p, frequency_cost(p)};
    const size_t chunk = 256 + 1000000 / spectra.cost;
    size_t first, end;
    tl_synthesis_range(synthesis, band, &first, &end);
    for (size_t k = first; k < end; k += chunk) {
        tl_synthesis_add(synthesis, &spectra, band, k, tl_min_size(k + chunk, end));
        const double done = band->top / final_top * (double)k / (double)end;
        TL_TRY(tl_job_progress(p->job, p->progress_from + p->progress_span * done));
    }
    p->frequencies += end - first;

    const size_t count = TL_KINDS * p->place_count;
    for (size_t r = 0; r < count; r++) {
        const double *values = tl_synthesis_take(synthesis, r);
        p->changes[r] = tl_peak(values, p->record_length, 1);
        for (size_t n = 0; n < p->record_length; n++)
            p->records[r][n] += values[n];
    }
    update_scales(p);
    *change = 0;
    for (size_t r = 0; r < count; r++)
        *change = fmax(*change, p->changes[r] / p->scales[r]);
    return TL_OK;
}

static tl_band first_band(const propagator *p)
{
    const tl_case *sim = p->job->sim;
    if (p->smooth)
        return (tl_band){.top = tl_waveform_band(&sim->source.waveform, 1e-14), .sharp = true};
    /* The second bound keeps the window's ringing well inside the period. */
    const double top = fmax(8 / tl_case_time_scale(sim), 1000 / sim->duration);
    const double detail =
        tl_waveform_detail_band(&sim->source.waveform, p->job->result->info.tolerance / 20);
    return (tl_band){.top = fmax(top, detail / 2), .outer = 1};
}

/* Past a corner the spectrum falls as 1 / omega^2, so all that lies above an octave weighs as much
 * as the octave. The one before guards against a change that is small by chance. */
static tl_status add_bands(propagator *p, tl_synthesis *synthesis, double *error)
{
    const double goal = tolerance_share * p->job->result->info.tolerance;
    tl_band band = first_band(p);
    double change = 0, most_top = 2 * M_PI / synthesis->period * most_work /
                                  (double)frequency_cost(p) * (p->at_probes ? 0.2 : 1);
    if (p->jump > goal) /* next to a jump, no band is enough */
        most_top = fmin(most_top, (p->at_probes ? 256 : 16) * band.top);
    TL_TRY(add_band(p, synthesis, &band, p->smooth ? band.top : INFINITY, &change));
    *error = p->smooth ? 0 : 1;
    for (int octave = 0; !p->smooth && (octave < 2 || (*error > goal && band.top < most_top));
         octave++) {
        const double earlier = octave > 0 ? change : 0;
        const double final_top = fmax(fmin(band.top * *error / goal, most_top), band.top) * 2;
        band = (tl_band){.top = 2 * band.top, .outer = 1, .inner = 1};
        TL_TRY(add_band(p, synthesis, &band, final_top, &change));
        *error = fmax(change, earlier / 2);
    }
    return TL_OK;
}

/* Nor may what comes before t = 0 wrap around: the tail of a smooth source, the ringing of a band's
 * window, and the lead of a launched mode. */
static tl_synthesis_spec synthesis_spec(const propagator *p, size_t places, double step)
{
    const tl_case *sim = p->job->sim;
    const double decay = -log(p->noise);
    const double for_rounding = sim->duration * fmax(0.1, decay / log(p->noise / rounding) - 1);
    const double lead = p->smooth ? tl_waveform_lead(&sim->source.waveform) : sim->duration / 2;
    const double gap = fmax(fmax(for_rounding, lead), 2 * decay / tl_case_launch_rate(sim));
    return (tl_synthesis_spec){places, step, sim->duration + gap, decay, p->job->threads};
}

/* Fill the records, which start at zero, and raise the error estimate to theirs. */
static tl_status solve_places(propagator *p, double step)
{
    const tl_synthesis_spec spec = synthesis_spec(p, p->place_count, step);
    tl_synthesis synthesis;
    double error = 0;
    tl_arena arena = {0};
    const tl_case *sim = p->job->sim;
    p->exact = tl_exact_create(&(tl_exact_spec){sim, &sim->line, p->job->result->info.tolerance,
                                                p->place_count, p->places},
                               p->job->threads, &arena);
    const bool ready = tl_synthesis_init(&synthesis, &spec) && p->exact &&
                       tl_source_spectrum_init(&p->source, &sim->source.waveform, !p->smooth,
                                               synthesis.damping, &arena);
    const tl_status status =
        ready ? add_bands(p, &synthesis, &error) : tl_out_of_memory(p->job->err);
    tl_synthesis_release(&synthesis);
    tl_arena_release(&arena);
    tl_run_info *info = &p->job->result->info;
    info->error_estimate = fmax(info->error_estimate, error + p->jump);
    return status;
}

static bool allocate_scales(propagator *p, size_t count)
{
    p->scales = TL_NEW(&p->arena, double, TL_KINDS *count);
    p->changes = TL_NEW(&p->arena, double, TL_KINDS *count);
    return p->scales && p->changes;
}

/* The noise in the probes' records, in the tolerance's measure, from signals of given peaks. */
static double noise_from(const propagator *p, const double *peaks)
{
    double largest = 0;
    for (size_t r = 0; r < TL_KINDS * p->job->result->probe_count; r++)
        if (tl_peak(p->records[r], p->record_length, 1) > 0) /* an open end's current is exact */
            largest = fmax(largest, p->noise * peaks[r % TL_KINDS] / p->scales[r]);
    return largest;
}

static tl_status record_probes(propagator *p)
{
    tl_result *result = p->job->result;
    TL_TRY(solve_places(p, result->sampling.fine_step));
    result->info.frequencies = p->frequencies;
    memcpy(p->field_peaks, result->silence, sizeof p->field_peaks);
    tl_job_raise_to_records(p->job, p->field_peaks);
    return TL_OK;
}

/* What wraps around may be as strong as the source, however weak the records are. */
static tl_status record_again_if_weak(propagator *p, double *error)
{
    tl_result *result = p->job->result;
    double peaks[TL_KINDS];
    for (size_t kind = 0; kind < TL_KINDS; kind++)
        peaks[kind] = fmax(p->field_peaks[kind], result->silence[kind] / TL_SILENCE);
    *error = 2 * noise_from(p, peaks);
    if (p->noise > least_noise && *error > 0.05 * result->info.tolerance) {
        for (size_t r = 0; r < TL_KINDS * p->place_count; r++)
            memset(p->records[r], 0, p->record_length * sizeof **p->records);
        p->noise = least_noise;
        result->info.error_estimate = 0;
        TL_TRY(record_probes(p));
    }
    if (p->noise == least_noise)
        *error = noise_from(p, p->field_peaks);
    return TL_OK;
}

static tl_status solve_probes(propagator *p)
{
    tl_result *result = p->job->result;
    if (!allocate_scales(p, result->channel_count))
        return tl_out_of_memory(p->job->err);
    p->at_probes = true;
    p->place_count = result->channel_count;
    p->places = p->job->sim->channels;
    p->records = result->records;
    p->record_length = result->sampling.fine_count;
    p->progress_span = result->sampling.frames > 0 ? 0.1 : 1;
    double error;
    TL_TRY(record_probes(p));
    TL_TRY(record_again_if_weak(p, &error));
    result->info.error_estimate = fmax(result->info.error_estimate, error);
    for (size_t kind = 0; kind < TL_KINDS; kind++)
        p->field_peaks[kind] = tl_written_peak(result->silence[kind], p->field_peaks[kind]);
    return TL_OK;
}

/* *point is that of the batch's first place, along its line. */
static tl_status emit_batch(const propagator *p, size_t *point, float *fields)
{
    const size_t frames = p->job->result->sampling.frames, skipped = p->record_length - frames;
    for (size_t first = 0, end; first < p->place_count; first = end) {
        end = end_of_run(p, first);
        const size_t points = end - first;
        const tl_place place = p->places[first];
        for (size_t r = 0; r < TL_KINDS * points; r++)
            for (size_t frame = 0; frame < frames; frame++)
                fields[(r % TL_KINDS * frames + frame) * points + r / TL_KINDS] =
                    (float)p->records[TL_KINDS * first + r][skipped + frame];
        TL_TRY(tl_job_emit(p->job,
                           &(tl_field_block){0, frames, *point, points, fields,
                                             fields + frames * points, place.lane, place.branch}));
        *point = (*point + points) % p->job->result->lines[place.branch].points;
    }
    return TL_OK;
}

static tl_status solve_snapshots(propagator *p)
{
    const tl_sampling *sampling = &p->job->result->sampling;
    const size_t length = tl_max_size(sampling->frames, 2); /* a lone frame is the second of two */
    const double point_bytes =
        (double)length * (sizeof(tl_port) + TL_KINDS * (sizeof(double) + sizeof(float)));
    size_t count;
    const tl_place *places = tl_field_places(sampling, &p->job->sim->line, &p->arena, &count);
    const size_t batch = (size_t)tl_clamp(batch_bytes / point_bytes, 1, (double)count);

    double *values = TL_NEW(&p->arena, double, TL_KINDS *batch *length);
    float *fields = TL_NEW(&p->arena, float, TL_KINDS *batch *length);
    p->records = TL_NEW(&p->arena, double *, TL_KINDS *batch);
    if (!places || !values || !fields || !p->records || !allocate_scales(p, batch))
        return tl_out_of_memory(p->job->err);
    for (size_t r = 0; r < TL_KINDS * batch; r++)
        p->records[r] = values + r * length;
    p->record_length = length;
    p->at_probes = false;
    for (size_t first = 0, point = 0; first < count; first += batch) {
        p->places = places + first;
        p->place_count = tl_min_size(batch, count - first);
        memset(values, 0, TL_KINDS * batch * length * sizeof *values);
        p->progress_from += p->progress_span;
        p->progress_span = 0.9 * (double)p->place_count / (double)count;
        TL_TRY(solve_places(p, sampling->duration / (double)(length - 1)));
        TL_TRY(emit_batch(p, &point, fields));
    }
    return TL_OK;
}

static tl_status propagate(propagator *p)
{
    const tl_job *job = p->job;
    tl_run_info *info = &job->result->info;
    const tl_synthesis_spec spec =
        synthesis_spec(p, job->sim->channel_count, job->result->sampling.fine_step);
    info->scheme = "fft";
    info->memory += (double)tl_synthesis_length(&spec) *
                        (double)((TL_KINDS * spec.places + 5) * sizeof(double)) +
                    (info->frames > 0 ? batch_bytes : 0);
    const double least_frequencies = first_band(p).top * spec.least_period / (2 * M_PI);
    if (least_frequencies > 1e11)
        return tl_fail(job->err, TL_EACCURACY,
                       "%s: the tolerance cannot be met: the duration is so much longer than the "
                       "source's fastest feature, %s, that it would take %.2g frequencies",
                       job->sim->file, tl_format_quantity(tl_case_time_scale(job->sim), "s").text,
                       least_frequencies);
    info->frequencies = (size_t)least_frequencies + 1;
    if (job->options->dry_run)
        return TL_OK;

    TL_TRY(tl_job_check_memory(job));
    TL_TRY(tl_job_begin(job));
    TL_TRY(solve_probes(p));
    return info->frames > 0 ? solve_snapshots(p) : TL_OK;
}

tl_status tl_propagate(const tl_job *job)
{
    TL_TRY(tl_case_require_linear(job->sim, "the FFT method, and so for a check", job->err));
    const tl_waveform *wave = &job->sim->source.waveform;
    propagator p = {.job = job, .jump = tl_waveform_jump(wave)};
    p.noise = tl_clamp(noise_share * job->result->info.tolerance, least_noise, most_noise);
    /* The tail before t = 0 may stay on if it is negligible, and too short to wrap around. */
    p.smooth = tl_waveform_is_smooth(wave) &&
               p.jump < fmin(1e-5, 1e-2 * job->result->info.tolerance) &&
               tl_waveform_lead(wave) <= job->sim->duration;
    const tl_status status = propagate(&p);
    tl_arena_release(&p.arena);
    return status;
}
