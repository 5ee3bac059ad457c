/* From a file to data, by whichever reader knows its content. */
#include "io/data/formats.h"

#include "io/c_locale.h"
#include "io/text_file.h"
#include "models/constants.h"

#include <stdlib.h>
#include <string.h>

/* A number's shape: its digits after the decimal mark, and whether it has an exponent. */
static size_t last_number_shape(const char *start, const char *end)
{
    const char *first = end;
    while (first > start && strchr("+-eE0123456789", first[-1]))
        first--;
    const size_t length = (size_t)(end - first);
    const bool has_fraction = first > start && first[-1] == '.';
    return has_fraction || strcspn(first, "eE") < length ? length : 0;
}

/* A file that stops inside its last number still parses. It shows where the lines before it all end
 * with longer numbers. */
static void warn_if_cut_short(tl_data_file *file)
{
    enum { COMPARED = 12 };
    const char *text = file->text, *end = text + strlen(text);
    if (end == text || !strchr("+-.eE0123456789", end[-1]))
        return;
    const size_t last = last_number_shape(text, end);
    size_t longer = 0;
    for (const char *at = end; longer < COMPARED && --at > text;) {
        if (*at != '\n' || at[-1] == '\n')
            continue;
        const char *stop = at;
        while (stop > text && strchr(" \t,;", stop[-1]))
            stop--;
        if (last_number_shape(text, stop) <= last)
            return;
        longer++;
    }
    if (longer == COMPARED)
        tl_warn_of_line(file, tl_text_line_at(text, (size_t)(end - text)), "%s",
                        "the file stops in a number that is shorter than those above it; it may be "
                        "cut short");
}

static tl_status read_text(tl_data_file *file)
{
    static tl_status (*const readers[])(tl_data_file *) = {tl_read_touchstone, tl_read_tdr100_list,
                                                           tl_read_handi_trase,
                                                           tl_read_tdr100_table, tl_read_columns};
    if (!tl_sheet_parse(file->text, &file->scratch, &file->sheet))
        return tl_out_of_memory(file->err);
    if (file->sheet.count == 0)
        return tl_refuse_line(file, 1, "%s", "the file is empty");
    for (size_t k = 0; k < TL_COUNT(readers) && !file->data->format; k++)
        TL_TRY(readers[k](file));
    warn_if_cut_short(file);
    return TL_OK;
}

static tl_status read_file(tl_data_file *file)
{
    TL_TRY(tl_read_result_file(file));
    if (file->data->format)
        return TL_OK;
    char *text;
    bool guessed;
    TL_TRY(tl_text_file_read(file->path, &text, &guessed, file->err));
    for (char *space = text; (space = strstr(space, "\u00A0"));)
        space[0] = space[1] = ' ';
    file->text = text;
    const tl_status status = read_text(file);
    free(text);
    return status;
}

tl_status tl_data_recognise(const char *path, tl_data **out, bool *is_instrument, tl_error *err)
{
    *out = NULL;
    *is_instrument = false;
    tl_owned_data *owned = tl_data_create(path);
    if (!owned)
        return tl_out_of_memory(err);
    tl_data_file file = {.path = path, .data = &owned->data, .arena = &owned->arena, .err = err};
    const locale_t previous = tl_enter_c_locale();
    const tl_status status = read_file(&file);
    tl_leave_c_locale(previous);
    tl_arena_release(&file.scratch);
    *is_instrument = owned->data.format && strcmp(owned->data.format, TL_PLAIN_COLUMNS) != 0;
    if (status == TL_OK)
        *out = &owned->data;
    else
        tl_data_free(&owned->data);
    return status;
}

tl_status tl_data_read(const char *path, tl_data **out, tl_error *err)
{
    bool is_instrument;
    return tl_data_recognise(path, out, &is_instrument, err);
}
