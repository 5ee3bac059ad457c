#include "solver/fdtd/march/drive.h"

#include <math.h>
#include <string.h>

/* Gauss-Legendre quadrature on [0, 1]. */
static const double nodes[TL_DRIVE_NODES] = {0.06943184420297371, 0.33000947820757187,
                                             0.66999052179242813, 0.93056815579702629};
static const double node_shares[TL_DRIVE_NODES] = {0.17392742256872693, 0.32607257743127307,
                                                   0.32607257743127307, 0.17392742256872693};

/* The stencil's values before the interval that it is centred on. */
enum { BEFORE = TL_TIME_STENCIL / 2 - 1 };

void tl_drive_init(tl_drive *drive, const tl_waveform *waveform, double time_step,
                   size_t lead_steps)
{
    *drive = (tl_drive){.waveform = waveform, .time_step = time_step, .lead_steps = lead_steps};
    tl_lagrange_weights(TL_TIME_STENCIL, BEFORE + 0.5, drive->half_step);
    for (size_t q = 0; q < TL_DRIVE_NODES; q++)
        tl_lagrange_weights(TL_TIME_STENCIL, BEFORE + nodes[q], drive->node_weights[q]);
}

/* Spread the waveform over the part from..to, as fractions, of the interval that begins at start.
 */
static void spread_part(const tl_drive *drive, double start, double from, double to, double *values)
{
    for (size_t q = 0; q < TL_DRIVE_NODES; q++) {
        const double x = from + (to - from) * nodes[q];
        const double area = (to - from) * node_shares[q] *
                            tl_waveform_value(drive->waveform, start + x * drive->time_step);
        double own[TL_TIME_STENCIL];
        const double *weights = drive->node_weights[q];
        if (to - from < 1) {
            tl_lagrange_weights(TL_TIME_STENCIL, BEFORE + x, own);
            weights = own;
        }
        for (size_t j = 0; j < TL_TIME_STENCIL; j++)
            values[j] += area * weights[j];
    }
}

/* spread[j] lies j - 3.5 steps after the step's time. The first eight give the step's voltage, and
 * the last interval that adds to them begins at spread[10]. */
double tl_drive_next(tl_drive *drive)
{
    const double dt = drive->time_step;
    const double start =
        ((double)drive->step++ - (double)drive->lead_steps + 2 * BEFORE + 0.5) * dt;
    for (double t = start, from = 0; from < 1;) {
        t = tl_waveform_next_break(drive->waveform, t);
        const double to = fmin((t - start) / dt, 1);
        spread_part(drive, start, from, to, drive->spread + TL_TIME_STENCIL - 1);
        from = to;
    }
    double voltage = 0;
    for (size_t j = 0; j < TL_TIME_STENCIL; j++)
        voltage += drive->half_step[j] * drive->spread[j];
    memmove(drive->spread, drive->spread + 1, (TL_DRIVE_DEPTH - 1) * sizeof *drive->spread);
    return voltage;
}

void tl_drive_skip_to(tl_drive *drive, size_t step)
{
    drive->step = step > TL_DRIVE_DEPTH ? step - TL_DRIVE_DEPTH : 0;
    while (drive->step < step)
        tl_drive_next(drive);
}
