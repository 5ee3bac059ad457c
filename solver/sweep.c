/* Running a sweep's variants, one on each thread. */
#include "models/sweep.h"

#include "models/constants.h"
#include "solver/fdtd/march/kernel.h"
#include "solver/job.h"

#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const tl_sweep *sweep;
    const tl_sweep_store *store;
    const tl_run_options *options;
    int threads_each;

    omp_lock_t lock; /* over the store, the caller's progress, and the rest */
    size_t latest;   /* index that was taken */
    tl_status status;
    tl_error *err;
} crew;

typedef struct {
    crew *crew;
    tl_variant *variant;
} worker;

static tl_status keep_fields(void *context, const tl_field_block *block, tl_error *err)
{
    (void)err;
    const worker *w = context;
    const tl_sweep *sweep = w->crew->sweep;
    const size_t points = sweep->shape->lines[block->branch].points;
    float *field = tl_variant_field(sweep, w->variant, block->branch, block->conductor);
    for (size_t kind = 0; kind < TL_KINDS; kind++)
        for (size_t frame = 0; frame < block->frames; frame++)
            memcpy(field + (kind * sweep->info.frames + block->first_frame + frame) * points +
                       block->first_point,
                   (kind == TL_VOLTAGE ? block->voltage : block->current) + frame * block->points,
                   block->points * sizeof *field);
    return TL_OK;
}

static bool goes_on(void *context, double fraction)
{
    (void)fraction;
    crew *c = context;
    const tl_run_options *options = c->options;
    omp_set_lock(&c->lock);
    if (c->status == TL_OK && options->progress &&
        !options->progress(options->progress_context,
                           (double)c->latest / (double)c->sweep->info.variants))
        c->status = tl_fail(c->err, TL_ECANCELLED, "the sweep was cancelled");
    const bool is_well = c->status == TL_OK;
    omp_unset_lock(&c->lock);
    return is_well;
}

/* A text that is too long is cut between two characters. */
static void append_line(char *out, const char *text)
{
    const size_t used = strlen(out), room = TL_REASON_LENGTH - 1 - used;
    size_t length = tl_min_size(strlen(text), room - tl_min_size(room, used > 0));
    while (length > 0 && ((unsigned char)text[length] & 0xC0) == 0x80)
        length--;
    snprintf(out + used, room + 1, "%s%.*s", used > 0 && length > 0 ? "\n" : "", (int)length, text);
}

static void pack(const tl_sweep *sweep, const tl_case *sim, const tl_result *result,
                 tl_variant *out)
{
    const tl_variant_parts parts = tl_variant_parts_of(sweep, out);
    const size_t samples = sweep->info.samples;
    out->error_estimate = result->info.error_estimate;
    for (size_t k = result->warning_count; k-- > 0;) /* the last, on the tolerance, matters most */
        append_line(out->warnings, result->warnings[k].message);
    tl_geometry_fill(sim, parts.geometry);
    for (size_t p = 0; p < result->probe_count; p++) {
        parts.probes[p] = result->probes[p];
        parts.probes[p].name = NULL;
        parts.probes[p].voltage = parts.probes[p].current = NULL;
    }
    for (size_t r = 0; r < TL_KINDS * result->probe_count; r++)
        memcpy(parts.records + r * samples, result->records[r], samples * sizeof(double));
}

/* Returns false if it was cancelled. */
static bool solve(worker *w, size_t index)
{
    const tl_sweep *sweep = w->crew->sweep;
    const tl_run_options options = {.method = sweep->method,
                                    .threads = w->crew->threads_each,
                                    .kernel = w->crew->options->kernel,
                                    .sink = {.context = w, .fields = keep_fields},
                                    .progress = goes_on,
                                    .progress_context = w->crew};
    *w->variant = (tl_variant){.index = index, .error_estimate = NAN};
    tl_case *sim;
    tl_result *result = NULL;
    tl_error cause;
    tl_status status = tl_sweep_case(sweep, index, &sim, &cause);
    if (status == TL_OK)
        status = tl_run(sim, &options, &result, &cause);
    if (status == TL_OK)
        pack(sweep, sim, result, w->variant);
    else
        append_line(w->variant->reason, cause.message);
    tl_result_free(result);
    tl_case_free(sim);
    return status != TL_ECANCELLED;
}

/* A finished variant is put even if the sweep was cancelled meanwhile. */
static size_t trade(crew *c, const tl_variant *finished)
{
    size_t index = TL_NO_VARIANT;
    omp_set_lock(&c->lock);
    if (finished && (c->status == TL_OK || c->status == TL_ECANCELLED)) {
        const tl_status status = c->store->put(c->store->context, finished, c->err);
        c->status = status != TL_OK ? status : c->status;
    }
    if (c->status == TL_OK)
        c->status = c->store->take(c->store->context, &index, c->err);
    index = c->status == TL_OK ? index : TL_NO_VARIANT;
    c->latest = index != TL_NO_VARIANT ? index : c->latest;
    omp_unset_lock(&c->lock);
    return index;
}

static void work(crew *c, tl_variant *variant)
{
    worker w = {c, variant};
    for (size_t index = trade(c, NULL);
         index != TL_NO_VARIANT && goes_on(c, 0) && solve(&w, index);)
        index = trade(c, variant);
}

tl_status tl_sweep_run(const tl_sweep *sweep, const tl_sweep_store *store,
                       const tl_run_options *options, tl_error *err)
{
    const tl_run_options defaults = {0};
    options = options ? options : &defaults;
    TL_TRY(tl_check_run_options(options, err));
    TL_TRY(tl_check_kernel(options->kernel, err));
    const int threads = tl_threads_for(options);
    const size_t workers = tl_min_size((size_t)threads, sweep->info.variants);
    crew c = {.sweep = sweep,
              .store = store,
              .options = options,
              .threads_each = workers > 1 ? 1 : threads,
              .err = err};
    tl_arena arena = {0};
    tl_variant *variants[TL_MOST_THREADS];
    for (size_t k = 0; k < workers; k++)
        if (!(variants[k] = tl_arena_alloc(&arena, 1, sweep->info.variant_bytes)))
            c.status = tl_out_of_memory(err);
    omp_init_lock(&c.lock);
#pragma omp parallel num_threads((int)workers)
    work(&c, variants[omp_get_thread_num()]);
    omp_destroy_lock(&c.lock);
    tl_arena_release(&arena);
    return c.status;
}
