/* `rlgc`: numbers, or matrices for several conductors. Among matrices, a number is a diagonal. */
#include "io/case/parts.h"

#include "io/units.h"
#include "models/constants.h"

/* Rounding may take a matrix this far, over its diagonal, from being symmetric or definite. */
static const double slack = 1e-4;

enum { R, L, G, C, R_SKIN, QUANTITIES };

static const struct {
    const char *key, *unit;
    bool is_storage, is_shunt;
} quantities[QUANTITIES] = {{"r", "ohm/m", false, false},
                            {"l", "H/m", true, false},
                            {"g", "S/m", false, true},
                            {"c", "F/m", true, true},
                            {"r_skin", "ohm/m/sqrtHz", false, false}};

static tl_status find_size(tl_reader *reader, const tl_node *map, size_t *size)
{
    const tl_node *first = NULL;
    for (const tl_node *entry = map->first; entry; entry = entry->next) {
        if (entry->kind != TL_NODE_LIST)
            continue;
        if (entry->count == 0 || entry->count > TL_MOST_CONDUCTORS)
            return tl_refuse(reader, entry,
                             "expected a matrix of 1 to %d conductors; leave out the farthest",
                             TL_MOST_CONDUCTORS);
        for (const tl_node *row = entry->first; row; row = row->next)
            if (row->kind != TL_NODE_LIST || row->count != entry->count)
                return tl_refuse(reader, row,
                                 "the matrix is not square; expected %zu rows, each a list of size "
                                 "%zu, with its zeros",
                                 entry->count, entry->count);
        if (first && entry->count != first->count)
            return tl_refuse(
                reader, entry,
                "the matrices are of unequal size: this one has %zu rows, and %s has %zu",
                entry->count, first->key, first->count);
        first = first ? first : entry;
    }
    *size = first ? first->count : 1;
    return TL_OK;
}

static tl_status check_symmetric(tl_reader *reader, const tl_node *node, size_t size,
                                 double *matrix)
{
    for (size_t r = 0; r < size; r++) {
        for (size_t c = r + 1; c < size; c++) {
            double *upper = &matrix[r * size + c], *lower = &matrix[c * size + r];
            if (fabs(*upper - *lower) >
                slack * sqrt(fabs(matrix[r * size + r] * matrix[c * size + c])))
                return tl_refuse(reader, node,
                                 "the matrix is not symmetric: row %zu, column %zu is %g, but row "
                                 "%zu, column %zu is %g",
                                 r + 1, c + 1, *upper, c + 1, r + 1, *lower);
            *upper = *lower = (*upper + *lower) / 2;
        }
    }
    return TL_OK;
}

/* Off the diagonal stand minus the mutual values, and each row adds up to the value to ground. */
static tl_status check_maxwell_signs(tl_reader *reader, const tl_node *node, size_t size,
                                     const double *matrix)
{
    for (size_t k = 0; k < size * size; k++)
        if (k / size != k % size && matrix[k] > 0)
            return tl_refuse(reader, node,
                             "the matrix is not in Maxwell form: row %zu, column %zu is positive; "
                             "expected minus the mutual value there, and the total on the diagonal",
                             k / size + 1, k % size + 1);
    return TL_OK;
}

static tl_status check_maxwell_sums(tl_reader *reader, const tl_node *node, size_t size,
                                    const double *matrix)
{
    for (size_t r = 0; r < size; r++) {
        double sum = 0;
        for (size_t c = 0; c < size; c++)
            sum += matrix[r * size + c];
        if (sum < -10 * slack * matrix[r * size + r])
            return tl_refuse(reader, node,
                             "the matrix is not in Maxwell form: row %zu adds up to %g, a negative "
                             "value to ground; expected the diagonal to include the mutual values",
                             r + 1, sum);
    }
    return TL_OK;
}

/* A loss that only rounding made indefinite is lifted, so that the line stays passive. */
static tl_status check_definite(tl_reader *reader, const tl_node *node, size_t size, bool strictly,
                                double *matrix)
{
    tl_modes_room room;
    tl_modes modes = tl_modes_in(&room, size);
    tl_modes_find_real(&modes, NULL, matrix);
    const double least = creal(modes.squares[0]), most = creal(modes.squares[size - 1]);
    if (strictly ? !(least > 1e-12 * most) : !(least >= -slack * most))
        return tl_refuse(reader, node,
                         "the matrix is not positive %s: it has the eigenvalue %g, so the line "
                         "could give energy",
                         strictly ? "definite" : "semi-definite", least);
    for (size_t k = 0; least < 0 && k < size; k++)
        matrix[k * size + k] -= least;
    return TL_OK;
}

static tl_status read_matrix(tl_reader *reader, const tl_node *node, size_t quantity, size_t size,
                             double *out)
{
    const char *unit = quantities[quantity].unit;
    const tl_sign sign = quantities[quantity].is_storage ? TL_POSITIVE : TL_NOT_NEGATIVE;
    if (tl_node_is_taper(node) && tl_node_find(node, "from") &&
        tl_node_find(node, "from")->kind == TL_NODE_LIST)
        return tl_refuse(reader, node,
                         "a matrix tapers entry by entry; expected {from, to} in each");
    if (node->kind != TL_NODE_LIST) {
        TL_TRY(tl_read_quantity(reader, node, unit, sign, out));
        for (size_t k = 1; k < size; k++)
            out[k * size + k] = *out;
        return TL_OK;
    }
    size_t k = 0;
    for (const tl_node *row = node->first; row; row = row->next)
        for (const tl_node *entry = row->first; entry; entry = entry->next, k++)
            TL_TRY(tl_read_quantity(reader, entry, unit, k % (size + 1) == 0 ? sign : TL_ANY_SIGN,
                                    &out[k]));
    TL_TRY(check_symmetric(reader, node, size, out));
    for (k = 0; quantity == L && k < size * size; k++)
        if (out[k] < -slack * out[0])
            TL_TRY(tl_reader_warn(reader, node,
                                  "a mutual inductance is negative; over a common ground, only c "
                                  "and g have negative entries"));
    if (quantities[quantity].is_shunt)
        TL_TRY(check_maxwell_signs(reader, node, size, out));
    TL_TRY(check_definite(reader, node, size, quantities[quantity].is_storage, out));
    return quantities[quantity].is_shunt ? check_maxwell_sums(reader, node, size, out) : TL_OK;
}

tl_status tl_read_rlgc(tl_reader *reader, const tl_node *node, tl_section *out)
{
    size_t size = 1;
    TL_TRY(tl_check_keys(reader, node, TL_WORDS("r", "l", "g", "c", "r_skin")));
    TL_TRY(find_size(reader, node, &size));
    double *values = TL_NEW(&reader->scratch, double, (QUANTITIES * size * size)), *m[QUANTITIES];
    if (!values)
        return tl_out_of_memory(reader->err);
    for (size_t q = 0; q < QUANTITIES; q++) {
        const tl_node *entry = tl_node_find(node, quantities[q].key);
        m[q] = values + q * size * size;
        if (quantities[q].is_storage)
            TL_TRY(tl_require_key(reader, node, quantities[q].key,
                                  tl_unit_description(quantities[q].unit), &entry));
        if (entry)
            TL_TRY(read_matrix(reader, entry, q, size, m[q]));
    }

    *out = (tl_section){.ladders = {.series = {.loss = *m[R], .storage = *m[L]},
                                    .shunt = {.loss = *m[G], .storage = *m[C]}},
                        .metal = {.kind = *m[R_SKIN] > 0 ? TL_METAL_SKIN : TL_METAL_PERFECT,
                                  .skin.strength = *m[R_SKIN]}};
    if (size > 1 && !tl_section_of_matrices(&(tl_rlgc){size, m[R], m[L], m[G], m[C], m[R_SKIN]},
                                            &reader->sim->arena, out))
        return tl_out_of_memory(reader->err);
    /* Rounded figures for an air line may come out a little faster than light. */
    if (tl_section_front_slowness(out) * TL_LIGHT_SPEED < 0.98)
        return tl_reader_warn(reader, node, "these l and c give a wave faster than light");
    if (tl_section_front_slowness(out) * TL_LIGHT_SPEED > 1e6)
        return tl_reader_warn(reader, node,
                              "these l and c give a wave of only %s; check their units",
                              tl_format_quantity(1 / tl_section_front_slowness(out), "m/s").text);
    return TL_OK;
}
