#include "solver/analysis/figures.h"

#include "models/constants.h"
#include "solver/analysis/centroid.h"
#include "solver/analysis/waves.h"

const char *tl_centroid_verdict_text(tl_centroid_verdict verdict)
{
    switch (verdict) {
    case TL_CENTROID_HOLDS:
        break;
    case TL_CENTROID_NO_FLOW:
        return "no energy flows past";
    case TL_CENTROID_STEP:
        return "a source that never ends has no centroid";
    case TL_CENTROID_ECHOES:
        return "echoes in the record; gate the probe";
    case TL_CENTROID_CUT_OFF:
        return "the pulse is cut off; lengthen the duration or the gate";
    case TL_CENTROID_UNRESOLVED:
        return "the duration is too long to resolve the pulse";
    }
    return "";
}

static void find_peak(const tl_job *job, const double *voltage, tl_probe_result *out)
{
    const tl_sampling *sampling = &job->result->sampling;
    size_t peak = 0;
    for (size_t n = 0; n < sampling->fine_count; n++)
        if (fabs(voltage[n]) > fabs(voltage[peak]))
            peak = n;
    out->peak_voltage = voltage[peak];
    out->peak_time = voltage[peak] == 0 ? NAN : (double)peak * sampling->fine_step;

    /* A parabola finds a smooth peak between the values, but would overshoot a corner, such
     * as a clamp or a switch makes. */
    const bool smooth =
        tl_waveform_is_smooth(&job->sim->source.waveform) && !job->sim->first_nonlinear;
    if (!smooth || !sampling->resolves_pulse || peak == 0 || peak + 1 == sampling->fine_count)
        return;
    const double slope = (voltage[peak + 1] - voltage[peak - 1]) / 2;
    const double curvature = voltage[peak + 1] - 2 * voltage[peak] + voltage[peak - 1];
    if (curvature != 0) {
        out->peak_voltage -= slope * slope / (2 * curvature);
        out->peak_time -= slope / curvature * sampling->fine_step;
    }
}

/* A march with nonlinear parts has left the peak of its steps, which may be a spike. */
static void find_true_peak(const tl_job *job, size_t index, int *warnings_left)
{
    const tl_result *result = job->result;
    const double *voltage = result->records[TL_KINDS * index + TL_VOLTAGE];
    tl_probe_result *probe = &result->probes[index];
    const tl_probe_result marched = *probe;
    find_peak(job, voltage, probe);
    const double size = fabs(marched.peak_voltage);
    if (!(size > (1 + result->info.tolerance) * fabs(probe->peak_voltage)))
        return;
    *probe = marched;
    const double written = tl_peak(voltage, result->sampling.samples, result->sampling.stride);
    if (written > 0.95 * size || size < 1e3 * result->silence[TL_VOLTAGE] || *warnings_left == 0)
        return;
    --*warnings_left;
    tl_result_warn(job->result,
                   "the samples of probe '%.80s' miss a spike of %s at %s; ask for more samples, "
                   "or a shorter duration",
                   probe->name, tl_format_quantity(probe->peak_voltage, "V").text,
                   tl_format_quantity(probe->peak_time, "s").text);
}

/* A record can end quietly with the pulse still coming: in a null of its carrier, or where the line
 * passes only its edges. A gate that ends within the record is the user's own choice. */
static bool is_still_sent(const tl_case *sim, const tl_probe *probe)
{
    const double sent = sim->duration - tl_line_front_delay(&sim->line, probe->place);
    return probe->gate_to > sim->duration &&
           fabs(tl_waveform_envelope(&sim->source.waveform, sent)) > 0.1;
}

/* least is the energy [J] below which a flow cannot be told from the solver's error. */
static tl_centroid_verdict judge_flow(const tl_job *job, const tl_probe *probe,
                                      const tl_power_record *record, const tl_moments *moments,
                                      double least)
{
    if (!job->result->sampling.resolves_pulse)
        return TL_CENTROID_UNRESOLVED;
    if (!tl_waveform_is_pulse(&job->sim->source.waveform))
        return TL_CENTROID_STEP;
    if (!(moments->gross > least))
        return TL_CENTROID_NO_FLOW;
    const tl_centroid_verdict verdict = tl_judge_pulse(record);
    if (verdict != TL_CENTROID_HOLDS)
        return verdict;
    if (fabs(moments->energy) < 0.05 * moments->gross)
        return TL_CENTROID_NO_FLOW;
    return is_still_sent(job->sim, probe) ? TL_CENTROID_CUT_OFF : TL_CENTROID_HOLDS;
}

/* On a uniform line without end, a pulse may still split, as into a fading carrier and its
 * precursor. The centroid is then that of the whole. */
static bool cannot_echo(const tl_case *sim)
{
    const tl_line *line = &sim->line;
    const tl_test_band band = tl_test_band_for(tl_case_time_scale(sim), sim->duration);
    for (const tl_item *item = line->items; item < line->items + line->item_count; item++) {
        if (item->kind != TL_ITEM_SEGMENT || tl_segment_is_taper(&item->segment))
            return false;
        const tl_section *section = &item->segment.stations->section;
        if (section->coupling
                ? line->item_count > 1
                : tl_section_change(&line->items->segment.stations->section, section, &band) > 1e-9)
            return false;
    }
    return line->loads->kind == TL_LOAD_MATCHED;
}

/* powers has room for the fine record of each flow, and scales are those of the probe's records. */
static tl_status find_centroids(const tl_job *job, size_t index, const double *scales,
                                double *powers)
{
    const tl_probe *probe = &job->sim->probes[index];
    const tl_sampling *sampling = &job->result->sampling;
    const size_t count = sampling->fine_count;
    if (!tl_flow_powers(job->sim, job->result, index, powers))
        return tl_out_of_memory(job->err);

    tl_power_record records[TL_FLOW_COUNT];
    tl_moments moments[TL_FLOW_COUNT];
    const double time_scale = tl_case_time_scale(job->sim);
    const double carrier = job->sim->source.waveform.carrier;
    const bool is_one_wave = cannot_echo(job->sim);
    for (size_t flow = 0; flow < TL_FLOW_COUNT; flow++) {
        records[flow] = (tl_power_record){.power = powers + flow * count,
                                          .count = count,
                                          .step = sampling->fine_step,
                                          .from = probe->gate_from,
                                          .to = probe->gate_to,
                                          .quiet_time = carrier > 0 ? 0.5 / carrier : time_scale,
                                          .is_one_wave = is_one_wave};
        moments[flow] = tl_power_moments(&records[flow]);
    }

    /* A wave counts once its amplitude is a few times the error of the records it comes from. */
    const double error = 3 * fmin(job->result->info.tolerance, 0.03);
    const double least = error * error *
                         fmax(moments[TL_FORWARD].gross + moments[TL_BACKWARD].gross,
                              scales[TL_VOLTAGE] * scales[TL_CURRENT] * time_scale);
    tl_centroid *out = job->result->probes[index].centroid;
    for (size_t flow = 0; flow < TL_FLOW_COUNT; flow++)
        out[flow].verdict = judge_flow(job, probe, &records[flow], &moments[flow], least);

    /* An echo that overlaps the pulse leaves no lull to find, but pulls the net centroid away. */
    if (out[TL_NET].verdict == TL_CENTROID_HOLDS && moments[TL_BACKWARD].gross > least &&
        fabs(moments[TL_NET].time - moments[TL_FORWARD].time) >
            TL_CENTROID_SLACK * moments[TL_FORWARD].spread &&
        moments[TL_FORWARD].gross > least)
        out[TL_NET].verdict = TL_CENTROID_ECHOES;

    for (size_t flow = 0; flow < TL_FLOW_COUNT; flow++) {
        out[flow].energy = sampling->resolves_pulse ? moments[flow].energy : NAN;
        out[flow].time = out[flow].verdict == TL_CENTROID_HOLDS ? moments[flow].time : NAN;
    }
    return TL_OK;
}

/* v = (z - z_0) / (<t_z> - <t_0>) */
static double velocity(const tl_result *result, const double *distances, size_t from, size_t to,
                       size_t flow)
{
    const double value =
        (distances[to] - distances[from]) /
        (result->probes[to].centroid[flow].time - result->probes[from].centroid[flow].time);
    return distances[to] > distances[from] && isfinite(value) ? value : NAN;
}

/* The reference and the neighbour lie on the way from the source. Of probes at one position, the
 * first in the case serves. */
static void find_velocities(const tl_job *job, double *distances)
{
    const tl_case *sim = job->sim;
    for (size_t p = 0; p < sim->probe_count; p++)
        distances[p] =
            sim->probes[p].position +
            tl_line_distance(&sim->line, (tl_place){.branch = sim->probes[p].place.branch});
    for (size_t p = 0; p < sim->probe_count; p++) {
        size_t reference = p, neighbour = p;
        for (size_t q = 0; q < sim->probe_count; q++) {
            if (distances[q] >= distances[p] ||
                !tl_line_leads_to(&sim->line, sim->probes[q].place, sim->probes[p].place))
                continue;
            reference = distances[q] < distances[reference] ? q : reference;
            neighbour = neighbour == p || distances[q] > distances[neighbour] ? q : neighbour;
        }
        for (size_t flow = 0; flow < TL_FLOW_COUNT; flow++) {
            tl_centroid *centroid = &job->result->probes[p].centroid[flow];
            centroid->velocity = velocity(job->result, distances, reference, p, flow);
            centroid->local_velocity = velocity(job->result, distances, neighbour, p, flow);
        }
    }
}

tl_status tl_find_figures(const tl_job *job)
{
    tl_result *result = job->result;
    tl_arena arena = {0};
    double *powers = TL_NEW(&arena, double, TL_FLOW_COUNT * result->sampling.fine_count);
    double *scales = TL_NEW(&arena, double, TL_KINDS * result->probe_count);
    double *distances = TL_NEW(&arena, double, result->probe_count);
    int warnings_left = 3;
    tl_status status = powers && scales && distances ? TL_OK : tl_out_of_memory(job->err);
    if (status == TL_OK)
        tl_job_record_scales(job, scales);
    for (size_t p = 0; status == TL_OK && p < result->probe_count; p++) {
        find_true_peak(job, p, &warnings_left);
        status = find_centroids(job, p, scales + TL_KINDS * p, powers);
    }
    if (status == TL_OK)
        find_velocities(job, distances);
    tl_arena_release(&arena);
    return status;
}
