#include "solver/spectral/bundle.h"

#include "models/constants.h"
#include "solver/subnormals.h"

bool tl_bundles_init(tl_bundles *all, size_t room, tl_arena *arena)
{
    *all = (tl_bundles){.bundles = TL_NEW(arena, tl_bundle, room),
                        .elements = TL_NEW(arena, tl_element, room)};
    return all->bundles && all->elements;
}

void tl_bundles_add(tl_bundles *all, size_t stage, tl_element element)
{
    if (all->count == 0 || all->bundles[all->count - 1].stage != stage)
        all->bundles[all->count++] = (tl_bundle){all->elements + all->element_count, 0, stage};
    all->bundles[all->count - 1].count++;
    all->elements[all->element_count++] = element;
}

bool tl_bundles_equip(tl_bundles *all, tl_arena *arena)
{
    all->batch_matrices = TL_NEW(arena, tl_batch_matrix, all->count);
    /* The spare one keeps the threads off each other's cache lines. */
    all->matrices = TL_NEW(arena, tl_chain_matrix, all->count + 1);
    return all->batch_matrices && all->matrices;
}

/* The last value fills up the batch. */
static tl_batch_values split(const double complex *values, size_t count)
{
    tl_batch_values out;
    for (size_t n = 0; n < TL_BATCH; n++) {
        out.re[n] = creal(values[tl_min_size(n, count - 1)]);
        out.im[n] = cimag(values[tl_min_size(n, count - 1)]);
    }
    return out;
}

void tl_bundles_prepare(tl_bundles *all, const tl_batch *batch, const double complex *stagger)
{
    static tl_bundle_loop *const loops[] = {TL_EACH_ISA(tl_bundle_loop_)};
    const tl_batch_values s = split(batch->s, batch->count);
    const tl_batch_values factors = stagger ? split(stagger, batch->count) : s;
    const unsigned long mode = tl_flush_subnormals();
    for (size_t k = 0; k < all->count; k++)
        loops[tl_isa_count() - 1](&all->bundles[k], &s, &factors, &all->batch_matrices[k]);
    tl_restore_float_mode(mode);
}

static double complex value_at(const tl_batch_values *values, size_t n)
{
    return values->re[n] + values->im[n] * I;
}

void tl_bundles_set_stages(tl_bundles *all, size_t n, tl_stage *stages)
{
    for (size_t k = 0; k < all->count; k++) {
        const tl_batch_matrix *m = &all->batch_matrices[k];
        all->matrices[k] = (tl_chain_matrix){value_at(&m->a, n), value_at(&m->b, n),
                                             value_at(&m->c, n), value_at(&m->d, n)};
        stages[all->bundles[k].stage] = (tl_stage){.kind = TL_STAGE_MATRIX,
                                                   .transmission = value_at(&m->transmission, n),
                                                   .matrix = &all->matrices[k]};
    }
}
