/* A case file with its parameters' new values, and all else as the user wrote it. */
#include "io/c_locale.h"
#include "io/case/parts.h"
#include "io/output/text_writer.h"
#include "models/data.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char note[] = "# tline fit: ";

static size_t offset_of(const char *text, size_t line, size_t column)
{
    const char *at = text;
    for (; line > 0 && strchr(at, '\n'); line--)
        at = strchr(at, '\n') + 1;
    for (; column > 0 && *at; column--)
        for (at++; ((unsigned char)*at & 0xC0) == 0x80;)
            at++;
    return (size_t)(at - text);
}

static const tl_estimate *estimate_of(const tl_fit *fit, const char *name)
{
    for (size_t k = 0; k < fit->parameter_count; k++)
        if (strcmp(fit->parameters[k].name, name) == 0)
            return &fit->parameters[k];
    return NULL;
}

/* The notes of an earlier fit no longer hold. */
static void copy_without_notes(FILE *stream, const char *text)
{
    for (size_t length; *text; text += length) {
        length = strcspn(text, "\n");
        if (strncmp(text, note, strlen(note)) != 0)
            fprintf(stream, "%.*s\n", (int)length, text);
        length += text[length] != '\0';
    }
}

static void write_estimate(FILE *stream, const tl_estimate *estimate)
{
    fputs(note, stream);
    tl_write_one_line(stream, estimate->name);
    fprintf(stream, " = %.6g", estimate->shown_value);
    if (isfinite(estimate->shown_sigma))
        fprintf(stream, " +- %.2g", estimate->shown_sigma);
    fprintf(stream, "%s%s%s\n", *estimate->unit ? " " : "", estimate->unit,
            isfinite(estimate->sigma) ? "" : ", which the data do not fix");
}

static void write_case(FILE *stream, const tl_case *sim, const tl_fit *fit, const tl_node *entry,
                       int digits)
{
    size_t done = 0;
    for (const tl_parameter *parameter = sim->parameters; entry; entry = entry->next, parameter++) {
        const tl_node *node = entry->kind == TL_NODE_MAP ? tl_node_find(entry, "value") : entry;
        const tl_estimate *estimate = estimate_of(fit, parameter->name);
        size_t from = offset_of(sim->text, node->from.line, node->from.column);
        if (from < done || (!estimate && strcmp(node->text, parameter->text) == 0))
            continue;
        if (sim->text[from] == '&')
            from += strcspn(sim->text + from, " \t\n") + 1;
        fwrite(sim->text + done, 1, from - done, stream);
        fputs(tl_parameter_text(parameter, estimate ? estimate->value : parameter->value,
                                estimate ? digits : 15)
                  .message,
              stream);
        done = offset_of(sim->text, node->to.line, node->to.column);
    }
    copy_without_notes(stream, sim->text + done);
    fprintf(stream, "%srms %.3g against ", note, fit->rms);
    tl_write_one_line(stream, fit->path);
    fputc('\n', stream);
    for (size_t k = 0; k < fit->parameter_count; k++)
        write_estimate(stream, &fit->parameters[k]);
    for (size_t k = 0; k < TL_INSTRUMENT_TERMS; k++)
        if (fit->instrument_fitted[k])
            write_estimate(stream, &fit->instrument[k]);
}

/* Rounding may pass a bound, and an alias may tie one parameter to another. */
static bool reads_back(const char *text, const tl_case *sim, const tl_fit *fit)
{
    tl_case *written;
    tl_error ignored;
    if (tl_case_parse(text, sim->file, &(tl_overrides){.line_only = true}, &written, &ignored) !=
        TL_OK)
        return false;
    bool same = written->parameter_count == sim->parameter_count;
    for (size_t k = 0; same && k < sim->parameter_count; k++) {
        const tl_estimate *estimate = estimate_of(fit, sim->parameters[k].name);
        const double wanted = estimate ? estimate->value : sim->parameters[k].value;
        same = fabs(written->parameters[k].value - wanted) <= 1e-7 * fabs(wanted);
    }
    tl_case_free(written);
    return same;
}

/* The caller frees *out. */
static tl_status compose(const tl_case *sim, const tl_fit *fit, tl_arena *arena, char **out,
                         tl_error *err)
{
    const tl_node *root;
    TL_TRY(tl_yaml_parse(sim->text, sim->file, arena, &root, err));
    const tl_node *parameters = tl_node_find(root, "parameters");
    for (int digits = 9; digits <= 17; digits += 8) {
        size_t size;
        free(*out);
        *out = NULL;
        FILE *stream = open_memstream(out, &size);
        if (!stream)
            return tl_out_of_memory(err);
        write_case(stream, sim, fit, parameters ? parameters->first : NULL, digits);
        if (fclose(stream) != 0)
            return tl_out_of_memory(err);
        if (reads_back(*out, sim, fit))
            return TL_OK;
    }
    return tl_fail(err, TL_EIO,
                   "%s: cannot put the fitted values in place; write each parameter out, without "
                   "aliases",
                   sim->file);
}

static void write_whole(FILE *stream, const void *text)
{
    fputs(text, stream);
}

static bool share_folder(const char *first, const char *second)
{
    char a[PATH_MAX], b[PATH_MAX];
    if (!realpath(first, a) || !realpath(second, b))
        return false;
    *strrchr(a, '/') = *strrchr(b, '/') = '\0';
    return strcmp(a, b) == 0;
}

tl_status tl_fit_write_case(const tl_case *sim, tl_fit *fit, const char *path, tl_error *err)
{
    tl_arena arena = {0};
    char *text = NULL;
    const locale_t previous = tl_enter_c_locale();
    tl_status status = compose(sim, fit, &arena, &text, err);
    tl_leave_c_locale(previous);
    if (status == TL_OK)
        status = tl_write_fit(path, sim, fit, write_whole, text, err);
    if (status == TL_OK && sim->has_relative_paths && !share_folder(path, sim->file))
        tl_warn(&fit->warnings,
                "%s: its tables' paths are relative to %s; move it beside that, or change them",
                path, sim->file);
    free(text);
    tl_arena_release(&arena);
    return status;
}
