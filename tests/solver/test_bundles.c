/* Each build of the bundles' loop against plain products of chain matrices, in long double. */
#include "tests/support/support.h"

#include "solver/spectral/bundle.h"

typedef long double complex wide;

typedef struct {
    wide a, b, c, d;
} chain;

static chain times(chain x, chain y)
{
    return (chain){x.a * y.a + x.b * y.c, x.a * y.b + x.b * y.d, x.c * y.a + x.d * y.c,
                   x.c * y.b + x.d * y.d};
}

static chain plain_element(const tl_element *element, double complex s, double complex stagger)
{
    const tl_section ladders = {.ladders = element->ladders};
    const tl_section *section = element->section ? element->section : &ladders;
    const wide z = tl_section_at(section, TL_SERIES, s), y = tl_section_at(section, TL_SHUNT, s);
    if (element->kind == TL_EXACT_LINE) {
        const wide gamma = csqrtl(z * y), x = gamma * element->length;
        return (chain){ccoshl(x), z / gamma * csinhl(x), y / gamma * csinhl(x), ccoshl(x)};
    }
    const wide near = element->ends ? tl_ladder_at(&element->ends[0], s) : y / 2;
    const wide far = element->ends ? tl_ladder_at(&element->ends[1], s) : y / 2;
    const wide t = 1 - z * y / 4;
    const chain cell = element->kind == TL_EXPLICIT_CELLS
                           ? times(times((chain){1, 0, near, 1}, (chain){1, z * stagger, 0, 1}),
                                   (chain){1, 0, far, 1})
                           : (chain){(2 - t) / t, z / t, y / t, (2 - t) / t};
    chain product = cell;
    for (size_t k = 1; k < element->cells; k++)
        product = times(product, cell);
    return product;
}

static wide value_at(const tl_batch_values *values, size_t n)
{
    return values->re[n] + values->im[n] * I;
}

/* The impedances are about 1 ohm, so all four entries have one scale. */
static void check_bundle(tl_bundle_loop *loop, const tl_bundle *bundle, double top)
{
    tl_batch_values s, stagger;
    for (size_t n = 0; n < TL_BATCH; n++) {
        s.re[n] = 0.002;
        s.im[n] = top * (double)n / TL_BATCH;
        stagger.re[n] = 1 - 0.01 * (double)n;
        stagger.im[n] = 1e-4;
    }
    tl_batch_matrix got;
    loop(bundle, &s, &stagger, &got);
    for (size_t n = 0; n < TL_BATCH; n++) {
        chain m = {1, 0, 0, 1};
        for (size_t k = 0; k < bundle->count; k++)
            m = times(m, plain_element(&bundle->elements[k], (double complex)value_at(&s, n),
                                       (double complex)value_at(&stagger, n)));
        const wide t = value_at(&got.transmission, n);
        const long double error =
            cabsl(value_at(&got.a, n) / t - m.a) + cabsl(value_at(&got.b, n) / t - m.b) +
            cabsl(value_at(&got.c, n) / t - m.c) + cabsl(value_at(&got.d, n) / t - m.d);
        /* Rounding alone, over up to a thousand radians. */
        assert_below((double)(error / (cabsl(m.a) + cabsl(m.b) + cabsl(m.c) + cabsl(m.d))), 3e-12);
    }
}

TEST(every_build_matches_the_plain_product)
{
    tl_pole poles[] = {{0.05, 0.3}, {0.1, 40}};
    const tl_ladder plain = {.loss = 1e-3, .storage = 1};
    const tl_ladder relaxing = {.storage = 0.9, .pole_count = 2, .poles = poles};
    const tl_ladder ends[] = {{.loss = 0.01, .storage = 0.3}, relaxing};
    const tl_layer layer = {1, {.eps_inf = 1.2}};
    const tl_section filled = {.ladders.series = plain, .layer_count = 1, .layers = &layer};
    const tl_element elements[] = {
        {TL_EXACT_LINE, {plain, plain}, .length = 1000},
        {TL_EXACT_LINE, {plain, relaxing}, .length = 1e-4},
        {TL_EXACT_LINE, {relaxing, relaxing}, .length = 0.6},
        {TL_EXACT_LINE, .section = &filled, .length = 7},
        {TL_IMPLICIT_CELLS, {.series = {.loss = 2, .inverse = 0.5}}, .cells = 1},
        {TL_IMPLICIT_CELLS, {.shunt = {.inverse = 0.1, .inverse_square = 1e-3}}, .cells = 1},
        {TL_IMPLICIT_CELLS, {plain, relaxing}, .cells = 37},
        {TL_EXPLICIT_CELLS, {relaxing, plain}, .cells = 300},
        {TL_EXPLICIT_CELLS, {.series = plain}, .ends = ends, .cells = 1}};
    tl_bundle_loop *const loops[] = {TL_EACH_ISA(tl_bundle_loop_)};
    for (size_t isa = 0; isa < tl_isa_count(); isa++) {
        for (int halvings = 0; halvings < 12; halvings++) { /* every length of the series */
            for (size_t k = 0; k < TL_COUNT(elements); k++)
                check_bundle(loops[isa], &(tl_bundle){elements + k, 1, 0}, ldexp(1, -halvings));
            check_bundle(loops[isa], &(tl_bundle){elements, TL_COUNT(elements), 0},
                         ldexp(1, -halvings));
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_build_matches_the_plain_product)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
