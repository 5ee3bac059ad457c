#include "tests/support/support.h"

#include <stdio.h>
#include <stdlib.h>

void check_near(double actual, double expected, double tolerance, const char *what,
                const char *file, int line)
{
    if (fabs(actual - expected) <= tolerance)
        return;
    print_error("%s is %.15g; expected %.15g within %.3g\n", what, actual, expected, tolerance);
    _fail(file, line);
}

void check_below(double actual, double limit, const char *what, const char *file, int line)
{
    if (actual <= limit)
        return;
    print_error("%s is %.6g; expected at most %.6g\n", what, actual, limit);
    _fail(file, line);
}

static void require(tl_status status, const tl_error *err)
{
    if (status != TL_OK) {
        fail_msg("%s", err->message);
        abort(); /* cmocka does not return from a failure */
    }
}

static tl_case *parse_formatted(const char *format, va_list arguments)
{
    char text[40000];
    assert_in_range(vsnprintf(text, sizeof text, format, arguments), 0, sizeof text - 1);
    tl_case *sim;
    tl_error err;
    require(tl_case_parse(text, "test", NULL, &sim, &err), &err);
    return sim;
}

tl_case *parse_case(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    tl_case *sim = parse_formatted(format, arguments);
    va_end(arguments);
    return sim;
}

tl_result *run_case(const tl_case *sim, tl_run_options options)
{
    tl_result *result;
    tl_error err;
    require(tl_run(sim, &options, &result, &err), &err);
    return result;
}

tl_result *simulate(tl_method method, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    tl_case *sim = parse_formatted(format, arguments);
    va_end(arguments);
    tl_result *result = run_case(sim, (tl_run_options){.method = method});
    tl_case_free(sim);
    return result;
}

double largest_difference(const tl_result *result, const tl_result *reference)
{
    tl_difference differences[64];
    tl_error err;
    const size_t count = tl_result_probe_count(result);
    assert_in_range(count, 1, TL_COUNT(differences));
    require(tl_result_compare(result, reference, differences, &err), &err);
    double largest = 0;
    for (size_t p = 0; p < count; p++)
        largest = fmax(largest, fmax(differences[p].voltage, differences[p].current));
    return largest;
}

double sample_time(const tl_result *result, size_t sample)
{
    return (double)sample * tl_result_info(result)->sample_step;
}

void assert_follows(const tl_result *result, const double *record, double factor,
                    double (*exact)(double))
{
    double peak = 0, error = 0;
    for (size_t n = 0; n < tl_result_info(result)->samples; n++) {
        const double expected = exact(sample_time(result, n));
        peak = fmax(peak, fabs(expected));
        error = fmax(error, fabs(factor * record[n] - expected));
    }
    assert_below(error / peak, tl_result_info(result)->tolerance);
    assert_below(tl_result_info(result)->error_estimate, tl_result_info(result)->tolerance);
}

static tl_status begin(void *context, const tl_result *planned, tl_error *err)
{
    snapshots *store = context;
    store->frames = tl_result_info(planned)->frames;
    const size_t conductors = tl_result_info(planned)->conductors;
    for (size_t k = 0; tl_result_branch(planned, k); k++) {
        assert_in_range(k, 0, TL_COUNT(store->lines) - 1);
        store->lines[k].first = store->points;
        store->lines[k].points = tl_result_branch(planned, k)->points;
        store->points += store->lines[k].points * conductors;
    }
    const size_t count = store->frames * store->points;
    store->voltage = malloc((2 * count + 1) * sizeof(float));
    if (!store->voltage)
        return tl_out_of_memory(err);
    store->current = store->voltage + count;
    for (size_t k = 0; k < 2 * count; k++)
        store->voltage[k] = NAN; /* so that a value that never comes fails any test */
    return TL_OK;
}

static tl_status fields(void *context, const tl_field_block *block, tl_error *err)
{
    (void)err;
    const snapshots *store = context;
    for (size_t f = 0; f < block->frames; f++) {
        for (size_t p = 0; p < block->points; p++) {
            const size_t at =
                (block->first_frame + f) * store->points + store->lines[block->branch].first +
                block->conductor * store->lines[block->branch].points + block->first_point + p;
            store->voltage[at] = block->voltage[f * block->points + p];
            store->current[at] = block->current[f * block->points + p];
        }
    }
    return TL_OK;
}

tl_sink keep_snapshots(snapshots *store)
{
    *store = (snapshots){0};
    return (tl_sink){store, begin, fields, NULL};
}

void release_snapshots(snapshots *store)
{
    free(store->voltage);
}

static double relative_difference(const float *values, const float *reference, size_t count,
                                  double peak)
{
    double difference = 0;
    for (size_t k = 0; k < count; k++) {
        assert_true(isfinite(values[k]) && isfinite(reference[k]));
        difference = fmax(difference, fabs((double)values[k] - reference[k]));
        peak = fmax(peak, fabs((double)reference[k]));
    }
    return difference / peak;
}

double snapshot_difference(const snapshots *store, const snapshots *reference,
                           const tl_result *reference_result)
{
    const size_t count = reference->frames * reference->points;
    const size_t samples = tl_result_info(reference_result)->samples;
    assert_int_equal(store->frames * store->points, count);
    double voltage_peak = 0, current_peak = 0;
    for (size_t p = 0; p < tl_result_probe_count(reference_result); p++) {
        const tl_probe_result *probe = tl_result_probe(reference_result, p);
        voltage_peak = fmax(voltage_peak, tl_peak(probe->voltage, samples, 1));
        current_peak = fmax(current_peak, tl_peak(probe->current, samples, 1));
    }
    return fmax(relative_difference(store->voltage, reference->voltage, count, voltage_peak / 20),
                relative_difference(store->current, reference->current, count, current_peak / 20));
}
