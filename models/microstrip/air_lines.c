/* With mu = (eps_e - 1) / (eps_s - 1) and x = omega / omega_g, Getsinger's curve is
 * mu = 1 - w / (1 + x^2). The circuit's fundamental mode obeys
 *
 *   mu (1 - w + F(mu x^2)) = 1 - w,          F(y) = sum_k W_k a_k / (a_k + y)
 *
 * and a continuum of air lines meets his curve exactly: over 0 < t < pi,
 *
 *   a = 1 + w - 2 sqrt(w) cos(t),            a dW = (2 / pi) w (1 - w) sin(t)^2 / a dt
 *
 * The K lines whose F meets the continuum's at 2 K points y_i are its Gaussian quadrature under the
 * further weight 1 / prod_i (a + y_i). So they are positive, and vary smoothly with w.
 */
#include "models/microstrip/microstrip.h"

#include "models/constants.h"

enum { NODES = 400 };

/* The points start at 0, which keeps the static values, and are spread to even out the error in
 * phase. */
static double product_at(double a, double air_share, size_t count)
{
    double product = 1;
    for (size_t i = 0; i < 2 * count; i++)
        product *= a + 1.6 * (1 - air_share) * pow(tan(M_PI / 4 * (double)i / (double)count), 2);
    return product;
}

tl_air_lines tl_air_lines_for(double air_share, size_t count)
{
    /* The quadrature is found in cos(t), which keeps its precision however small the share is. */
    const double w = air_share, root = sqrt(w);
    double cosines[NODES], weights[NODES], older[NODES] = {0}, newer[NODES];
    for (size_t n = 0; n < NODES; n++) {
        cosines[n] = cos(M_PI * ((double)n + 0.5) / NODES);
        const double a = 1 + w - 2 * root * cosines[n];
        weights[n] = (1 - cosines[n] * cosines[n]) / (a * product_at(a, w, count));
        newer[n] = 1;
    }
    /* Stieltjes's recurrence gives Jacobi's matrix, whose eigenvalues are the nodes. */
    double jacobi[TL_AIR_LINES * TL_AIR_LINES] = {0}, earlier_norm = INFINITY;
    for (size_t k = 0; k < count; k++) {
        double norm = 0, moment = 0;
        for (size_t n = 0; n < NODES; n++) {
            norm += weights[n] * newer[n] * newer[n];
            moment += weights[n] * newer[n] * newer[n] * cosines[n];
        }
        jacobi[k * count + k] = 2 - moment / norm; /* 2 - cos(t) is positive, and rises with a */
        if (k > 0)
            jacobi[k * count + k - 1] = jacobi[(k - 1) * count + k] = sqrt(norm / earlier_norm);
        for (size_t n = 0; n < NODES; n++) {
            const double next =
                (cosines[n] - moment / norm) * newer[n] - norm / earlier_norm * older[n];
            older[n] = newer[n];
            newer[n] = next;
        }
        earlier_norm = norm;
    }
    tl_modes_room room;
    tl_modes modes = tl_modes_in(&room, count);
    tl_modes_find_real(&modes, NULL, jacobi);

    tl_air_lines out = {{0}, {0}};
    double total = 0;
    for (size_t k = 0; k < count; k++) {
        const double a = 1 + w - 2 * root * (2 - creal(modes.squares[k]));
        out.stiffnesses[k] = a;
        total += out.shares[k] = pow(creal(modes.voltages[k]), 2) * product_at(a, w, count) / a;
    }
    for (size_t k = 0; k < count; k++)
        out.shares[k] *= w / total;
    return out;
}
