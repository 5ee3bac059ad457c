/* The records of a case at a measurement's own times, for thousands of candidates. */
#include "solver/inverse/fit/target.h"

#include "models/constants.h"
#include "solver/inverse/series.h"
#include "solver/spectral/exact.h"
#include "solver/spectral/source.h"
#include "solver/spectral/synthesis.h"

/* sigma P, and the period over the time that is needed of it. What wraps around is then 1e-7, and
 * undoing the damping magnifies what the band leaves out to as much. */
static const double decay = 16, period_ratio = 1.4, band_share = 1e-12;

static const double most_frequencies = 3e5, most_samples = 3e7;

typedef struct {
    const tl_trace_request *request;
    tl_exact *exact;
    tl_source_spectrum source;
    bool is_smooth;
    double width;   /* [s], of the smoothing */
    double top;     /* [rad/s] */
    tl_series grid; /* of the model's own times, from before the source starts */
    tl_synthesis_spec spec;
    size_t skipped; /* samples before the first that is wanted */
    bool is_even;
} model;

/* A source with corners has no band, so it is rounded by as little as the tolerance asks. */
static void choose_band(model *m, double span)
{
    const tl_case *sim = m->request->sim;
    const tl_waveform *wave = &sim->source.waveform;
    const double least_width = span / most_frequencies;
    m->is_smooth = tl_waveform_is_smooth(wave) && tl_waveform_jump(wave) < 1e-5 &&
                   tl_case_time_scale(sim) > least_width;
    m->width = m->request->level->width;
    if (!m->is_smooth) {
        const double share = tl_waveform_is_smooth(wave) ? 0.02 : sim->tolerance;
        m->width = fmax(m->width, fmax(share * tl_case_time_scale(sim), least_width));
    }
    const double reach = 2 * sqrt(-log(band_share));
    const double own =
        m->is_smooth ? reach / (tl_waveform_band(wave, band_share) - 2 * M_PI * wave->carrier) : 0;
    m->top = fmin(reach / hypot(m->width, own) + 2 * M_PI * wave->carrier, reach / m->width);
}

static void lay_out(model *m)
{
    const tl_trace_request *request = m->request;
    const tl_level *level = request->level;
    const tl_case *sim = request->sim;
    const double first = level->axis[0] - request->offset;
    const double span = level->axis[level->points - 1] - level->axis[0];
    choose_band(m, fmax(first, 0) + span);
    m->is_even = tl_times_are_even(level->axis, level->points);
    const double step = m->is_even ? span / (double)(level->points - 1) : 1 / m->top;
    const double lead =
        5 * m->width + (m->is_smooth ? 0 : 3 * step) + 2 * decay / tl_case_launch_rate(sim);
    m->skipped = (size_t)tl_clamp(ceil((first + lead) / step), 0, 2 * most_samples);
    m->grid = (tl_series){m->skipped + (size_t)(span / step) + 6, first - (double)m->skipped * step,
                          step, NULL};
    /* Few lengths are used, so that neighbouring candidates have the same. */
    const double length = pow(2, ceil(4 * log2(period_ratio * (double)m->grid.count)) / 4);
    m->spec =
        (tl_synthesis_spec){request->place_count, step, length * step, decay, request->threads};
}

static void evaluate(void *context, int thread, const tl_batch *batch, size_t n, tl_port *ports)
{
    const model *m = context;
    const tl_trace_request *request = m->request;
    const tl_source *feed = &request->sim->source;
    const double complex s = batch->s[n];
    const double complex source = tl_source_spectrum_at(&m->source, s) *
                                  cexp(s * (s * m->width * m->width / 4 + m->grid.start));
    tl_exact_solve(&m->exact[thread], batch, n, source);
    for (size_t k = 0; k < request->place_count; k++) {
        const double complex voltage = tl_exact_at(&m->exact[thread], request->places[k]).voltage;
        ports[k] = (tl_port){request->is_reflection ? (2 * voltage - feed->drives[0] * source) /
                                                          feed->waveform.amplitude
                                                    : voltage,
                             0};
    }
}

static size_t frequency_cost(const tl_case *sim)
{
    return tl_solving_cost(&sim->line) + tl_waveform_spectrum_cost(&sim->source.waveform) / 4;
}

double tl_model_traces_cost(const tl_trace_request *request)
{
    model m = {.request = request};
    lay_out(&m);
    return m.top * m.spec.least_period / (2 * M_PI) * (double)frequency_cost(request->sim) +
           m.spec.least_period / m.spec.step;
}

static void synthesise(model *m, tl_synthesis *synthesis, double *out)
{
    const tl_level *level = m->request->level;
    const tl_band band = {.top = m->top, .sharp = true};
    size_t first, end;
    tl_synthesis_range(synthesis, &band, &first, &end);
    tl_synthesis_add(synthesis, &(tl_spectra){evaluate, m, frequency_cost(m->request->sim)}, &band,
                     first, end);
    for (size_t p = 0; p < m->request->place_count; p++) {
        m->grid.values = (double *)tl_synthesis_take(synthesis, 2 * p);
        for (size_t k = 0; k < level->points; k++)
            *out++ = m->is_even ? m->grid.values[m->skipped + k]
                                : tl_series_at(&m->grid, level->axis[k] - m->request->offset);
    }
}

tl_status tl_model_traces(const tl_trace_request *request, double *out, tl_error *err)
{
    const tl_case *sim = request->sim;
    model m = {.request = request};
    lay_out(&m);
    if ((double)m.grid.count > most_samples)
        return tl_fail(err, TL_EINVAL,
                       "the trace starts %s after the source, which is too many of its steps; fit "
                       "its offset, or count its time from the source",
                       tl_format_quantity(request->level->axis[0] - request->offset, "s").text);
    tl_arena arena = {0};
    tl_synthesis synthesis;
    const tl_exact_spec spec = {sim, &sim->line, sim->tolerance, request->place_count,
                                request->places};
    m.exact = tl_exact_create(&spec, request->threads, &arena);
    const bool ready = tl_synthesis_init(&synthesis, &m.spec) && m.exact &&
                       tl_source_spectrum_init(&m.source, &sim->source.waveform, !m.is_smooth,
                                               synthesis.damping, &arena);
    if (ready)
        synthesise(&m, &synthesis, out);
    tl_synthesis_release(&synthesis);
    tl_arena_release(&arena);
    return ready ? TL_OK : tl_out_of_memory(err);
}
