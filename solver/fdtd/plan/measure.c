#include "solver/fdtd/plan/measure.h"

#include "models/constants.h"
#include "models/result.h"
#include "solver/fdtd/plan/response.h"
#include "solver/fdtd/plan/watch.h"
#include "solver/spectral/exact.h"
#include "solver/spectral/forks.h"
#include "solver/spectral/source.h"
#include "solver/spectral/survey.h"
#include "solver/spectral/synthesis.h"

#include <omp.h>
#include <string.h>

/* Sizes need only a digit or two, so the period is shorter and the damping weaker than the FFT
 * propagator's. */
static const double decay = 14;

/* One visit of a stage costs as much as this many updates of an explicit cell. */
static const double stage_cost = 300;

typedef struct {
    const tl_measure *measure;
    tl_arena arena;
    tl_watch watch;
    tl_exact *exact;
    tl_response *response; /* NULL unless the subject is the grid's error */
    tl_exact *fitted;      /* NULL unless it is the fit's */
    tl_source_spectrum source;
} evaluator;

tl_measure tl_measure_for(const tl_grid_spec *spec, int threads)
{
    const tl_case *sim = spec->sim;
    double postponed;
    const tl_waveform waveform =
        tl_waveform_without_jumps(&sim->source.waveform, sim->duration, &postponed);
    const double duration = sim->duration + postponed;
    double horizon = duration;
    if (waveform.kind == TL_WAVE_PRBS)
        horizon = fmax(4000 * waveform.train.spacing,
                       30 * tl_line_delay(&sim->line, waveform.train.spacing));
    return (tl_measure){spec, waveform, duration, 2 * horizon < duration ? horizon : duration,
                        threads};
}

/* For the watch that it has. sigma [1/s] is the real part of every s that it will be given. */
static bool prepare(evaluator *e, const tl_grid *grid, tl_measure_subject subject, double sigma)
{
    const tl_measure *measure = e->measure;
    const tl_grid_spec *spec = measure->spec;
    tl_exact_spec line = {spec->sim, &spec->sim->line, spec->tolerance, e->watch.count,
                          e->watch.places};
    e->exact = tl_exact_create(&line, measure->threads, &e->arena);
    line.line = spec->line;
    if (subject == TL_MEASURE_ERROR)
        e->response = tl_response_create(spec, grid, &e->watch, measure->threads, &e->arena);
    if (subject == TL_MEASURE_FIT_ERROR)
        e->fitted = tl_exact_create(&line, measure->threads, &e->arena);
    return e->exact && (e->response || e->fitted || subject == TL_MEASURE_SIGNAL) &&
           tl_source_spectrum_init(&e->source, &measure->waveform, false, sigma, &e->arena);
}

static void evaluate(void *context, int thread, const tl_batch *batch, size_t n, tl_port *ports)
{
    const evaluator *e = context;
    const double complex source = tl_source_spectrum_at(&e->source, batch->s[n]);
    tl_exact_solve(&e->exact[thread], batch, n, source);
    if (e->response)
        tl_response_solve(&e->response[thread], batch, n, source);
    if (e->fitted)
        tl_exact_solve(&e->fitted[thread], batch, n, source);
    for (size_t k = 0; k < e->watch.count; k++) {
        tl_port other = {0, 0};
        if (e->response)
            other = tl_response_at(&e->response[thread], &e->watch.stencils[k]);
        if (e->fitted)
            other = tl_exact_at(&e->fitted[thread], e->watch.places[k]);
        ports[k] = tl_exact_at(&e->exact[thread], e->watch.places[k]);
        ports[k].voltage -= other.voltage;
        ports[k].current -= other.current;
    }
}

static size_t stages_visited(const tl_measure *measure, const tl_grid *grid)
{
    size_t in_grids = 0;
    TL_EACH_LINE (line, grid->line) {
        const tl_grid *own = tl_grid_at(grid, line->index);
        const size_t lanes = own->lanes;
        const size_t pieces = own->item_pieces[line->item_count] - own->source_piece + 2;
        in_grids += tl_forks_visits(line) * (lanes > 1 ? pieces * lanes * lanes * lanes
                                                       : tl_bundled_cost(own->piece_count));
    }
    return 4 + tl_exact_cost(&measure->spec->sim->line) + in_grids +
           2 * tl_watch_count(measure->spec) + tl_waveform_spectrum_cost(&measure->waveform) / 4;
}

static double least_period(const tl_measure *measure)
{
    return 1.5 * measure->horizon + 1.2 * tl_waveform_lead(&measure->waveform) +
           2 * decay / tl_case_launch_rate(measure->spec->sim);
}

/* The error of a corner reaches far past the step's Nyquist frequency, as 1 / omega^2. So the band
 * ends at twice that frequency, and its last octave counts twice, to stand for all above it. */
static tl_band band_for(const tl_measure *measure, const tl_grid *grid, tl_measure_subject subject)
{
    const double smooth_top = tl_waveform_band(&measure->waveform, 1e-10);
    if (isfinite(smooth_top))
        return (tl_band){.top = smooth_top, .sharp = true};
    const double detail =
        tl_waveform_detail_band(&measure->waveform, measure->spec->tolerance / 20);
    const double least_top = fmax(2000 / least_period(measure), detail / 2);
    const double time_scale = tl_case_time_scale(measure->spec->sim);
    if (subject == TL_MEASURE_SIGNAL)
        return (tl_band){fmax(least_top, 16 / time_scale), 1, 0, false};
    if (subject == TL_MEASURE_FIT_ERROR)
        return (tl_band){
            .top = tl_survey_top(measure->spec->sim, &measure->waveform, measure->spec->tolerance),
            .sharp = true};
    return (tl_band){fmax(2 * least_top, 2 * M_PI / grid->time_step), 2, 1, false};
}

static tl_synthesis_spec synthesis_for(const tl_measure *measure, const tl_band *band)
{
    return (tl_synthesis_spec){tl_watch_count(measure->spec), 2 * M_PI / (3 * band->top),
                               least_period(measure), decay, measure->threads};
}

/* Enough frequencies to meet the resonances of a line that rings for many round trips. */
static size_t rough_count(const tl_measure *measure, const tl_grid *grid,
                          tl_measure_subject subject, const tl_band *band)
{
    const tl_line *line = &measure->spec->sim->line;
    const double delay = tl_line_front_delay(line, tl_line_end(line));
    const double wanted = delay * band->top > 1 ? 20 * measure->duration / delay : 0;
    const double affordable =
        (subject == TL_MEASURE_FIT_ERROR ? 5e5 : 3e6) / (double)stages_visited(measure, grid);
    return (size_t)fmax(500, fmin(fmax(wanted, 4000), affordable));
}

tl_measure_needs tl_measure_peaks_needs(const tl_measure *measure, const tl_grid *grid,
                                        tl_measure_subject subject)
{
    const tl_band band = band_for(measure, grid, subject);
    const tl_synthesis_spec spec = synthesis_for(measure, &band);
    const double length = spec.least_period / spec.step;
    const double each = (double)stages_visited(measure, grid) * stage_cost;
    return (tl_measure_needs){length / 3 * each,
                              length * (double)((TL_KINDS * spec.places + 4) * sizeof(double)),
                              (double)rough_count(measure, grid, subject, &band) * each};
}

/* Add a batch of a survey's frequencies to the integrals of each record's magnitude, and last of
 * the source's. */
static void integrate_batch(evaluator *e, const tl_survey *survey, const tl_band *band,
                            size_t first, tl_port *ports, double *sums)
{
    tl_batch batch = {.count = tl_min_size(TL_BATCH, survey->count - first)};
    double shares[TL_BATCH];
    for (size_t n = 0; n < batch.count; n++)
        batch.s[n] = survey->sigma + tl_survey_frequency(survey, first + n, &shares[n]) * I;
    for (size_t n = 0; n < batch.count; n++) {
        const double share = shares[n] * tl_band_weight(band, cimag(batch.s[n]));
        evaluate(e, omp_get_thread_num(), &batch, n, ports);
        for (size_t k = 0; k < e->watch.count; k++) {
            sums[TL_KINDS * k + TL_VOLTAGE] += share * cabs(ports[k].voltage);
            sums[TL_KINDS * k + TL_CURRENT] += share * cabs(ports[k].current);
        }
        sums[TL_KINDS * e->watch.count] +=
            share * cabs(tl_source_spectrum_at(&e->source, batch.s[n]));
    }
}

/* Those integrals, or NULL when out of memory. The parts do not depend on the number of threads. */
static const double *integrate(evaluator *e, const tl_survey *survey, const tl_band *band)
{
    enum { PARTS = 16 };
    const size_t count = TL_KINDS * e->watch.count + 1;
    tl_port *ports = TL_NEW(&e->arena, tl_port, PARTS * e->watch.count);
    double *sums = TL_NEW(&e->arena, double, PARTS *count);
    if (!ports || !sums)
        return NULL;
#pragma omp parallel for num_threads(e->measure->threads) schedule(static)
    for (size_t part = 0; part < PARTS; part++)
        for (size_t first = part * TL_BATCH; first < survey->count;
             first += (size_t)PARTS * TL_BATCH)
            integrate_batch(e, survey, band, first, ports + part * e->watch.count,
                            sums + part * count);
    for (size_t n = count; n < PARTS * count; n++)
        sums[n % count] += sums[n];
    return sums;
}

static tl_survey survey_for(const tl_measure *measure, const tl_band *band, size_t count)
{
    return tl_survey_for(&measure->waveform,
                         fmax(measure->duration, 2 / tl_case_launch_rate(measure->spec->sim)),
                         band->top, count);
}

/* A few frequencies show where in the stacks and the branches the subject is largest. */
static bool watch_worst(evaluator *e, const tl_grid *grid, tl_measure_subject subject)
{
    if (subject != TL_MEASURE_ERROR && grid->branch_count == 0)
        return true;
    const tl_band band = band_for(e->measure, grid, subject);
    const tl_survey survey = survey_for(e->measure, &band, 128);
    evaluator scout = {.measure = e->measure};
    bool done = tl_watch_survey(e->measure->spec, grid, &scout.arena, &scout.watch);
    if (done && scout.watch.count > 0) {
        const double *errors =
            prepare(&scout, grid, subject, survey.sigma) ? integrate(&scout, &survey, &band) : NULL;
        done = errors != NULL;
        if (done)
            tl_watch_adopt_worst(&e->watch, &scout.watch, errors);
    }
    tl_arena_release(&scout.arena);
    return done;
}

static bool init_evaluator(evaluator *e, const tl_measure *measure, const tl_grid *grid,
                           tl_measure_subject subject, double sigma)
{
    *e = (evaluator){.measure = measure};
    return tl_watch_choose(measure->spec, grid, &e->arena, &e->watch) &&
           watch_worst(e, grid, subject) && prepare(e, grid, subject, sigma);
}

/* Enter the size of one watched record. The snapshots' pair takes the largest of all. */
static void enter(const evaluator *e, size_t record, double size, double *sizes)
{
    const tl_case *sim = e->measure->spec->sim;
    if (tl_line_front_delay(&sim->line, e->watch.places[record / TL_KINDS]) > sim->duration)
        return;
    if (record < TL_KINDS * sim->probe_count)
        sizes[record] = size;
    /* Where a pulse meets its echo at a joint or an end, the peak is too brief for frames to see.
     */
    if (!e->response && !e->fitted && e->watch.places[record / TL_KINDS].offset == 0)
        size /= 2;
    double *field = &sizes[TL_KINDS * sim->probe_count + record % TL_KINDS];
    if (!(size <= *field))
        *field = size;
}

static void clear(const tl_measure *measure, double *sizes)
{
    memset(sizes, 0, TL_KINDS * (measure->spec->sim->probe_count + 1) * sizeof *sizes);
}

/* The rest of a bit stream is like its start, but for rarer patterns, and for a line that keeps
 * ringing up. The rough bound shows the latter: otherwise it grows as the root of the duration. */
static bool extend_past_horizon(const tl_measure *measure, const tl_grid *grid,
                                tl_measure_subject subject, double *sizes)
{
    const double rare_patterns = 1.3;
    const size_t count = TL_KINDS * (measure->spec->sim->probe_count + 1);
    tl_measure start = *measure;
    start.duration = measure->horizon;
    tl_arena arena = {0};
    double *bounds = TL_NEW(&arena, double, 2 * count);
    const bool done = bounds && tl_measure_roughly(measure, grid, subject, bounds) &&
                      tl_measure_roughly(&start, grid, subject, bounds + count);
    for (size_t r = 0; done && r < count; r++)
        if (bounds[count + r] > 0)
            sizes[r] *= rare_patterns * fmax(1, bounds[r] / bounds[count + r] *
                                                    sqrt(start.duration / measure->duration));
    tl_arena_release(&arena);
    return done;
}

bool tl_measure_peaks(const tl_measure *measure, const tl_grid *grid, tl_measure_subject subject,
                      double *sizes)
{
    const tl_band band = band_for(measure, grid, subject);
    const tl_synthesis_spec spec = synthesis_for(measure, &band);
    evaluator e = {0};
    tl_synthesis synthesis;
    const bool ready = tl_synthesis_init(&synthesis, &spec) &&
                       init_evaluator(&e, measure, grid, subject, synthesis.damping);
    if (ready) {
        const tl_spectra spectra = {evaluate, &e, stages_visited(measure, grid)};
        size_t first, end;
        tl_synthesis_range(&synthesis, &band, &first, &end);
        tl_synthesis_add(&synthesis, &spectra, &band, first, end);
        /* One value past the end, lest a rising edge there be missed. */
        const size_t count =
            (size_t)(measure->horizon / spec.step) + 1 + (subject != TL_MEASURE_SIGNAL);
        clear(measure, sizes);
        for (size_t r = 0; r < TL_KINDS * spec.places; r++)
            enter(&e, r, tl_peak(tl_synthesis_take(&synthesis, r), count, 1), sizes);
    }
    tl_synthesis_release(&synthesis);
    tl_arena_release(&e.arena);
    if (ready && subject != TL_MEASURE_SIGNAL && measure->horizon < measure->duration)
        return extend_past_horizon(measure, grid, subject, sizes);
    return ready;
}

/* Up to t = T = 1 / sigma,  |x(t)| <= (e / pi) integral |X(sigma + j omega)| d omega. */
bool tl_measure_roughly(const tl_measure *measure, const tl_grid *grid, tl_measure_subject subject,
                        double *sizes)
{
    const tl_band band = band_for(measure, grid, subject);
    const tl_survey survey = survey_for(measure, &band, rough_count(measure, grid, subject, &band));
    evaluator e;
    const double *sums = init_evaluator(&e, measure, grid, subject, survey.sigma)
                             ? integrate(&e, &survey, &band)
                             : NULL;
    if (!sums) {
        tl_arena_release(&e.arena);
        return false;
    }
    const double source_sum = sums[TL_KINDS * e.watch.count];
    const double factor =
        subject == TL_MEASURE_SIGNAL ? fabs(measure->waveform.amplitude) / source_sum : M_E / M_PI;
    clear(measure, sizes);
    for (size_t r = 0; r < TL_KINDS * e.watch.count; r++)
        enter(&e, r, factor * sums[r], sizes);
    tl_arena_release(&e.arena);
    return true;
}
