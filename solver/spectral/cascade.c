#include "solver/spectral/cascade.h"

#include <math.h>

static double size_of(double complex value)
{
    return fabs(creal(value)) + fabs(cimag(value));
}

/* The port on the near side of a stage, from the one on its far side, times *scale.
 *
 * A line is crossed by its reflection, b -> b exp(-2 gamma l), with the forward wave held: cosh and
 * sinh would overflow on a long lossy line. Normalising does the same for many layers. */
static tl_port cross(const tl_stage *stage, tl_port far, double complex *scale)
{
    tl_port near = far;
    *scale = 1;
    switch (stage->kind) {
    case TL_STAGE_SERIES:
        near.voltage += stage->immittance * far.current;
        break;
    case TL_STAGE_SHUNT:
        near.current += stage->immittance * far.voltage;
        break;
    case TL_STAGE_LINE: {
        const double complex forward = (far.voltage + stage->immittance * far.current) / 2;
        const double complex backward =
            (far.voltage - forward) * stage->transmission * stage->transmission;
        near = (tl_port){forward + backward, (forward - backward) / stage->immittance};
        *scale = stage->transmission;
        break;
    }
    case TL_STAGE_MATRIX:
        near = (tl_port){stage->matrix->a * far.voltage + stage->matrix->b * far.current,
                         stage->matrix->c * far.voltage + stage->matrix->d * far.current};
        *scale = stage->transmission;
        break;
    }
    const double norm = 1 / (size_of(near.voltage) + size_of(near.current));
    *scale *= norm;
    return (tl_port){norm * near.voltage, norm * near.current};
}

void tl_cascade_solve(tl_stage *stages, size_t count, tl_port load, double complex source_voltage,
                      double complex source_impedance, tl_port *ports)
{
    ports[count] = load;
    for (size_t k = count; k-- > 0;)
        ports[k] = cross(&stages[k], ports[k + 1], &stages[k].scale);

    double complex level =
        source_voltage / (ports[0].voltage + source_impedance * ports[0].current);
    for (size_t k = 0; k <= count; k++) {
        ports[k].voltage *= level;
        ports[k].current *= level;
        if (k < count)
            level *= stages[k].scale;
        if (size_of(level) < 1e-200) /* nothing is left, and subnormal numbers are slow */
            level = 0;
    }
}

double complex tl_cascade_shorted_impedance(const tl_stage *stages, size_t count)
{
    tl_port port = {0, 1};
    double complex scale;
    for (size_t k = 0; k < count; k++)
        port = cross(&stages[k], port, &scale);
    return port.voltage / port.current;
}
