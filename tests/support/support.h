/* What the C tests share. */
#ifndef TL_TESTS_SUPPORT_H
#define TL_TESTS_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "models/constants.h"
#include "models/error.h"

/** Unlike cmocka's own checks, these work in double precision, and fail on NaN. */
#define assert_near(actual, expected, tolerance)                                                   \
    check_near(actual, expected, tolerance, #actual, __FILE__, __LINE__)
#define assert_below(actual, limit) check_below(actual, limit, #actual, __FILE__, __LINE__)

void check_near(double actual, double expected, double tolerance, const char *what,
                const char *file, int line);
void check_below(double actual, double limit, const char *what, const char *file, int line);

#define TEST(name) static void name(void **state __attribute__((unused)))

/** Parse a case that must be valid. */
tl_case *parse_case(const char *format, ...) TL_PRINTF(1);

/** Run a case that must succeed. */
tl_result *run_case(const tl_case *sim, tl_run_options options);

/** Parse, run and release a case. */
tl_result *simulate(tl_method method, const char *format, ...) TL_PRINTF(2);

/** The largest difference between two runs, in the tolerance's measure. */
double largest_difference(const tl_result *result, const tl_result *reference);

/** The time [s] of a sample. */
double sample_time(const tl_result *result, size_t sample);

/** Compare a record, times a factor, with a closed form to the run's own tolerance. */
void assert_follows(const tl_result *result, const double *record, double factor,
                    double (*exact)(double));

#define BOTH_METHODS(method) for (tl_method method = TL_FDTD; (method) <= TL_FFT; (method)++)

/** Snapshots kept in memory. */
typedef struct {
    size_t frames;
    size_t points; /**< of all lines and conductors, one after the other */
    struct {
        size_t first, points;
    } lines[64];
    float *voltage, *current; /**< [frame][point] */
} snapshots;

tl_sink keep_snapshots(snapshots *store);
void release_snapshots(snapshots *store);

/** The largest difference, as a fraction of the reference field's peak, or of a twentieth of a
 *  probe's if the frames miss the pulse. */
double snapshot_difference(const snapshots *store, const snapshots *reference,
                           const tl_result *reference_result);

#endif
