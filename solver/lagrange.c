#include "solver/lagrange.h"

/* w_j = prod_(m != j) (x - m) / (j - m), as a product over m < j times one over m > j. */
void tl_lagrange_weights(size_t count, double x, double *weights)
{
    double product = 1;
    for (size_t j = 0; j < count; j++) {
        weights[j] = product;
        product *= (x - (double)j) / (double)(j + 1);
    }
    product = 1;
    for (size_t j = count; j-- > 0;) {
        weights[j] *= product;
        product *= ((double)j - x) / (double)(count - j);
    }
}

void tl_lagrange_weights_among(const double *nodes, size_t count, double x, double *weights)
{
    for (size_t j = 0; j < count; j++) {
        weights[j] = 1;
        for (size_t m = 0; m < count; m++)
            if (m != j)
                weights[j] *= (x - nodes[m]) / (nodes[j] - nodes[m]);
    }
}
