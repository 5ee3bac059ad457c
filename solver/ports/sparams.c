/* The S-parameters of a case. */
#include "models/constants.h"
#include "solver/job.h"
#include "solver/ports/ports.h"

#include <string.h>

static tl_status check_options(const tl_sparams_options *options, tl_error *err)
{
    if (options->count == 0 || !options->frequency)
        return tl_fail(err, TL_EINVAL, "expected at least one frequency");
    for (size_t k = 0; k < options->count; k++) {
        const double frequency = options->frequency[k];
        if (!(frequency >= 0 && frequency <= 1e16) ||
            (k > 0 && frequency <= options->frequency[k - 1]))
            return tl_fail(err, TL_EINVAL,
                           "frequency %zu is %g Hz; expected rising ones, from 0 to 1e16 Hz", k + 1,
                           frequency);
    }
    if (!(options->reference >= 0 && options->reference < 1e15))
        return tl_fail(err, TL_EINVAL, "the reference is %g ohm; expected more than zero",
                       options->reference);
    return tl_check_run_options(&options->run, err);
}

static tl_status fill(const tl_case *sim, const tl_sparams_options *options, tl_owned_data *owned,
                      tl_error *err)
{
    const size_t n = 2 * sim->line.conductors, count = options->count;
    double *frequency = TL_NEW(&owned->arena, double, count);
    double complex *exact = TL_NEW(&owned->arena, double complex, (count * n * n)), *s = exact;
    if (options->run.method == TL_FDTD)
        s = TL_NEW(&owned->arena, double complex, (count * n * n));
    if (!frequency || !exact || !s)
        return tl_out_of_memory(err);
    for (const tl_input *input = sim->inputs; input; input = input->next)
        if (!tl_inputs_add(&owned->inputs, input->path, &owned->arena))
            return tl_out_of_memory(err);
    memcpy(frequency, options->frequency, count * sizeof *frequency);
    const tl_ports ports = {.sim = sim,
                            .reference = options->reference > 0 ? options->reference : 50,
                            .top = fmax(frequency[count - 1], 1),
                            .count = count,
                            .frequency = frequency,
                            .threads = tl_threads_for(&options->run)};
    TL_TRY(tl_ports_exact(&ports, exact, err));
    if (!isfinite(tl_peak((const double *)exact, 2 * count * n * n, 1)))
        return tl_fail(
            err, TL_EACCURACY,
            "%s: the S-parameters are not finite; the case's values span more than double "
            "precision holds",
            sim->file);
    tl_data *data = &owned->data;
    data->format = "S-parameters by the FFT propagator's exact models";
    data->network = (tl_sparams){n, count, ports.reference, frequency, (const double *)s};
    tl_warn_of_ranges(sim, frequency[0], frequency[count - 1], &data->warnings);
    if (options->run.method != TL_FDTD)
        return TL_OK;
    const double tolerance = options->run.tolerance > 0 ? options->run.tolerance : sim->tolerance;
    data->format = "S-parameters by the FDTD";
    TL_TRY(tl_ports_march(&ports, &options->run, tolerance, exact, s, &data->error_estimate, err));
    if (data->error_estimate > tolerance)
        tl_warn(
            &data->warnings,
            "the tolerance of %g is not met (error %.2g): the line rings or settles for too long "
            "to march. Raise the lowest frequency, or use the FFT method",
            tolerance, data->error_estimate);
    return TL_OK;
}

tl_status tl_case_sparams(const tl_case *sim, const tl_sparams_options *options, tl_data **out,
                          tl_error *err)
{
    *out = NULL;
    TL_TRY(check_options(options, err));
    tl_owned_data *owned = tl_data_create(sim->file);
    const tl_status status = owned ? fill(sim, options, owned, err) : tl_out_of_memory(err);
    if (status == TL_OK)
        *out = &owned->data;
    else
        tl_data_free((tl_data *)owned);
    return status;
}
