/* Each part is solved alone against its own resistance R_kk, where bisection can guard Newton's
 * method. What is left has slopes below 1 / R_kk, however stiff the parts are:
 *
 *   drive_k + sum_(l != k) R_kl I_l(drive_l) = open_voltage_k
 */
#include "solver/fdtd/march/operating_point.h"

#include "models/constants.h"
#include "models/matrix.h"

enum { MOST_ROUNDS = 200, MOST_HALVINGS = 20 };

/* [ohm]: any less is rounding, beside an ideal source. */
static const double least_resistance = 1e-13;

bool tl_operating_point_init(tl_operating_point *point, size_t count, tl_arena *arena)
{
    *point = (tl_operating_point){count, TL_NEW(arena, tl_nonlinear_port, count),
                                  TL_NEW(arena, double, (count * count)),
                                  TL_NEW(arena, double complex, (count * (count + 1)))};
    return point->ports && point->resistances && point->system;
}

static double own_resistance(const tl_operating_point *point, size_t k)
{
    const double resistance = point->resistances[k * (point->count + 1)];
    return resistance > least_resistance ? resistance : 0;
}

/* V + r I(V) = drive, whose root lies between zero and the drive. */
static void solve_alone(tl_nonlinear_port *port, double r)
{
    const tl_nonlinear *part = port->part;
    const double drive = port->drive;
    double low = fmin(drive, 0), high = fmax(drive, 0), current = 0, slope = 0;
    if (part->saturation_current > 0 && drive > 0 && r > 0)
        high = fmin(high, part->slope_voltage * log1p(drive / (r * part->saturation_current)));
    double voltage = r > 0 ? tl_clamp(port->voltage, low, high) : drive;
    for (int round = 0; round < MOST_ROUNDS; round++) {
        current = tl_nonlinear_current(part, voltage, &slope) + port->conductance * voltage;
        slope += port->conductance;
        const double excess = voltage + r * current - drive;
        if (r == 0 || !(fabs(excess) > 1e-14 * fabs(drive)))
            break;
        *(excess > 0 ? &high : &low) = voltage;
        double next = voltage - excess / (1 + r * slope);
        if (next == voltage)
            break;
        next = next > low && next < high ? next : (low + high) / 2;
        if (next == voltage)
            break;
        voltage = next;
    }
    port->voltage = voltage;
    port->current = r * slope > 1 ? (drive - voltage) / r : current;
    port->gain = slope / (1 + r * slope);
}

/* The drop [V] that the others' currents cause at a port. *size is the sum of their sizes. */
static double drop_at(const tl_operating_point *point, size_t k, double *size)
{
    double drop = 0;
    for (size_t l = 0; l < point->count; l++) {
        const double own =
            l == k ? 0 : point->resistances[k * point->count + l] * point->ports[l].current;
        drop += own;
        *size += fabs(own);
    }
    return drop;
}

/* Set the residuals, and return the sum of their squares: 0 if all are within rounding. */
static double find_residuals(const tl_operating_point *point)
{
    double sum = 0, size = 0;
    for (size_t k = 0; k < point->count; k++) {
        tl_nonlinear_port *port = &point->ports[k];
        size += fabs(port->open_voltage);
        port->residual = port->drive + drop_at(point, k, &size) - port->open_voltage;
        sum += port->residual * port->residual;
    }
    return sqrt(sum) <= 1e-12 * size + 1e-100 ? 0 : sum;
}

/* One part after the other. This never fails to come nearer, but may be slow. */
static double relax(const tl_operating_point *point)
{
    for (size_t k = 0; k < point->count; k++) {
        double size = 0;
        point->ports[k].drive = point->ports[k].open_voltage - drop_at(point, k, &size);
        solve_alone(&point->ports[k], own_resistance(point, k));
    }
    return point->count > 1 ? find_residuals(point) : 0;
}

/* A step of Newton's method, halved until it lowers the misfit. Returns the new one. */
static double leap(const tl_operating_point *point, double misfit)
{
    const size_t n = point->count;
    for (size_t k = 0; k < n; k++) {
        double complex *row = point->system + k * (n + 1);
        for (size_t l = 0; l < n; l++)
            row[l] = l == k ? 1 : point->resistances[k * n + l] * point->ports[l].gain;
        row[n] = point->ports[k].residual;
        point->ports[k].kept_drive = point->ports[k].drive;
    }
    tl_eliminate(point->system, n, n + 1, n);
    for (int halvings = 0; halvings <= MOST_HALVINGS; halvings++) {
        for (size_t k = 0; k < n; k++) {
            const double change = ldexp(creal(point->system[k * (n + 1) + n]), -halvings);
            point->ports[k].drive =
                point->ports[k].kept_drive - (halvings < MOST_HALVINGS ? change : 0);
            solve_alone(&point->ports[k], own_resistance(point, k));
        }
        const double own = find_residuals(point);
        if (own < misfit)
            return own;
    }
    return relax(point);
}

/* Part-way, a switch draws that share of what it would when closed. */
static double switch_conductance(const tl_nonlinear *part, double r, double time, double time_step)
{
    if (part->switch_conductance == 0)
        return 0;
    const double closure = tl_switch_closure(part, time, TL_SWITCH_STEPS * time_step);
    return closure * part->switch_conductance / (1 + (1 - closure) * part->switch_conductance * r);
}

bool tl_operating_point_find(tl_operating_point *point, double time, double time_step,
                             size_t *worst)
{
    tl_nonlinear_port *ports = point->ports;
    for (size_t k = 0; k < point->count; k++)
        ports[k].conductance =
            switch_conductance(ports[k].part, own_resistance(point, k), time, time_step);
    double misfit = relax(point);
    for (int round = 0; misfit > 0 && round < MOST_ROUNDS; round++)
        misfit = leap(point, misfit);
    *worst = 0;
    for (size_t k = 0; k < point->count; k++) {
        if (fabs(ports[k].residual) > fabs(ports[*worst].residual))
            *worst = k;
        if (!(fabs(ports[k].current) < TL_MOST_CURRENT)) {
            *worst = k;
            return false;
        }
        ports[k].lowest = fmin(ports[k].lowest, ports[k].voltage);
        ports[k].highest = fmax(ports[k].highest, ports[k].voltage);
    }
    return misfit == 0;
}
