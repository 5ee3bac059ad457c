#include "io/output/csv_writer.h"

#include "io/c_locale.h"
#include "models/result.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

/* Quoted as RFC 4180 says. The prefix also keeps a spreadsheet from running a name as a formula. */
static void write_heading(FILE *stream, const char *prefix, const char *name)
{
    const char *quote = strpbrk(name, ",;\"\r\n\t") ? "\"" : "";
    fprintf(stream, ",%s%s", quote, prefix);
    for (; *name; name++) {
        if (*name == '"')
            fputc('"', stream);
        fputc(*name, stream);
    }
    fputs(quote, stream);
}

static void write_records(FILE *stream, const void *subject)
{
    const tl_result *result = subject;
    fputs("time", stream);
    for (size_t p = 0; p < result->probe_count; p++) {
        write_heading(stream, "v_", result->probes[p].name);
        write_heading(stream, "i_", result->probes[p].name);
    }
    fputc('\n', stream);
    for (size_t k = 0; k < result->info.samples && !ferror(stream); k++) {
        fprintf(stream, "%.14g", (double)k * result->info.sample_step);
        for (size_t p = 0; p < result->probe_count; p++)
            fprintf(stream, ",%.12g,%.12g", result->probes[p].voltage[k] + 0.0,
                    result->probes[p].current[k] + 0.0);
        fputc('\n', stream);
    }
}

static void write_dispersion(FILE *stream, const void *subject)
{
    const tl_dispersion_table *table = subject;
    fprintf(stream,
            "frequency,z0_re,z0_im,alpha,beta,db_per_m,eps_eff,phase_velocity,group_velocity%s\n",
            table->modes > 1 ? ",mode" : "");
    for (const tl_dispersion_row *row = table->rows; row < table->rows + table->count; row++) {
        fprintf(stream, "%.12g,%.12g,%.12g,%.12g,%.12g,%.12g,%.12g,%.12g,%.9g", row->frequency,
                row->z0_re, row->z0_im, row->alpha, row->beta, row->db_per_m, row->eps_eff,
                row->phase_velocity, row->group_velocity);
        if (table->modes > 1)
            fprintf(stream, ",%zu", row->mode);
        fputc('\n', stream);
    }
}

static tl_status write_file(const tl_staged_file *file, void (*write)(FILE *, const void *),
                            const void *subject, tl_error *err)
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

tl_status tl_csv_write(const tl_staged_file *file, const tl_result *result, tl_error *err)
{
    return write_file(file, write_records, result, err);
}

tl_status tl_csv_write_dispersion(const tl_staged_file *file, const tl_dispersion_table *table,
                                  tl_error *err)
{
    return write_file(file, write_dispersion, table, err);
}
