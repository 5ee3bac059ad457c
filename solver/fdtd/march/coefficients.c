/* With m = (x + x') / 2 the field's mean over a step, the trapezoidal rule of terms.h gives
 *
 *   gain m = (2 storage / dt) x - slope - sum_k h_k            h_k' = decay_k h_k + feed_k m
 *
 * Putting  h = feed (x + (1 + decay) w) / 2  turns that into the kernel's form, in which a history
 * does not wait for the new field:
 *
 *   keep = (4 storage / dt - sum_k feed_k) / gain - 1          drive = -2 / gain
 *   recall weight_k = -feed_k (1 + decay_k) / gain
 */
#include "solver/fdtd/march/coefficients.h"

#include "models/matrix.h"
#include "solver/fdtd/march/terms.h"

void tl_find_coefficients(const tl_ladder *ladder, double dt, size_t stride, double *out)
{
    double gain = ladder->loss + 2 * ladder->storage / dt, feeds = 0;
    for (size_t k = 0; k < ladder->pole_count; k++) {
        const tl_term term = tl_pole_term(ladder->poles[k], dt, &gain);
        out[(2 * k + 2) * stride] = term.decay;
        out[(2 * k + 3) * stride] = -term.feed * (1 + term.decay);
        feeds += term.feed;
    }
    for (size_t k = 0; k < ladder->pole_count; k++)
        out[(2 * k + 3) * stride] /= gain;
    out[0] = (4 * ladder->storage / dt - feeds) / gain - 1;
    out[stride] = -2 / gain;
}

/* Store a term's decay and weight, and return its feed. */
static double store_term(tl_term term, double *out)
{
    out[0] = term.decay;
    out[1] = -term.feed * (1 + term.decay);
    return term.feed;
}

static void add_product(const double *left, const double complex *right, size_t size, double *out)
{
    for (size_t k = 0; k < size * size; k++)
        for (size_t j = 0; j < size; j++)
            out[k] += left[k / size * size + j] * creal(right[j * size + k % size]);
}

/* As coupling.h says, one group at most has poles, on the conductors' lanes, and one at most an
 * inverse, on the others. */
bool tl_find_wide_coefficients(const tl_matrix_ladder *cell, double dt, tl_arena *arena,
                               tl_field *field)
{
    const size_t lanes = field->lanes, entries = lanes * lanes;
    const tl_group *const end = cell->groups + cell->count;
    for (const tl_group *group = cell->groups; group < end; group++) {
        field->pole_count += group->ladder.pole_count;
        if (group->ladder.inverse != 0)
            field->integrals = lanes - field->conductors;
    }
    const size_t term_count = field->pole_count + (field->integrals > 0);
    double *keep = TL_NEW(arena, double, 3 * entries + 2 * term_count);
    if (!keep)
        return false;
    double *drive = keep + entries, *terms = drive + entries, *recall = terms + 2 * term_count;

    double complex gain[TL_MOST_ENTRIES], kept[TL_MOST_ENTRIES] = {0},
                                          recalled[TL_MOST_ENTRIES] = {0};
    for (const tl_group *group = cell->groups; group < end; group++) {
        const tl_ladder *ladder = &group->ladder;
        double feeds = 0, unused = 0;
        for (size_t k = 0; k < ladder->pole_count; k++)
            feeds += store_term(tl_pole_term(ladder->poles[k], dt, &unused), terms + 2 * k);
        if (ladder->inverse != 0 && field->integrals > 0)
            feeds += store_term(tl_inverse_term(ladder->inverse, dt, &unused),
                                terms + 2 * field->pole_count);
        tl_matrix_add(kept, lanes, group->matrix, 4 * ladder->storage / dt - feeds);
        tl_matrix_add(recalled, lanes, group->matrix,
                      ladder->pole_count > 0 || ladder->inverse != 0);
    }

    tl_matrix_ladder_at(cell, lanes, 2 / dt, gain);
    for (size_t k = 0; k < entries; k++)
        drive[k] = creal(gain[k]);
    tl_invert(drive, lanes, drive);
    add_product(drive, kept, lanes, keep);
    add_product(drive, recalled, lanes, recall);
    for (size_t k = 0; k < entries; k++) {
        keep[k] -= k % (lanes + 1) == 0;
        drive[k] *= -2;
    }
    field->coefficients = keep;
    return true;
}
