#include "tests/support/random_line.h"

#include "models/constants.h"

#include <stdio.h>
#include <string.h>

phrase draw_parts(random_line *line, bool lossless)
{
    phrase parts = {"{"};
    const int chosen = lossless ? 2 + 2 * (int)(3 * uniform(line)) : 1 + (int)(7 * uniform(line));
    if (chosen & 1)
        add(&parts, "r: %.4g, ", between(line, 1, 3000));
    if (chosen & 2)
        add(&parts, "l: %.4g, ", 50 * line->pulse * between(line, 0.01, 30));
    if (chosen & 4)
        add(&parts, "c: %.4g, ", line->pulse / 50 * between(line, 0.01, 30));
    add(&parts, "}");
    return parts;
}

/* A value, or in a taper {from, to} with the second up to a factor larger or smaller. */
static void add_dimension(random_line *line, phrase *to, const char *key, double value,
                          double factor)
{
    if (!line->tapers) {
        add(to, "%s: %.4g", key, value);
        return;
    }
    add(to, "%s: {from: %.4g,  to: %.4g", key, value, value * between(line, 1 / factor, factor));
    add(to, chance(line, 0.3) ? ", shape: exponential}" : "}");
}

double draw_dielectric(random_line *line, double delay, phrase *out)
{
    double eps = between(line, 1, 12);
    if (line->rich && chance(line, 0.3)) {
        add(out, "{eps: %.4g, loss_tangent: %.3g", eps += 1, between(line, 1e-4, 0.03));
        add(out, ", at: %.3g}", between(line, 1e6, 1e10));
        return eps;
    }
    add(out, "{eps_inf: %.4g, poles: [", eps);
    for (int poles = (int)(5 * uniform(line)); poles > 0; poles--) {
        const double delta = between(line, 0.03, 80), tau = line->pulse * between(line, 1e-4, 1e3);
        add(out, "{delta: %.4g, tau: %.4g", delta, tau);
        add(out, ", alpha: %.2g}, ", line->rich && chance(line, 0.5) ? 0.6 * uniform(line) : 0);
        eps += delta / (1 + tau / line->pulse);
    }
    const double nepers = chance(line, 0.5) ? between(line, 1e-3, 3) : 0;
    add(out, "], conductivity: %.4g}",
        2 * nepers / fmax(delay, line->pulse / 30) * eps * TL_VACUUM_PERMITTIVITY);
    return eps;
}

/* The conductivity [S/m] with which a wire of a radius [m] takes a few nepers or less. */
static double draw_conductivity(random_line *line, double radius, double length)
{
    const double resistance = 100 / length * between(line, 1e-3, 3);
    const double surface = 2 * M_PI * radius * resistance;
    return fmax(TL_VACUUM_PERMEABILITY / line->pulse / (surface * surface),
                1 / (M_PI * radius * radius * resistance));
}

/* These three return the velocity [m/s]. */
static double draw_coax(random_line *line, double delay, phrase *item)
{
    const double inner = between(line, 3e-4, 3e-2), outer = inner * between(line, 2, 10);
    add(item, "{coax: {");
    add_dimension(line, item, "inner_diameter", inner, 1.5);
    add(item, ", outer_diameter: %.4g, layers: [", outer);
    if (chance(line, 0.4)) { /* a semiconducting screen */
        add(item, "{thickness: %.3g, dielectric: {eps_inf: 300", inner * between(line, 0.01, 0.15));
        add(item, ", conductivity: %.3g}}, ",
            300 * TL_VACUUM_PERMITTIVITY / line->pulse * between(line, 0.01, 100));
    }
    add(item, "{dielectric: ");
    const double velocity = TL_LIGHT_SPEED / sqrt(draw_dielectric(line, delay, item));
    add(item, "}], conductor: %.3g", draw_conductivity(line, inner / 2, velocity * delay));
    if (chance(line, 0.6))
        add(item, ", shield_thickness: %.3g", outer * between(line, 0.005, 0.2));
    add(item, "}");
    return velocity;
}

static double draw_two_wire(random_line *line, double delay, phrase *item)
{
    const double diameter = between(line, 3e-4, 1e-2);
    add(item, "{two_wire: {diameter: %.4g, ", diameter);
    add_dimension(line, item, "spacing", diameter * between(line, 1.7, 30), 1.5);
    add(item, ", dielectric: ");
    const double velocity = TL_LIGHT_SPEED / sqrt(draw_dielectric(line, delay, item));
    add(item, ", conductor: %.3g}", draw_conductivity(line, diameter / 2, velocity * delay));
    return velocity;
}

static double draw_named(random_line *line, double delay, phrase *item)
{
    static const char *const cables[] = {"rg58", "rg213", "rg59", "rg6", "lmr400"};
    static const char *const soils[] = {"clay_loam_5", "clay_loam_10", "fr4", "pvc"};
    if (delay < 1e-8 && chance(line, 0.5)) {
        add(item, "{tem: {z_air: 150, dielectric: %s",
            line->tapers ? "{from: dry_loam,  to: " : "");
        add(item, "%s%s}", soils[(size_t)(4 * uniform(line))], line->tapers ? "}" : "");
        return TL_LIGHT_SPEED / 2.5;
    }
    add(item, "{cable: %s", cables[(size_t)(5 * uniform(line))]);
    return 0.66 * TL_LIGHT_SPEED * fmin(1, 3e-3 * sqrt(line->pulse) / delay * 30);
}

static void draw_segment(random_line *line, double longest, bool lossless)
{
    const double delay =
        line->pulse * (chance(line, 0.3) ? between(line, 1e-4, 0.3) : between(line, 0.3, longest));
    const double z0 = between(line, 15, 300), kind = lossless ? 0 : uniform(line);
    double velocity = TL_LIGHT_SPEED * between(line, 0.3, 1);
    phrase *item = &line->items[line->item_count++];
    line->tapers = line->rich && delay < 30 * line->pulse && chance(line, 0.2);
    if (line->rich && chance(line, 0.5)) {
        velocity = (kind < 0.45  ? draw_coax
                    : kind < 0.7 ? draw_two_wire
                                 : draw_named)(line, delay, item);
    } else if (kind < 0.25) {
        add(item, "{ideal: {");
        add_dimension(line, item, "z0", z0, 3);
        add(item, ", velocity_factor: %.4g}", velocity / TL_LIGHT_SPEED);
    } else if (kind < 0.55) {
        const double length = velocity * delay;
        add(item, "{rlgc: {l: %.4g, ", z0 / velocity);
        add_dimension(line, item, "c", 1 / (z0 * velocity), 3);
        if (line->rich && chance(line, 0.7))
            add(item, ", r_skin: %.4g", z0 / length * sqrt(line->pulse) * between(line, 1e-3, 6));
        if (chance(line, 0.8))
            add(item, ", r: %.4g", z0 / length * between(line, 1e-3, 4));
        if (chance(line, 0.5))
            add(item, ", g: %.4g", 1 / (z0 * length) * between(line, 1e-3, 4));
        add(item, "}");
    } else {
        add(item, "{tem: {dielectric: ");
        velocity = TL_LIGHT_SPEED / sqrt(draw_dielectric(line, delay, item));
        add(item, ", ");
        add_dimension(line, item, "z_air", z0 * TL_LIGHT_SPEED / velocity, 3);
        add(item, "}");
    }
    add(item, ", length: %.6g}", velocity * delay);
    line->delay += delay;
    line->length += velocity * delay;
}

void draw_plain_items(random_line *line, int most, double longest, bool lossless)
{
    line->longest = longest;
    for (int segments = 1 + (int)(most * uniform(line)); segments >= 0; segments--) {
        if (chance(line, 0.25)) {
            const char *kind = chance(line, 0.5) ? "series" : "shunt";
            add(&line->items[line->item_count++], "{%s: %s}", kind,
                draw_parts(line, lossless).text);
        }
        if (segments > 0)
            draw_segment(line, longest, lossless);
    }
}

random_line draw_line(uint64_t seed, double longest, bool lossless)
{
    random_line line = {.state = seed * 0x9E3779B97F4A7C15U};
    line.pulse = between(&line, 1e-10, 1e-5);
    line.rich = !lossless && seed % 3 != 0;
    draw_plain_items(&line, 6, longest, lossless);
    return line;
}

/* A taper's keys are written to be of one length, so that they can change places. */
static void swap_taper_ends(char *text)
{
    for (; *text; text++) {
        const bool is_from = strncmp(text, "from:", 5) == 0;
        if (is_from || strncmp(text, "  to:", 5) == 0) {
            memcpy(text, is_from ? "  to" : "from",
                   4); // NOLINT(bugprone-not-null-terminated-result)
            text += 4;
        }
    }
}

case_text line_items(const random_line *line, bool reversed)
{
    case_text out = {""};
    for (size_t k = 0, used = 0; k < line->item_count; k++)
        used += (size_t)snprintf(out.text + used, sizeof out.text - used, "  - %s\n",
                                 line->items[reversed ? line->item_count - 1 - k : k].text);
    if (reversed)
        swap_taper_ends(out.text);
    return out;
}

phrase draw_source(random_line *line, bool cornered)
{
    phrase source = {"{resistance: "};
    /* An ideal source that puts a corner across a capacitor draws a current that jumps. */
    const bool may_be_ideal = !cornered || strncmp(line->items[0].text, "{s", 2) != 0;
    const double pulse = line->pulse, kind = uniform(line);
    if (kind < 0.25)
        add(&source, "matched");
    else
        add(&source, "%.4g", kind < 0.45 && may_be_ideal ? 0 : between(line, 5, 500));

    const bool step = !cornered && chance(line, 0.4), other = line->rich && chance(line, 0.3);
    if (other && cornered) {
        add(&source, ", surge: {front: %.4g, half: %.4g", 2 * pulse, pulse * between(line, 8, 100));
    } else if (other) {
        add(&source, ", prbs: {rise: %.4g, rate: %.4g", pulse, between(line, 0.1, 0.7) / pulse);
        add(&source, ", order: %d", 3 + (int)(20 * uniform(line)));
    } else if (cornered) {
        add(&source, ", trapezoid: {rise: %.4g, delay: %.4g", pulse, pulse * uniform(line));
        add(&source, ", fall: %.4g", pulse * between(line, 1, 1.5));
        add(&source, ", length: %.4g", pulse * between(line, 2.6, 8));
    } else {
        add(&source, step ? ", step: {rise: %.4g" : ", gaussian: {width: %.4g", pulse);
        add(&source, ", center: %.4g", pulse * between(line, 4, 7));
    }
    if (!step && !other && chance(line, 0.3))
        add(&source, ", carrier: %.4g", between(line, 0.05, cornered ? 0.4 : 1.5) / pulse);
    add(&source, ", amplitude: %.4g}}", between(line, 1e-3, 1e4));
    return source;
}

phrase draw_load(random_line *line)
{
    static const char *const words[] = {"open", "short", "matched"};
    const size_t kind = (size_t)(5 * uniform(line));
    phrase load = {""};
    if (kind < TL_COUNT(words))
        add(&load, "%s", words[kind]);
    else if (kind == TL_COUNT(words))
        add(&load, "%.4g", between(line, 1, 1e4));
    else
        load = draw_parts(line, false);
    return load;
}

case_text draw_case(uint64_t seed)
{
    /* The error at a corner falls only as the step does, so those cases are kept smaller. */
    const bool cornered = seed % 4 == 3;
    const bool stiff = seed % 10 == 2;
    random_line line = draw_line(seed, cornered || stiff ? 4 : 150, false);
    /* Behind a corner, the current into a far shorter line all but jumps; the FFT cannot follow. */
    for (uint64_t again = 1; cornered && line.delay < line.pulse / 3; again++)
        line = draw_line(seed + (again << 32) * 3, 4, false);
    const phrase source = draw_source(&line, cornered), load = draw_load(&line);
    const double inside = 0.999 * line.length * uniform(&line);
    const double duration = 10 * line.pulse + line.delay * between(&line, 1.2, 5);
    const double tolerance =
        chance(&line, cornered ? 0.1 : 0.5) && !(cornered && line.rich) ? 1e-4 : 1e-3;
    const int frames = chance(&line, 0.4) ? 40 : 0;
    /* Frames can miss the pulse, and then only that probe tells the field's peak. */
    const bool has_input = chance(&line, 0.8) || frames > 0;
    case_text out;
    snprintf(
        out.text, sizeof out.text,
        "line:\n%.12000ssource: %s\nload: %s\nprobes: {%sinside: %.6g, far: end}\nduration: %.4g\n"
        "tolerance: %g\nsnapshots: {count: %d, points: 301}\n%s",
        line_items(&line, false).text, source.text, load.text, has_input ? "input: start, " : "",
        inside, duration, tolerance, frames, stiff ? "grid: {time_step: varying}\n" : "");
    return out;
}
