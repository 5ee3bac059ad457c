#include "io/output/text_writer.h"

#include "io/c_locale.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static const tl_input *find_input(const tl_input *inputs, const char *target)
{
    char resolved[PATH_MAX];
    while (inputs && !(realpath(inputs->path, resolved) && strcmp(resolved, target) == 0))
        inputs = inputs->next;
    return inputs;
}

tl_status tl_stage_output(tl_staged_file *file, const char *path, const tl_case *sim,
                          const tl_input *inputs, tl_error *err)
{
    TL_TRY(tl_staged_open(file, path, err));
    const tl_input *own = sim ? find_input(sim->inputs, file->target) : NULL;
    if (own)
        return tl_fail(err, TL_EINVAL, "%s: that is %s; expected another name", path,
                       strcmp(own->path, sim->file) == 0 ? "the case file"
                                                         : "a file that the case reads");
    if (find_input(inputs, file->target))
        return tl_fail(err, TL_EINVAL, "%s: that file is an input; expected another name", path);
    return TL_OK;
}

tl_status tl_write_staged(const tl_staged_file *file, tl_text_source *write, const void *subject,
                          tl_error *err)
{
    FILE *stream = fopen(file->path, "w");
    if (!stream)
        return tl_staged_fail(file, strerror(errno), err);
    const locale_t previous = tl_enter_c_locale();
    write(stream, subject);
    int cause = ferror(stream) ? errno : 0;
    tl_leave_c_locale(previous);
    if (fclose(stream) != 0)
        cause = errno;
    return cause ? tl_staged_fail(file, strerror(cause), err) : TL_OK;
}

tl_status tl_write_text(const char *path, const tl_case *sim, const tl_input *inputs,
                        tl_text_source *write, const void *subject, tl_error *err)
{
    tl_staged_file file = {0};
    tl_status status = tl_stage_output(&file, path, sim, inputs, err);
    if (status == TL_OK)
        status = tl_write_staged(&file, write, subject, err);
    if (status == TL_OK)
        status = tl_staged_commit(&file, err);
    tl_staged_discard(&file);
    return status;
}

/* Quoted as RFC 4180 says. A prefix also keeps a spreadsheet from running the text as a formula. */
void tl_write_cell(FILE *stream, const char *prefix, const char *text)
{
    const char *quote = strpbrk(text, ",;\"\r\n\t") ? "\"" : "";
    const bool is_formula = !*prefix && *text && strchr("=+-@\t\r", *text);
    fprintf(stream, ",%s%s", quote, is_formula ? "'" : prefix);
    for (; *text; text++) {
        if (*text == '"')
            fputc('"', stream);
        fputc(*text, stream);
    }
    fputs(quote, stream);
}

void tl_write_one_line(FILE *stream, const char *text)
{
    for (const unsigned char *c = (const unsigned char *)text; *c; c++)
        fputc(*c < ' ' || *c > '~' ? ' ' : *c, stream);
}
