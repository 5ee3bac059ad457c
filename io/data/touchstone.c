/* From a Touchstone file's numbers to a network. */
#include "io/data/touchstone.h"

#include "models/constants.h"

typedef struct {
    tl_data_file *file;
    tl_touchstone scanned;
    size_t ports;
    size_t size; /* the numbers of one frequency, with the frequency */
    size_t count;
    const tl_number_line **starts; /* the first line of each */
} reader;

/* Version 1 does not state its ports. But a frequency's first line has an odd count of numbers, and
 * the lines that continue it have pairs. */
static tl_status find_size(reader *r)
{
    const tl_touchstone *t = &r->scanned;
    if (t->is_version_2) {
        r->ports = t->ports;
        r->size = 1 + r->ports * (t->matrix == 'F' ? 2 * r->ports : r->ports + 1);
        return r->ports > 0 ? TL_OK
                            : tl_refuse_line(r->file, t->lines->number, "%s",
                                             "expected [Number of Ports] before the data");
    }
    size_t lines = 1, size = t->lines->count;
    while (lines < t->line_count && t->lines[lines].count % 2 == 0)
        size += t->lines[lines++].count;
    const size_t named = tl_ports_in_name(r->file->path);
    const size_t ports = (size_t)sqrt((double)size / 2);
    const bool repeats = lines < t->line_count && t->lines[lines].count == t->lines->count &&
                         t->values[t->lines[lines].first] > t->values[0];
    if (size == 5 && lines == 1 && repeats) {
        tl_warn_of_line(r->file, t->lines->number, "%s",
                        "five numbers a line are taken for S11 and S21, as a PicoVNA writes them. "
                        "They do not make a two-port, so only S11 is read");
        r->ports = 1;
        r->size = size;
        return TL_OK;
    }
    const bool is_square = ports > 0 && size == 1 + 2 * ports * ports;
    r->ports = is_square && (repeats || named == 0) ? ports : named;
    r->size = 1 + 2 * r->ports * r->ports;
    if (r->ports == 0 || r->ports > TL_MOST_PORTS)
        return tl_refuse_line(
            r->file, t->lines->number,
            "the first frequency has %zu numbers; expected 3, 9, 19 or so on, for "
            "1 to %d ports",
            size, TL_MOST_PORTS);
    if (named > 0 && named != r->ports)
        tl_warn_of_line(r->file, t->lines->number,
                        "the numbers are those of %zu ports, though the name says %zu", r->ports,
                        named);
    return TL_OK;
}

/* In version 1, a two-port's noise data follow its last frequency and start again lower. */
static bool is_noise(const reader *r, const tl_number_line *line, double previous)
{
    const tl_touchstone *t = &r->scanned;
    if (t->is_version_2 || r->ports != 2 || r->count == 0 || t->values[line->first] > previous)
        return false;
    for (const tl_number_line *last = t->lines + t->line_count - 1; line <= last; line++)
        if (line < last ? line->count != 5 : line->count > 5)
            return false;
    return true;
}

static tl_status find_frequencies(reader *r)
{
    tl_touchstone *t = &r->scanned;
    r->starts = TL_NEW(&r->file->scratch, const tl_number_line *, t->line_count);
    if (!r->starts)
        return tl_out_of_memory(r->file->err);
    const tl_number_line *line = t->lines, *end = line + t->line_count;
    for (double previous = -1; line < end;) {
        const tl_number_line *first = line;
        const double frequency = t->values[first->first];
        if (is_noise(r, line, previous)) {
            t->noise_line = line->number;
            break;
        }
        size_t found = 0;
        while (line < end && found + line->count <= r->size)
            found += line++->count;
        if (found != r->size)
            return tl_refuse_line(r->file, first->number,
                                  "this frequency has %zu numbers; expected %zu, for %zu port%s%s",
                                  found > 0 ? found : first->count, r->size, r->ports,
                                  r->ports > 1 ? "s" : "",
                                  line == end ? ". The file seems cut short" : "");
        if (frequency <= previous || frequency < 0)
            return tl_refuse_line(r->file, first->number,
                                  "expected a frequency above %.12g, but found %.12g",
                                  fmax(previous, 0), frequency);
        previous = frequency;
        r->starts[r->count++] = first;
    }
    if (t->frequencies > 0 && t->frequencies != r->count)
        return tl_refuse_line(r->file, end[-1].number,
                              "the data end after %zu frequencies, but [Number of Frequencies] is "
                              "%zu%s",
                              r->count, t->frequencies,
                              r->count < t->frequencies ? ". The file seems cut short" : "");
    return TL_OK;
}

static tl_status check_layout(reader *r)
{
    tl_touchstone *t = &r->scanned;
    const bool is_shared = t->reference_count == 1 && t->reference_line == t->option_line;
    if (t->reference_line > 0 && !is_shared && t->reference_count != r->ports)
        return tl_refuse_line(r->file, t->reference_line,
                              "found %zu reference resistances; expected one for each of %zu ports",
                              t->reference_count, r->ports);
    for (size_t k = t->reference_count; k < r->ports; k++)
        t->references[k] = is_shared ? t->references[0] : 50;
    if (t->mode_line > 0 && t->mode_count != r->ports)
        return tl_refuse_line(r->file, t->mode_line, "expected a mode for each of %zu ports",
                              r->ports);
    if ((t->parameter == 'H' || t->parameter == 'G') && r->ports != 2)
        return tl_refuse_line(r->file, t->option_line,
                              "%c-parameters describe two ports, but the data have %zu",
                              t->parameter, r->ports);
    if (t->is_version_2 && r->ports == 2 && t->matrix == 'F' && !t->order)
        tl_warn_of_line(r->file, t->lines->number, "%s",
                        "[Two-Port Data Order] is missing, so 21_12 is assumed");
    if (t->noise_line > 0)
        tl_warn_of_line(r->file, t->noise_line, "%s", "the noise parameters are left out");
    return TL_OK;
}

/* The comments hold either each port's impedance or a matrix of them. */
static tl_status find_impedances(reader *r, double complex *out, bool *vary)
{
    const tl_touchstone *t = &r->scanned;
    const size_t n = r->ports, each = t->impedance_count / r->count;
    const bool is_whole =
        t->impedance_count % r->count == 0 && (each == 2 * n || each == 2 * n * n);
    const bool binds = t->reference_line == 0 || t->is_not_renormalised;
    if (binds && !is_whole && (t->impedance_count > 0 || t->is_not_renormalised))
        return tl_refuse_line(r->file, t->impedance_line ? t->impedance_line : t->option_line, "%s",
                              "expected a comment 'Port Impedance' with each frequency, for data "
                              "that have no other reference");
    for (size_t k = 0; k < r->count * n; k++) {
        const size_t at = k / n * each + k % n * (each == 2 * n ? 2 : 2 * n + 2);
        const double complex noted = is_whole ? t->impedances[at] + t->impedances[at + 1] * I : 0;
        out[k] = t->references[k % n];
        if (is_whole && binds)
            out[k] = noted;
        else if (is_whole && cabs(noted - out[k]) > 1e-6 * cabs(out[k]))
            tl_warn_of_line(r->file, t->impedance_line, "%s",
                            "the port impedances in the comments differ from the stated reference, "
                            "which is used");
        *vary |= out[k] != creal(out[0]);
    }
    return TL_OK;
}

static void read_matrix(const reader *r, const double *pair, double complex *out)
{
    const tl_touchstone *t = &r->scanned;
    const size_t n = r->ports;
    const bool by_columns = n == 2 && t->order != '1';
    for (size_t row = 0; row < n; row++) {
        const size_t end = t->matrix == 'L' ? row + 1 : n;
        for (size_t column = t->matrix == 'U' ? row : 0; column < end; column++, pair += 2) {
            const double size = t->form == 'D' ? pow(10, pair[0] / 20) : pair[0];
            const double complex value =
                t->form == 'R' ? pair[0] + pair[1] * I : size * cexp(pair[1] * (M_PI / 180) * I);
            if (t->matrix != 'F' || !by_columns)
                out[row * n + column] = value;
            if (t->matrix != 'F' || by_columns)
                out[column * n + row] = value;
        }
    }
}

static tl_status build_network(reader *r)
{
    const tl_touchstone *t = &r->scanned;
    const size_t n = r->ports;
    tl_data_file *file = r->file;
    double *frequency = TL_NEW(file->arena, double, r->count);
    double complex *s = TL_NEW(file->arena, double complex, (r->count * n * n));
    double complex *impedances = TL_NEW(&file->scratch, double complex, (r->count + 4 * n) * n);
    if (!frequency || !s || !impedances)
        return tl_out_of_memory(file->err);
    bool vary = false;
    TL_TRY(find_impedances(r, impedances, &vary));
    const double reference = vary ? 50 : creal(impedances[0]);
    if (vary)
        tl_warn_of_line(file, t->reference_line ? t->reference_line : t->impedance_line, "%s",
                        "the ports' references are unequal or complex, so the network is "
                        "renormalised to 50 ohm");
    for (size_t k = 0; k < r->count; k++) {
        const double *values = t->values + r->starts[k]->first;
        double complex *matrix = s + k * n * n;
        frequency[k] = values[0] * t->unit;
        read_matrix(r, values + 1, matrix);
        if (vary || t->parameter != 'S' || t->mode_count > 0)
            tl_touchstone_scatter(t, n, impedances + k * n, reference, matrix,
                                  impedances + r->count * n);
        if (!(tl_peak((const double *)matrix, 2 * n * n, 1) < 1e30 && reference > 0))
            return tl_refuse_line(file, r->starts[k]->number, "%s",
                                  "these numbers give no finite S-parameters");
    }
    file->data->network = (tl_sparams){n, r->count, reference, frequency, (const double *)s};
    return TL_OK;
}

tl_status tl_read_touchstone(tl_data_file *file)
{
    if (!tl_is_touchstone(file))
        return TL_OK;
    reader r = {.file = file};
    TL_TRY(tl_touchstone_scan(file, &r.scanned));
    file->data->format = r.scanned.is_version_2 ? "Touchstone 2" : "Touchstone 1";
    TL_TRY(find_size(&r));
    TL_TRY(find_frequencies(&r));
    TL_TRY(check_layout(&r));
    return build_network(&r);
}
