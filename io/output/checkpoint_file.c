/* The checkpoint's file: a header, the frames, the state, and a digest of all those. Numbers are as
 * the machine has them. */
#include "models/checkpoint.h"

#include "io/case/case_digest.h"
#include "io/output/text_writer.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { FORMAT_VERSION = 1 };
static const char magic[8] = {'t', 'l', 'i', 'n', 'e', 'c', 'h', 'k'};

typedef struct {
    char magic[8];
    uint64_t version, case_digest;
    tl_checkpoint_mark mark;
} header;

typedef struct {
    tl_checkpoint shown; /* first, so that the solver's pointer leads back here */
    uint64_t case_digest;
    char path[PATH_MAX], latest[PATH_MAX];
    FILE *resumed;
    size_t unread;           /* [bytes] of that, before its digest */
    FILE *frames;            /* a nameless file beside the checkpoint */
    int frames_fault;        /* errno, if a frame could not be kept */
    double start, next_save; /* [s] */
} checkpoint_file;

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static bool is_due(const tl_checkpoint *checkpoint)
{
    return now() >= ((const checkpoint_file *)checkpoint)->next_save;
}

static void keep_frame(tl_checkpoint *checkpoint, const float *values, size_t count)
{
    checkpoint_file *own = (checkpoint_file *)checkpoint;
    if (!values) {
        rewind(own->frames);
        own->frames_fault = 0;
    } else if (fwrite(values, sizeof *values, count, own->frames) != count) {
        own->frames_fault = errno;
    }
}

typedef struct {
    FILE *stream;
    uint64_t digest;
} writer;

static void put(writer *w, const void *bytes, size_t size)
{
    w->digest = tl_digest(w->digest, bytes, size);
    fwrite(bytes, 1, size, w->stream);
}

static void put_values(void *context, double *values, size_t count)
{
    put(context, values, count * sizeof *values);
}

/* On failure, errno says why. */
static bool put_frames(const checkpoint_file *own, writer *w)
{
    errno = own->frames_fault;
    const off_t size = own->frames_fault || fflush(own->frames) != 0 ? -1 : ftello(own->frames);
    char block[1 << 16];
    for (off_t done = 0; done < size;) {
        const size_t wanted =
            size - done < (off_t)sizeof block ? (size_t)(size - done) : sizeof block;
        const ssize_t got = pread(fileno(own->frames), block, wanted, done);
        if (got <= 0)
            return false;
        put(w, block, (size_t)got);
        done += got;
    }
    return size >= 0;
}

static tl_status write_file(checkpoint_file *own, tl_staged_file *file,
                            const tl_checkpoint_mark *mark,
                            void (*walk)(void *, const tl_visitor *), void *state, tl_error *err)
{
    TL_TRY(tl_staged_open(file, own->path, err));
    writer w = {fopen(file->path, "wb"), TL_EMPTY_DIGEST};
    if (!w.stream)
        return tl_staged_fail(file, strerror(errno), err);
    header head = {.version = FORMAT_VERSION, .case_digest = own->case_digest, .mark = *mark};
    memcpy(head.magic, magic, sizeof magic);
    put(&w, &head, sizeof head);
    bool is_whole = !walk || put_frames(own, &w);
    if (is_whole && walk)
        walk(state, &(tl_visitor){put_values, &w});
    is_whole = is_whole && fwrite(&w.digest, sizeof w.digest, 1, w.stream) == 1 &&
               fflush(w.stream) == 0 && !ferror(w.stream) && fsync(fileno(w.stream)) == 0;
    const int cause = errno;
    if (fclose(w.stream) != 0 || !is_whole)
        return tl_staged_fail(file, strerror(is_whole ? errno : cause), err);
    return tl_staged_commit(file, err);
}

/* At most a fifth of the work is at stake, or five minutes; but saving may take only 2 %. */
static tl_status save(tl_checkpoint *checkpoint, const tl_checkpoint_mark *mark,
                      void (*walk)(void *, const tl_visitor *), void *state, tl_error *err)
{
    checkpoint_file *own = (checkpoint_file *)checkpoint;
    const double before = now();
    tl_staged_file file = {0};
    const tl_status status = write_file(own, &file, mark, walk, state, err);
    tl_staged_discard(&file);
    if (status == TL_OK)
        memcpy(own->latest, own->path, sizeof own->latest);
    const double after = now();
    own->next_save =
        after + fmax(fmax(1, fmin((after - own->start) / 4, 300)), 50 * (after - before));
    return status;
}

static bool read_saved(tl_checkpoint *checkpoint, void *out, size_t size)
{
    checkpoint_file *own = (checkpoint_file *)checkpoint;
    if (size > own->unread)
        return false;
    own->unread -= size;
    return fread(out, 1, size, own->resumed) == size;
}

static bool is_whole(FILE *stream, size_t size)
{
    uint64_t digest = TL_EMPTY_DIGEST, stated;
    char block[1 << 16];
    if (fseek(stream, 0, SEEK_SET) != 0)
        return false;
    for (size_t part; size > 0; size -= part) {
        part = size < sizeof block ? size : sizeof block;
        if (fread(block, 1, part, stream) != part)
            return false;
        digest = tl_digest(digest, block, part);
    }
    return fread(&stated, sizeof stated, 1, stream) == 1 && stated == digest;
}

static tl_status open_saved(checkpoint_file *own, const char *path, tl_error *err)
{
    struct stat about;
    header head;
    own->resumed = fopen(path, "rb");
    if (!own->resumed || fstat(fileno(own->resumed), &about) != 0)
        return tl_fail(err, TL_EINVAL, "%s: cannot open it: %s", path, strerror(errno));
    const size_t size = (size_t)about.st_size;
    if (size < sizeof head + sizeof(uint64_t) || fread(&head, sizeof head, 1, own->resumed) != 1 ||
        memcmp(head.magic, magic, sizeof magic) != 0)
        return tl_fail(err, TL_EINVAL, "%s: expected a checkpoint of tline", path);
    if (!is_whole(own->resumed, size - sizeof(uint64_t)) ||
        fseek(own->resumed, sizeof head, SEEK_SET) != 0)
        return tl_fail(err, TL_EINVAL, "%s: the checkpoint is damaged or cut short", path);
    if (head.version != FORMAT_VERSION)
        return tl_fail(err, TL_EINVAL, "%s: it was written by a later tline", path);
    if (head.case_digest != own->case_digest)
        return tl_fail(
            err, TL_EINVAL,
            "%s: it is a checkpoint of another case than %s; expected the same text, files, "
            "parameters, tolerance, samples and snapshots",
            path, own->shown.sim->file);
    head.mark.kernel[sizeof head.mark.kernel - 1] = '\0';
    own->shown.saved = head.mark;
    own->shown.is_ahead = head.mark.march > 0;
    own->unread = size - sizeof head - sizeof(uint64_t);
    snprintf(own->latest, sizeof own->latest, "%s", path);
    return TL_OK;
}

/* Giving the same command again must not throw away what it had saved. */
static void take_up_if_own(checkpoint_file *own, const char *path)
{
    struct stat about;
    tl_error ignored;
    if (stat(path, &about) != 0 || !S_ISREG(about.st_mode) ||
        open_saved(own, path, &ignored) == TL_OK)
        return;
    if (own->resumed)
        fclose(own->resumed);
    own->resumed = NULL;
}

static bool holds_something_else(const char *path)
{
    char start[sizeof magic];
    FILE *stream = fopen(path, "rb");
    const size_t size = stream ? fread(start, 1, sizeof start, stream) : 0;
    if (stream)
        fclose(stream);
    return size > 0 && (size < sizeof magic || memcmp(start, magic, sizeof magic) != 0);
}

/* That also shows that the folder can be written. */
static tl_status make_room_for_frames(checkpoint_file *own, const char *path, tl_error *err)
{
    tl_staged_file file = {0};
    tl_status status = tl_stage_output(&file, path, own->shown.sim, NULL, err);
    if (status == TL_OK && (file.is_stream || holds_something_else(path)))
        status =
            tl_fail(err, TL_EINVAL,
                    "%s: that is no checkpoint, and would be lost; expected another name", path);
    if (status == TL_OK && !(own->frames = fopen(file.path, "w+b")))
        status = tl_staged_fail(&file, strerror(errno), err);
    tl_staged_discard(&file);
    snprintf(own->path, sizeof own->path, "%s", path);
    return status;
}

tl_status tl_checkpoint_open(const tl_case *sim, const char *save_to, const char *resume_from,
                             tl_checkpoint **out, tl_error *err)
{
    *out = NULL;
    if (!save_to && !resume_from)
        return tl_fail(err, TL_EINVAL, "expected a checkpoint to save to, or one to resume from");
    checkpoint_file *own = calloc(1, sizeof *own);
    if (!own)
        return tl_out_of_memory(err);
    own->shown = (tl_checkpoint){
        .sim = sim, .is_due = is_due, .keep_frame = keep_frame, .save = save, .read = read_saved};
    own->case_digest = tl_case_digest(sim);
    own->start = now();
    own->next_save = own->start + 1;
    if (!resume_from)
        take_up_if_own(own, save_to);
    tl_status status = resume_from ? open_saved(own, resume_from, err) : TL_OK;
    if (status == TL_OK)
        status = make_room_for_frames(own, save_to ? save_to : resume_from, err);
    if (status == TL_OK)
        *out = &own->shown;
    else
        tl_checkpoint_free(&own->shown);
    return status;
}

const char *tl_checkpoint_latest(const tl_checkpoint *checkpoint)
{
    const checkpoint_file *own = (const checkpoint_file *)checkpoint;
    return *own->latest ? own->latest : NULL;
}

void tl_checkpoint_free(tl_checkpoint *checkpoint)
{
    checkpoint_file *own = (checkpoint_file *)checkpoint;
    if (own && own->resumed)
        fclose(own->resumed);
    if (own && own->frames)
        fclose(own->frames);
    free(own);
}
