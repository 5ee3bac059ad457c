#include "io/case/reader.h"

#include "io/units.h"
#include "models/constants.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void tl_reader_explain(tl_reader *reader, const tl_node *node, const char *format, ...)
{
    char cause[sizeof reader->err->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (node->line == 0)
        tl_set_message(reader->err, "%s: %.80s, as overridden: %s", reader->sim->file, node->key,
                       cause);
    else
        tl_set_message(reader->err, "%s:%zu: %.80s: %s", reader->sim->file, node->line, node->key,
                       cause);
}

tl_status tl_reader_warn(tl_reader *reader, const tl_node *node, const char *format, ...)
{
    tl_case *sim = reader->sim;
    tl_reader_explain(reader, node, "%s", "");
    const size_t place_length = strlen(reader->err->message);
    for (size_t k = 0; k < sim->warning_count; k++)
        if (strncmp(sim->warnings[k], reader->err->message, place_length) == 0)
            return TL_OK;
    if (sim->warning_count == TL_MAX_WARNINGS)
        return TL_OK;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reader->err->message + place_length, sizeof reader->err->message - place_length,
              format, arguments);
    va_end(arguments);
    const char *warning = tl_arena_text(&sim->arena, reader->err->message);
    if (!warning)
        return tl_out_of_memory(reader->err);
    sim->warnings[sim->warning_count++] = warning;
    return TL_OK;
}

typedef struct {
    char text[640];
} word_list;

static word_list join(const char *const *words)
{
    word_list list = {""};
    size_t used = 0;
    for (size_t k = 0; words[k] && used < sizeof list.text; k++) {
        const char *separator = words[k + 1] ? ", " : " or ";
        used += (size_t)snprintf(list.text + used, sizeof list.text - used, "%s%s",
                                 k == 0 ? "" : separator, words[k]);
    }
    return list;
}

tl_status tl_refuse_word(tl_reader *reader, const tl_node *node, const char *noun, const char *word,
                         const char *const *known)
{
    if (!known[0])
        return tl_refuse(reader, node, "unknown %s '%.80s'; the case defines none", noun, word);
    const char *nearest = tl_nearest_word(word, known);
    if (nearest)
        return tl_refuse(reader, node, "unknown %s '%.80s'; did you mean '%s'? Expected %s", noun,
                         word, nearest, join(known).text);
    return tl_refuse(reader, node, "unknown %s '%.80s'; expected %s", noun, word, join(known).text);
}

size_t tl_word_index(const char *word, const char *const *words)
{
    size_t index = 0;
    while (words[index] && strcmp(words[index], word) != 0)
        index++;
    return index;
}

bool tl_node_is(const tl_node *node, const char *word)
{
    return node->kind == TL_NODE_SCALAR && strcmp(node->text, word) == 0;
}

bool tl_node_is_numeric(const tl_node *node)
{
    return node->text[0] && strchr("0123456789+-.$", node->text[0]);
}

static tl_status refuse_kind(tl_reader *reader, const tl_node *node, const char *expected)
{
    if (node->kind != TL_NODE_SCALAR)
        return tl_refuse(reader, node, "expected %s, but found a %s", expected,
                         node->kind == TL_NODE_LIST ? "list" : "map");
    if (!node->text[0])
        return tl_refuse(reader, node, "expected %s, but found nothing", expected);
    return tl_refuse(reader, node, "expected %s, but found '%.80s'", expected, node->text);
}

tl_status tl_check_not_split(tl_reader *reader, const tl_node *entry)
{
    if (entry->next && tl_node_is_numeric(entry) && tl_node_is(entry->next, "") &&
        isdigit((unsigned char)entry->next->key[0]))
        return tl_refuse(reader, entry,
                         "a comma splits '%.40s,%.40s'; expected a decimal point, and no separator "
                         "between thousands",
                         entry->text, entry->next->key);
    return TL_OK;
}

tl_status tl_check_keys(tl_reader *reader, const tl_node *map, const char *const *keys)
{
    if (map->kind != TL_NODE_MAP) {
        char expected[sizeof(word_list) + 32];
        snprintf(expected, sizeof expected, "a map with keys from %s", join(keys).text);
        return refuse_kind(reader, map, expected);
    }
    for (const tl_node *entry = map->first; entry; entry = entry->next) {
        TL_TRY(tl_check_not_split(reader, entry));
        if (!keys[tl_word_index(entry->key, keys)])
            return tl_refuse_word(reader, entry, "key", entry->key, keys);
    }
    return TL_OK;
}

tl_status tl_require_key(tl_reader *reader, const tl_node *map, const char *key,
                         const char *expected, const tl_node **out)
{
    *out = tl_node_find(map, key);
    return *out ? TL_OK : tl_refuse(reader, map, "'%s' is missing; expected %s", key, expected);
}

tl_status tl_read_choice(tl_reader *reader, const tl_node *map, const char *const *choices,
                         const tl_node **out, size_t *index)
{
    *out = NULL;
    for (const tl_node *entry = map->first; entry; entry = entry->next) {
        const size_t found = tl_word_index(entry->key, choices);
        if (!choices[found])
            continue;
        if (*out)
            return tl_refuse(reader, entry, "'%s' is here too; expected just one of %s",
                             (*out)->key, join(choices).text);
        *out = entry;
        *index = found;
    }
    return *out ? TL_OK : tl_refuse(reader, map, "expected one of %s", join(choices).text);
}

/* Why text is not the quantity wanted, or NULL if it is. */
static const char *quantity_fault(const char *text, const char *unit, tl_sign sign, double *out)
{
    const char *fault = tl_quantity_fault(text, unit, out);
    if (fault)
        return fault;
    if (sign != TL_ANY_SIGN && *out < 0)
        return "is negative";
    return sign == TL_POSITIVE && *out == 0 ? "is zero" : NULL;
}

/* A bare number is in SI units, but at these sizes it has more likely lost its prefix. */
static tl_status doubt_bare_number(tl_reader *reader, const tl_node *node, const char *text,
                                   const char *unit, double value)
{
    static const struct {
        const char *key, *unit;
        double from, to;
    } unlikely[] = {{"c", "F", 0.1, INFINITY},   {"c", "F/m", 1e-3, INFINITY},
                    {"l", "H", 1, INFINITY},     {"l", "H/m", 0.1, INFINITY},
                    {"tau", "s", 0.1, INFINITY}, {"conductor", "S/m", 0, 1e3}};
    for (size_t k = 0; unit && k < TL_COUNT(unlikely); k++)
        if (value > unlikely[k].from && value < unlikely[k].to && !*tl_quantity_unit(text) &&
            strcmp(unit, unlikely[k].unit) == 0 && strcmp(node->key, unlikely[k].key) == 0)
            return tl_reader_warn(reader, node, "'%.80s' has no unit, and is read as %g %s", text,
                                  value, unit);
    return TL_OK;
}

static tl_status read_scalar(tl_reader *reader, const tl_node *node, const char *unit, tl_sign sign,
                             double *out)
{
    static const char *const bounds[] = {"", ", zero or more", ", above zero"};
    const char *expected = unit ? tl_unit_description(unit) : "a number, with or without a unit";
    if (!node->text[0])
        return refuse_kind(reader, node, expected);

    const char *text = node->text;
    if (text[0] == '$') {
        const size_t index = tl_word_index(text + 1, reader->parameter_names);
        if (!reader->parameter_names[index])
            return tl_refuse_word(reader, node, "parameter", text + 1, reader->parameter_names);
        text = reader->parameter_texts[index];
    }
    const char *fault = quantity_fault(text, unit, sign, out);
    if (!fault)
        return doubt_bare_number(reader, node, text, unit, *out);
    if (text != node->text)
        return tl_refuse(reader, node, "expected %s%s, but %.80s is '%.80s', which %s", expected,
                         bounds[sign], node->text, text, fault);
    return tl_refuse(reader, node, "expected %s%s, but '%.80s' %s", expected, bounds[sign], text,
                     fault);
}

bool tl_node_is_taper(const tl_node *node)
{
    return tl_node_find(node, "from") || tl_node_find(node, "to");
}

tl_status tl_read_taper_ends(tl_reader *reader, const tl_node *node, const char *const *keys,
                             const tl_node **from, const tl_node **to)
{
    if (!reader->taper.allowed)
        return tl_refuse(reader, node,
                         "this cannot taper; {from, to} belongs in a segment's own cross-section");
    reader->taper.found = true;
    TL_TRY(tl_check_keys(reader, node, keys));
    TL_TRY(tl_require_key(reader, node, "from", "the value at the source's end", from));
    return tl_require_key(reader, node, "to", "the value at the load's end", to);
}

tl_status tl_read_quantity(tl_reader *reader, const tl_node *node, const char *unit, tl_sign sign,
                           double *out)
{
    if (!tl_node_is_taper(node))
        return read_scalar(reader, node, unit, sign, out);
    const tl_node *from, *to, *shape = tl_node_find(node, "shape");
    TL_TRY(tl_read_taper_ends(reader, node, TL_WORDS("from", "to", "shape"), &from, &to));
    const bool exponential = shape && tl_node_is(shape, "exponential");
    if (shape && !exponential && !tl_node_is(shape, "linear"))
        return tl_refuse_word(reader, shape, "shape", shape->text,
                              TL_WORDS("linear", "exponential"));
    double first = 0, last = 0;
    TL_TRY(read_scalar(reader, from, unit, exponential ? TL_POSITIVE : sign, &first));
    TL_TRY(read_scalar(reader, to, unit, exponential ? TL_POSITIVE : sign, &last));
    const double share = reader->taper.share;
    *out = exponential ? first * pow(last / first, share) : first + (last - first) * share;
    if (share == 1)
        *out = last;
    return TL_OK;
}

tl_status tl_read_quantities(tl_reader *reader, const tl_node *map, const tl_quantity_spec *specs,
                             size_t count, const char *const *other_keys)
{
    const char *keys[32] = {0};
    size_t key_count = 0;
    for (; key_count < count; key_count++)
        keys[key_count] = specs[key_count].key;
    for (; other_keys && *other_keys; other_keys++)
        keys[key_count++] = *other_keys;
    TL_TRY(tl_check_keys(reader, map, keys));

    for (const tl_quantity_spec *spec = specs; spec < specs + count; spec++) {
        const tl_node *node = tl_node_find(map, spec->key);
        if (spec->presence == TL_REQUIRED)
            TL_TRY(tl_require_key(reader, map, spec->key, tl_unit_description(spec->unit), &node));
        if (node)
            TL_TRY(tl_read_quantity(reader, node, spec->unit, spec->sign, spec->value));
    }
    return TL_OK;
}

tl_status tl_read_count(tl_reader *reader, const tl_node *node, size_t least, size_t most,
                        size_t *out)
{
    double value = 0;
    TL_TRY(read_scalar(reader, node, "", TL_ANY_SIGN, &value));
    if (value != floor(value) || value < (double)least || value > (double)most)
        return tl_refuse(reader, node, "expected a whole number from %zu to %zu, but found %.12g",
                         least, most, value);
    *out = (size_t)value;
    return TL_OK;
}

tl_status tl_read_text(tl_reader *reader, const tl_node *node, const char **out)
{
    if (node->kind != TL_NODE_SCALAR)
        return refuse_kind(reader, node, "text (in quotes, if it starts with a bracket)");
    *out = tl_arena_text(&reader->sim->arena, node->text);
    return *out ? TL_OK : tl_out_of_memory(reader->err);
}
