/* Two lines that differ only in length. With T their transfer matrices, and X that of a connector,
 *
 *   T_longer T_shorter^-1 = X diag(exp(-gamma length), exp(gamma length)) X^-1
 *
 * so its eigenvalues hold nothing of the connectors, nor of the line's own impedance. */
#include "solver/inverse/fit/target.h"

#include "models/constants.h"

/* (b1, a1) = T (a2, b2) */
static void transfer_of(const double complex *s, double complex *out)
{
    out[0] = (s[1] * s[2] - s[0] * s[3]) / s[2];
    out[1] = s[0] / s[2];
    out[2] = -s[3] / s[2];
    out[3] = 1 / s[2];
}

/* Both are [row][column]. */
static double complex extra_transmission(const double complex *longer,
                                         const double complex *shorter)
{
    double complex a[4], b[4];
    transfer_of(longer, a);
    transfer_of(shorter, b);
    const double complex scale = b[0] * b[3] - b[1] * b[2];
    const double complex mean =
        (a[0] * b[3] - a[1] * b[2] - a[2] * b[1] + a[3] * b[0]) / (2 * scale);
    const double complex product = (a[0] * a[3] - a[1] * a[2]) / scale;
    double complex root = csqrt(mean * mean - product);
    if (creal(root * conj(mean)) < 0)
        root = -root;
    /* Noise keeps the product from being 1, and dividing it out averages both directions. */
    const double complex larger = (mean + root) / csqrt(product), guess = longer[2] / shorter[2];
    return cabs(1 / larger - guess) <= cabs(larger - guess) ? 1 / larger : larger;
}

tl_status tl_remove_thru(const tl_data *data, const tl_data *thru, tl_arena *arena, tl_sparams *out,
                         tl_error *err)
{
    const tl_sparams *longer = &data->network, *shorter = &thru->network;
    bool is_alike = longer->ports == 2 && shorter->ports == 2 && longer->count == shorter->count &&
                    longer->reference == shorter->reference;
    for (size_t k = 0; is_alike && k < longer->count; k++)
        is_alike =
            fabs(longer->frequency[k] - shorter->frequency[k]) <= 1e-9 * longer->frequency[k];
    if (!is_alike)
        return tl_fail(
            err, TL_EINVAL,
            "%s: expected this and %s to be two-ports of the same frequencies and reference",
            thru->path, data->path);
    double complex *values = TL_NEW(arena, double complex, longer->count);
    if (!values)
        return tl_out_of_memory(err);
    double loss = 0;
    for (size_t k = 0; k < longer->count; k++) {
        values[k] = extra_transmission((const double complex *)longer->s + 4 * k,
                                       (const double complex *)shorter->s + 4 * k);
        loss -= log(cabs(values[k]));
    }
    if (!(loss > -1e-6 * (double)longer->count && isfinite(loss)))
        return tl_fail(err, TL_EINVAL,
                       "%s: expected a line that transmits, and is shorter than that of %s",
                       thru->path, data->path);
    *out = (tl_sparams){1, longer->count, longer->reference, longer->frequency,
                        (const double *)values};
    return TL_OK;
}
