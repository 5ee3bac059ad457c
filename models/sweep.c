#include "models/sweep.h"

#include "models/constants.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The survey reads at most so many corners of the ranges, and as many variants again. */
enum { MOST_SURVEYED = 64 };

static const double most_variant_bytes = 2e9;

const tl_sweep_info *tl_sweep_about(const tl_sweep *sweep)
{
    return &sweep->info;
}

void tl_sweep_free(tl_sweep *sweep)
{
    if (sweep) {
        tl_result_free(sweep->shape);
        tl_case_free(sweep->model);
    }
    free(sweep);
}

/* SplitMix64's mixing function. Steele, Lea and Flood, OOPSLA 2014, doi:10.1145/2660193.2660195. */
static uint64_t mix(uint64_t x)
{
    x += 0x9E3779B97F4A7C15U;
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9U;
    x = (x ^ x >> 27) * 0x94D049BB133111EBU;
    return x ^ x >> 31;
}

/* The ends are met exactly, and never passed by rounding. */
static double value_at(const tl_sweep_axis *axis, double share)
{
    const double value = axis->logarithmic ? axis->from * pow(axis->to / axis->from, share)
                                           : axis->from + (axis->to - axis->from) * share;
    return share == 1 ? axis->to
                      : tl_clamp(value, fmin(axis->from, axis->to), fmax(axis->from, axis->to));
}

size_t tl_sweep_step(const tl_sweep *sweep, size_t axis, size_t index)
{
    for (size_t later = sweep->axis_count - 1; later > axis; later--)
        index /= sweep->axes[later].count;
    return index % sweep->axes[axis].count;
}

/* So that 0.1 to 0.4 in four has 0.3, as a user would type it to select it. */
static double tidy(double value, double size)
{
    if (value == 0 || size == 0)
        return value;
    const int digits = 13 - (int)floor(log10(size));
    if (abs(digits) > 22) /* a power of ten is not exact */
        return value;
    const double scale = pow(10, abs(digits));
    return digits >= 0 ? round(value * scale) / scale + 0.0 : round(value / scale) * scale + 0.0;
}

double tl_sweep_value(const tl_sweep *sweep, size_t axis, size_t index)
{
    const tl_sweep_axis *own = &sweep->axes[axis];
    if (sweep->is_random)
        return value_at(
            own, ldexp((double)(mix(mix(mix(sweep->seed) + index) + own->parameter) >> 11), -53));
    const size_t step = tl_sweep_step(sweep, axis, index);
    if (step == 0 || step + 1 == own->count)
        return step == 0 ? own->from : own->to;
    const double value = value_at(own, (double)step / (double)(own->count - 1));
    return tidy(value, own->logarithmic ? value : fmax(fabs(own->from), fabs(own->to)));
}

tl_error tl_sweep_describe(const tl_sweep *sweep, size_t index)
{
    tl_error out = {""};
    for (size_t k = 0, used = 0; k < sweep->axis_count && used < 300; k++) {
        const double value = tl_sweep_value(sweep, k, index);
        tl_quantity_text text = tl_format_quantity(value, sweep->axes[k].unit);
        if (!*sweep->axes[k].unit)
            snprintf(text.text, sizeof text.text, "%.6g", value);
        used += (size_t)snprintf(out.message + used, sizeof out.message - used, "%s%.40s = %s",
                                 k > 0 ? ", " : "",
                                 sweep->sim->parameters[sweep->axes[k].parameter].name, text.text);
    }
    return out;
}

/* corner has a bit for each axis, unless index is a variant's. */
static tl_status read_point(const tl_sweep *sweep, size_t index, uint64_t corner, tl_case **out,
                            tl_error *err)
{
    const tl_case *sim = sweep->sim;
    double *values = calloc(sim->parameter_count, sizeof *values);
    *out = NULL;
    if (!values)
        return tl_out_of_memory(err);
    for (size_t k = 0; k < sim->parameter_count; k++)
        values[k] = NAN;
    for (size_t k = 0; k < sweep->axis_count; k++)
        values[sweep->axes[k].parameter] =
            index != TL_NO_VARIANT ? tl_sweep_value(sweep, k, index)
                                   : value_at(&sweep->axes[k], (double)(corner >> k & 1));
    const tl_status status = sim->vary(
        sim, &(tl_variation){.values = values, .duration = sweep->info.duration}, out, err);
    free(values);
    return status;
}

/* The longest duration and the most points of the variants seen, and the one that is fastest. */
typedef struct {
    double duration, sample_step;
    size_t samples, points, frames;
    tl_case *fastest;
} demands;

static void take_demands(tl_sweep *sweep, tl_case *sim, demands *most)
{
    most->duration = fmax(most->duration, sim->duration);
    most->sample_step = fmin(most->sample_step, sim->sample_step);
    most->samples = tl_max_size(most->samples, sim->samples);
    most->points = tl_max_size(most->points, tl_sampling_for(sim, true).points);
    most->frames = tl_max_size(most->frames, sim->asks_for_frames ? sim->frames : 0);
    TL_EACH_LINE (line, &sim->line)
        sweep->lengths_vary |=
            most->fastest && tl_line_at(&most->fastest->line, line->index)->length != line->length;
    const bool is_faster =
        !most->fastest || tl_case_time_scale(sim) < tl_case_time_scale(most->fastest);
    tl_case_free(is_faster ? most->fastest : sim);
    most->fastest = is_faster ? sim : most->fastest;
}

/* A variant that is no valid case has no say. */
static tl_status find_demands(tl_sweep *sweep, demands *most, tl_error *err)
{
    const size_t variants = sweep->info.variants;
    const bool has_all_corners = sweep->axis_count <= 6;
    const size_t corners = has_all_corners ? (size_t)1 << sweep->axis_count : MOST_SURVEYED;
    const size_t spread = tl_min_size(variants, MOST_SURVEYED);
    for (size_t k = 0; k < corners + spread; k++) {
        const uint64_t corner = has_all_corners || k == 0 ? k : k == 1 ? UINT64_MAX : mix(k);
        const size_t step = k - corners;
        const size_t index = k < corners        ? TL_NO_VARIANT
                             : sweep->is_random ? step
                                                : step * variants / spread;
        tl_case *sim;
        tl_error cause;
        const tl_status status = read_point(sweep, index, corner, &sim, &cause);
        if (status == TL_OK)
            take_demands(sweep, sim, most);
        else if (k == 0 || status == TL_ENOMEM)
            *err = cause;
        if (status == TL_ENOMEM)
            return status;
    }
    return most->fastest ? TL_OK : TL_EINVAL;
}

static size_t doubles_before_fields(const tl_sweep *sweep)
{
    const size_t probe = sizeof(tl_probe_result) / sizeof(double) + 1;
    return sweep->shape->probe_count * (probe + TL_KINDS * sweep->info.samples) +
           tl_geometry_size(sweep->model);
}

tl_status tl_sweep_survey(tl_sweep *sweep, tl_error *err)
{
    demands most = {.sample_step = INFINITY};
    const tl_status status = find_demands(sweep, &most, err);
    tl_case *model = sweep->model = most.fastest;
    if (status != TL_OK)
        return status;
    model->duration = most.duration;
    model->sample_step = most.sample_step;
    model->samples = most.samples;
    model->points = most.points;
    model->frames = most.frames;
    sweep->shape = tl_result_create(model, true);
    if (!sweep->shape)
        return tl_out_of_memory(err);
    sweep->shape->info.method = sweep->method;
    const tl_run_info *run = &sweep->shape->info;
    tl_sweep_info *info = &sweep->info;
    info->duration = run->duration;
    info->samples = run->samples;
    info->frames = run->frames;
    const double bytes =
        (double)(sizeof(tl_variant) + sizeof(double) * doubles_before_fields(sweep)) +
        (double)(sizeof(float) * TL_KINDS * run->conductors) * (double)run->frames *
            (double)sweep->shape->field_points;
    if (bytes > most_variant_bytes)
        return tl_fail(
            err, TL_EINVAL,
            "%s: each variant would hold %s; expected at most 2 GB. Ask for fewer samples "
            "or snapshots",
            model->file, tl_format_quantity(bytes, "B").text);
    info->variant_bytes = (size_t)bytes;
    info->output_bytes = bytes * (double)info->variants;
    return TL_OK;
}

tl_status tl_sweep_case(const tl_sweep *sweep, size_t index, tl_case **out, tl_error *err)
{
    TL_TRY(read_point(sweep, index, 0, out, err));
    tl_case *sim = *out;
    const tl_case *model = sweep->model;
    if (sim->line.conductors != model->line.conductors) {
        tl_case_free(sim);
        *out = NULL;
        return tl_fail(err, TL_EINVAL, "%s: expected %zu conductors, as the other variants have",
                       model->file, model->line.conductors);
    }
    sim->sample_step = model->sample_step;
    sim->samples = model->sample_step > 0 && model->samples == 0 ? 0 : sweep->info.samples;
    sim->points = model->points;
    sim->frames = model->frames;
    for (size_t k = 0; k < sim->line.branch_count; k++)
        sim->line.branches[k].points = sweep->shape->lines[k + 1].points;
    return TL_OK;
}

tl_variant_parts tl_variant_parts_of(const tl_sweep *sweep, const tl_variant *variant)
{
    double *rest = (double *)variant->rest, *end = rest + doubles_before_fields(sweep);
    double *records = end - sweep->shape->probe_count * TL_KINDS * sweep->info.samples;
    return (tl_variant_parts){(void *)rest, records - tl_geometry_size(sweep->model), records,
                              (void *)end};
}

float *tl_variant_field(const tl_sweep *sweep, const tl_variant *variant, size_t line,
                        size_t conductor)
{
    const tl_result *shape = sweep->shape;
    size_t points = conductor * shape->lines[line].points;
    for (size_t k = 0; k < line; k++)
        points += shape->info.conductors * shape->lines[k].points;
    return tl_variant_parts_of(sweep, variant).fields + points * TL_KINDS * shape->info.frames;
}
