/* The probe records of tline's own netCDF. */
#include "io/data/formats.h"

#include "io/output/layout.h"
#include "io/units.h"
#include "io/yaml_tree.h"
#include "models/constants.h"

#include <fcntl.h>
#include <netcdf.h>
#include <netcdf_mem.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    tl_data_file *file;
    int id;
    int fault;          /* the first of netCDF's errors; the later calls then do nothing */
    const char *wanted; /* what was being read then */
    size_t size;        /* [bytes] of the file */
} result_file;

static bool succeeds(result_file *r, int status, const char *wanted)
{
    if (r->fault == NC_NOERR && status != NC_NOERR) {
        r->fault = status;
        r->wanted = wanted;
    }
    return r->fault == NC_NOERR;
}

static size_t dimension(result_file *r, const char *name)
{
    int id = 0;
    size_t length = 0;
    if (succeeds(r, nc_inq_dimid(r->id, name, &id), name))
        succeeds(r, nc_inq_dimlen(r->id, id, &length), name);
    return succeeds(r, length <= r->size ? NC_NOERR : NC_EDIMSIZE, name) ? length : 0;
}

/* All of a variable of rows by columns values; text if size is 1. */
static void *variable(result_file *r, const char *name, size_t rows, size_t columns, size_t size)
{
    int id = 0, rank = 0;
    if (!succeeds(r, nc_inq_varid(r->id, name, &id), name) ||
        !succeeds(r, nc_inq_varndims(r->id, id, &rank), name) ||
        !succeeds(r, rank == (columns > 0 ? 2 : 1) ? NC_NOERR : NC_EINVALCOORDS, name) ||
        !succeeds(r, (double)rows * (double)columns <= (double)r->size ? NC_NOERR : NC_EEDGE, name))
        return NULL;
    void *values = tl_arena_alloc(r->file->arena, rows * tl_max_size(columns, 1), size);
    const size_t start[2] = {0}, count[2] = {rows, columns};
    if (succeeds(r, values ? NC_NOERR : NC_ENOMEM, name))
        succeeds(r,
                 size == 1 ? nc_get_vara_text(r->id, id, start, count, values)
                           : nc_get_vara_double(r->id, id, start, count, values),
                 name);
    return values;
}

static char *attribute(result_file *r, const char *name)
{
    size_t length = 0;
    succeeds(r, nc_inq_attlen(r->id, NC_GLOBAL, name, &length), name);
    char *text = TL_NEW(&r->file->scratch, char, tl_min_size(length, r->size) + 1);
    if (succeeds(r, text && length <= r->size ? NC_NOERR : NC_ENOMEM, name))
        succeeds(r, nc_get_att_text(r->id, NC_GLOBAL, name, text), name);
    return text;
}

/* [ohm], as the case in the file states it; 0 if it states none. */
static double source_resistance(tl_data_file *file, const char *text, char *overridden)
{
    const tl_node *root;
    tl_error ignored;
    if (tl_yaml_parse(text, file->path, &file->scratch, &root, &ignored) != TL_OK)
        return 0;
    const tl_node *node = tl_node_find(tl_node_find(root, "source"), "resistance");
    if (node && node->kind == TL_NODE_LIST)
        node = node->first;
    const char *given = node ? node->text : "";
    if (*given == '$') {
        const char *name = given;
        node = tl_node_find(tl_node_find(root, "parameters"), name + 1);
        node = tl_node_find(node, "value") ? tl_node_find(node, "value") : node;
        given = node ? node->text : "";
        for (char *rest, *line = strtok_r(overridden, "\n", &rest); line;
             line = strtok_r(NULL, "\n", &rest))
            if (strncmp(line, name, strlen(name)) == 0 && line[strlen(name)] == '=')
                given = line + strlen(name) + 1;
    }
    double resistance;
    return tl_quantity_fault(given, "ohm", &resistance) ? 0 : resistance;
}

static tl_status refuse(const result_file *r)
{
    return tl_fail(r->file->err, r->fault == NC_ENOMEM ? TL_ENOMEM : TL_EINVAL,
                   "%s: expected a whole result of tline, but cannot read %s: %s", r->file->path,
                   r->wanted, r->fault > 0 ? "the file seems cut short" : nc_strerror(r->fault));
}

static tl_status check_status(result_file *r)
{
    size_t length = 0;
    int version = 0;
    const char *status = attribute(r, "status");
    if (succeeds(r, nc_inq_attlen(r->id, NC_GLOBAL, "format_version", &length), "format_version") &&
        length == 1)
        succeeds(r, nc_get_att_int(r->id, NC_GLOBAL, "format_version", &version), "format_version");
    if (r->fault != NC_NOERR)
        return refuse(r);
    if (version > TL_FORMAT_VERSION)
        return tl_fail(r->file->err, TL_EINVAL, "%s: it was written by a later tline",
                       r->file->path);
    if (nc_inq_varid(r->id, "variant_status", &version) == NC_NOERR)
        return tl_fail(r->file->err, TL_EINVAL,
                       "%s: it holds a sweep; expected one run, such as `tline run --set` makes",
                       r->file->path);
    if (strcmp(status, "complete") != 0)
        return tl_fail(r->file->err, TL_EINVAL,
                       "%s: its run did not end, so it has no probe records", r->file->path);
    return TL_OK;
}

/* The distance [m] from the source to the start of each probe's branch; NULL without branches. */
static const double *find_forks(result_file *r, size_t probes)
{
    int id;
    if (nc_inq_dimid(r->id, "branch", &id) != NC_NOERR)
        return NULL;
    const size_t count = dimension(r, "branch"), width = dimension(r, "branch_name_length");
    const char *names = variable(r, "branch", count, width, 1),
               *parents = variable(r, "branch_parent", count, width, 1),
               *own = variable(r, "probe_branch", probes, width, 1);
    const double *starts = variable(r, "branch_z", count, 0, sizeof(double));
    double *out = TL_NEW(&r->file->scratch, double, probes);
    for (size_t p = 0; succeeds(r, out ? NC_NOERR : NC_ENOMEM, "the probes") && p < probes; p++) {
        const char *name = own + p * width;
        for (size_t k = count; k-- > 0;) {
            if (strncmp(names + k * width, name, width) == 0) {
                out[p] += starts[k];
                name = parents + k * width;
            }
        }
    }
    return out;
}

static tl_status read_records(result_file *r)
{
    tl_data_file *file = r->file;
    TL_TRY(check_status(r));
    const size_t probes = dimension(r, "probe"), samples = dimension(r, "probe_time");
    const size_t width = dimension(r, "name_length");
    const char *names = variable(r, "probe", probes, width, 1);
    const double *time = variable(r, "probe_time", samples, 0, sizeof(double));
    const double *positions = variable(r, "probe_z", probes, 0, sizeof(double));
    const double *records[] = {variable(r, "probe_voltage", probes, samples, sizeof(double)),
                               variable(r, "probe_current", probes, samples, sizeof(double))};
    const double *forks = find_forks(r, probes);
    const char *text = attribute(r, "case");
    char *overridden = attribute(r, "overrides");
    tl_trace *traces = TL_NEW(file->arena, tl_trace, 2 * probes);
    char *labels = TL_NEW(file->arena, char, 2 * probes * (width + 3));
    if (!succeeds(r, traces && labels ? NC_NOERR : NC_ENOMEM, "the probes"))
        return refuse(r);
    bool is_sound = probes > 0 && samples > 1 && isfinite(tl_peak(time, samples, 1));
    for (size_t k = 1; k < samples; k++)
        is_sound &= time[k] > time[k - 1];
    const double resistance = source_resistance(file, text, overridden);
    for (size_t k = 0; k < 2 * probes; k++, labels += width + 3) {
        snprintf(labels, width + 3, "%c_%.*s", "vi"[k % 2], (int)width, names + k / 2 * width);
        traces[k] = (tl_trace){.name = labels,
                               .kind = k % 2 ? TL_VALUES_CURRENT : TL_VALUES_VOLTAGE,
                               .count = samples,
                               .time = time,
                               .value = records[k % 2] + k / 2 * samples,
                               .current = k % 2 ? NULL : records[1] + k / 2 * samples,
                               .position = positions[k / 2] + (forks ? forks[k / 2] : 0),
                               .resistance = resistance};
        is_sound &= tl_peak(traces[k].value, samples, 1) < 1e100;
    }
    file->data->traces = traces;
    file->data->trace_count = 2 * probes;
    return is_sound ? TL_OK
                    : tl_fail(file->err, TL_EINVAL, "%s: expected finite records at rising times",
                              file->path);
}

/* Past the end of a file netCDF reads zeros, but past the end of memory it fails. Nor can it then
 * take the path for a URL. */
tl_status tl_read_result_file(tl_data_file *file)
{
    struct stat about;
    if (stat(file->path, &about) != 0 || !S_ISREG(about.st_mode) || about.st_size < 4)
        return TL_OK;
    const int descriptor = open(file->path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return TL_OK;
    result_file r = {.file = file, .size = (size_t)about.st_size};
    unsigned char *content = mmap(NULL, r.size, PROT_READ, MAP_PRIVATE, descriptor, 0);
    close(descriptor);
    if (content == MAP_FAILED)
        return TL_OK;
    tl_status status = TL_OK;
    if ((memcmp(content, "CDF", 3) == 0 && content[3] <= 5) || memcmp(content, "\x89HDF", 4) == 0) {
        file->data->format = "result of tline";
        tl_nc_lock();
        const bool is_open =
            succeeds(&r, nc_open_mem("result", NC_NOWRITE, r.size, content, &r.id), "its header");
        status = is_open ? read_records(&r) : refuse(&r);
        tl_nc_unlock(is_open ? nc_close(r.id) : NC_NOERR);
    }
    munmap(content, r.size);
    return status;
}
