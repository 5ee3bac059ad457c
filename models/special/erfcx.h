/* The scaled complementary error function of a complex argument, which GSL lacks. */
#ifndef TL_MODELS_SPECIAL_ERFCX_H
#define TL_MODELS_SPECIAL_ERFCX_H

#include <complex.h>

/** exp(z^2) erfc(z) for Re z >= 0, to about 1e-14. */
double complex tl_erfcx(double complex z);

#endif
