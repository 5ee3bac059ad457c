/* The reflection of a step, from S11. */
#include "solver/inverse/tdr/steps.h"

#include "models/constants.h"
#include "solver/spectral/fft.h"

/* Rises times the top frequency. At the least, the edge's spectrum is cut at 9 %, and rings by
 * under 0.5 %. */
static const double least_rise = 0.9, usual_rise = 1.2;

static const double samples_per_rise = 8, lead_in_rises = 2.5;

enum { LEAST_POINTS = 16, BLOCKS = 5 };

static tl_status choose_rise(tl_tdr_job *job, const tl_harmonics *h, double *out)
{
    const double top = (double)(h->count - 1) * h->step, wanted = job->options->rise;
    *out = wanted > 0 ? fmax(wanted, least_rise / top) : usual_rise / top;
    if (wanted > 0 && wanted < 0.98 * *out)
        tl_warn(&job->tdr->warnings, "%s: a sweep to %s carries no rise under %s, so that is used",
                job->path, tl_format_quantity(top, "Hz").text, tl_format_quantity(*out, "s").text);
    if (4 * lead_in_rises * *out * h->step > 1)
        return tl_fail(job->err, TL_EINVAL,
                       "%s: a frequency step of %s shows only %s; expected a rise under a tenth of "
                       "that",
                       job->path, tl_format_quantity(h->step, "Hz").text,
                       tl_format_quantity(1 / h->step, "s").text);
    return TL_OK;
}

/* One period of what the step response gains in each sample. */
static bool find_gains(const tl_harmonics *h, double rise, const tl_series *out)
{
    const double width = rise / TL_RISE_PER_WIDTH;
    for (size_t k = 0; k < tl_min_size(h->count, out->count / 2); k++) {
        const double complex s = 2 * M_PI * (double)k * h->step * I;
        tl_fft_set_bin(out->values, out->count, k,
                       h->values[k] * cexp(s * (s * width * width / 4 + out->start)) *
                           tl_mean_decay(s * out->step) / (double)out->count);
    }
    tl_fft fft;
    const bool ready = tl_fft_init(&fft, out->count, false);
    if (ready)
        tl_fft_backward(&fft, out->values);
    tl_fft_release(&fft);
    return ready;
}

/* Nothing returns before the step leaves, which is at the period's end. So a slope there is an
 * error at DC, and a ripple is an error near it, whose size is returned. */
static double integrate(const tl_series *series)
{
    const size_t block = tl_max_size(series->count / 4 / BLOCKS, 1);
    double slopes[BLOCKS] = {0}, ripples[BLOCKS];
    for (size_t k = 0; k < BLOCKS * block; k++)
        slopes[k / block] += series->values[series->count - 1 - k] / (double)block;
    const double slope = tl_median(slopes, BLOCKS);
    series->values[0] = 0;
    for (size_t k = 1; k < series->count; k++)
        series->values[k] += series->values[k - 1] - slope;
    for (size_t k = 0; k < BLOCKS; k++) {
        const double end = tl_series_time(series, (double)(series->count - 1 - k * block));
        ripples[k] = tl_series_range(series, end - (double)block * series->step, end);
    }
    return tl_median(ripples, BLOCKS);
}

/* [s], of the last change of a given size within a given time [s]; 0 if there is none. */
static double last_change(const tl_series *series, double within, double size)
{
    const size_t lag = (size_t)(within / series->step) + 1;
    for (size_t k = series->count; k-- > lag;)
        if (fabs(series->values[k] - series->values[k - lag]) > size)
            return fmax(tl_series_time(series, (double)k) - within, 0);
    return 0;
}

/* [s], of the last strong one in a whole period. */
static double latest_echo(const tl_tdr_job *job, const tl_reflection *reflection)
{
    const tl_series *series = &reflection->series;
    const double strong = fmax(0.1 * tl_series_range(series, -INFINITY, INFINITY),
                               fmax(job->threshold, reflection->doubt));
    return last_change(series, fmax(2 * reflection->rise, tl_series_span(series) / 100), strong);
}

/* [s], within one period, from the phase of the strongest transmission from a port. */
static double round_trip_through(const tl_sparams *network, size_t port, double step)
{
    double complex strongest = 0;
    for (size_t row = 0; row < network->ports; row++) {
        double complex sum = 0;
        for (size_t k = 1; row != port && k < network->count; k++)
            if (network->frequency[k] - network->frequency[k - 1] > 0.8 * step)
                sum += tl_sparams_at(network, k - 1, row, port) *
                       conj(tl_sparams_at(network, k, row, port));
        strongest = cabs(sum) > cabs(strongest) ? sum : strongest;
    }
    const double turns = carg(strongest) / (2 * M_PI);
    return cabs(strongest) < 1e-3 * (double)network->count
               ? 0
               : 2 * (turns < -0.02 ? turns + 1 : turns) / step;
}

/* An echo past the period folds back into it. That shows as late echoes, as a slow transmission,
 * or, off the multiples of the step, as a phase that does not return to zero at DC. */
static void warn_if_coarse(tl_tdr_job *job, const tl_sparams *network, size_t port,
                           const tl_harmonics *h, const tl_reflection *reflection)
{
    const double range = 1 / h->step;
    const double latest =
        fmax(latest_echo(job, reflection), round_trip_through(network, port, h->step));
    const bool is_turned =
        h->missing == 1 && fabs(cimag(h->values[0])) > 0.05 + 0.1 * fabs(creal(h->values[0]));
    if (latest > range / 4 || is_turned)
        tl_warn(
            &job->tdr->warnings,
            "%s: the frequency step of %s is too coarse for this line: echoes later than %s fold "
            "back, and show at the wrong distance. Measure with more points",
            job->path, tl_format_quantity(h->step, "Hz").text, tl_format_quantity(range, "s").text);
}

/* One period of the step response, at the rise that out has. Returns false when out of memory. */
static bool transform(const tl_harmonics *h, tl_arena *arena, tl_reflection *out)
{
    tl_series *series = &out->series;
    series->count = tl_fft_length((size_t)(samples_per_rise / h->step / out->rise));
    series->step = 1 / h->step / (double)series->count;
    series->start = -ceil(lead_in_rises * out->rise / series->step) * series->step;
    series->values = TL_NEW(arena, double, series->count);
    if (!series->values || !find_gains(h, out->rise, series))
        return false;
    out->doubt = fmax(integrate(series), h->doubt);
    return true;
}

static bool spans_enough(const tl_sparams *network)
{
    return network->count >= LEAST_POINTS &&
           network->frequency[0] <= network->frequency[network->count - 1] / 2;
}

/* The bottom of a sweep, as far as its steps are under a limit [Hz]. */
static tl_sparams bottom_of(tl_sparams network, double widest)
{
    size_t count = 1;
    while (count < network.count &&
           network.frequency[count] - network.frequency[count - 1] < widest)
        count++;
    network.count = count;
    return network;
}

/* A logarithmic or segmented sweep has finer steps at its bottom, which show later echoes. Cut it
 * to the widest part into which none of those folds, or to the narrowest that carries the rise.
 * *is_vouched tells that a finer part was there to judge by. Returns false when out of memory. */
static bool choose_band(tl_tdr_job *job, size_t port, tl_sparams *network, bool *is_vouched)
{
    enum { MOST_PARTS = 24 };
    tl_sparams parts[MOST_PARTS];
    double ranges[MOST_PARTS], latest = 0;
    size_t count = 0, chosen = 0;
    for (tl_sparams part = *network; count < MOST_PARTS && spans_enough(&part); count++) {
        tl_harmonics h;
        if (!tl_harmonics_of(&part, port, &job->scratch, &h))
            return false;
        if (h.count < h.missing + LEAST_POINTS || (count > 0 && h.missing > 3))
            break;
        tl_reflection seen = {.rise = usual_rise / ((double)(h.count - 1) * h.step)};
        if (count > 0 && !transform(&h, &job->scratch, &seen))
            return false;
        const double own = count > 0 ? latest_echo(job, &seen) - 2 * seen.rise : 0;
        latest = own > 2 * seen.rise ? fmax(latest, own) : latest;
        chosen = seen.rise <= job->options->rise ? count : chosen;
        ranges[count] = 1 / h.step;
        parts[count] = part;
        part = bottom_of(part, 0.6 * h.step);
    }
    const size_t for_rise = chosen;
    while (chosen + 1 < count && latest > 0.4 * ranges[chosen])
        chosen++;
    *is_vouched = chosen + 1 < count;
    *network = count > 0 ? parts[chosen] : *network;
    if (chosen > for_rise)
        tl_warn(&job->tdr->warnings,
                "%s: the steps above %s are too wide for echoes past %s, so only the sweep "
                "below is used. An even sweep would give a shorter rise",
                job->path, tl_format_quantity(network->frequency[network->count - 1], "Hz").text,
                tl_format_quantity(latest, "s").text);
    return true;
}

static tl_status check_sweep(tl_tdr_job *job, const tl_sparams *network, const tl_harmonics *h)
{
    const tl_quantity_text from = tl_format_quantity(network->frequency[0], "Hz");
    if (h->count < h->missing + LEAST_POINTS)
        return tl_fail(
            job->err, TL_EINVAL,
            "%s: the sweep's widest step, %s, is too coarse; expected at least %d in its "
            "band",
            job->path, tl_format_quantity(h->step, "Hz").text, LEAST_POINTS);
    if (h->missing > 3)
        tl_warn(
            &job->tdr->warnings,
            "%s: the sweep starts at %s, so all below is predicted from its echoes, to about %.1g "
            "in reflection. Slow changes of impedance are not seen",
            job->path, from.text, fmax(h->doubt, 1e-3));
    return TL_OK;
}

tl_status tl_reflection_of_network(tl_tdr_job *job, const tl_sparams *whole, tl_reflection *out)
{
    tl_sparams used = *whole, *network = &used;
    const size_t port = job->options->port > 0 ? job->options->port - 1 : 0;
    const double *f = network->frequency, top = f[network->count - 1];
    if (port >= network->ports)
        return tl_fail(job->err, TL_EINVAL, "%s: there is no port %zu; expected 1 to %zu",
                       job->path, port + 1, network->ports);
    if (!spans_enough(network))
        return tl_fail(job->err, TL_EINVAL,
                       "%s: %zu frequencies from %s to %s give no step response; expected at least "
                       "%d, over an octave or more",
                       job->path, network->count, tl_format_quantity(f[0], "Hz").text,
                       tl_format_quantity(top, "Hz").text, LEAST_POINTS);
    tl_harmonics h;
    bool is_vouched;
    if (!choose_band(job, port, network, &is_vouched) ||
        !tl_harmonics_of(network, port, &job->scratch, &h))
        return tl_out_of_memory(job->err);
    TL_TRY(check_sweep(job, network, &h));
    *out = (tl_reflection){.reference = network->reference, .origin = "the reference plane"};
    TL_TRY(choose_rise(job, &h, &out->rise));

    tl_series *series = &out->series;
    job->tdr->range = 1 / h.step;
    if (!transform(&h, job->arena, out))
        return tl_out_of_memory(job->err);
    if (!is_vouched)
        warn_if_coarse(job, network, port, &h, out);

    /* The rest of the period is flat. */
    const double least = fmax(job->threshold / 2, 1.5 * out->doubt);
    double busy = 0;
    for (int scale = 0; 2 * out->rise * pow(8, scale) < job->tdr->range / 4; scale++)
        busy = fmax(busy, last_change(series, 2 * out->rise * pow(8, scale),
                                      scale > 0 ? 4 * least : least));
    series->count =
        tl_min_size(series->count, (size_t)((1.5 * busy + 20 * out->rise) / series->step));
    return TL_OK;
}
