/* Lines of many thin layers, which the grid makes into stacks. */
#include "tests/support/random_line.h"

#include "models/constants.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    double delay;    /* [s] of a typical layer */
    double contrast; /* the most by which Z0 and the velocity stray, as a factor */
    double nepers;   /* of a typical layer */
    double tau, tau_spread;
    enum { LOSSLESS, RESISTIVE, RELAXING, FITTED, KINDS } kind;
} recipe;

static phrase draw_layer(random_line *line, const recipe *r)
{
    const double delay = r->delay * (chance(line, 0.02) ? 30 : between(line, 0.2, 2));
    const double z0 = 50 * between(line, 1 / r->contrast, r->contrast);
    const double velocity = 0.3 * TL_LIGHT_SPEED * between(line, 1 / r->contrast, r->contrast);
    const double length = delay * velocity, loss = r->nepers / (r->delay * velocity);
    const double eps = pow(TL_LIGHT_SPEED / velocity, 2);
    phrase layer = {""};
    add(&layer, "  - {length: %.6g, ", length);
    if (r->kind == RELAXING) {
        add(&layer, "tem: {z_air: %.4g, dielectric: {eps_inf: %.4g, ", z0 * sqrt(eps), eps);
        add(&layer, "eps_static: %.4g, ", eps * between(line, 1.01, 1.3));
        add(&layer, "tau: %.3g}}}\n", r->tau * between(line, 1, r->tau_spread));
    } else {
        add(&layer, "rlgc: {l: %.4g, c: %.4g", z0 / velocity, 1 / (z0 * velocity));
        if (r->kind != LOSSLESS)
            add(&layer, ", r: %.3g", loss * z0 * uniform(line));
        if (r->kind == RESISTIVE)
            add(&layer, ", g: %.3g", loss / z0 * uniform(line));
        if (r->kind == FITTED)
            add(&layer, ", r_skin: %.3g", loss * z0 * sqrt(line->pulse));
        add(&layer, "}}\n");
    }
    if (chance(line, 0.005))
        add(&layer, "  - {shunt: %s}\n", draw_parts(line, true).text);
    line->delay += delay;
    line->length += length;
    return layer;
}

case_text draw_layered_case(uint64_t seed)
{
    random_line line = {.state = seed * 0x9E3779B97F4A7C15U};
    line.pulse = between(&line, 1e-10, 1e-6);
    const bool cornered = seed % 7 == 3;
    const int count = 40 + (int)(200 * uniform(&line));
    recipe r = {.kind = seed % KINDS};
    r.delay = line.pulse * between(&line, 0.005, cornered ? 0.03 : 0.5);
    r.contrast = between(&line, 1.02, 3);
    r.nepers = between(&line, 0.01, 3) / count;
    r.tau = line.pulse * between(&line, 1e-3, 100);
    r.tau_spread = chance(&line, 0.5) ? 1 : 10;

    case_text out = {"line:\n"};
    size_t used = strlen(out.text);
    for (int k = 0; k < count; k++)
        used += (size_t)snprintf(out.text + used, sizeof out.text - used, "%s",
                                 draw_layer(&line, &r).text);
    const phrase source = draw_source(&line, cornered), load = draw_load(&line);
    const double inside = 0.999 * line.length * uniform(&line);
    const double duration = 10 * line.pulse + line.delay * between(&line, 1.2, 4);
    const double tolerance = !cornered && chance(&line, 0.3) ? 1e-4 : 1e-3;
    const int frames = chance(&line, 0.5) ? 40 : 0;
    snprintf(out.text + used, sizeof out.text - used,
             "source: %s\nload: %s\nprobes: {input: start, inside: %.6g, far: end}\n"
             "duration: %.4g\ntolerance: %g\nsnapshots: {count: %d, points: 301}\n",
             source.text, load.text, inside, duration, tolerance, frames);
    return out;
}
