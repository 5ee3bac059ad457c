#include "solver/ports/ports.h"

#include "models/constants.h"
#include "solver/spectral/exact.h"

#include <omp.h>

/* Tapers are followed to this, so that they add nothing to a caller's error. */
static const double loosest_tolerance = 1e-4;

/* Its spectrum falls to a quarter at the top of the band. */
static tl_waveform pulse_for(double top)
{
    const double width = 1.2 / (M_PI * top);
    return (tl_waveform){.kind = TL_WAVE_GAUSSIAN, .amplitude = 1, .bell = {5 * width, width}};
}

static bool add_ports(const tl_ports *ports, tl_case *sim)
{
    const size_t n = sim->line.conductors;
    tl_place places[2 * TL_MOST_CONDUCTORS];
    sim->source.resistances = TL_NEW(&sim->arena, double, n);
    sim->source.drives = TL_NEW(&sim->arena, double, n);
    if (!sim->source.resistances || !sim->source.drives)
        return false;
    for (size_t k = 0; k < n; k++) {
        sim->source.resistances[k] = ports->reference;
        if (!ports->keeps_load)
            sim->line.loads[k] = (tl_load){.admittance.loss = 1 / ports->reference};
        places[k] = (tl_place){.lane = k};
        places[n + k] = (tl_place){.item = sim->line.item_count, .lane = k};
    }
    sim->duration = tl_case_default_duration(sim);
    return tl_case_set_probes(sim, places, tl_port_count(ports));
}

static tl_status drive_each(const tl_ports *ports, tl_case *sim, tl_column_solver *solve,
                            void *context, double complex *out, tl_error *err)
{
    const size_t n = sim->line.conductors, count = tl_port_count(ports);
    double complex *column = TL_NEW(&sim->arena, double complex, (ports->count * count));
    if (!column)
        return tl_out_of_memory(err);
    for (size_t port = 0; port < count; port++) {
        if (port == n && !tl_line_reverse(&sim->line, &sim->arena))
            return tl_out_of_memory(err);
        if (!add_ports(ports, sim))
            return tl_out_of_memory(err);
        sim->source.drives[port < n ? port : port - n] = 1;
        TL_TRY(solve(ports, sim, context, column, err));
        for (size_t f = 0; f < ports->count; f++)
            for (size_t k = 0; k < count; k++) {
                const size_t row = port < n ? k : (k + n) % count;
                out[(f * count + row) * count + port] = 2 * column[f * count + k] - (row == port);
            }
    }
    return TL_OK;
}

tl_status tl_ports_solve(const tl_ports *ports, tl_column_solver *solve, void *context,
                         double complex *out, tl_error *err)
{
    TL_TRY(tl_case_require_linear(ports->sim, "S-parameters", err));
    const tl_waveform pulse = pulse_for(ports->top);
    tl_case *sim;
    TL_TRY(ports->sim->vary(
        ports->sim, &(tl_variation){.values = ports->values, .waveform = &pulse}, &sim, err));
    const tl_status status = drive_each(ports, sim, solve, context, out, err);
    tl_case_free(sim);
    return status;
}

/* A trace of damping picks the branch of each root on a lossless line, and stands for DC. */
static double complex rate_at(double frequency, double top)
{
    return 2 * M_PI * (frequency > 0 ? frequency * (1e-13 + I) : 1e-12 * top);
}

static tl_status solve_exactly(const tl_ports *ports, tl_case *driven, void *context,
                               double complex *out, tl_error *err)
{
    (void)context;
    const size_t places = driven->probe_count;
    const int threads = ports->count > 256 ? ports->threads : 1;
    const tl_exact_spec spec = {driven, &driven->line, fmin(driven->tolerance, loosest_tolerance),
                                places, driven->channels};
    tl_exact *exacts = tl_exact_create(&spec, threads, &driven->arena);
    if (!exacts)
        return tl_out_of_memory(err);
#pragma omp parallel for num_threads(threads) schedule(static) if (threads > 1)
    for (size_t first = 0; first < ports->count; first += TL_BATCH) {
        tl_exact *exact = &exacts[omp_get_thread_num()];
        tl_batch batch = {.count = tl_min_size(TL_BATCH, ports->count - first)};
        for (size_t n = 0; n < batch.count; n++)
            batch.s[n] = rate_at(ports->frequency[first + n], ports->top);
        for (size_t n = 0; n < batch.count; n++) {
            tl_exact_solve(exact, &batch, n, 1);
            for (size_t p = 0; p < places; p++)
                out[(first + n) * places + p] = tl_exact_at(exact, driven->channels[p]).voltage;
        }
    }
    return TL_OK;
}

tl_status tl_ports_exact(const tl_ports *ports, double complex *out, tl_error *err)
{
    return tl_ports_solve(ports, solve_exactly, NULL, out, err);
}

void tl_warn_of_ranges(const tl_case *sim, double from, double to, tl_warnings *warnings)
{
    for (size_t k = 0; k < sim->warning_count; k++)
        tl_warn(warnings, "%s", sim->warnings[k]);
    for (const tl_validity *limit = sim->validities; limit; limit = limit->next) {
        const bool above = to > limit->to * (1 + 1e-9);
        if (above || from < limit->from * (1 - 1e-9))
            tl_warn(warnings, "%s: the band reaches %s %s, where %s", limit->where,
                    above ? "above" : "below",
                    tl_format_quantity(above ? limit->to : limit->from, "Hz").text, limit->why);
    }
}
