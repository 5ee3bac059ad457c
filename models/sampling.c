#include "models/sampling.h"

#include "models/constants.h"

/* Fine values per time scale of the source: 20 put a sample within 0.07 % of a Gaussian's peak,
 * and 2 still integrate its energy. */
static const double wanted_density = 20, least_density = 2;
static const double least_intervals = 2000;
static const double most_intervals = 2e6, most_fine_values = 1.6e7;

static void choose_times(const tl_case *sim, tl_sampling *out)
{
    const double scales = sim->duration / tl_case_time_scale(sim);
    const double most = fmin(most_intervals, most_fine_values / (double)sim->channel_count);
    const double wanted = fmax(least_intervals, fmin(wanted_density * scales, most));

    double step = sim->sample_step;
    if (sim->samples > 0)
        step = sim->duration / (double)(sim->samples - 1);
    else if (step == 0)
        step = sim->duration / (1000 * ceil(wanted / 1000 - 1e-6));

    /* A step that divides the duration, but for rounding, reaches its end. */
    const double intervals = sim->duration / step * (1 + 1e-12);
    out->stride = (size_t)ceil(wanted / intervals * (1 - 1e-6));
    out->fine_step = step / (double)out->stride;
    out->fine_count = (size_t)(intervals * (double)out->stride) + 1;
    out->samples = (out->fine_count - 1) / out->stride + 1;
    out->resolves_pulse = (double)out->fine_count >= least_density * scales;
}

static size_t choose_points(const tl_case *sim)
{
    const double time_scale = tl_case_time_scale(sim);
    const double scales = tl_line_delay(&sim->line, time_scale) / time_scale;
    return (size_t)tl_clamp(wanted_density * scales, 200, 2000);
}

tl_sampling tl_sampling_for(const tl_case *sim, bool with_snapshots)
{
    tl_sampling out = {.frames = with_snapshots ? sim->frames : 0,
                       .points = sim->points > 0 ? sim->points : choose_points(sim),
                       .duration = sim->duration,
                       .length = sim->line.length};
    TL_EACH_LINE (line, &sim->line)
        out.longest = fmax(out.longest, line->length);
    choose_times(sim, &out);
    return out;
}

/* A branch has its points as close as the longest line would. */
tl_sampling tl_sampling_on(const tl_sampling *trunk, const tl_line *line)
{
    enum { LEAST_POINTS = 21 };
    tl_sampling out = *trunk;
    const double intervals = (double)(trunk->points - 1) * line->length / trunk->longest;
    out.length = line->length;
    if (line->index > 0)
        out.points =
            tl_min_size(tl_max_size(1 + (size_t)ceil(intervals), LEAST_POINTS), out.points);
    out.points = line->points > 0 ? line->points : out.points;
    return out;
}

tl_place *tl_field_places(const tl_sampling *sampling, const tl_line *trunk, tl_arena *arena,
                          size_t *count)
{
    *count = 0;
    TL_EACH_LINE (line, trunk)
        *count +=
            sampling->frames > 0 ? tl_sampling_on(sampling, line).points * line->conductors : 0;
    tl_place *places = TL_NEW(arena, tl_place, *count), *next = places;
    TL_EACH_LINE (line, trunk) {
        const tl_sampling own = tl_sampling_on(sampling, line);
        for (size_t k = 0; places && *count > 0 && k < own.points * line->conductors; k++) {
            *next = tl_point_place(&own, line, k % own.points);
            next++->lane = k / own.points;
        }
    }
    return places;
}

double tl_frame_time(const tl_sampling *sampling, size_t frame)
{
    if (sampling->frames == 1)
        return sampling->duration;
    return sampling->duration * ((double)frame / (double)(sampling->frames - 1));
}

double tl_point_position(const tl_sampling *sampling, size_t point)
{
    return sampling->length * ((double)point / (double)(sampling->points - 1));
}

tl_place tl_point_place(const tl_sampling *sampling, const tl_line *line, size_t point)
{
    if (point + 1 == sampling->points)
        return tl_line_end(line);
    return tl_line_locate(line, tl_point_position(sampling, point));
}
