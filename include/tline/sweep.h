/* tline: many runs of one case, in one file. SPDX-License-Identifier: GPL-3.0-or-later
 *
 * Create a sweep, open its output, run it into the output's store, and commit. To share the work
 * among processes, give each a store that passes the indices and the variants to and from the one
 * with the output. The conventions of tline.h hold here too. See docs/sweeps.md.
 */
#ifndef TLINE_SWEEP_H
#define TLINE_SWEEP_H

#include <tline/tline.h>

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The values of one of a case's parameters. */
typedef struct {
    const char *name;
    const char *from, *to; /**< quantities, written as in a case file */
    size_t count;          /**< on a grid, with both ends; draws ignore it */
    bool logarithmic;      /**< even in the logarithm */
} tl_sweep_range;

typedef struct {
    const tl_sweep_range *ranges;
    size_t range_count;
    /** 0 for the grid of the ranges. Otherwise so many points are drawn evenly within the ranges
     * or, without any, within the bounds of every bounded parameter that was not overridden. */
    size_t draws;
    uint64_t seed;
    tl_method method;
} tl_sweep_options;

typedef struct tl_sweep tl_sweep;

/** The case must outlive the sweep. On failure, *out is NULL. */
tl_status tl_sweep_create(const tl_case *sim, const tl_sweep_options *options, tl_sweep **out,
                          tl_error *err);

typedef struct {
    size_t variants;
    double duration; /**< [s], of every variant */
    size_t samples, frames;
    size_t variant_bytes; /**< of a tl_variant */
    double output_bytes;  /**< about */
    uint64_t fingerprint; /**< of all that its numbers depend on */
} tl_sweep_info;

const tl_sweep_info *tl_sweep_about(const tl_sweep *sweep);

/** Accepts NULL. */
void tl_sweep_free(tl_sweep *sweep);

/** All that one run leaves, or why it failed. It is variant_bytes long, holds no pointers, and may
 *  be copied to any memory from malloc(), in another process too. */
typedef struct tl_variant tl_variant;

#define TL_NO_VARIANT SIZE_MAX

/** Where a sweep gets its work and leaves its results. The calls may come from any thread, but one
 *  at a time. Any status but TL_OK ends the sweep. */
typedef struct {
    void *context;
    /** The index of a variant that is still to do, or TL_NO_VARIANT. */
    tl_status (*take)(void *context, size_t *index, tl_error *err);
    tl_status (*put)(void *context, const tl_variant *variant, tl_error *err);
} tl_sweep_store;

/** Run variants until the store has none left, each thread taking one as it comes free. One that
 *  fails is put with its reason. Of the options, threads, kernel and progress count; progress is
 *  called as the store is. options may be NULL. */
tl_status tl_sweep_run(const tl_sweep *sweep, const tl_sweep_store *store,
                       const tl_run_options *options, tl_error *err);

/** A sweep's netCDF file. Every variant that was put is in it, whenever the program ends. */
typedef struct tl_sweep_output tl_sweep_output;

/** Continue the file if it is an unfinished one of this sweep, and otherwise begin it. An earlier
 *  file keeps its name until the commit. The sweep must outlive the output. On failure, *out is
 *  NULL. */
tl_status tl_sweep_output_open(const tl_sweep *sweep, const char *path, tl_sweep_output **out,
                               tl_error *err);

tl_sweep_store tl_sweep_output_store(tl_sweep_output *output);

typedef struct {
    const char *path; /**< where the variants are now */
    size_t kept;      /**< from before this output was opened */
    size_t finished;  /**< those, and those put since; it counts the failed ones */
    size_t failed, warned;
    double error_estimate; /**< the largest */
    /** Of the lowest index, after the variant's values; or "". */
    tl_error first_failure, first_warning;
} tl_sweep_tally;

/** It lives as long as the output. */
const tl_sweep_tally *tl_sweep_output_tally(const tl_sweep_output *output);

/** Once all variants are finished: mark the file complete, and give it its name. */
tl_status tl_sweep_output_commit(tl_sweep_output *output, tl_error *err);

/** An unfinished file stays, to be continued. Accepts NULL. */
void tl_sweep_output_free(tl_sweep_output *output);

#ifdef __cplusplus
}
#endif

#endif
