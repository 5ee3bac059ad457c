#include "solver/spectral/network.h"

bool tl_network_init(tl_network *network, size_t count, const size_t *lanes, tl_arena *arena)
{
    *network = (tl_network){.count = count, .stages = TL_NEW(arena, tl_network_stage, count + 1)};
    if (!network->stages || !tl_link_init(&network->start, 0, lanes[0], 1, arena))
        return false;
    for (size_t k = 0; k <= count; k++) {
        tl_network_stage *stage = &network->stages[k];
        const size_t n = lanes[k];
        stage->near = TL_NEW(arena, double complex, 7 * n);
        if (!stage->near || !tl_modes_init(&stage->modes, n, arena) ||
            !tl_link_init(&stage->link, n, k < count ? lanes[k + 1] : 0, 1, arena))
            return false;
        stage->impedances = stage->near + 2 * n;
        stage->transmissions = stage->near + 3 * n;
        stage->rates = stage->near + 4 * n;
        stage->forward = stage->near + 5 * n;
        stage->backward = stage->near + 6 * n;
    }
    return true;
}

void tl_network_set_scalar(tl_network_stage *stage, const tl_stage *scalar)
{
    const double complex *value = &scalar->immittance;
    if (scalar->kind == TL_STAGE_LINE) {
        stage->modes.voltages[0] = stage->modes.currents[0] = 1;
        tl_link_line(&stage->link, &stage->modes, value, &scalar->transmission);
        return;
    }
    tl_link_cell(&stage->link, scalar->kind == TL_STAGE_SERIES ? value : NULL,
                 scalar->kind == TL_STAGE_SHUNT ? value : NULL);
    if (scalar->kind == TL_STAGE_MATRIX) {
        double complex *drop = tl_link_row(&stage->link, 1), *leak = tl_link_row(&stage->link, 2);
        drop[0] = leak[1] = scalar->transmission;
        drop[2] = -scalar->matrix->a;
        drop[3] = -scalar->matrix->b;
        leak[2] = -scalar->matrix->c;
        leak[3] = -scalar->matrix->d;
    }
}

void tl_network_set_line(tl_network_stage *stage)
{
    stage->is_line = true;
    tl_link_line(&stage->link, &stage->modes, stage->impedances, stage->transmissions);
}

static void find_waves(tl_network_stage *stage, const double complex *far)
{
    const size_t n = stage->modes.lanes;
    for (size_t m = 0; m < n; m++) {
        double complex forward = 0, backward = 0;
        for (size_t lane = 0; lane < n; lane++) {
            const double complex v = stage->modes.currents[lane * n + m];
            const double complex i = stage->impedances[m] * stage->modes.voltages[lane * n + m];
            forward += v * stage->near[lane] + i * stage->near[n + lane];
            backward += v * far[lane] - i * far[n + lane];
        }
        stage->forward[m] = forward / 2;
        stage->backward[m] = backward / 2;
    }
}

void tl_network_solve(tl_network *network, const double complex *voltages, const bool *open)
{
    tl_link_end(&network->start, NULL);
    for (size_t lane = 0; lane < network->start.far; lane++)
        *tl_link_side(&network->start, lane) = voltages[lane];
    tl_link_end(&network->stages[network->count].link, open);
    const tl_link *before = &network->start;
    for (size_t k = 0; k <= network->count; k++) {
        tl_link *link = &network->stages[k].link;
        if (k < network->count && link->near != link->far)
            tl_link_tie(link);
        for (size_t r = 0; r < link->near; r++)
            *tl_link_side(link, r) = *tl_link_side(before, 2 * before->near + r);
        tl_link_eliminate(link, before);
        before = link;
    }

    for (size_t k = network->count + 1; k-- > 0;) {
        tl_network_stage *stage = &network->stages[k];
        const tl_link *link = &stage->link;
        for (size_t r = 0; r < 2 * link->near; r++) {
            const double complex *row = tl_link_row(link, r) + 2 * link->near;
            stage->near[r] = *tl_link_side(link, r);
            for (size_t c = 0; c < 2 * link->far; c++)
                stage->near[r] -= row[c] * stage[1].near[c];
        }
        if (stage->is_line)
            find_waves(stage, stage[1].near);
    }
}

tl_port tl_network_port(const tl_network *network, size_t port, size_t lane)
{
    const tl_network_stage *stage = &network->stages[port];
    const size_t lanes = stage->link.near;
    return lane < lanes ? (tl_port){stage->near[lane], stage->near[lanes + lane]} : (tl_port){0, 0};
}

tl_port tl_network_inside(const tl_network_stage *stage, size_t lane,
                          const double complex *from_start, const double complex *from_end)
{
    const size_t n = stage->modes.lanes;
    tl_port sum = {0, 0};
    for (size_t m = 0; m < n && lane < n; m++) {
        const double complex forward = from_start[m] * stage->forward[m];
        const double complex backward = from_end[m] * stage->backward[m];
        sum.voltage += stage->modes.voltages[lane * n + m] * (forward + backward);
        sum.current +=
            stage->modes.currents[lane * n + m] * (forward - backward) / stage->impedances[m];
    }
    return sum;
}
