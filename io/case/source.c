/* `source` and its waveform. */
#include "io/case/parts.h"

#include "models/constants.h"

#define WAVEFORM_KEYS "gaussian", "step", "trapezoid"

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

tl_status tl_read_source(tl_reader *reader, const tl_node *node)
{
    static tl_status (*const readers[])(tl_reader *, const tl_node *,
                                        tl_waveform *) = {read_gaussian, read_step, read_trapezoid};
    tl_source *source = &reader->sim->source;
    TL_TRY(tl_check_keys(reader, node, TL_WORDS("resistance", WAVEFORM_KEYS)));

    const tl_node *resistance = tl_node_find(node, "resistance");
    if (!resistance)
        source->resistance = 50;
    else if (tl_node_is(resistance, "matched"))
        source->matched = true;
    else if (resistance->text[0] && !tl_node_is_numeric(resistance))
        return tl_refuse_word(reader, resistance, "value", resistance->text,
                              TL_WORDS("matched", "a resistance"));
    else
        TL_TRY(tl_read_quantity(reader, resistance, "ohm", TL_NOT_NEGATIVE, &source->resistance));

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
