/* The currents of some nonlinear parts in one step. The linear circuit round them gives
 *
 *   V_k = open_voltage_k - sum_l R_kl I_l(V_l)
 *
 * R is positive semidefinite and each I_l rises, so there is just one solution. */
#ifndef TL_SOLVER_FDTD_MARCH_OPERATING_POINT_H
#define TL_SOLVER_FDTD_MARCH_OPERATING_POINT_H

#include "models/arena.h"
#include "models/nonlinear.h"

#include <complex.h>

/** A switch moves along an error function of this many steps' width, which leaves next to nothing
 *  at the grid's highest frequency. */
#define TL_SWITCH_STEPS 2.0

/** [A]: a current past this is taken for unbounded. */
#define TL_MOST_CURRENT 1e30

typedef struct {
    const tl_nonlinear *part;
    double open_voltage;    /**< [V] */
    double voltage;         /**< [V], found */
    double current;         /**< [A], found */
    double lowest, highest; /**< [V], so far */

    double conductance; /**< [S] of the switch in this step */
    double drive;       /**< [V] that it would have if it alone drew nothing */
    double gain;        /**< [S], the current's derivative by that */
    double residual, kept_drive;
} tl_nonlinear_port;

typedef struct {
    size_t count;
    tl_nonlinear_port *ports;
    double *resistances; /**< [ohm], count by count */
    double complex *system;
} tl_operating_point;

/** Returns false when out of memory. */
bool tl_operating_point_init(tl_operating_point *point, size_t count, tl_arena *arena);

/** At a time [s], for a step [s]. Returns false, and the port most at fault, if there is no finite
 *  solution or the search does not converge. */
bool tl_operating_point_find(tl_operating_point *point, double time, double time_step,
                             size_t *worst);

#endif
