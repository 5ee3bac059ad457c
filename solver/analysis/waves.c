#include "solver/analysis/waves.h"

#include "models/constants.h"
#include "solver/spectral/fft.h"

#include <string.h>

/* The line that a probe is on, as it was solved. */
typedef struct {
    const tl_line *line;
    tl_place place;
    tl_section section;
    size_t lanes;
} surroundings;

/* Turn each lane's V into Y0 V and its I into Z0 I, in pairs. */
static void convert_at(const surroundings *at, double complex s, double complex *values)
{
    const size_t n = at->lanes;
    if (n == 1) {
        const double complex z0 = tl_line_mode_at(at->line, at->place, s).impedance;
        values[TL_VOLTAGE] /= z0;
        values[TL_CURRENT] *= z0;
        return;
    }
    tl_modes_room room;
    tl_modes modes = tl_modes_in(&room, n);
    tl_section_modes(&at->section, s, &modes);
    double complex out[TL_KINDS * TL_MOST_LANES] = {0};
    for (size_t m = 0; m < n; m++) {
        const double complex gamma = csqrt(modes.squares[m]);
        for (size_t kind = 0; kind < TL_KINDS; kind++) {
            const double complex *vectors = kind == TL_VOLTAGE ? modes.currents : modes.voltages;
            double complex modal = 0;
            for (size_t lane = 0; lane < n; lane++)
                modal += vectors[lane * n + m] * values[TL_KINDS * lane + kind];
            modal = kind == TL_VOLTAGE ? modal * gamma : modal / gamma;
            for (size_t lane = 0; lane < n; lane++)
                out[TL_KINDS * lane + kind] += vectors[lane * n + m] * modal;
        }
    }
    memcpy(values, out, TL_KINDS * n * sizeof *out);
}

/* Do that to records of the FFT's length, one after the other, of which count values are set.
 *
 * Z0 is taken at the bilinear map of s. That makes the filter exactly causal, so the end of the
 * record cannot leak back into it, at an error of second order in the step. The damping keeps
 * what follows the record from wrapping around. */
static void filter(const surroundings *at, const tl_fft *fft, size_t count, double step,
                   double *records)
{
    const size_t length = fft->length, record_count = TL_KINDS * at->lanes;
    const double decay = 18 / (double)length; /* for each step */
    for (size_t r = 0; r < record_count; r++) {
        tl_grow(records + r * length, count, 1, -decay);
        tl_fft_forward(fft, records + r * length);
    }
    for (size_t k = 0; k <= length / 2; k++) {
        const double complex delay = cexp(-decay - 2 * M_PI * (double)k / (double)length * I);
        double complex values[TL_KINDS * TL_MOST_LANES];
        for (size_t r = 0; r < record_count; r++)
            values[r] = tl_fft_bin(records + r * length, length, k);
        convert_at(at, 2 / step * (1 - delay) / (1 + delay), values);
        for (size_t r = 0; r < record_count; r++)
            tl_fft_set_bin(records + r * length, length, k, values[r]);
    }
    for (size_t r = 0; r < record_count; r++) {
        tl_fft_backward(fft, records + r * length);
        tl_grow(records + r * length, count, 1 / (double)length, decay);
    }
}

/* Z0 [ohm] if the line has one lane and that does not depend on the frequency; otherwise 0. */
static double constant_impedance(const surroundings *at, size_t count, double step)
{
    double z0[3];
    for (size_t k = 0; k < TL_COUNT(z0); k++)
        z0[k] = creal(
            tl_line_mode_at(at->line, at->place, 1 / (step * pow((double)count, (double)k / 2)))
                .impedance);
    return at->lanes == 1 && fabs(z0[1] - z0[0]) + fabs(z0[2] - z0[0]) < 1e-12 * z0[0] ? z0[0] : 0;
}

static const double *record_of(const tl_case *sim, const tl_result *result, size_t probe,
                               size_t lane, size_t kind)
{
    const size_t own = sim->probes[probe].place.lane;
    const size_t channel =
        lane == own ? probe : sim->probes[probe].first_companion + lane - (lane > own);
    return result->records[TL_KINDS * channel + kind];
}

/* The number of values that pass before anything reaches a probe. */
static size_t count_quiet(const tl_case *sim, const tl_result *result, size_t probe, size_t lanes)
{
    size_t quiet = result->sampling.fine_count - 1;
    for (size_t r = 0; r < TL_KINDS * lanes; r++) {
        const double *record = record_of(sim, result, probe, r / TL_KINDS, r % TL_KINDS);
        const double level = 1e-7 * tl_peak(record, result->sampling.fine_count, 1);
        for (size_t n = 0; n < quiet; n++)
            if (fabs(record[n]) > level)
                quiet = n;
    }
    return quiet;
}

/* V+- = (V +- Z0 I) / 2, and each wave's own current is Y0 V+- = (Y0 V +- I) / 2. The flows' powers
 * are stride apart. */
static void add_powers(const double *voltage, const double *current, const double *y0_voltage,
                       const double *z0_current, size_t count, size_t stride, double *powers)
{
    for (size_t n = 0; n < count; n++) {
        powers[TL_NET * stride + n] += voltage[n] * current[n];
        powers[TL_FORWARD * stride + n] +=
            (voltage[n] + z0_current[n]) * (y0_voltage[n] + current[n]) / 4;
        powers[TL_BACKWARD * stride + n] +=
            (voltage[n] - z0_current[n]) * (y0_voltage[n] - current[n]) / 4;
    }
}

bool tl_flow_powers(const tl_case *sim, const tl_result *result, size_t probe, double *powers)
{
    surroundings at = {.line = &sim->line, .place = sim->probes[probe].place};
    at.section = tl_section_with_air_lines(
        &tl_line_segment_at(at.line, at.place)->stations->section, result->air_lines);
    at.lanes = tl_section_lanes(&at.section);
    const size_t whole = result->sampling.fine_count;
    const size_t quiet = count_quiet(sim, result, probe, at.lanes), count = whole - quiet;
    const double step = result->sampling.fine_step, z0 = constant_impedance(&at, whole, step);
    const size_t length = z0 > 0 ? count : tl_fft_length(count);

    tl_fft fft = {0};
    tl_arena arena = {0};
    double *converted = TL_NEW(&arena, double, (TL_KINDS * at.lanes * length));
    const bool ready = converted && (z0 > 0 || tl_fft_init(&fft, length, true));
    for (size_t r = 0; ready && r < TL_KINDS * at.lanes; r++) {
        const double *record = record_of(sim, result, probe, r / TL_KINDS, r % TL_KINDS);
        const double factor = z0 == 0 ? 1 : r == TL_VOLTAGE ? 1 / z0 : z0;
        for (size_t n = 0; n < count; n++)
            converted[r * length + n] = factor * record[quiet + n];
    }
    if (ready && z0 == 0)
        filter(&at, &fft, count, step, converted);
    memset(powers, 0, TL_FLOW_COUNT * whole * sizeof *powers);
    for (size_t lane = at.place.lane; ready && lane < at.lanes; lane += sim->line.conductors)
        add_powers(record_of(sim, result, probe, lane, TL_VOLTAGE) + quiet,
                   record_of(sim, result, probe, lane, TL_CURRENT) + quiet,
                   converted + (TL_KINDS * lane + TL_VOLTAGE) * length,
                   converted + (TL_KINDS * lane + TL_CURRENT) * length, count, whole,
                   powers + quiet);
    tl_fft_release(&fft);
    tl_arena_release(&arena);
    return ready;
}
