/* With u = V / sqrt(Z0) and w = I sqrt(Z0), a line over which gamma integrates to G and ln Z0 rises
 * by 2 K, in proportion, obeys
 *
 *   (u, w)_near = exp([K G; G -K]) (u, w)_far
 *   exp([K G; G -K]) = cosh(x) + [K G; G -K] sinh(x) / x,        x^2 = K^2 + G^2
 */
#include "solver/spectral/taper.h"

#include "models/constants.h"

/* The share of the tolerance by which ln Z0 may stray from that proportion. */
static const double tolerance_share = 0.01;

size_t tl_taper_slices(const tl_segment *segment, const tl_test_band *band, double tolerance)
{
    double stray = 0;
    for (size_t k = 0; k < TL_COUNT(band->s); k++) {
        for (size_t first = 0; first + 1 < segment->station_count; first += 2) {
            double gamma[3], level[3];
            for (size_t n = 0; n < 3; n++) {
                const tl_mode mode =
                    tl_section_mode(&segment->stations[first + n].section, band->s[k]);
                gamma[n] = creal(mode.gamma);
                level[n] = log(creal(mode.impedance));
            }
            const double share = (gamma[0] + gamma[1]) / (gamma[0] + 2 * gamma[1] + gamma[2]);
            stray = fmax(stray, fabs(level[0] + share * (level[2] - level[0]) - level[1]));
        }
    }
    return (size_t)tl_clamp(ceil(sqrt(stray / (tolerance_share * tolerance))), 1, 32);
}

bool tl_taper_init(tl_taper *taper, const tl_segment *segment, size_t slices, tl_arena *arena)
{
    *taper = (tl_taper){segment, slices, TL_NEW(arena, tl_mode, segment->station_count), NULL};
    taper->matrices = TL_NEW(arena, tl_chain_matrix, tl_taper_stage_count(taper));
    return taper->modes && taper->matrices;
}

/* x runs from -1 to 1 over the interval whose stations have the three modes. */
static tl_mode mode_within(const tl_mode *modes, double x)
{
    const tl_blend blend = tl_blend_parabola(0, x);
    return tl_blend_modes(&blend, modes);
}

/* ln(ratio) / 2, which is cheap near 1. */
static double complex half_logarithm(double complex ratio)
{
    const double complex y = (ratio - 1) / (ratio + 1), square = y * y;
    if (fabs(creal(y)) + fabs(cimag(y)) > 0.03)
        return clog(ratio) / 2;
    return y * (1 + square * (1.0 / 3 + square * (1.0 / 5 + square / 7)));
}

/* The slice between two x of an interval, which starts at a station. Returns its transmission. */
static double complex slice(const tl_taper *taper, size_t station, double from, double to,
                            tl_chain_matrix *out)
{
    const tl_station *stations = &taper->segment->stations[station];
    const tl_mode *modes = &taper->modes[station];
    const tl_mode near = mode_within(modes, from), far = mode_within(modes, to);
    const double length = (to - from) * (stations[1].offset - stations[0].offset);
    const double complex g =
        length / 6 * (near.gamma + 4 * mode_within(modes, (from + to) / 2).gamma + far.gamma);
    const double complex ratio = far.impedance / near.impedance;
    const double complex k = half_logarithm(ratio), root = csqrt(ratio);
    const double complex x = csqrt(k * k + g * g), transmission = cexp(-x);
    const double complex cosh = (1 + transmission * transmission) / 2;
    const double complex sinhc = tl_mean_decay(2 * x);
    *out = (tl_chain_matrix){(cosh + k * sinhc) / root, g * sinhc * near.impedance * root,
                             g * sinhc / (near.impedance * root), (cosh - k * sinhc) * root};
    return transmission;
}

static double slice_edge(const tl_taper *taper, size_t n)
{
    return 2 * (double)n / (double)taper->slices - 1;
}

void tl_taper_stages(tl_taper *taper, double complex s, tl_stage *stages)
{
    for (size_t k = 0; k < taper->segment->station_count; k++)
        taper->modes[k] = tl_section_mode(&taper->segment->stations[k].section, s);
    for (size_t k = 0; k < tl_taper_stage_count(taper); k++) {
        const size_t n = k % taper->slices;
        stages[k] =
            (tl_stage){.kind = TL_STAGE_MATRIX,
                       .transmission = slice(taper, k / taper->slices * 2, slice_edge(taper, n),
                                             slice_edge(taper, n + 1), &taper->matrices[k]),
                       .matrix = &taper->matrices[k]};
    }
}

/* The wave that enters the slice from either end gives one equation. Going from one end alone would
 * fail on a slice so lossy that nothing reaches that end. */
tl_port tl_taper_at(const tl_taper *taper, const tl_port *ports, double offset)
{
    const tl_blend blend = tl_segment_blend(taper->segment, offset);
    const double x = blend.weights[2] - blend.weights[0];
    const size_t n =
        (size_t)tl_clamp((x + 1) / 2 * (double)taper->slices, 0, (double)taper->slices - 1);
    const tl_port *ends = ports + blend.first / 2 * taper->slices + n;
    const double complex z = taper->modes[blend.first + 1].impedance;
    tl_chain_matrix before, after;
    const double complex forward = slice(taper, blend.first, slice_edge(taper, n), x, &before) *
                                   (ends[0].voltage + z * ends[0].current);
    const double complex backward = slice(taper, blend.first, x, slice_edge(taper, n + 1), &after) *
                                    (ends[1].voltage - z * ends[1].current);
    const tl_port first = {before.a + z * before.c, before.b + z * before.d};
    const tl_port second = {after.d + z * after.c, after.b + z * after.a};
    const double complex determinant =
        first.voltage * second.current + first.current * second.voltage;
    return (tl_port){(forward * second.current + backward * first.current) / determinant,
                     (forward * second.voltage - backward * first.voltage) / determinant};
}
