/* From ranges as people write them to a sweep. */
#include "models/sweep.h"

#include "io/case/case_digest.h"
#include "io/units.h"
#include "models/constants.h"

#include <stdlib.h>
#include <string.h>

static const double most_variants = 1e8;

static tl_status find_parameter(const tl_case *sim, const char *name, size_t *out, tl_error *err)
{
    const char *nearest = NULL;
    for (*out = 0; *out < sim->parameter_count; ++*out) {
        const char *own = sim->parameters[*out].name;
        if (strcmp(own, name) == 0)
            return TL_OK;
        nearest = nearest ? nearest : tl_nearest_word(name, (const char *[]){own, NULL});
    }
    return tl_fail(err, TL_EINVAL, "%s: there is no parameter '%.80s'; %s%.80s%s", sim->file, name,
                   nearest ? "did you mean '" : "list it under 'parameters', and write $",
                   nearest ? nearest : name, nearest ? "'?" : " for its value");
}

static const char *unit_of(const char *text)
{
    tl_quantity quantity = {0};
    tl_quantity_parse(text, &quantity);
    return tl_si_unit(&quantity);
}

/* "1:5 mm" would run from a metre. */
static tl_status read_ends(const tl_parameter *parameter, const tl_sweep_range *range,
                           tl_sweep_axis *out, tl_error *err)
{
    out->unit = unit_of(parameter->text);
    out->unit = *out->unit              ? out->unit
                : *unit_of(range->from) ? unit_of(range->from)
                                        : unit_of(range->to);
    const char *const texts[] = {range->from, range->to};
    for (size_t k = 0; k < TL_COUNT(texts); k++) {
        double *end = k == 0 ? &out->from : &out->to;
        tl_error cause;
        if (tl_parse_quantity(texts[k], out->unit, end, &cause) != TL_OK)
            return tl_fail(err, TL_EINVAL, "the range of %.80s: %.800s", range->name,
                           cause.message);
        if (*end != 0 && !*tl_quantity_unit(texts[k]) && *tl_quantity_unit(texts[1 - k]))
            return tl_fail(err, TL_EINVAL,
                           "the range of %.80s: '%.40s' has no unit, and '%.40s' has; give one to "
                           "both",
                           range->name, texts[k], texts[1 - k]);
    }
    return TL_OK;
}

static bool is_overridden(const tl_case *sim, const char *name)
{
    const size_t length = strlen(name);
    for (const char *line = sim->overridden; *line; line = strchr(line, '\n') + 1)
        if (*line == '$' && strncmp(line + 1, name, length) == 0 && line[length + 1] == '=')
            return true;
    return false;
}

static tl_status add_range(tl_sweep *sweep, const tl_sweep_range *range, tl_error *err)
{
    tl_sweep_axis axis = {.count = sweep->is_random ? 0 : range->count,
                          .logarithmic = range->logarithmic};
    TL_TRY(find_parameter(sweep->sim, range->name, &axis.parameter, err));
    TL_TRY(read_ends(&sweep->sim->parameters[axis.parameter], range, &axis, err));
    const char *fault = NULL;
    if (axis.logarithmic && !(axis.from > 0 && axis.to > 0))
        fault = "both ends above zero, to be even in the logarithm";
    if (!sweep->is_random && (axis.count == 0 || (axis.count == 1) != (axis.from == axis.to)))
        fault = "a count of 2 or more between two ends, or of 1 for equal ones";
    for (size_t k = 0; k < sweep->axis_count; k++)
        fault = sweep->axes[k].parameter == axis.parameter ? "it only once" : fault;
    if (is_overridden(sweep->sim, range->name))
        fault = "it to be varied or set, but not both";
    if (fault)
        return tl_fail(err, TL_EINVAL, "the range of %.80s: expected %s", range->name, fault);
    sweep->axes[sweep->axis_count++] = axis;
    return TL_OK;
}

static tl_status list_axes(tl_sweep *sweep, const tl_sweep_options *options, tl_error *err)
{
    const tl_case *sim = sweep->sim;
    size_t wanted = options->range_count;
    for (size_t k = 0; k < options->range_count && wanted <= TL_MOST_AXES; k++)
        TL_TRY(add_range(sweep, &options->ranges[k], err));
    for (size_t k = 0; sweep->is_random && options->range_count == 0 && k < sim->parameter_count;
         k++) {
        const tl_parameter *own = &sim->parameters[k];
        if (isfinite(own->max - own->min) && !is_overridden(sim, own->name) &&
            wanted++ < TL_MOST_AXES)
            sweep->axes[sweep->axis_count++] =
                (tl_sweep_axis){k, own->min, own->max, 0, false, unit_of(own->text)};
    }
    if (wanted > TL_MOST_AXES)
        return tl_fail(err, TL_EINVAL, "%s: expected at most %d parameters to vary; fix some",
                       sim->file, TL_MOST_AXES);
    if (wanted == 0)
        return tl_fail(err, TL_EINVAL,
                       "%s: there is nothing to vary; expected a range or, for random draws, a "
                       "parameter with a min and a max",
                       sim->file);
    double variants = sweep->is_random ? (double)options->draws : 1;
    for (size_t k = 0; !sweep->is_random && k < sweep->axis_count; k++)
        variants *= (double)sweep->axes[k].count;
    if (variants > most_variants)
        return tl_fail(err, TL_EINVAL,
                       "%s: that is %.3g variants; expected at most %.0e. Split the "
                       "ranges among several sweeps",
                       sim->file, variants, most_variants);
    sweep->info.variants = (size_t)variants;
    return TL_OK;
}

static uint64_t fingerprint_of(const tl_sweep *sweep)
{
    const uint64_t numbers[] = {sweep->info.variants, sweep->is_random ? sweep->seed : 0,
                                sweep->method,        sweep->info.samples,
                                sweep->info.frames,   sweep->shape->field_points};
    uint64_t sum = tl_digest(tl_case_digest(sweep->sim), numbers, sizeof numbers);
    sum = tl_digest(sum, &sweep->info.duration, sizeof sweep->info.duration);
    for (const tl_sweep_axis *axis = sweep->axes; axis < sweep->axes + sweep->axis_count; axis++) {
        const double own[] = {(double)axis->parameter, axis->from, axis->to, (double)axis->count,
                              axis->logarithmic};
        sum = tl_digest(sum, own, sizeof own);
    }
    return sum;
}

static tl_status plan(tl_sweep *sweep, const tl_sweep_options *options, tl_error *err)
{
    if (sweep->sim->line_only)
        return tl_fail(err, TL_EINVAL, "%s: expected a case with a source and a load",
                       sweep->sim->file);
    if (sweep->method == TL_FFT)
        TL_TRY(tl_case_require_linear(sweep->sim, "the FFT method", err));
    TL_TRY(list_axes(sweep, options, err));
    TL_TRY(tl_sweep_survey(sweep, err));
    sweep->info.fingerprint = fingerprint_of(sweep);
    return TL_OK;
}

tl_status tl_sweep_create(const tl_case *sim, const tl_sweep_options *options, tl_sweep **out,
                          tl_error *err)
{
    *out = calloc(1, sizeof **out);
    if (!*out)
        return tl_out_of_memory(err);
    **out = (tl_sweep){.sim = sim,
                       .is_random = options->draws > 0,
                       .seed = options->seed,
                       .method = options->method};
    const tl_status status = plan(*out, options, err);
    if (status != TL_OK) {
        tl_sweep_free(*out);
        *out = NULL;
    }
    return status;
}
