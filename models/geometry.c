#include "models/geometry.h"

#include <math.h>

static size_t count_items(const tl_case *sim)
{
    size_t count = 0;
    TL_EACH_LINE (line, &sim->line)
        for (size_t k = 0; k < line->item_count; k++)
            count += !line->items[k].is_slice;
    return count;
}

size_t tl_geometry_size(const tl_case *sim)
{
    return 4 * sim->probe_count + count_items(sim) + 2 * (sim->line.branch_count + 1);
}

tl_geometry tl_geometry_in(const tl_case *sim, double *block)
{
    tl_geometry out = {
        .probes = sim->probe_count, .items = count_items(sim), .lines = sim->line.branch_count + 1};
    out.probe_z = block;
    out.gate_from = out.probe_z + out.probes;
    out.gate_to = out.gate_from + out.probes;
    out.probe_conductor = out.gate_to + out.probes;
    out.item_z = out.probe_conductor + out.probes;
    out.fork_z = out.item_z + out.items;
    out.lengths = out.fork_z + out.lines;
    return out;
}

void tl_geometry_fill(const tl_case *sim, double *block)
{
    tl_geometry out = tl_geometry_in(sim, block);
    for (size_t p = 0; p < out.probes; p++) {
        out.probe_z[p] = sim->probes[p].position;
        out.gate_from[p] = sim->probes[p].gate_from;
        out.gate_to[p] = fmin(sim->probes[p].gate_to, sim->duration);
        out.probe_conductor[p] = (double)sim->probes[p].place.lane + 1;
    }
    TL_EACH_LINE (line, &sim->line) {
        for (size_t k = 0; k < line->item_count; k++)
            if (!line->items[k].is_slice)
                *out.item_z++ = line->items[k].start;
        out.fork_z[line->index] = tl_line_at(&sim->line, line->parent)->items[line->fork].start;
        out.lengths[line->index] = line->length;
    }
}
