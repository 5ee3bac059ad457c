/* The lines of a Touchstone file: options, keywords, numbers and comments. */
#include "io/data/touchstone.h"

#include "models/constants.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char blanks[] = " \t;\"";

typedef struct {
    tl_data_file *file;
    tl_touchstone *out;
    size_t line;
    const char *separators; /* of numbers */
    enum { NETWORK, REFERENCES, MODES, SKIPPED, ENDED } section;
    bool in_impedances;
} scanner;

static bool starts_with(const char *text, const char *word)
{
    return strncasecmp(text, word, strlen(word)) == 0;
}

/* Move to the next word, and return its length. */
static size_t next_word(const char **text, const char *separators)
{
    *text += strspn(*text, separators);
    return strcspn(*text, separators);
}

static const char *const option_words[] = {"Hz", "kHz", "MHz", "GHz", "THz", "S",  "Y",
                                           "Z",  "H",   "G",   "MA",  "DB",  "RI", "R"};
enum { FIRST_PARAMETER = 5, FIRST_FORM = 10, RESISTANCE = 13 };

static size_t option_index(const char *word, size_t length)
{
    size_t k = 0;
    while (k < TL_COUNT(option_words) &&
           !(strlen(option_words[k]) == length && starts_with(word, option_words[k])))
        k++;
    return k;
}

size_t tl_ports_in_name(const char *path)
{
    const char *dot = strrchr(path, '.');
    if (!dot || !dot[1] || !strchr("sSyYzZhHgG", dot[1]) || !isdigit((unsigned char)dot[2]))
        return 0;
    char *end;
    const size_t ports = strtoul(dot + 2, &end, 10);
    return strcasecmp(end, "p") == 0 ? ports : 0;
}

/* Plain columns may have comments after # too, so one that could be either needs other signs. */
bool tl_is_touchstone(const tl_data_file *file)
{
    size_t option_lines = 0, known = 0, unknown = 0;
    bool has_signs = tl_ports_in_name(file->path) > 0;
    for (const char *line = file->text; *line; line += strcspn(line, "\n"), line += *line != 0) {
        line += strspn(line, blanks);
        if (starts_with(line, "[Version]"))
            return true;
        has_signs |= *line == '!';
        if (*line != '#' || option_lines++ > 0)
            continue;
        const char *word = line + 1, *end = line + strcspn(line, "!\n");
        for (size_t length; (length = next_word(&word, " \t;,\"!\n")) && word < end;
             word += length) {
            const bool is_known = option_index(word, length) < TL_COUNT(option_words);
            known += is_known;
            unknown += !is_known && !isdigit((unsigned char)*word);
        }
    }
    return known > 2 + unknown || (known > 1 && unknown == 0) ||
           (option_lines > 0 && has_signs && (known > 0 || unknown == 0));
}

static tl_status add_reference(scanner *s, const char *word, size_t length)
{
    tl_touchstone *out = s->out;
    double value;
    if (!tl_read_decimal(word, length, &value) || value <= 0 ||
        out->reference_count == TL_MOST_PORTS)
        return tl_refuse_line(s->file, s->line,
                              "expected a reference resistance above zero, but found '%.*s'",
                              (int)tl_min_size(length, 40), word);
    out->references[out->reference_count++] = value;
    out->reference_line = s->line;
    return TL_OK;
}

static tl_status scan_options(scanner *s, const char *word)
{
    tl_touchstone *out = s->out;
    out->option_line = s->line;
    bool seen[4] = {0};
    for (size_t length, previous = 0; (length = next_word(&word, s->separators)); word += length) {
        const size_t k = option_index(word, length);
        if (k == TL_COUNT(option_words) && previous == RESISTANCE) {
            TL_TRY(add_reference(s, word, length));
            continue;
        }
        const int group = (k >= FIRST_PARAMETER) + (k >= FIRST_FORM) + (k >= RESISTANCE);
        if (k == TL_COUNT(option_words) || seen[group])
            return tl_refuse_line(s->file, s->line,
                                  "unexpected option '%.*s'; expected at most one each of Hz to "
                                  "THz; S, Y, Z, H or G; MA, DB or RI; and R with a resistance",
                                  (int)tl_min_size(length, 40), word);
        seen[group] = true;
        previous = k;
        if (k < FIRST_PARAMETER)
            out->unit = pow(1000, (double)k);
        else if (k < RESISTANCE)
            *(k < FIRST_FORM ? &out->parameter : &out->form) = *option_words[k];
    }
    return seen[3] && out->reference_count == 0
               ? tl_refuse_line(s->file, s->line, "%s", "expected a resistance after R")
               : TL_OK;
}

static tl_status add_mode(scanner *s, const char *word, size_t length)
{
    tl_port_mode mode = {.kind = (char)toupper((unsigned char)*word)};
    char *end;
    mode.ports[0] = mode.ports[1] = strtoul(word + 1, &end, 10) - 1;
    if (mode.kind != 'S' && *end == ',')
        mode.ports[1] = strtoul(end + 1, &end, 10) - 1;
    if (!strchr("SDC", mode.kind) || end != word + length || s->out->mode_count == s->out->ports ||
        (mode.kind == 'S') != (mode.ports[0] == mode.ports[1]) ||
        tl_max_size(mode.ports[0], mode.ports[1]) >= s->out->ports)
        return tl_refuse_line(
            s->file, s->line,
            "expected a mode for each port, such as D1,2 C1,2 S3, but found '%.*s'",
            (int)tl_min_size(length, 40), word);
    s->out->modes[s->out->mode_count++] = mode;
    return TL_OK;
}

static tl_status scan_numbers(scanner *s, const char *word)
{
    tl_touchstone *out = s->out;
    const char *separators = s->section == MODES ? blanks : s->separators;
    tl_number_line line = {s->line, out->value_count, 0};
    for (size_t length; (length = next_word(&word, separators)); word += length) {
        if (s->section != NETWORK)
            TL_TRY((s->section == MODES ? add_mode : add_reference)(s, word, length));
        else if (!tl_read_decimal(word, length, &out->values[line.first + line.count++]))
            return tl_refuse_line(s->file, s->line, "expected a number, but found '%.*s'",
                                  (int)tl_min_size(length, 40), word);
    }
    out->value_count += line.count;
    if (line.count > 0)
        out->lines[out->line_count++] = line;
    return TL_OK;
}

static tl_status read_count(scanner *s, const char *text, size_t most, size_t *out)
{
    double value;
    const size_t length = next_word(&text, " \t;,\"");
    if (!tl_read_decimal(text, length, &value) || value < 1 || value > (double)most ||
        value != floor(value))
        return tl_refuse_line(s->file, s->line, "expected a whole number from 1 to %zu", most);
    *out = (size_t)value;
    return TL_OK;
}

static tl_status read_choice(scanner *s, const char *text, const char *const *choices, char *out)
{
    next_word(&text, " \t;,\"");
    for (const char *const *choice = choices; *choice; choice++) {
        *out = **choice;
        if (starts_with(text, *choice))
            return TL_OK;
    }
    return tl_refuse_line(s->file, s->line, "expected a choice such as %s or %s", choices[0],
                          choices[1]);
}

static tl_status scan_keyword(scanner *s, const char *text)
{
    tl_touchstone *out = s->out;
    const char *rest = text + strcspn(text, "]");
    rest += *rest != '\0';
    if (s->section == SKIPPED && out->noise_line == 0 && !starts_with(text, "[End Information]"))
        return TL_OK;
    s->section = NETWORK;
    out->is_version_2 = true;
    if (starts_with(text, "[Version]")) {
        char version;
        return read_choice(s, rest, (const char *[]){"2", "2.1", NULL}, &version);
    }
    if (starts_with(text, "[Number of Ports]"))
        return read_count(s, rest, TL_MOST_PORTS, &out->ports);
    if (starts_with(text, "[Number of Frequencies]"))
        return read_count(s, rest, 1000000000, &out->frequencies);
    if (starts_with(text, "[Two-Port Data Order]"))
        return read_choice(s, rest, (const char *[]){"12_21", "21_12", NULL}, &out->order);
    if (starts_with(text, "[Matrix Format]"))
        return read_choice(s, rest, (const char *[]){"Full", "Lower", "Upper", NULL}, &out->matrix);
    if (starts_with(text, "[Reference]")) {
        s->section = REFERENCES;
        out->reference_count = 0;
        out->reference_line = s->line;
    } else if (starts_with(text, "[Mixed-Mode Order]")) {
        s->section = MODES;
        out->mode_line = s->line;
    } else if (starts_with(text, "[Noise Data]") || starts_with(text, "[Begin Information]")) {
        s->section = SKIPPED;
        out->noise_line = starts_with(text, "[Noise") ? s->line : 0;
    } else if (starts_with(text, "[End]")) {
        s->section = ENDED;
    } else if (!starts_with(text, "[Network Data]") && !starts_with(text, "[End Information]") &&
               !starts_with(text, "[Number of Noise Frequencies]")) {
        return tl_refuse_line(s->file, s->line, "unknown keyword '%.*s'",
                              (int)tl_min_size((size_t)(rest - text), 60), text);
    }
    return s->section == REFERENCES || s->section == MODES ? scan_numbers(s, rest) : TL_OK;
}

/* A long list of port impedances goes on in comments that hold only numbers. */
static void scan_comment(scanner *s, const char *word)
{
    static const char label[] = "Port Impedance";
    tl_touchstone *out = s->out;
    word += strspn(word, " \t");
    out->is_not_renormalised |= starts_with(word, "Data is not renormalized");
    if (starts_with(word, label)) {
        word += strlen(label);
        s->in_impedances = true;
        out->impedance_line = out->impedance_line ? out->impedance_line : s->line;
    }
    for (size_t length; s->in_impedances && (length = next_word(&word, s->separators));
         word += length) {
        s->in_impedances = tl_read_decimal(word, length, &out->impedances[out->impedance_count]);
        out->impedance_count += s->in_impedances;
    }
}

static tl_status scan_line(scanner *s, char *text)
{
    char *comment = strchr(text, '!');
    if (comment)
        *comment++ = '\0';
    text += strspn(text, " \t;,\"");
    s->in_impedances &= !*text;
    if (comment)
        scan_comment(s, comment);
    if (!*text || s->section == ENDED)
        return TL_OK;
    if (*text == '[')
        return scan_keyword(s, text);
    if (*text == '#' && s->out->option_line == 0)
        return scan_options(s, text + 1);
    if (*text == '#' && s->out->line_count > 0)
        return tl_refuse_line(s->file, s->line, "%s",
                              "a second option line among the data; expected one network a file");
    /* What stands above the options without a ! is a title. */
    if (*text == '#' || s->section == SKIPPED || s->out->option_line == 0)
        return TL_OK;
    return scan_numbers(s, text);
}

/* Commas are decimal, unless the numbers have points too, or one word has several. */
static bool commas_separate(const char *text)
{
    bool has_comma = false, has_point = false;
    for (const char *line = text; *line; line += strcspn(line, "\n"), line += *line != 0) {
        line += strspn(line, blanks);
        size_t commas = 0;
        for (const char *c = line; isdigit((unsigned char)*line) && !strchr("!\n", *c); c++) {
            commas = strchr(blanks, *c) ? 0 : commas + (*c == ',');
            has_comma |= *c == ',';
            has_point |= *c == '.' || commas > 1;
        }
    }
    return has_comma && has_point;
}

tl_status tl_touchstone_scan(tl_data_file *file, tl_touchstone *out)
{
    const size_t most_values = strlen(file->text) / 2 + 2;
    *out = (tl_touchstone){.unit = 1e9,
                           .parameter = 'S',
                           .form = 'M',
                           .matrix = 'F',
                           .lines = TL_NEW(&file->scratch, tl_number_line, most_values),
                           .values = TL_NEW(&file->scratch, double, most_values),
                           .impedances = TL_NEW(&file->scratch, double, most_values)};
    char *next = tl_arena_text(&file->scratch, file->text);
    if (!out->lines || !out->values || !out->impedances || !next)
        return tl_out_of_memory(file->err);
    scanner s = {file, out, 0, commas_separate(next) ? " \t;\"," : blanks, NETWORK, false};
    while (*next) {
        char *line = next;
        next += strcspn(next, "\n");
        if (*next)
            *next++ = '\0';
        s.line++;
        TL_TRY(scan_line(&s, line));
    }
    if (out->option_line == 0 || out->line_count == 0)
        return tl_refuse_line(file, s.line, "the file ends without %s",
                              out->option_line ? "network data"
                                               : "an option line, such as # GHz S MA R 50");
    return TL_OK;
}
