#include "solver/spectral/link.h"

#include "models/constants.h"

#include <string.h>

/* Pivots are compared as if each current were the voltage across this resistance [ohm]. */
static const double usual_impedance = 50;

bool tl_link_init(tl_link *link, size_t near, size_t far, size_t sides, tl_arena *arena)
{
    *link = (tl_link){near, far, sides, NULL};
    link->values = TL_NEW(arena, double complex, (tl_link_height(link) * tl_link_width(link)));
    return link->values != NULL;
}

static void clear(tl_link *link)
{
    memset(link->values, 0, tl_link_height(link) * tl_link_width(link) * sizeof *link->values);
}

void tl_link_cell(tl_link *link, const double complex *series, const double complex *shunt)
{
    const size_t n = link->near;
    clear(link);
    for (size_t r = 0; r < n; r++) {
        double complex *drop = tl_link_row(link, n + r), *leak = tl_link_row(link, 2 * n + r);
        drop[r] = leak[n + r] = 1;
        drop[2 * n + r] = leak[3 * n + r] = -1;
        for (size_t c = 0; c < n; c++) {
            drop[n + c] = drop[3 * n + c] = series ? -series[r * n + c] / 2 : 0;
            leak[c] = leak[2 * n + c] = shunt ? -shunt[r * n + c] / 2 : 0;
        }
    }
}

void tl_link_tie(tl_link *link)
{
    const size_t near = link->near, far = link->far;
    size_t row = near;
    clear(link);
    for (size_t lane = 0; lane < tl_max_size(near, far); lane++) {
        double complex *voltage = tl_link_row(link, row++);
        if (lane < near)
            voltage[lane] = 1;
        if (lane < far)
            voltage[2 * near + lane] = -1;
        if (lane < near && lane < far) {
            double complex *current = tl_link_row(link, row++);
            current[near + lane] = 1;
            current[2 * near + far + lane] = -1;
        }
    }
}

void tl_link_end(tl_link *link, const bool *open)
{
    const size_t lanes = link->near + link->far;
    clear(link);
    for (size_t lane = 0; lane < lanes; lane++)
        tl_link_row(link, link->near + lane)[(open && open[lane] ? lanes : 0) + lane] = 1;
}

/* Each wave, v + z i or v - z i, leaves as it came in times the transmission. Unlike a chain
 * matrix, this cannot overflow. */
void tl_link_line(tl_link *link, const tl_modes *modes, const double complex *impedances,
                  const double complex *transmissions)
{
    const size_t n = link->near;
    clear(link);
    for (size_t m = 0; m < n; m++) {
        double complex *forward = tl_link_row(link, n + m),
                       *backward = tl_link_row(link, 2 * n + m);
        for (size_t lane = 0; lane < n; lane++) {
            const double complex v = modes->currents[lane * n + m];
            const double complex i = impedances[m] * modes->voltages[lane * n + m];
            backward[lane] = forward[2 * n + lane] = v;
            forward[3 * n + lane] = i;
            backward[n + lane] = -i;
            forward[lane] = backward[2 * n + lane] = -transmissions[m] * v;
            forward[n + lane] = -transmissions[m] * i;
            backward[3 * n + lane] = transmissions[m] * i;
        }
    }
}

static void normalise(const tl_link *link, double complex *row)
{
    const size_t ends[] = {link->near, 2 * link->near, 2 * link->near + link->far,
                           2 * (link->near + link->far)};
    double largest = 0;
    for (size_t part = 0, c = 0; part < TL_COUNT(ends); part++) {
        for (; c < ends[part]; c++) {
            const double size =
                (fabs(creal(row[c])) + fabs(cimag(row[c]))) * (part % 2 ? 1 : usual_impedance);
            largest = size > largest ? size : largest;
        }
    }
    const double factor = 1 / largest;
    for (size_t c = 0; c < tl_link_width(link); c++)
        row[c] *= factor;
}

void tl_link_eliminate(tl_link *link, const tl_link *before)
{
    for (size_t r = 0; before && r < link->near; r++)
        memcpy(tl_link_row(link, r), tl_link_row(before, 2 * before->near + r) + 2 * before->near,
               2 * link->near * sizeof *link->values);
    for (size_t r = 0; r < tl_link_height(link); r++)
        normalise(link, tl_link_row(link, r));
    tl_eliminate(link->values, tl_link_height(link), tl_link_width(link), 2 * link->near);
}
