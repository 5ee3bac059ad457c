/* The source's waveform. */
#include "io/case/parts.h"

#include "models/constants.h"

#define WAVEFORM_KEYS "gaussian", "step", "trapezoid", "surge", "prbs", "file"

enum { MOST_BITS = 10000000, DEFAULT_BITS = 2047, MOST_UNEVEN_SAMPLES = 20000 };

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

/* The time is the first column, unless a heading says otherwise. */
static tl_status find_columns(tl_reader *reader, const tl_node *node, const tl_table *table,
                              size_t *time, size_t *out)
{
    *time = tl_min_size(tl_table_find(table, "time"), tl_table_find(table, "t")) % table->columns;
    *out = node ? tl_table_find(table, node->text) : *time == 0;
    if (!node)
        return TL_OK;
    if (*out == table->columns && !tl_node_is_numeric(node) && table->heading_line > 0)
        return tl_refuse_word(reader, node, "column", node->text, table->headings);
    if (*out == table->columns && tl_read_count(reader, node, 1, table->columns, out) == TL_OK)
        --*out;
    if (*out == table->columns || *out == *time)
        return tl_refuse(reader, node,
                         "expected a heading, or a number up to %zu; column %zu is the time",
                         table->columns, *time + 1);
    return TL_OK;
}

static tl_status read_samples(tl_reader *reader, const tl_node *node, const tl_table *table,
                              double *times, double *values)
{
    size_t time = 0, column = 1;
    TL_TRY(find_columns(reader, tl_node_find(node, "column"), table, &time, &column));
    TL_TRY(tl_table_column(table, time, "s", times, reader->err));
    TL_TRY(tl_table_column(table, column, "V", values, reader->err));
    for (size_t k = 1; k < table->rows; k++)
        if (times[k] <= times[k - 1])
            return tl_fail(reader->err, TL_EINVAL,
                           "%s:%zu: expected a time later than the one before, %.12g s, but found "
                           "%.12g s",
                           table->path, table->lines[k], times[k - 1], times[k]);
    if (table->rows < 2 || tl_peak(values, table->rows, 1) == 0)
        return tl_refuse(reader, node, "expected two or more samples in %s, not all of them zero",
                         table->path);
    return TL_OK;
}

static tl_status read_file(tl_reader *reader, const tl_node *node, tl_waveform *out)
{
    double delay = 0;
    const tl_quantity_spec specs[] = {{"amplitude", "V", TL_ANY_SIGN, TL_OPTIONAL, &out->amplitude},
                                      {"delay", "s", TL_ANY_SIGN, TL_OPTIONAL, &delay}};
    const tl_node *path;
    tl_table table;
    TL_TRY(tl_read_quantities(reader, node, specs, TL_COUNT(specs), TL_WORDS("path", "column")));
    TL_TRY(tl_require_key(reader, node, "path", "a file of times and voltages", &path));
    TL_TRY(tl_read_table(reader, path, &table));
    double *times = TL_NEW(&reader->scratch, double, 2 * table.rows), *values = times;
    if (!times)
        return tl_out_of_memory(reader->err);
    values += table.rows;
    TL_TRY(read_samples(reader, node, &table, times, values));

    if (times[0] + delay < 0) { /* leave a sample's time for the lead-in */
        delay = times[1] - 2 * times[0];
        TL_TRY(tl_reader_warn(reader, path,
                              "the recording starts before t = 0, so it is given a delay of %s",
                              tl_format_quantity(delay, "s").text));
    }
    if (!tl_waveform_recorded(out, times, values, table.rows, times[0] + delay,
                              &reader->sim->arena))
        return tl_out_of_memory(reader->err);
    if (tl_waveform_spectrum_cost(out) > MOST_UNEVEN_SAMPLES)
        return tl_refuse(reader, path,
                         "%s has %zu unevenly spaced samples; expected at most %d, or any number "
                         "that are evenly spaced",
                         table.path, table.rows, MOST_UNEVEN_SAMPLES);
    return TL_OK;
}

tl_status tl_read_source(tl_reader *reader, const tl_node *node)
{
    static tl_status (*const readers[])(tl_reader *, const tl_node *, tl_waveform *) = {
        read_gaussian, read_step, read_trapezoid, read_surge, read_prbs, read_file};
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
