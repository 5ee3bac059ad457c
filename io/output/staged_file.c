#include "io/output/staged_file.h"

#include "models/limits.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

tl_status tl_staged_fail(const tl_staged_file *file, const char *cause, tl_error *err)
{
    return tl_fail(err, TL_EIO, "%s: cannot write it: %s", file->shown, cause);
}

/* The absolute name of a file that need not exist. On failure, errno says why. */
static bool resolve(const char *name, char *out)
{
    if (realpath(name, out))
        return true;
    if (errno != ENOENT || !*name)
        return false;
    const char *slash = strrchr(name, '/');
    const char *base = slash ? slash + 1 : name;
    char folder[PATH_MAX], absolute[PATH_MAX];
    snprintf(folder, sizeof folder, "%.*s.", (int)(base - name), name);
    if (!realpath(folder, absolute))
        return false;
    errno = ENAMETOOLONG;
    return snprintf(out, PATH_MAX, "%s/%s", strcmp(absolute, "/") == 0 ? "" : absolute, base) <
           PATH_MAX;
}

/* On failure, errno says why. */
static bool create_temporary(tl_staged_file *file, const struct stat *earlier)
{
    for (int attempt = 0; attempt < 1000; attempt++) {
        errno = ENAMETOOLONG;
        if (snprintf(file->path, sizeof file->path, "%s.%ld-%d.partial", file->target,
                     (long)getpid(), attempt) >= PATH_MAX)
            return false;
        const int descriptor = open(file->path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (descriptor >= 0) {
            if (earlier)
                fchmod(descriptor, earlier->st_mode & 0777);
            close(descriptor);
            file->pending = true;
            return true;
        }
        if (errno != EEXIST)
            return false;
    }
    return false;
}

tl_status tl_staged_open(tl_staged_file *file, const char *target, tl_error *err)
{
    if (snprintf(file->shown, sizeof file->shown, "%s", target) >= PATH_MAX)
        return tl_staged_fail(file, strerror(ENAMETOOLONG), err);
    struct stat earlier;
    const bool exists = stat(target, &earlier) == 0;
    if (exists && S_ISDIR(earlier.st_mode))
        return tl_staged_fail(file, "it is a folder", err);
    if (exists && !S_ISREG(earlier.st_mode)) {
        file->is_stream = true;
        memcpy(file->path, file->shown, sizeof file->path);
        return TL_OK;
    }
    if ((exists && access(target, W_OK) != 0) || !resolve(target, file->target) ||
        !create_temporary(file, exists ? &earlier : NULL))
        return tl_staged_fail(file, strerror(errno), err);
    return TL_OK;
}

tl_status tl_staged_check_room(const tl_staged_file *file, double bytes, const char *remedy,
                               tl_error *err)
{
    struct statvfs disk;
    const bool is_known = statvfs(file->path, &disk) == 0 && disk.f_blocks > 0;
    const bool is_past_limit = bytes > TL_MOST_OUTPUT_BYTES;
    const double room = is_past_limit || !is_known ? TL_MOST_OUTPUT_BYTES
                                                   : (double)disk.f_bavail * (double)disk.f_frsize;
    if (bytes <= room)
        return TL_OK;
    return tl_fail(err, is_past_limit ? TL_EINVAL : TL_EIO,
                   "%s: it would take %s, past the limit of %s%s; ask for fewer %s", file->shown,
                   tl_format_quantity(bytes, "B").text, tl_format_quantity(room, "B").text,
                   is_past_limit ? " of output" : " that the disk has free", remedy);
}

static void mark_incomplete(char *path)
{
    const char *slash = strrchr(path, '/'), *dot = strrchr(slash ? slash + 1 : path, '.');
    const size_t stem = dot ? (size_t)(dot - path) : strlen(path);
    char marked[PATH_MAX];
    if (snprintf(marked, sizeof marked, "%.*s.incomplete%s", (int)stem, path, path + stem) <
        PATH_MAX)
        memcpy(path, marked, sizeof marked);
}

void tl_staged_spare_earlier(tl_staged_file *file)
{
    char resolved[PATH_MAX];
    if (!file->pending || file->is_spared || access(file->target, F_OK) != 0)
        return;
    file->is_spared = true;
    mark_incomplete(file->target);
    mark_incomplete(file->shown);
    if (!resolve(file->shown, resolved) || strcmp(resolved, file->target) != 0) /* it was a link */
        memcpy(file->shown, file->target, sizeof file->shown);
}

tl_status tl_staged_commit(tl_staged_file *file, tl_error *err)
{
    if (file->pending && rename(file->path, file->target) != 0)
        return tl_staged_fail(file, strerror(errno), err);
    file->pending = false;
    return TL_OK;
}

void tl_staged_discard(tl_staged_file *file)
{
    if (file->pending)
        unlink(file->path);
    file->pending = false;
}
