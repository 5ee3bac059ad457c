/* Chain matrices, for a vector of frequencies. With z and y the series and shunt of an element, and
 * q = z y, every symmetric one has the form  [a, g z; g y, a] / t:
 *
 *   a line:            a = cosh sqrt(q)     g = sinh sqrt(q) / sqrt(q)     t = 1
 *   an implicit cell:  a = 1 + q / 4        g = 1                          t = 1 - q / 4
 *   an explicit cell:  a = 1 + q / 2        g = 1                          t = 1
 *
 * the last with y (1 + q / 4) for y. Powers keep that form. So a line is halved until its series in
 * q is short, and squared up again: nothing needs a root or an exponential.
 */
#include "solver/simd.h"
#include "solver/spectral/bundle.h"

#include <string.h>

typedef struct {
    tl_vector re, im;
} number;

typedef struct {
    number a, g, t;
} symmetric;

typedef struct {
    number a, b, c, d, t;
} matrix;

TL_INLINE number constant(double value)
{
    return (number){value - (tl_vector){0}, {0}};
}

TL_INLINE number times(number x, number y)
{
    return (number){x.re * y.re - x.im * y.im, x.re * y.im + x.im * y.re};
}

/* x y + z */
TL_INLINE number times_plus(number x, number y, number z)
{
    return (number){x.re * y.re + (z.re - x.im * y.im), x.re * y.im + (z.im + x.im * y.re)};
}

TL_INLINE number scaled(number x, tl_vector factor)
{
    return (number){x.re * factor, x.im * factor};
}

/* offset + factor x */
TL_INLINE number linear(double offset, double factor, number x)
{
    return (number){offset + factor * x.re, factor * x.im};
}

TL_INLINE number over(double numerator, number x)
{
    const tl_vector factor = numerator / (x.re * x.re + x.im * x.im);
    return (number){x.re * factor, -x.im * factor};
}

TL_INLINE tl_vector size_of(number x)
{
    return tl_absolute(x.re) + tl_absolute(x.im);
}

/* As tl_ladder_at(). */
TL_INLINE number ladder_at(const tl_ladder *ladder, number s)
{
    number storage = constant(ladder->storage);
    for (const tl_pole *pole = ladder->poles; pole < ladder->poles + ladder->pole_count; pole++) {
        const number term = over(pole->weight, linear(1, pole->tau, s));
        storage = (number){storage.re + term.re, storage.im + term.im};
    }
    const number value = times_plus(s, storage, constant(ladder->loss));
    if (ladder->inverse == 0 && ladder->inverse_square == 0)
        return value;
    const number period = over(1, s);
    return times_plus(period, linear(ladder->inverse, ladder->inverse_square, period), value);
}

TL_INLINE number side_at(const tl_element *element, tl_side side, number s)
{
    if (!element->section)
        return ladder_at(&TL_SIDE(element->ladders, side), s);
    number out = s;
    for (size_t n = 0; n < TL_WIDTH; n++) {
        const double complex value = tl_section_at(element->section, side, s.re[n] + s.im[n] * I);
        out.re[n] = creal(value);
        out.im[n] = cimag(value);
    }
    return out;
}

/* Scaling by the sum keeps a long lossy run from overflowing. */
TL_INLINE symmetric join(symmetric x, symmetric y, number q)
{
    const symmetric product = {times_plus(times(x.g, y.g), q, times(x.a, y.a)),
                               times_plus(x.a, y.g, times(x.g, y.a)), times(x.t, y.t)};
    const tl_vector norm = 1 / (size_of(product.a) + size_of(product.t));
    return (symmetric){scaled(product.a, norm), scaled(product.g, norm), scaled(product.t, norm)};
}

TL_INLINE symmetric power(symmetric base, number q, size_t exponent)
{
    symmetric result = base;
    for (int bit = 63 - __builtin_clzll(exponent); bit-- > 0;) {
        result = join(result, result, q);
        if (exponent >> bit & 1)
            result = join(result, base, q);
    }
    return result;
}

TL_INLINE matrix matrix_of(symmetric x, number z, number y)
{
    return (matrix){x.a, times(x.g, z), times(x.g, y), x.a, x.t};
}

TL_INLINE matrix line_matrix(number z, number y, double length)
{
    /* 1 / n!, and the largest |q| for which the terms up to each power of it reach rounding. */
    static const double inverses[] = {1,
                                      1,
                                      1 / 2.0,
                                      1 / 6.0,
                                      1 / 24.0,
                                      1 / 120.0,
                                      1 / 720.0,
                                      1 / 5040.0,
                                      1 / 40320.0,
                                      1 / 362880.0,
                                      1 / 3628800.0,
                                      1 / 39916800.0,
                                      1 / 479001600.0,
                                      1 / 6227020800.0,
                                      1 / 87178291200.0,
                                      1 / 1307674368000.0};
    static const double reaches[] = {0, 4e-8, 4e-5, 1.4e-3, 1.2e-2, 6e-2, 0.18, 0.45};
    enum { HIGHEST = 7 };
    double largest = tl_largest(size_of(times(z, y))) * length * length;
    int halvings = 0;
    for (; largest > reaches[HIGHEST] && halvings < 500; halvings++) {
        largest /= 4;
        length /= 2;
    }
    z = linear(0, length, z);
    y = linear(0, length, y);
    const number q = times(z, y);
    size_t k = HIGHEST;
    while (k > 1 && largest < reaches[k - 1])
        k--;
    symmetric x = {constant(inverses[2 * k]), constant(inverses[2 * k + 1]), constant(1)};
    while (k-- > 0) {
        x.a = times_plus(x.a, q, constant(inverses[2 * k]));
        x.g = times_plus(x.g, q, constant(inverses[2 * k + 1]));
    }
    for (; halvings > 0; halvings--)
        x = join(x, x, q);
    return matrix_of(x, z, y);
}

TL_INLINE matrix element_matrix(const tl_element *element, number s, number stagger)
{
    const number one = constant(1);
    number z = side_at(element, TL_SERIES, s);
    if (element->kind == TL_EXPLICIT_CELLS)
        z = times(z, stagger);
    if (element->ends) {
        const number near = ladder_at(&element->ends[0], s), far = ladder_at(&element->ends[1], s);
        const number a = times_plus(z, far, one);
        return (matrix){a, z, times_plus(near, a, far), times_plus(z, near, one), one};
    }
    number y = side_at(element, TL_SHUNT, s);
    if (element->kind == TL_EXACT_LINE)
        return line_matrix(z, y, element->length);
    const number q = times(z, y);
    symmetric cell = {linear(1, 0.25, q), one, linear(1, -0.25, q)};
    if (element->kind == TL_EXPLICIT_CELLS) {
        y = times(y, cell.a);
        cell = (symmetric){linear(1, 0.5, q), one, one};
    }
    return matrix_of(power(cell, times(z, y), element->cells), z, y);
}

TL_INLINE matrix chain(matrix x, matrix y)
{
    const matrix product = {times_plus(x.a, y.a, times(x.b, y.c)),
                            times_plus(x.a, y.b, times(x.b, y.d)),
                            times_plus(x.c, y.a, times(x.d, y.c)),
                            times_plus(x.c, y.b, times(x.d, y.d)), times(x.t, y.t)};
    const tl_vector norm = 1 / (size_of(product.a) + size_of(product.d) + size_of(product.t));
    return (matrix){scaled(product.a, norm), scaled(product.b, norm), scaled(product.c, norm),
                    scaled(product.d, norm), scaled(product.t, norm)};
}

TL_INLINE number load(const tl_batch_values *values, size_t first)
{
    number x;
    memcpy(&x.re, values->re + first, sizeof x.re);
    memcpy(&x.im, values->im + first, sizeof x.im);
    return x;
}

TL_INLINE void store(number x, size_t first, tl_batch_values *values)
{
    memcpy(values->re + first, &x.re, sizeof x.re);
    memcpy(values->im + first, &x.im, sizeof x.im);
}

void TL_JOIN(tl_bundle_loop_, TL_ISA)(const tl_bundle *bundle, const tl_batch_values *s,
                                      const tl_batch_values *stagger, tl_batch_matrix *out)
{
    enum { VECTORS = TL_BATCH / TL_WIDTH };
    matrix products[VECTORS];
    for (size_t v = 0; v < VECTORS; v++)
        products[v] = (matrix){.a = constant(1), .d = constant(1), .t = constant(1)};
    for (size_t k = 0; k < bundle->count; k++)
        for (size_t v = 0; v < VECTORS; v++)
            products[v] =
                chain(products[v], element_matrix(&bundle->elements[k], load(s, v * TL_WIDTH),
                                                  load(stagger, v * TL_WIDTH)));
    for (size_t v = 0; v < VECTORS; v++) {
        store(products[v].a, v * TL_WIDTH, &out->a);
        store(products[v].b, v * TL_WIDTH, &out->b);
        store(products[v].c, v * TL_WIDTH, &out->c);
        store(products[v].d, v * TL_WIDTH, &out->d);
        store(products[v].t, v * TL_WIDTH, &out->transmission);
    }
}
