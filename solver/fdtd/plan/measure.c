#include "solver/fdtd/plan/measure.h"

#include "models/constants.h"
#include "models/result.h"
#include "solver/fdtd/plan/response.h"
#include "solver/fdtd/plan/watch.h"
#include "solver/spectral/exact.h"
#include "solver/spectral/synthesis.h"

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
    tl_response *response; /* NULL when the subject is the signal */
} evaluator;

tl_measure tl_measure_for(const tl_grid_spec *spec, int threads)
{
    const tl_case *sim = spec->sim;
    double postponed;
    const tl_waveform waveform =
        tl_waveform_without_jumps(&sim->source.waveform, sim->duration, &postponed);
    return (tl_measure){spec, waveform, sim->duration + postponed, threads};
}

static bool init_evaluator(evaluator *e, const tl_measure *measure, const tl_grid *grid,
                           tl_measure_subject subject)
{
    *e = (evaluator){.measure = measure};
    e->exact = tl_exact_create(measure->spec->sim, measure->threads, &e->arena);
    if (subject == TL_MEASURE_ERROR)
        e->response = tl_response_create(grid, measure->threads, &e->arena);
    return e->exact && (e->response || subject == TL_MEASURE_SIGNAL) &&
           tl_watch_choose(measure->spec, grid, &e->arena, &e->watch);
}

static void evaluate(void *context, int thread, double complex s, tl_port *ports)
{
    const evaluator *e = context;
    const double complex source = tl_waveform_uncut_spectrum(&e->measure->waveform, s);
    tl_exact_solve(&e->exact[thread], s, source);
    if (e->response)
        tl_response_solve(&e->response[thread], s, source);
    for (size_t k = 0; k < e->watch.count; k++) {
        ports[k] = tl_exact_at(&e->exact[thread], e->watch.places[k]);
        if (e->response) {
            const tl_port marched = tl_response_at(&e->response[thread], &e->watch.stencils[k]);
            ports[k].voltage -= marched.voltage;
            ports[k].current -= marched.current;
        }
    }
}

static size_t stages_visited(const tl_measure *measure, const tl_grid *grid)
{
    return 4 + measure->spec->sim->line.item_count + grid->piece_count +
           2 * tl_watch_count(measure->spec);
}

static double least_period(const tl_measure *measure)
{
    return 1.5 * measure->duration + 1.2 * tl_waveform_lead(&measure->waveform);
}

/* The error of a corner reaches far past the step's Nyquist frequency, as 1 / omega^2. So the band
 * ends at twice that frequency, and its last octave counts twice, to stand for all above it. */
static tl_band band_for(const tl_measure *measure, const tl_grid *grid, tl_measure_subject subject)
{
    const double smooth_top = tl_waveform_band(&measure->waveform, 1e-10);
    if (isfinite(smooth_top))
        return (tl_band){.top = smooth_top, .sharp = true};
    const double least_top = 2000 / least_period(measure);
    if (subject == TL_MEASURE_SIGNAL)
        return (tl_band){fmax(least_top, 16 / tl_case_time_scale(measure->spec->sim)), 1, 0, false};
    return (tl_band){fmax(2 * least_top, 2 * M_PI / grid->time_step), 2, 1, false};
}

static tl_synthesis_spec synthesis_for(const tl_measure *measure, const tl_band *band)
{
    return (tl_synthesis_spec){tl_watch_count(measure->spec), 2 * M_PI / (3 * band->top),
                               least_period(measure), decay, measure->threads};
}

tl_measure_needs tl_measure_peaks_needs(const tl_measure *measure, const tl_grid *grid,
                                        tl_measure_subject subject)
{
    const tl_band band = band_for(measure, grid, subject);
    const tl_synthesis_spec spec = synthesis_for(measure, &band);
    const double length = spec.least_period / spec.step;
    return (tl_measure_needs){length / 3 * (double)stages_visited(measure, grid) * stage_cost,
                              length * (double)((TL_KINDS * spec.places + 4) * sizeof(double))};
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
    if (!e->response && e->watch.places[record / TL_KINDS].offset == 0)
        size /= 2;
    double *field = &sizes[TL_KINDS * sim->probe_count + record % TL_KINDS];
    if (!(size <= *field))
        *field = size;
}

static void clear(const tl_measure *measure, double *sizes)
{
    memset(sizes, 0, TL_KINDS * (measure->spec->sim->probe_count + 1) * sizeof *sizes);
}

bool tl_measure_peaks(const tl_measure *measure, const tl_grid *grid, tl_measure_subject subject,
                      double *sizes)
{
    const tl_band band = band_for(measure, grid, subject);
    const tl_synthesis_spec spec = synthesis_for(measure, &band);
    evaluator e;
    tl_synthesis synthesis = {0};
    const bool ready =
        init_evaluator(&e, measure, grid, subject) && tl_synthesis_init(&synthesis, &spec);
    if (ready) {
        const tl_spectra spectra = {evaluate, &e, stages_visited(measure, grid)};
        size_t first, end;
        tl_synthesis_range(&synthesis, &band, &first, &end);
        tl_synthesis_add(&synthesis, &spectra, &band, first, end);
        /* One value past the end, lest a rising edge there be missed. */
        const size_t count =
            (size_t)(measure->duration / spec.step) + 1 + (subject == TL_MEASURE_ERROR);
        clear(measure, sizes);
        for (size_t r = 0; r < TL_KINDS * spec.places; r++)
            enter(&e, r, tl_peak(tl_synthesis_take(&synthesis, r), count, 1), sizes);
    }
    tl_synthesis_release(&synthesis);
    tl_arena_release(&e.arena);
    return ready;
}

/* Frequencies from 0 to top, spread with a density of 1 / (width + |omega - center|). */
typedef struct {
    double center, width;
    double below, above; /* the density's integrals on either side of the center */
} spreading;

static spreading spread_about(double center, double width, double top)
{
    center = fmin(center, top);
    return (spreading){center, width, log1p(center / width), log1p((top - center) / width)};
}

static double frequency_at(const spreading *d, double fraction)
{
    const double x = fraction * (d->below + d->above) - d->below;
    return d->center + copysign(d->width * expm1(fabs(x)), x);
}

static double density_at(const spreading *d, double omega)
{
    return 1 / ((d->width + fabs(omega - d->center)) * (d->below + d->above));
}

/* Enough frequencies to meet the resonances of a line that rings for many round trips. */
static size_t rough_count(const tl_measure *measure, const tl_grid *grid, const tl_band *band)
{
    const tl_line *line = &measure->spec->sim->line;
    const double delay = tl_line_front_delay(line, tl_line_end(line));
    const double wanted = delay * band->top > 1 ? 20 * measure->duration / delay : 0;
    const double affordable = 3e6 / (double)stages_visited(measure, grid);
    return (size_t)fmax(500, fmin(fmax(wanted, 4000), affordable));
}

/* Up to t = T = 1 / sigma,  |x(t)| <= (e / pi) integral |X(sigma + j omega)| d omega.  Half of the
 * frequencies crowd toward zero and half toward the carrier, and the golden ratio jitters them so
 * that they cannot keep step with the echoes. */
bool tl_measure_roughly(const tl_measure *measure, const tl_grid *grid, tl_measure_subject subject,
                        double *sizes)
{
    evaluator e;
    const bool ready = init_evaluator(&e, measure, grid, subject);
    tl_port *ports = TL_NEW(&e.arena, tl_port, e.watch.count);
    double *sums = TL_NEW(&e.arena, double, TL_KINDS *e.watch.count);
    if (!ready || !ports || !sums) {
        tl_arena_release(&e.arena);
        return false;
    }
    const tl_waveform *wave = &measure->waveform;
    const tl_band band = band_for(measure, grid, subject);
    const double sigma = 1 / fmax(measure->duration, tl_waveform_lead(wave));
    const spreading spreads[] = {spread_about(0, sigma, band.top),
                                 spread_about(2 * M_PI * wave->carrier, sigma, band.top)};
    const size_t count = rough_count(measure, grid, &band);
    double source_sum = 0;
    for (size_t n = 0; n < count; n++) {
        const double jitter = fmod(0.6180339887498949 * (double)n * (double)n, 1);
        const double omega = frequency_at(&spreads[n % 2], ((double)n + jitter) / (double)count);
        const double share = 2 * tl_band_weight(&band, omega) / (double)count /
                             (density_at(&spreads[0], omega) + density_at(&spreads[1], omega));
        evaluate(&e, 0, sigma + omega * I, ports);
        for (size_t k = 0; k < e.watch.count; k++) {
            sums[TL_KINDS * k + TL_VOLTAGE] += share * cabs(ports[k].voltage);
            sums[TL_KINDS * k + TL_CURRENT] += share * cabs(ports[k].current);
        }
        source_sum += share * cabs(tl_waveform_uncut_spectrum(wave, sigma + omega * I));
    }
    const double factor =
        subject == TL_MEASURE_ERROR ? M_E / M_PI : fabs(wave->amplitude) / source_sum;
    clear(measure, sizes);
    for (size_t r = 0; r < TL_KINDS * e.watch.count; r++)
        enter(&e, r, factor * sums[r], sizes);
    tl_arena_release(&e.arena);
    return true;
}
