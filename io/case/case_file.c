/* From a file or a text to a case. */
#include "io/case/parts.h"

#include "io/c_locale.h"
#include "io/case/blanks.h"
#include "io/text_file.h"
#include "io/units.h"
#include "models/constants.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Keep the overrides beside the text, so that an output can say exactly what was run. */
static tl_status remember_overrides(tl_reader *reader, const tl_overrides *overrides)
{
    const char *const settings[][2] = {{"tolerance", overrides->tolerance},
                                       {"samples", overrides->samples},
                                       {"snapshots", overrides->snapshots}};
    tl_overrides *kept = &reader->sim->settings;
    const char **const copies[] = {&kept->tolerance, &kept->samples, &kept->snapshots};
    for (size_t k = 0; k < TL_COUNT(settings); k++)
        if (settings[k][1] && !(*copies[k] = tl_arena_text(&reader->sim->arena, settings[k][1])))
            return tl_out_of_memory(reader->err);
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    if (!stream)
        return tl_out_of_memory(reader->err);
    for (size_t k = 0; k < overrides->parameter_count; k++)
        fprintf(stream, "$%s\n", overrides->parameters[k]);
    for (size_t k = 0; k < TL_COUNT(settings); k++)
        if (settings[k][1])
            fprintf(stream, "%s=%s\n", settings[k][0], settings[k][1]);
    if (fclose(stream) == 0)
        reader->sim->overridden = tl_arena_text(&reader->sim->arena, text);
    free(text);
    return reader->sim->overridden ? TL_OK : tl_out_of_memory(reader->err);
}

/* The line alone, under a waveform that is not the file's. */
static tl_status read_between_ports(tl_reader *reader, const tl_node *items, const tl_node *load)
{
    tl_case *sim = reader->sim;
    sim->line_only = false;
    sim->source.waveform = *reader->change.waveform;
    TL_TRY(tl_read_tree(reader, items));
    TL_TRY(
        tl_read_load(reader, load ? load : &(tl_node){.key = "load", .text = "open"}, &sim->line));
    return tl_note_input(reader, sim->file);
}

static tl_status read_case(tl_reader *reader, const tl_overrides *overrides)
{
    tl_case *sim = reader->sim;
    const tl_node *root, *items;
    TL_TRY(tl_yaml_parse(sim->text, sim->file, &reader->scratch, &root, reader->err));
    TL_TRY(
        tl_check_keys(reader, root,
                      TL_WORDS("title", "parameters", "materials", "line", "source", "load",
                               "probes", "duration", "tolerance", "samples", "snapshots", "grid")));
    TL_TRY(tl_require_key(reader, root, "line", "the items from source to load", &items));
    const tl_node *source = tl_node_find(root, "source"), *load = tl_node_find(root, "load");
    sim->line_only = overrides->line_only && !(source && load);
    if (!sim->line_only) {
        TL_TRY(tl_require_key(reader, root, "source", "a waveform", &source));
        TL_TRY(tl_require_key(reader, root, "load", "open, short, matched or a resistance", &load));
    }

    const tl_node *title = tl_node_find(root, "title");
    sim->title = "";
    if (title)
        TL_TRY(tl_read_text(reader, title, &sim->title));
    TL_TRY(tl_read_parameters(reader, tl_node_find(root, "parameters"), overrides));
    TL_TRY(tl_warn_of_unused_parameters(reader, root));
    TL_TRY(tl_read_materials(reader, tl_node_find(root, "materials")));
    TL_TRY(tl_read_demands(reader, root, overrides));
    if (reader->change.tolerance > 0)
        sim->tolerance = reader->change.tolerance;
    if (reader->change.duration > 0 || reader->change.waveform)
        sim->duration = reader->change.duration;
    if (reader->change.waveform)
        return read_between_ports(reader, items, load);
    if (source)
        TL_TRY(tl_read_source(reader, source));
    TL_TRY(tl_read_tree(reader, items));
    if (load)
        TL_TRY(tl_read_load(reader, load, &sim->line));
    if (!sim->line_only && sim->duration == 0) {
        sim->duration = tl_case_default_duration(sim);
        if (sim->source.waveform.kind == TL_WAVE_PRBS) /* it has to last as long */
            TL_TRY(tl_read_source(reader, source));
    }
    if (source)
        TL_TRY(tl_read_feed(reader, source));
    if (!sim->line_only)
        TL_TRY(tl_read_recording(reader, root, overrides));
    TL_TRY(tl_note_input(reader, sim->file));
    return remember_overrides(reader, overrides);
}

static tl_status vary(const tl_case *sim, const tl_variation *change, tl_case **out, tl_error *err);

/* original has the text, its name, and any fits that may be borrowed. */
static tl_status parse(const tl_case *original, const tl_overrides *overrides, tl_variation change,
                       tl_case **out, tl_error *err)
{
    *out = NULL;
    tl_case *sim = calloc(1, sizeof *sim);
    if (!sim)
        return tl_out_of_memory(err);
    sim->file = tl_arena_text(&sim->arena, original->file);
    sim->text = tl_arena_text(&sim->arena, original->text);
    sim->kept_fits = original->kept_fits;
    sim->vary = vary;

    tl_reader reader = {.sim = sim, .err = err, .change = change};
    const tl_status status =
        sim->file && sim->text ? read_case(&reader, overrides) : tl_out_of_memory(err);
    tl_arena_release(&reader.scratch);
    if (status == TL_OK)
        *out = sim;
    else
        tl_case_free(sim);
    return status;
}

static bool list_settings(const tl_case *sim, const double *values, tl_arena *arena,
                          const char **out)
{
    for (size_t k = 0; k < sim->parameter_count; k++) {
        const tl_parameter *parameter = &sim->parameters[k];
        const bool changes = values && !isnan(values[k]);
        tl_error changed = tl_parameter_text(parameter, changes ? values[k] : 0, 15);
        tl_quantity read = {0};
        tl_quantity_parse(changed.message, &read);
        if (changes && read.value != values[k])
            changed = tl_parameter_text(parameter, values[k], 17);
        const char *text = changes ? changed.message : parameter->text;
        const size_t size = strlen(parameter->name) + strlen(text) + 2;
        char *setting = TL_NEW(arena, char, size);
        if (!setting)
            return false;
        snprintf(setting, size, "%s=%s", parameter->name, text);
        out[k] = setting;
    }
    return true;
}

static tl_status vary(const tl_case *sim, const tl_variation *change, tl_case **out, tl_error *err)
{
    *out = NULL;
    tl_arena arena = {0};
    const char **settings = TL_NEW(&arena, const char *, sim->parameter_count);
    const locale_t previous = tl_enter_c_locale();
    const bool listed = settings && list_settings(sim, change->values, &arena, settings);
    tl_leave_c_locale(previous);
    tl_overrides overrides = sim->settings;
    overrides.parameters = settings;
    overrides.parameter_count = sim->parameter_count;
    overrides.line_only = sim->line_only || change->waveform;
    const tl_status status =
        listed ? parse(sim, &overrides, *change, out, err) : tl_out_of_memory(err);
    tl_arena_release(&arena);
    return status;
}

tl_status tl_case_parse(const char *text, const char *name, const tl_overrides *overrides,
                        tl_case **out, tl_error *err)
{
    *out = NULL;
    TL_TRY(tl_check_segment_count(text, name, err));
    tl_arena arena = {0};
    tl_case original = {.file = name};
    tl_status status = tl_mend_blanks(text, name, &arena, &original.text, err);
    if (status == TL_OK)
        status = parse(&original, overrides ? overrides : &(tl_overrides){0}, (tl_variation){0},
                       out, err);
    tl_arena_release(&arena);
    return status;
}

tl_status tl_case_read(const char *path, const tl_overrides *overrides, tl_case **out,
                       tl_error *err)
{
    *out = NULL;
    char *text;
    bool guessed;
    TL_TRY(tl_text_file_read(path, &text, &guessed, err));
    const tl_status status = tl_case_parse(text, path, overrides, out, err);
    free(text);
    if (status == TL_OK && guessed && (*out)->warning_count < TL_MAX_WARNINGS)
        (*out)->warnings[(*out)->warning_count++] =
            "the case file is not UTF-8, and was read as Windows-1252";
    return status;
}
