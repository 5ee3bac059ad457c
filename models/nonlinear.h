/* Parts to ground whose current is no fixed multiple of their voltage. They are in parallel, and
 * their current rises with the voltage, from zero at zero. */
#ifndef TL_MODELS_NONLINEAR_H
#define TL_MODELS_NONLINEAR_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    double voltage; /**< [V] */
    double current; /**< [A] */
} tl_iv_point;

typedef struct {
    const char *where; /**< "FILE:LINE: KEY" of the first of them */

    double saturation_current; /**< [A] of a diode; 0 without one */
    double slope_voltage;      /**< [V]: n k T / q */

    /** A table, joined by straight lines and continued along the first and the last. */
    size_t point_count; /**< 0, or at least 2 */
    const tl_iv_point *points;

    double switch_conductance; /**< [S] while it is closed; 0 without one */
    double closes, opens;      /**< [s]; INFINITY for never */
} tl_nonlinear;

/** The current [A] in the diode and the table at a voltage [V]. *slope is its derivative [S]. */
double tl_nonlinear_current(const tl_nonlinear *part, double voltage, double *slope);

/** How far the switch is closed at a time [s], from 0 to 1. It moves along an error function of a
 *  width [s], and is half-way at the stated times. */
double tl_switch_closure(const tl_nonlinear *part, double time, double width);

#endif
