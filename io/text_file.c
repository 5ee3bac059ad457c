#include "io/text_file.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_MEBIBYTES = 64 };

typedef struct {
    char *data;
    size_t size;
} bytes;

static tl_status read_all(FILE *file, const char *path, bytes *out, tl_error *err)
{
    for (size_t room = 1 << 16;; room *= 2) {
        char *grown = realloc(out->data, room);
        if (!grown)
            return tl_out_of_memory(err);
        out->data = grown;
        out->size += fread(out->data + out->size, 1, room - out->size, file);
        if (ferror(file))
            return tl_fail(err, TL_EINVAL, "%s: cannot read it: %s", path, strerror(errno));
        if (out->size < room)
            return TL_OK;
        if (room >> 20 >= MOST_MEBIBYTES)
            return tl_fail(err, TL_EINVAL,
                           "%s: expected a text file under %d MiB; thin or split it", path,
                           MOST_MEBIBYTES);
    }
}

/* A byte-order mark tells UTF-16; so does the zero byte in its first, ASCII, character. */
static const char *declared_encoding(const bytes *raw)
{
    if (raw->size >= 2 &&
        (memcmp(raw->data, "\xFF\xFE", 2) == 0 || (raw->data[0] && !raw->data[1])))
        return "UTF-16LE";
    if (raw->size >= 2 &&
        (memcmp(raw->data, "\xFE\xFF", 2) == 0 || (!raw->data[0] && raw->data[1])))
        return "UTF-16BE";
    return "UTF-8";
}

/* Convert into out, which has room for three bytes for each raw one. */
static bool decode(const bytes *raw, const char *encoding, bytes *out)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return false;
    char *from = raw->data, *to = out->data;
    size_t from_left = raw->size, to_left = 3 * raw->size;
    const bool whole = iconv(converter, &from, &from_left, &to, &to_left) != (size_t)-1;
    iconv_close(converter);
    out->size = (size_t)(to - out->data);
    return whole;
}

static void normalise(bytes *text)
{
    size_t kept = 0;
    size_t k = text->size >= 3 && memcmp(text->data, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    for (; k < text->size; k++) {
        if (text->data[k] != '\r')
            text->data[kept++] = text->data[k];
        else if (k + 1 == text->size || text->data[k + 1] != '\n')
            text->data[kept++] = '\n';
    }
    text->data[kept] = '\0';
    text->size = kept;
}

static tl_status to_utf8(const bytes *raw, const char *path, char **out, bool *guessed,
                         tl_error *err)
{
    bytes text = {calloc(3 * raw->size + 1, 1), 0};
    if (!text.data)
        return tl_out_of_memory(err);
    const char *encoding = declared_encoding(raw);
    bool whole = decode(raw, encoding, &text);
    *guessed = !whole && strcmp(encoding, "UTF-8") == 0;
    if (*guessed)
        whole = decode(raw, "WINDOWS-1252", &text);
    normalise(&text);
    const size_t readable = strlen(text.data);
    if (whole && readable == text.size) {
        *out = text.data;
        return TL_OK;
    }
    const size_t line = tl_text_line_at(text.data, readable);
    free(text.data);
    return tl_fail(err, TL_EINVAL, "%s:%zu: this is not text; expected UTF-8 or UTF-16", path,
                   line);
}

tl_status tl_text_file_read(const char *path, char **out, bool *guessed, tl_error *err)
{
    *out = NULL;
    FILE *file = fopen(path, "rb");
    if (!file)
        return tl_fail(err, TL_EINVAL, "%s: cannot open it: %s", path, strerror(errno));
    bytes raw = {0};
    tl_status status = read_all(file, path, &raw, err);
    fclose(file);
    if (status == TL_OK)
        status = to_utf8(&raw, path, out, guessed, err);
    free(raw.data);
    return status;
}

size_t tl_text_line_at(const char *text, size_t offset)
{
    size_t line = 1;
    for (size_t k = 0; k < offset && text[k]; k++)
        line += text[k] == '\n';
    return line;
}
