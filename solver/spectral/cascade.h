/* A chain of two-ports between a source and a load, at one complex frequency. */
#ifndef TL_SOLVER_SPECTRAL_CASCADE_H
#define TL_SOLVER_SPECTRAL_CASCADE_H

#include <complex.h>
#include <stddef.h>

/** V_near = a V_far + b I_far  and  I_near = c V_far + d I_far,  both over a stage's transmission.
 */
typedef struct {
    double complex a, b, c, d;
} tl_chain_matrix;

typedef struct {
    enum { TL_STAGE_LINE, TL_STAGE_SERIES, TL_STAGE_SHUNT, TL_STAGE_MATRIX } kind;
    /** A line's Z0 [ohm], a series part's impedance [ohm] or a shunt's admittance [S]. */
    double complex immittance;
    double complex transmission; /**< of a line: exp(-gamma length) */
    double complex scale;        /**< working space of tl_cascade_solve() */
    const tl_chain_matrix *matrix;
} tl_stage;

typedef struct {
    double complex voltage; /**< [V] */
    double complex current; /**< [A], toward the load */
} tl_port;

/** Find the count + 1 ports, port k being the source side of stage k. The load is given as any
 *  voltage and current that it allows; the source by its open-circuit voltage and impedance. */
void tl_cascade_solve(tl_stage *stages, size_t count, tl_port load, double complex source_voltage,
                      double complex source_impedance, tl_port *ports);

/** The impedance [ohm] seen into the last stage, with the far side of the first one shorted. */
double complex tl_cascade_shorted_impedance(const tl_stage *stages, size_t count);

/** The voltage and current inside a line stage, whose two ports start at ports. The factors say
 *  what propagation does to a wave on its way there from either end. */
static inline tl_port tl_line_stage_at(const tl_stage *stage, const tl_port *ports,
                                       double complex from_start, double complex from_end)
{
    const double complex z0 = stage->immittance;
    const double complex forward = from_start * (ports[0].voltage + z0 * ports[0].current) / 2;
    const double complex backward = from_end * (ports[1].voltage - z0 * ports[1].current) / 2;
    return (tl_port){forward + backward, (forward - backward) / z0};
}

#endif
