/* `parameters`, and the overrides of their values. */
#include "io/case/parts.h"

#include "io/units.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Put each NAME=VALUE among the texts. */
static tl_status apply_overrides(tl_reader *reader, const tl_overrides *overrides,
                                 const char *const *names)
{
    for (size_t k = 0; k < overrides->parameter_count; k++) {
        const char *setting = overrides->parameters[k];
        const tl_node where = {.key = setting};
        const size_t length = strcspn(setting, "=");
        if (!setting[length])
            return tl_refuse(reader, &where, "expected NAME=VALUE");
        char *name = tl_arena_text(&reader->scratch, setting);
        if (!name)
            return tl_out_of_memory(reader->err);
        name[length] = '\0';
        const size_t index = tl_word_index(name, names);
        if (!names[index])
            return tl_refuse_word(reader, &where, "parameter", name, names);
        reader->parameter_texts[index] = setting + length + 1;
    }
    return TL_OK;
}

/* Read a value or a bound. Those that have a unit must all have the dimension in *first. */
static tl_status read_alike(tl_reader *reader, const tl_node *node, tl_quantity *first, double *out)
{
    if (node->text[0] == '$')
        return tl_refuse(reader, node, "expected a quantity; a parameter cannot stand for another");
    TL_TRY(tl_read_quantity(reader, node, NULL, TL_ANY_SIGN, out));
    tl_quantity quantity;
    tl_quantity_parse(node->text, &quantity);
    if (!first->has_unit)
        *first = quantity;
    else if (quantity.has_unit &&
             memcmp(&quantity.dimension, &first->dimension, sizeof first->dimension) != 0)
        return tl_refuse(reader, node,
                         "'%.80s' has a unit of the wrong dimension; expected that of the "
                         "parameter's value",
                         node->text);
    return TL_OK;
}

tl_error tl_parameter_text(const tl_parameter *parameter, double value, int digits)
{
    tl_error text;
    tl_set_message(&text, "%.*g%s%s", digits, (value - parameter->zero) / parameter->scale,
                   *parameter->unit ? " " : "", parameter->unit);
    return text;
}

static double value_in(const char *number, const char *unit)
{
    char text[160];
    tl_quantity quantity = {0};
    snprintf(text, sizeof text, "%s %s", number, unit);
    tl_quantity_parse(text, &quantity);
    return quantity.value;
}

static tl_status keep_parameter(tl_reader *reader, const tl_node *node, const char *text,
                                tl_parameter *out)
{
    out->line = node->line;
    out->name = tl_arena_text(&reader->sim->arena, node->key);
    out->text = tl_arena_text(&reader->sim->arena, text);
    if (!out->name || !out->text)
        return tl_out_of_memory(reader->err);
    out->unit = tl_quantity_unit(out->text);
    out->zero = value_in("0", out->unit);
    out->scale = value_in("1", out->unit) - out->zero;
    return TL_OK;
}

/* A bare number is in SI units, even for a parameter that the case writes in others. */
static tl_status doubt_override(tl_reader *reader, const tl_node *given, const char *text,
                                double own, double value)
{
    const char *unit = tl_quantity_unit(given->text);
    const double in_si = fabs(log(value / own)), in_unit = fabs(log(value_in(text, unit) / own));
    if (*tl_quantity_unit(text) || !(in_si > log(30) && in_unit < log(10)))
        return TL_OK;
    return tl_reader_warn(reader, given,
                          "it is set to '%.80s', which is read in SI units and not in %.20s", text,
                          unit);
}

/* Check one parameter, and leave its text in *text, unless an override is there already. */
static tl_status read_parameter(tl_reader *reader, const tl_node *node, const char **text,
                                tl_parameter *out)
{
    TL_TRY(tl_check_not_split(reader, node));
    const tl_node *given = node;
    if (node->kind == TL_NODE_MAP) {
        TL_TRY(tl_check_keys(reader, node, TL_WORDS("value", "min", "max")));
        TL_TRY(tl_require_key(reader, node, "value", "a quantity", &given));
    }
    tl_quantity first = {0};
    double value = 0, bound = 0;
    TL_TRY(read_alike(reader, given, &first, &value));
    const tl_node overriding = {.key = node->key, .text = *text};
    const double own = value;
    if (*text) {
        TL_TRY(read_alike(reader, &overriding, &first, &value));
        TL_TRY(doubt_override(reader, given, *text, own, value));
    } else {
        *text = given->text;
    }

    *out = (tl_parameter){.value = value, .min = -INFINITY, .max = INFINITY};
    static const char *const sides[] = {"min", "max"};
    for (size_t side = 0; side < 2; side++) {
        const tl_node *limit = tl_node_find(node, sides[side]);
        if (!limit)
            continue;
        TL_TRY(read_alike(reader, limit, &first, &bound));
        *(side == 0 ? &out->min : &out->max) = bound;
        if (side == 0 ? value < bound : value > bound)
            return tl_refuse(reader, node,
                             "expected a value within its bounds, but '%.80s' is past "
                             "the %s of '%.80s'",
                             *text, sides[side], limit->text);
    }
    return keep_parameter(reader, node, *text, out);
}

tl_status tl_read_parameters(tl_reader *reader, const tl_node *node, const tl_overrides *overrides)
{
    if (node && node->kind != TL_NODE_MAP)
        return tl_refuse(reader, node, "expected NAME: VALUE, or NAME: {value, min, max}");
    const size_t count = node ? node->count : 0;
    reader->parameter_names = TL_NEW(&reader->scratch, const char *, count + 1);
    reader->parameter_texts = TL_NEW(&reader->scratch, const char *, count + 1);
    reader->sim->parameters = TL_NEW(&reader->sim->arena, tl_parameter, count);
    reader->sim->parameter_count = count;
    if (!reader->parameter_names || !reader->parameter_texts || !reader->sim->parameters)
        return tl_out_of_memory(reader->err);

    size_t index = 0;
    for (const tl_node *entry = node ? node->first : NULL; entry; entry = entry->next)
        reader->parameter_names[index++] = entry->key;
    TL_TRY(apply_overrides(reader, overrides, reader->parameter_names));

    index = 0;
    for (const tl_node *entry = node ? node->first : NULL; entry; entry = entry->next, index++)
        TL_TRY(read_parameter(reader, entry, &reader->parameter_texts[index],
                              &reader->sim->parameters[index]));
    return TL_OK;
}

static void mark_uses(const tl_node *node, const char *const *names, bool *used)
{
    if (node->text[0] == '$')
        used[tl_word_index(node->text + 1, names)] = true;
    for (const tl_node *entry = node->first; entry; entry = entry->next)
        mark_uses(entry, names, used);
}

tl_status tl_warn_of_unused_parameters(tl_reader *reader, const tl_node *root)
{
    const size_t count = reader->sim->parameter_count;
    if (count == 0)
        return TL_OK;
    bool *used = TL_NEW(&reader->scratch, bool, count + 1);
    if (!used)
        return tl_out_of_memory(reader->err);
    mark_uses(root, reader->parameter_names, used);
    for (const tl_node *entry = tl_node_find(root, "parameters")->first; entry; entry = entry->next)
        if (!*used++)
            TL_TRY(tl_reader_warn(reader, entry,
                                  "nothing in the case is written $%.80s, so it has no effect",
                                  entry->key));
    return TL_OK;
}
