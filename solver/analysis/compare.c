/* The difference between two runs of one case. */
#include "models/constants.h"
#include "models/result.h"

static double largest_difference(const double *a, const double *b, size_t count)
{
    double largest = 0;
    for (size_t n = 0; n < count; n++)
        largest = fmax(largest, fabs(a[n] - b[n]));
    return largest;
}

tl_status tl_result_compare(const tl_result *result, const tl_result *reference,
                            tl_difference *differences, tl_error *err)
{
    const size_t samples = reference->info.samples, count = TL_KINDS * reference->probe_count;
    if (!result->scales || !reference->scales)
        return tl_fail(err, TL_EINVAL, "a dry or unfinished run has no records to compare");
    if (result->probe_count != reference->probe_count || result->info.samples != samples ||
        result->info.sample_step != reference->info.sample_step)
        return tl_fail(err, TL_EINVAL, "expected two results with the same probes and samples");

    for (size_t r = 0; r < count; r++) {
        tl_difference *probe = &differences[r / TL_KINDS];
        *(r % TL_KINDS == TL_VOLTAGE ? &probe->voltage : &probe->current) =
            largest_difference(result->records[r], reference->records[r], samples) /
            reference->scales[r];
    }
    return TL_OK;
}
