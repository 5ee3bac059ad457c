/* Any kind of network parameter, at any references, as S-parameters at one.
 *
 * Each kind fixes the ports' voltages V and currents I for one excitation a column. Then
 *
 *   S = (V - R I) (V + R I)^-1
 *
 * Waves at a complex impedance z are travelling waves, as field solvers define them:
 * V = sqrt(z) (a + b) and I = (a - b) / sqrt(z). */
#include "io/data/touchstone.h"

#include "models/matrix.h"

#include <string.h>

static bool gives_voltage(char parameter, size_t port)
{
    return parameter == 'Z' || (parameter == 'H' && port == 0) || (parameter == 'G' && port == 1);
}

/* Add one mode's share to its ports' rows. The differential mode has V1 - V2 and (I1 - I2) / 2, at
 * twice the ports' impedance; the common mode has (V1 + V2) / 2 and I1 + I2, at half of it. */
static void add_mode(const tl_touchstone *t, tl_port_mode mode, size_t row, size_t n,
                     const double complex *impedances, const double complex *matrix,
                     double complex *voltages, double complex *currents)
{
    const double ratio = mode.kind == 'D' ? 2 : mode.kind == 'C' ? 0.5 : 1;
    const double voltage_share = mode.kind == 'D' ? 0.5 : 1;
    const double current_share = mode.kind == 'C' ? 0.5 : 1;
    /* Version 1 normalises the other parameters to the references, and version 2 does not. */
    const double complex root =
        t->parameter != 'S' && t->is_version_2 ? 1 : csqrt(ratio * impedances[mode.ports[0]]);
    for (size_t column = 0; column < n; column++) {
        const double complex given = row == column, found = matrix[row * n + column];
        double complex v = gives_voltage(t->parameter, row) ? found : given;
        double complex i = gives_voltage(t->parameter, row) ? given : found;
        if (t->parameter == 'S') {
            v = given + found;
            i = given - found;
        }
        for (size_t side = 0; side < (mode.kind == 'S' ? 1U : 2U); side++) {
            const double sign = side == 1 && mode.kind == 'D' ? -1 : 1;
            voltages[mode.ports[side] * n + column] += sign * voltage_share * v * root;
            currents[mode.ports[side] * n + column] += sign * current_share * i / root;
        }
    }
}

void tl_touchstone_scatter(const tl_touchstone *scanned, size_t ports,
                           const double complex *impedances, double reference,
                           double complex *matrix, double complex *work)
{
    const size_t n = ports;
    double complex *voltages = work, *currents = work + n * n, *system = work + 2 * n * n;
    memset(work, 0, 2 * n * n * sizeof *work);
    for (size_t row = 0; row < n; row++)
        add_mode(scanned, scanned->mode_count ? scanned->modes[row] : (tl_port_mode){'S', {row}},
                 row, n, impedances, matrix, voltages, currents);

    /* Transposed, it is a linear system for the rows of S. */
    for (size_t row = 0; row < n; row++)
        for (size_t column = 0; column < n; column++) {
            const size_t k = row * n + column;
            system[column * 2 * n + row] = voltages[k] + reference * currents[k];
            system[column * 2 * n + n + row] = voltages[k] - reference * currents[k];
        }
    tl_eliminate(system, n, 2 * n, n);
    for (size_t row = 0; row < n; row++)
        for (size_t column = 0; column < n; column++)
            matrix[row * n + column] = system[column * 2 * n + n + row];
}
