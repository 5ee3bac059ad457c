#include "solver/fdtd/stiff/stepper.h"

#include "models/constants.h"
#include "solver/fdtd/stiff/chain.h"
#include "solver/subnormals.h"

/* A step this short, as a share of the duration, is always accepted: it takes a record over a jump.
 * A shorter one would drown in the rounding of the time. */
static const double shortest_share = 1e-10;

typedef struct {
    const tl_job *job;
    const tl_stepping *stepping;
    tl_chain chain;
    size_t *probe_ports;
    tl_stencil *stencils; /* of the snapshots' points */
    float *frame;
    double largest[TL_KINDS]; /* at any port so far, or the scale if that is more */
    size_t next_value, next_frame;
} stepper;

static size_t port_of(const tl_chain *chain, tl_site site)
{
    return chain->first_ports[site.piece] + site.node;
}

static bool init(stepper *s, const tl_grid *grid)
{
    const tl_case *sim = s->job->sim;
    const tl_sampling *sampling = &s->job->result->sampling;
    const size_t points = sampling->frames > 0 ? sampling->points : 0;
    if (!tl_chain_init(&s->chain, grid))
        return false;
    s->probe_ports = TL_NEW(&s->chain.arena, size_t, sim->probe_count);
    s->stencils = TL_NEW(&s->chain.arena, tl_stencil, points);
    s->frame = TL_NEW(&s->chain.arena, float, (TL_KINDS * points));
    if (!s->probe_ports || !s->stencils || !s->frame)
        return false;
    for (size_t p = 0; p < sim->probe_count; p++)
        s->probe_ports[p] =
            port_of(&s->chain, tl_grid_stencil(grid, sim->probes[p].place).sites[0]);
    for (size_t point = 0; point < points; point++)
        s->stencils[point] = tl_grid_stencil(grid, tl_point_place(sampling, &sim->line, point));
    for (size_t kind = 0; kind < TL_KINDS; kind++)
        s->largest[kind] = s->stepping->scales[TL_KINDS * sim->probe_count + kind];
    return true;
}

static double blend(const tl_chain_port *port, size_t kind, const double *weights)
{
    const double *values = kind == TL_VOLTAGE ? port->voltage : port->current;
    double sum = 0;
    for (size_t j = 0; j < TL_INSTANTS; j++)
        sum += weights[j] * values[j];
    return sum;
}

/* How far the parabola through a step's stages misses its start, over what is allowed. A ringing
 * that the step passes over shows here in full, so it cannot be damped away unseen. */
static double excess_of(const stepper *s)
{
    double weights[TL_INSTANTS] = {-1}, excess = 0;
    tl_lagrange_weights_among(tl_radau_instants + 1, TL_STAGES, 0, weights + 1);
    const tl_chain *chain = &s->chain;
    const size_t *pieces = chain->grid->item_pieces;
    const size_t first = chain->first_ports[pieces[0]];
    const size_t last = chain->first_ports[pieces[s->job->sim->line.item_count]];
    for (size_t kind = 0; kind < TL_KINDS; kind++) {
        for (size_t port = first; port <= last; port++)
            excess =
                fmax(excess, fabs(blend(&chain->ports[port], kind, weights)) / s->largest[kind]);
        for (size_t p = 0; p < s->job->sim->probe_count; p++)
            excess = fmax(excess, fabs(blend(&chain->ports[s->probe_ports[p]], kind, weights)) /
                                      s->stepping->scales[TL_KINDS * p + kind]);
    }
    return excess / s->stepping->roughness;
}

static tl_status emit_frame(stepper *s, const double *weights)
{
    const size_t points = s->job->result->sampling.points;
    for (size_t n = 0; n < TL_KINDS * points; n++) {
        const tl_stencil *stencil = &s->stencils[n % points];
        double sum = 0;
        for (size_t j = 0; j < stencil->count; j++)
            sum +=
                stencil->weights[n / points][j] *
                blend(&s->chain.ports[port_of(&s->chain, stencil->sites[j])], n / points, weights);
        s->frame[n] = (float)sum;
    }
    const tl_field_block block = {s->next_frame, 1, 0, points, s->frame, s->frame + points, 0, 0};
    return tl_job_emit(s->job, &block);
}

/* Record all that falls due up to a time [s], from the cubics of a step. */
static tl_status record(stepper *s, double start, double step, double until)
{
    const tl_result *result = s->job->result;
    const tl_sampling *sampling = &result->sampling;
    double weights[TL_INSTANTS];
    for (; s->next_value < sampling->fine_count; s->next_value++) {
        const double t = (double)s->next_value * sampling->fine_step;
        if (t > until)
            break;
        tl_lagrange_weights_among(tl_radau_instants, TL_INSTANTS, (t - start) / step, weights);
        for (size_t r = 0; r < TL_KINDS * result->probe_count; r++)
            result->records[r][s->next_value] =
                blend(&s->chain.ports[s->probe_ports[r / TL_KINDS]], r % TL_KINDS, weights);
    }
    for (; s->next_frame < sampling->frames; s->next_frame++) {
        const double t = tl_frame_time(sampling, s->next_frame);
        if (t > until)
            break;
        tl_lagrange_weights_among(tl_radau_instants, TL_INSTANTS, (t - start) / step, weights);
        TL_TRY(emit_frame(s, weights));
    }
    return TL_OK;
}

/* Try the step from t to end [s], and return its excess. */
static double try_step(stepper *s, double t, double end)
{
    double source[TL_STAGES];
    for (size_t j = 0; j < TL_STAGES; j++)
        source[j] =
            tl_waveform_value(&s->job->sim->source.waveform,
                              j + 1 < TL_STAGES ? t + tl_radau_instants[j + 1] * (end - t) : end);
    const unsigned long mode = tl_flush_subnormals();
    tl_chain_try(&s->chain, end - t, source);
    tl_restore_float_mode(mode);
    return excess_of(s);
}

static void note_peaks(stepper *s)
{
    for (size_t p = 0; p < s->job->sim->probe_count; p++) {
        const tl_chain_port *port = &s->chain.ports[s->probe_ports[p]];
        s->largest[TL_VOLTAGE] = fmax(s->largest[TL_VOLTAGE], fabs(port->voltage[0]));
        s->largest[TL_CURRENT] = fmax(s->largest[TL_CURRENT], fabs(port->current[0]));
    }
}

static tl_status march(stepper *s, tl_stepping_report *report)
{
    const tl_case *sim = s->job->sim;
    const double duration = sim->duration, shortest = shortest_share * duration;
    const double cost = tl_chain_cost(s->chain.grid);
    double t = 0, wanted = tl_case_time_scale(sim), unreported = 0;
    for (bool refused = false; t < duration && report->cost <= s->stepping->most_cost;) {
        /* Rather two even steps up to a corner than a long one and a sliver. */
        const double corner =
            fmin(tl_waveform_next_break(&sim->source.waveform, t + shortest / 2), duration);
        double end = t + wanted < corner ? fmin(t + wanted, (t + corner) / 2) : corner;
        end = duration - end < shortest / 2 ? duration : end;
        const double step = end - t, excess = try_step(s, t, end);
        const double factor = tl_clamp(0.85 / cbrt(excess), 0.1, 4);
        report->cost += cost;
        report->cell_updates += (double)s->chain.cells;
        if (excess > 1 && step > 2 * shortest) {
            wanted = fmax(step * (refused ? fmin(factor, 0.25) : factor), shortest);
            refused = true;
            continue;
        }
        TL_TRY(record(s, t, step, end < duration ? end : INFINITY));
        tl_chain_accept(&s->chain);
        note_peaks(s);
        wanted = fmax(step * factor, factor > 1 ? wanted : shortest);
        refused = false;
        t = end;
        report->steps++;
        if (report->cost > unreported) {
            TL_TRY(tl_job_progress(s->job, t / duration));
            unreported = report->cost + 1e7;
        }
    }
    report->finished = t >= duration;
    return TL_OK;
}

tl_status tl_step_through(const tl_job *job, const tl_grid *grid, const tl_stepping *stepping,
                          tl_stepping_report *report)
{
    stepper s = {.job = job, .stepping = stepping};
    *report = (tl_stepping_report){0};
    const tl_status status = init(&s, grid) ? march(&s, report) : tl_out_of_memory(job->err);
    tl_chain_release(&s.chain);
    return status;
}
