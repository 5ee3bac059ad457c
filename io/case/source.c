/* The source's waveform. */
#include "io/case/parts.h"

#include "models/constants.h"

#define WAVEFORM_KEYS "gaussian", "step", "trapezoid", "surge", "prbs", "file"

enum { MOST_BITS = 10000000, DEFAULT_BITS = 2047 };

static tl_status read_gaussian(tl_reader *reader, const tl_node *node, tl_waveform *out)
{
    out->kind = TL_WAVE_GAUSSIAN;
    const tl_quantity_spec specs[] = {
        {"amplitude", "V", TL_ANY_SIGN, TL_OPTIONAL, &out->amplitude},
        {"center", "s", TL_NOT_NEGATIVE, TL_REQUIRED, &out->bell.center},
        {"width", "s", TL_POSITIVE, TL_REQUIRED, &out->bell.width},
        {"carrier", "Hz", TL_POSITIVE, TL_OPTIONAL, &out->carrier}};
    return tl_read_quantities(reader, node, specs, TL_COUNT(specs), NULL);
}

static tl_status read_step(tl_reader *reader, const tl_node *node, tl_waveform *out)
{
    out->kind = TL_WAVE_STEP;
    double rise = 0;
    const tl_quantity_spec specs[] = {
        {"amplitude", "V", TL_ANY_SIGN, TL_OPTIONAL, &out->amplitude},
        {"center", "s", TL_NOT_NEGATIVE, TL_REQUIRED, &out->bell.center},
        {"rise", "s", TL_NOT_NEGATIVE, TL_REQUIRED, &rise}};
    TL_TRY(tl_read_quantities(reader, node, specs, TL_COUNT(specs), NULL));
    out->bell.width = rise / TL_RISE_PER_WIDTH;
    return TL_OK;
}

static tl_status read_trapezoid(tl_reader *reader, const tl_node *node, tl_waveform *out)
{
    out->kind = TL_WAVE_TRAPEZOID;
    double delay = 0, length = 0, rise = 0, fall = NAN;
    const tl_quantity_spec specs[] = {{"amplitude", "V", TL_ANY_SIGN, TL_OPTIONAL, &out->amplitude},
                                      {"length", "s", TL_POSITIVE, TL_REQUIRED, &length},
                                      {"rise", "s", TL_NOT_NEGATIVE, TL_REQUIRED, &rise},
                                      {"fall", "s", TL_NOT_NEGATIVE, TL_OPTIONAL, &fall},
                                      {"delay", "s", TL_NOT_NEGATIVE, TL_OPTIONAL, &delay},
                                      {"carrier", "Hz", TL_POSITIVE, TL_OPTIONAL, &out->carrier}};
    TL_TRY(tl_read_quantities(reader, node, specs, TL_COUNT(specs), NULL));
    if (isnan(fall))
        fall = rise;
    if (rise + fall > length * (1 + 1e-12))
        return tl_refuse(reader, tl_node_find(node, "length"),
                         "this is the whole base; expected at least rise + fall, %s, but found %s",
                         tl_format_quantity(rise + fall, "s").text,
                         tl_format_quantity(length, "s").text);
    out->trapezoid.delay = delay;
    out->trapezoid.length = length;
    out->trapezoid.rise = rise;
    out->trapezoid.fall = fall;
    return TL_OK;
}

static tl_status read_surge(tl_reader *reader, const tl_node *node, tl_waveform *out)
{
    double front = 0, half = 0;
    const tl_quantity_spec specs[] = {
        {"amplitude", "V", TL_ANY_SIGN, TL_OPTIONAL, &out->amplitude},
        {"front", "s", TL_POSITIVE, TL_REQUIRED, &front},
        {"half", "s", TL_POSITIVE, TL_REQUIRED, &half},
        {"delay", "s", TL_NOT_NEGATIVE, TL_OPTIONAL, &out->surge.delay}};
    TL_TRY(tl_read_quantities(reader, node, specs, TL_COUNT(specs), NULL));
    if (!tl_waveform_surge(out, front, half))
        return tl_refuse(reader, tl_node_find(node, "half"),
                         "no double exponential falls so soon; expected at least %g times the "
                         "front, %s. Give other shapes as a file",
                         TL_SURGE_LEAST_RATIO,
                         tl_format_quantity(TL_SURGE_LEAST_RATIO * front, "s").text);
    return TL_OK;
}

/* The stream outlasts the duration. While that is unknown, it is as long as should be seen. */
static tl_status read_prbs(tl_reader *reader, const tl_node *node, tl_waveform *out)
{
    double rate = 0, rise = 0;
    const tl_quantity_spec specs[] = {{"amplitude", "V", TL_ANY_SIGN, TL_OPTIONAL, &out->amplitude},
                                      {"rate", "Hz", TL_POSITIVE, TL_REQUIRED, &rate},
                                      {"rise", "s", TL_POSITIVE, TL_REQUIRED, &rise}};
    TL_TRY(tl_read_quantities(reader, node, specs, TL_COUNT(specs), TL_WORDS("order")));
    size_t order = 7;
    if (tl_node_find(node, "order"))
        TL_TRY(tl_read_count(reader, tl_node_find(node, "order"), TL_PRBS_LEAST_ORDER,
                             TL_PRBS_MOST_ORDER, &order));
    if (rise * rate > 4)
        return tl_refuse(reader, tl_node_find(node, "rise"), "expected at most four bits, %s",
                         tl_format_quantity(4 / rate, "s").text);
    const double duration = reader->sim->duration;
    const double bits =
        duration > 0 ? ceil(duration * rate) + 8 : fmin(ldexp(1, (int)order) - 1, DEFAULT_BITS);
    if (bits > MOST_BITS)
        return tl_refuse(reader, tl_node_find(node, "rate"),
                         "the duration holds %.3g bits; expected at most %d", bits, MOST_BITS);
    return tl_waveform_prbs(out, (unsigned)order, (size_t)bits, rate, rise, &reader->sim->arena)
               ? TL_OK
               : tl_out_of_memory(reader->err);
}

tl_status tl_read_source(tl_reader *reader, const tl_node *node)
{
    static tl_status (*const readers[])(tl_reader *, const tl_node *, tl_waveform *) = {
        read_gaussian, read_step, read_trapezoid, read_surge, read_prbs, tl_read_recorded};
    tl_source *source = &reader->sim->source;
    TL_TRY(tl_check_keys(reader, node, TL_WORDS("resistance", "drive", WAVEFORM_KEYS)));

    const tl_node *waveform;
    size_t choice = 0;
    TL_TRY(tl_read_choice(reader, node, TL_WORDS(WAVEFORM_KEYS), &waveform, &choice));
    source->waveform.amplitude = 1;
    TL_TRY(readers[choice](reader, waveform, &source->waveform));
    if (source->waveform.amplitude == 0)
        return tl_refuse(reader, tl_node_find(waveform, "amplitude"),
                         "expected a voltage other than zero");
    return TL_OK;
}
