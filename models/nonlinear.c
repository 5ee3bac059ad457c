#include "models/nonlinear.h"

#include <math.h>

static double table_current(const tl_nonlinear *part, double voltage, double *slope)
{
    size_t low = 0, high = part->point_count - 1;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(part->points[middle].voltage <= voltage ? &low : &high) = middle;
    }
    const tl_iv_point left = part->points[low], right = part->points[high];
    *slope = (right.current - left.current) / (right.voltage - left.voltage);
    const tl_iv_point base = fabs(left.voltage) <= fabs(right.voltage) ? left : right;
    return base.current + *slope * (voltage - base.voltage);
}

/* I = I_s (exp(V / (n k T / q)) - 1). Shockley, Bell Syst. Tech. J. 28, 435 (1949). */
double tl_nonlinear_current(const tl_nonlinear *part, double voltage, double *slope)
{
    *slope = 0;
    const double in_table = part->point_count > 0 ? table_current(part, voltage, slope) : 0;
    if (part->saturation_current == 0)
        return in_table;
    const double in_diode = part->saturation_current * expm1(voltage / part->slope_voltage);
    *slope += (in_diode + part->saturation_current) / part->slope_voltage;
    return in_table + in_diode;
}

static double edge(double time, double at, double width)
{
    const double x = (time - at) / width;
    return fabs(x) < 5 ? erfc(-x) / 2 : x > 0;
}

double tl_switch_closure(const tl_nonlinear *part, double time, double width)
{
    const bool starts_closed = part->opens < part->closes;
    const double closed = part->closes == 0 ? 1 : edge(time, part->closes, width);
    return fmin(fmax(starts_closed + closed - edge(time, part->opens, width), 0), 1);
}
