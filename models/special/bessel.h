/* Modified Bessel functions of a complex argument, which GSL lacks. They are scaled so that they
 * cannot overflow, and hold to about 1e-13 for |arg x| <= pi / 4 and x other than 0. */
#ifndef TL_MODELS_SPECIAL_BESSEL_H
#define TL_MODELS_SPECIAL_BESSEL_H

#include <complex.h>
#include <stddef.h>

typedef struct {
    double complex order0, order1;
} tl_bessel;

/** exp(-x) I_0(x) and exp(-x) I_1(x). */
tl_bessel tl_bessel_i(double complex x);

/** exp(x) K_0(x) and exp(x) K_1(x). */
tl_bessel tl_bessel_k(double complex x);

/** ratios[n] = I_(n + 1)(x) / I_n(x), for n below count. */
void tl_bessel_i_ratios(double complex x, size_t count, double complex *ratios);

#endif
