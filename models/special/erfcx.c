#include "models/special/erfcx.h"

#include <math.h>

/* The trapezoidal rule, with step h, on
 *
 *   erfcx(z) = (z / pi) integral exp(-t^2) / (z^2 + t^2) dt
 *
 * errs by exp(-pi^2 / h^2), once the residue of the pole at t = j z is added (the method of
 * Matta and Reichel). The nodes are n h or (n + 1/2) h, whichever keep clear of that pole. */
double complex tl_erfcx(double complex z)
{
    enum { NODES = 13 };
    const double h = 0.5;
    const double pole = fabs(cimag(z)) / h;
    const double shift = fabs(pole - round(pole)) < 0.25 ? 0.5 : 0;

    double complex sum = 0;
    double gaussian = exp(-shift * shift * h * h), ratio = exp(-(2 * shift + 1) * h * h);
    for (int n = 0; n < NODES; n++) {
        const double t = (n + shift) * h;
        sum += (t == 0 ? 1 : 2) * gaussian / (z * z + t * t);
        gaussian *= ratio;
        ratio *= exp(-2 * h * h);
    }
    sum *= z * h / M_PI;

    if (creal(z) < M_PI / h && creal(z * z) > -50)
        sum += 2 * cexp(z * z) / (1 + (shift == 0 ? -1 : 1) * cexp(2 * M_PI * z / h));
    return sum;
}
