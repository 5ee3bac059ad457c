#include "io/output/csv_writer.h"

#include "io/output/text_writer.h"
#include "models/result.h"

#include <math.h>

static void write_records(FILE *stream, const void *subject)
{
    const tl_result *result = subject;
    fputs("time", stream);
    for (size_t p = 0; p < result->probe_count; p++) {
        tl_write_cell(stream, "v_", result->probes[p].name);
        tl_write_cell(stream, "i_", result->probes[p].name);
    }
    fputc('\n', stream);
    for (size_t k = 0; k < result->info.samples && !ferror(stream); k++) {
        if (isnan(result->probes->voltage[k])) /* the run stopped there */
            break;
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

tl_status tl_csv_write(const tl_staged_file *file, const tl_result *result, tl_error *err)
{
    return tl_write_staged(file, write_records, result, err);
}

tl_status tl_dispersion_write(const tl_case *sim, const tl_dispersion_table *table,
                              const char *path, tl_error *err)
{
    return tl_write_text(path, sim, NULL, write_dispersion, table, err);
}
