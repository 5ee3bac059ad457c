/* The netCDF file of a sweep. A variant's status is written after all else of it, so the file is
 * sound whenever the program ends, and is itself the record of what is left to do. */
#include "io/output/layout.h"
#include "io/output/text_writer.h"
#include "models/constants.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

enum { PENDING, DONE, FAILED };

struct tl_sweep_output {
    const tl_sweep *sweep;
    tl_staged_file file; /* its target is where the variants are */
    char final_path[PATH_MAX], final_shown[PATH_MAX];
    int lock; /* a descriptor, or -1 */
    tl_layout layout;
    size_t next;
    size_t first_failed, first_warned;
    tl_sweep_tally tally;
};

static tl_nc_name fingerprint_of(const tl_sweep *sweep)
{
    tl_nc_name out;
    snprintf(out.text, sizeof out.text, "%016" PRIx64, sweep->info.fingerprint);
    return out;
}

static void select_variant(tl_sweep_output *output, size_t index)
{
    const tl_sweep *sweep = output->sweep;
    tl_nc *nc = &output->layout.nc;
    nc->sweep_rank = sweep->is_random ? 1 : (int)sweep->axis_count;
    for (size_t k = 0; k < (size_t)nc->sweep_rank; k++)
        nc->variant[k] = sweep->is_random ? index : tl_sweep_step(sweep, k, index);
}

static tl_nc_name stand_in_for(size_t axis)
{
    tl_nc_name out;
    snprintf(out.text, sizeof out.text, "parameter %zu", axis + 1);
    return out;
}

/* The parameter's own name, unless the file has it already, or netCDF does not allow it; an
 * attribute tries that. */
static tl_nc_name name_axis(tl_nc *nc, const tl_sweep *sweep, size_t axis)
{
    const char *own = sweep->sim->parameters[sweep->axes[axis].parameter].name;
    const tl_nc_name names[] = {tl_nc_joined("", "", own), tl_nc_joined("parameter", "_", own)};
    for (size_t k = 0; k < TL_COUNT(names); k++) {
        int id;
        if (TL_NC_STATUS(nc_inq_varid(nc->id, names[k].text, &id)) == NC_NOERR ||
            TL_NC_STATUS(nc_inq_dimid(nc->id, names[k].text, &id)) == NC_NOERR ||
            TL_NC_STATUS(nc_put_att_text(
                nc->id, NC_GLOBAL, tl_nc_joined(names[k].text, "", "?").text, 0, "")) != NC_NOERR)
            continue;
        TL_NC(nc, nc_del_att(nc->id, NC_GLOBAL, tl_nc_joined(names[k].text, "", "?").text));
        return names[k];
    }
    return stand_in_for(axis);
}

static void define_axes(tl_nc *nc, const tl_sweep *sweep, tl_nc_name *names)
{
    char list[TL_MOST_AXES * sizeof(tl_nc_name)] = "";
    for (size_t k = 0, used = 0; k < sweep->axis_count; k++) {
        const tl_sweep_axis *axis = &sweep->axes[k];
        names[k] = name_axis(nc, sweep, k);
        if (!sweep->is_random && strcmp(names[k].text, stand_in_for(k).text) != 0)
            TL_NC(nc, nc_rename_dim(nc->id, nc->sweep_dimensions[k], names[k].text));
        const int id =
            tl_nc_define(nc, (tl_nc_variable){names[k].text,
                                              NC_DOUBLE,
                                              TL_SHARED,
                                              {sweep->is_random ? "sample" : names[k].text},
                                              *axis->unit ? axis->unit : "1",
                                              sweep->sim->parameters[axis->parameter].name});
        tl_nc_text_attribute(nc, id, "spacing", axis->logarithmic ? "logarithmic" : "linear");
        used +=
            (size_t)snprintf(list + used, sizeof list - used, "%s%s", k ? "\n" : "", names[k].text);
    }
    tl_nc_text_attribute(nc, NC_GLOBAL, "parameters", list);
}

static void define_outcomes(tl_nc *nc)
{
    tl_nc_dimension(nc, "reason_length", TL_REASON_LENGTH);
    tl_nc_define_flags(
        nc,
        (tl_nc_variable){
            "variant_status", NC_BYTE, TL_OF_VARIANT, {0}, "1", "outcome of the variant"},
        "pending done failed");
    tl_nc_define(nc, (tl_nc_variable){"error_estimate",
                                      NC_DOUBLE,
                                      TL_OF_VARIANT,
                                      {0},
                                      "1",
                                      "estimated error, as a fraction of each record's peak"});
    tl_nc_define(
        nc,
        (tl_nc_variable){
            "reason", NC_CHAR, TL_OF_VARIANT, {"reason_length"}, NULL, "why the variant failed"});
    tl_nc_define(nc, (tl_nc_variable){"warnings",
                                      NC_CHAR,
                                      TL_OF_VARIANT,
                                      {"reason_length"},
                                      NULL,
                                      "warnings of the variant"});
}

static void put_axes(tl_sweep_output *output, const tl_nc_name *names)
{
    const tl_sweep *sweep = output->sweep;
    tl_nc *nc = &output->layout.nc;
    for (size_t k = sweep->axis_count, stride = 1; k-- > 0;) {
        const size_t count = sweep->is_random ? sweep->info.variants : sweep->axes[k].count;
        for (size_t n = 0; n < count; n++)
            tl_nc_put_value(nc, names[k].text, TL_SHARED, n, tl_sweep_value(sweep, k, n * stride));
        stride *= sweep->is_random ? 1 : count;
    }
    for (size_t index = 0; index < sweep->info.variants; index++) {
        select_variant(output, index);
        tl_nc_put_value(nc, "variant_status", TL_OF_VARIANT, 0, PENDING);
    }
}

static tl_status create(tl_sweep_output *output, tl_error *err)
{
    const tl_sweep *sweep = output->sweep;
    tl_nc *nc = &output->layout.nc;
    TL_TRY(
        tl_staged_check_room(&output->file, sweep->info.output_bytes, "samples or variants", err));
    const double each =
        fmax(tl_layout_largest(sweep->shape), (double)(8 * tl_geometry_size(sweep->model)));
    tl_nc_create(nc, &output->file, fmax(each, TL_REASON_LENGTH) * (double)sweep->info.variants);
    select_variant(output, 0);
    for (size_t k = 0; k < (size_t)nc->sweep_rank; k++)
        nc->sweep_dimensions[k] =
            sweep->is_random ? tl_nc_dimension(nc, "sample", sweep->info.variants)
                             : tl_nc_dimension(nc, stand_in_for(k).text, sweep->axes[k].count);
    tl_nc_name names[TL_MOST_AXES];
    tl_layout_define(&output->layout);
    define_outcomes(nc);
    define_axes(nc, sweep, names);
    tl_nc_text_attribute(nc, NC_GLOBAL, "status", "incomplete");
    tl_nc_text_attribute(nc, NC_GLOBAL, "fingerprint", fingerprint_of(sweep).text);
    tl_nc_number_attribute(nc, "tolerance", sweep->sim->tolerance);
    if (sweep->is_random)
        tl_nc_number_attribute(nc, "seed", (double)sweep->seed);
    TL_NC(nc, nc__enddef(nc->id, TL_HEADER_SPARE, 4, 0, 4));
    tl_layout_put_shared(&output->layout);
    tl_layout_put_times(&output->layout, 0, sweep->info.frames);
    put_axes(output, names);
    tl_nc_close(nc);
    TL_TRY(tl_nc_outcome(nc, err));
    return tl_staged_commit(&output->file, err);
}

static bool has_text(int id, const char *name, const char *wanted)
{
    char text[64] = "";
    size_t length;
    return nc_inq_attlen(id, NC_GLOBAL, name, &length) == NC_NOERR && length < sizeof text &&
           nc_get_att_text(id, NC_GLOBAL, name, text) == NC_NOERR && strcmp(text, wanted) == 0;
}

typedef enum { ABSENT, UNFINISHED, ANOTHER_UNFINISHED, ANYTHING_ELSE } earlier_file;

static earlier_file look_at(const tl_sweep *sweep, const char *path)
{
    int id, variable;
    if (access(path, F_OK) != 0)
        return ABSENT;
    if (TL_NC_STATUS(nc_open(path, NC_NOWRITE, &id)) != NC_NOERR)
        return ANYTHING_ELSE;
    tl_nc_lock();
    const bool is_unfinished = has_text(id, "status", "incomplete") &&
                               nc_inq_varid(id, "variant_status", &variable) == NC_NOERR;
    const bool is_own = has_text(id, "fingerprint", fingerprint_of(sweep).text);
    tl_nc_unlock(nc_close(id));
    return !is_unfinished ? ANYTHING_ELSE : is_own ? UNFINISHED : ANOTHER_UNFINISHED;
}

/* A file system without locks is no reason to stop. */
static tl_status reopen(tl_sweep_output *output, tl_error *err)
{
    tl_nc *nc = &output->layout.nc;
    output->lock = open(output->file.target, O_RDWR | O_CLOEXEC);
    if (output->lock >= 0 && flock(output->lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        return tl_staged_fail(&output->file, "another sweep is writing it", err);
    size_t buffer_size = 4096; /* each variant has a few bytes in each of many variables */
    *nc = (tl_nc){.file = &output->file};
    TL_NC(nc, nc__open(output->file.target, NC_WRITE, &buffer_size, &nc->id));
    nc->is_open = !nc->failure;
    return tl_nc_outcome(nc, err);
}

static void count(tl_sweep_output *output, const tl_variant *variant)
{
    tl_sweep_tally *tally = &output->tally;
    const bool has_failed = *variant->reason;
    const char *text = has_failed ? variant->reason : variant->warnings;
    size_t *first = has_failed ? &output->first_failed : &output->first_warned;
    tally->finished++;
    tally->failed += has_failed;
    tally->warned += !has_failed && *text;
    tally->error_estimate = fmax(tally->error_estimate, variant->error_estimate);
    if (!*text || variant->index > *first)
        return;
    *first = variant->index;
    tl_set_message(has_failed ? &tally->first_failure : &tally->first_warning, "%s: %.*s",
                   tl_sweep_describe(output->sweep, variant->index).message,
                   (int)strcspn(text, "\n"), text);
}

static bool is_pending(tl_sweep_output *output, size_t index)
{
    double status = PENDING;
    select_variant(output, index);
    tl_nc_get(&output->layout.nc, "variant_status", TL_OF_VARIANT, (tl_nc_slab){0}, &status);
    return status != DONE && status != FAILED;
}

static tl_status count_earlier(tl_sweep_output *output, tl_error *err)
{
    tl_nc *nc = &output->layout.nc;
    const tl_nc_slab text = {{0}, {TL_REASON_LENGTH - 1}};
    for (size_t index = 0; index < output->sweep->info.variants && !nc->failure; index++) {
        if (is_pending(output, index))
            continue;
        tl_variant earlier = {.index = index};
        tl_nc_get(nc, "reason", TL_OF_VARIANT, text, earlier.reason);
        tl_nc_get(nc, "warnings", TL_OF_VARIANT, text, earlier.warnings);
        tl_nc_get(nc, "error_estimate", TL_OF_VARIANT, (tl_nc_slab){0}, &earlier.error_estimate);
        count(output, &earlier);
    }
    output->tally.kept = output->tally.finished;
    return tl_nc_outcome(nc, err);
}

static tl_status begin_or_continue(tl_sweep_output *output, const char *path, tl_error *err)
{
    tl_staged_file *file = &output->file;
    TL_TRY(tl_stage_output(file, path, output->sweep->sim, NULL, err));
    if (file->is_stream)
        return tl_staged_fail(file, "netCDF needs a regular file", err);
    memcpy(output->final_path, file->target, PATH_MAX);
    memcpy(output->final_shown, file->shown, PATH_MAX);
    earlier_file found = look_at(output->sweep, file->target);
    if (found != ABSENT && found != UNFINISHED) {
        tl_staged_spare_earlier(file);
        found = look_at(output->sweep, file->target);
    }
    if (found == ANOTHER_UNFINISHED)
        return tl_fail(err, TL_EINVAL,
                       "%s: it holds an unfinished sweep of another case, or with other options; "
                       "finish that, remove it, or choose another name",
                       file->shown);
    if (found != UNFINISHED)
        TL_TRY(create(output, err));
    tl_staged_discard(file);
    TL_TRY(reopen(output, err));
    return found == UNFINISHED ? count_earlier(output, err) : TL_OK;
}

tl_status tl_sweep_output_open(const tl_sweep *sweep, const char *path, tl_sweep_output **out,
                               tl_error *err)
{
    tl_sweep_output *output = *out = calloc(1, sizeof **out);
    if (!output)
        return tl_out_of_memory(err);
    output->sweep = sweep;
    output->lock = -1;
    output->layout =
        (tl_layout){.sim = sweep->sim, .shape = sweep->shape, .lengths_vary = sweep->lengths_vary};
    output->first_failed = output->first_warned = TL_NO_VARIANT;
    output->tally.path = output->file.shown;
    output->tally.error_estimate = NAN;
    const tl_status status = begin_or_continue(output, path, err);
    if (status != TL_OK) {
        tl_sweep_output_free(output);
        *out = NULL;
    }
    return status;
}

static tl_status take(void *context, size_t *index, tl_error *err)
{
    tl_sweep_output *output = context;
    const size_t variants = output->sweep->info.variants;
    while (output->tally.kept > 0 && output->next < variants && !is_pending(output, output->next))
        output->next++;
    *index = output->next < variants ? output->next++ : TL_NO_VARIANT;
    return tl_nc_outcome(&output->layout.nc, err);
}

static void put_results(tl_sweep_output *output, const tl_variant *variant)
{
    const tl_sweep *sweep = output->sweep;
    const tl_run_info *info = &sweep->shape->info;
    const tl_variant_parts parts = tl_variant_parts_of(sweep, variant);
    tl_layout_put_geometry(&output->layout, parts.geometry);
    for (size_t p = 0; p < sweep->shape->probe_count; p++) {
        tl_probe_result probe = parts.probes[p];
        probe.voltage = parts.records + TL_KINDS * p * info->samples;
        probe.current = probe.voltage + info->samples;
        tl_layout_put_probe(&output->layout, p, &probe);
    }
    for (size_t k = 0; info->frames > 0 && k < (info->branches + 1) * info->conductors; k++) {
        const size_t line = k / info->conductors, points = sweep->shape->lines[line].points;
        const float *voltage = tl_variant_field(sweep, variant, line, k % info->conductors);
        tl_layout_put_fields(&output->layout, &(tl_field_block){0, info->frames, 0, points, voltage,
                                                                voltage + info->frames * points,
                                                                k % info->conductors, line});
    }
}

static tl_status put(void *context, const tl_variant *variant, tl_error *err)
{
    tl_sweep_output *output = context;
    tl_nc *nc = &output->layout.nc;
    const tl_nc_slab text = {{0}, {TL_REASON_LENGTH}};
    select_variant(output, variant->index);
    if (!*variant->reason)
        put_results(output, variant);
    tl_nc_put_value(nc, "error_estimate", TL_OF_VARIANT, 0, variant->error_estimate);
    tl_nc_put(nc, "reason", TL_OF_VARIANT, text, variant->reason);
    tl_nc_put(nc, "warnings", TL_OF_VARIANT, text, variant->warnings);
    TL_NC(nc, nc_sync(nc->id));
    tl_nc_put_value(nc, "variant_status", TL_OF_VARIANT, 0, *variant->reason ? FAILED : DONE);
    TL_NC(nc, nc_sync(nc->id));
    if (!nc->failure)
        count(output, variant);
    return tl_nc_outcome(nc, err);
}

tl_sweep_store tl_sweep_output_store(tl_sweep_output *output)
{
    return (tl_sweep_store){output, take, put};
}

const tl_sweep_tally *tl_sweep_output_tally(const tl_sweep_output *output)
{
    return &output->tally;
}

tl_status tl_sweep_output_commit(tl_sweep_output *output, tl_error *err)
{
    tl_nc *nc = &output->layout.nc;
    if (output->tally.finished != output->sweep->info.variants)
        return tl_fail(err, TL_ECANCELLED, "%s: the sweep is not finished", output->file.shown);
    TL_NC(nc, nc_redef(nc->id));
    tl_nc_text_attribute(nc, NC_GLOBAL, "status", "complete");
    tl_nc_number_attribute(nc, "error_estimate", output->tally.error_estimate);
    tl_nc_number_attribute(nc, "failed", (double)output->tally.failed);
    TL_NC(nc, nc_enddef(nc->id));
    tl_nc_close(nc);
    TL_TRY(tl_nc_outcome(nc, err));
    if (rename(output->file.target, output->final_path) != 0)
        return tl_staged_fail(&output->file, strerror(errno), err);
    output->tally.path = output->final_shown;
    return TL_OK;
}

void tl_sweep_output_free(tl_sweep_output *output)
{
    if (!output)
        return;
    tl_nc_close(&output->layout.nc);
    tl_staged_discard(&output->file);
    if (output->lock >= 0)
        close(output->lock);
    free(output);
}
