/* Random lines of several lanes. */
#include "tests/support/random_line.h"

#include "models/constants.h"

#include <stdio.h>
#include <string.h>

enum { MOST = 5 };

/* A matrix whose diagonal outweighs the rest, and is so definite. sign is that of the rest. */
static void draw_matrix(random_line *line, const char *key, double size, double sign, phrase *out)
{
    const size_t n = line->conductors;
    double matrix[MOST][MOST] = {{0}};
    for (size_t r = 0; r < n; r++) {
        matrix[r][r] += between(line, 0.6, 1.2);
        for (size_t c = r + 1; c < n; c++) {
            const double mutual = between(line, 0.01, 0.6) / (double)(c - r);
            matrix[r][c] = matrix[c][r] = sign * mutual;
            matrix[r][r] += mutual;
            matrix[c][c] += mutual;
        }
    }
    add(out, "%s: [", key);
    for (size_t k = 0; k < n * n; k++)
        add(out, "%s%.3g%s", k % n == 0 ? "[" : "", size * matrix[k / n][k % n],
            k % n + 1 == n ? "]," : ",");
    add(out, "], ");
}

static double draw_matrices(random_line *line, double delay, phrase *item)
{
    const double z0 = between(line, 25, 150), velocity = TL_LIGHT_SPEED * between(line, 0.3, 0.6);
    const double length = velocity * delay;
    add(item, "{rlgc: {");
    draw_matrix(line, "l", z0 / velocity, 1, item);
    draw_matrix(line, "c", 1 / (z0 * velocity), -1, item);
    if (chance(line, 0.7))
        draw_matrix(line, "r", z0 / length * between(line, 1e-3, 3), 1, item);
    if (chance(line, 0.4))
        draw_matrix(line, "g", 1 / (z0 * length) * between(line, 1e-3, 3), -1, item);
    if (chance(line, 0.4))
        draw_matrix(line, "r_skin", z0 / length * sqrt(line->pulse) * between(line, 1e-2, 3), 1,
                    item);
    add(item, "}");
    return length;
}

/* The board is of such a height that its dispersion ranges from negligible to strong. */
static double draw_strips(random_line *line, double delay, double height, phrase *item)
{
    const double width = height * between(line, 0.3, 4);
    add(item, line->conductors > 1 ? "{coupled_microstrip: {" : "{microstrip: {");
    if (line->conductors > 1)
        add(item, "strips: %zu, gap: %.3g, ", line->conductors, height * between(line, 0.2, 5));
    if (line->conductors == 1 && delay < line->pulse && chance(line, 0.2))
        add(item, "width: {from: %.3g,  to: %.3g}, ", width, 1.3 * width);
    else
        add(item, "width: %.3g, ", width);
    add(item, "height: %.3g, substrate: ", height);
    double eps = between(line, 2, 12);
    if (chance(line, 0.3))
        add(item, "%.3g", eps);
    else
        eps = draw_dielectric(line, delay, item);
    if (chance(line, 0.5))
        add(item, ", thickness: %.3g, conductor: %.3g", height / 40,
            line->pulse / (height * height) * between(line, 1e9, 1e12));
    add(item, chance(line, 0.15) ? ", dispersion: none}" : "}");
    return delay * TL_LIGHT_SPEED / sqrt(0.7 * eps + 0.3);
}

void draw_coupled_items(random_line *line, int most)
{
    const bool is_board = line->height > 0;
    for (int segments = 1 + (int)(most * uniform(line)); segments >= 0; segments--) {
        if (chance(line, 0.25)) {
            phrase parts = draw_parts(line, false);
            parts.text[strlen(parts.text) - 1] = '\0';
            add(&parts, chance(line, 0.5) ? "conductor: 1}" : "}");
            add(&line->items[line->item_count++], "{%s: %s}",
                chance(line, 0.5) ? "series" : "shunt", parts.text);
        }
        if (segments == 0)
            break;
        const double delay =
            line->pulse *
            (chance(line, 0.2) ? between(line, 1e-3, 0.3) : between(line, 0.3, is_board ? 6 : 15));
        phrase *item = &line->items[line->item_count++];
        double length = delay * TL_LIGHT_SPEED;
        if (is_board && chance(line, 0.8))
            length = draw_strips(line, delay, line->height, item);
        else if (line->conductors > 1)
            length = draw_matrices(line, delay, item);
        else
            add(item, "{ideal: {z0: %.3g}", between(line, 30, 100));
        add(item, ", length: %.6g}", length);
        line->delay += delay;
        line->length += length;
    }
}

random_line draw_coupled_line(uint64_t seed)
{
    random_line line = {.state = seed * 0x9E3779B97F4A7C15U, .rich = true};
    const bool is_board = seed % 5 < 2;
    line.pulse = between(&line, 1e-11, is_board ? 1e-9 : 1e-6);
    line.conductors = is_board ? (size_t)between(&line, 1, 3.3) : 2 + (size_t)(4 * uniform(&line));
    const double height = TL_LIGHT_SPEED * line.pulse * between(&line, 1e-3, 0.15);
    line.height = is_board ? height : 0;
    draw_coupled_items(&line, 3);
    return line;
}

void draw_coupled_ends(random_line *line, phrase *out)
{
    const double kind = uniform(line);
    add(out, "source:\n  resistance: %s", kind < 0.2 ? "matched" : kind < 0.35 ? "0" : "[");
    for (size_t k = 0; kind >= 0.35 && k < line->conductors; k++)
        add(out, "%.3g%s", between(line, 5, 500), k + 1 < line->conductors ? ", " : "]");
    add(out, "\n  drive: [1");
    for (size_t k = 1; k < line->conductors; k++)
        add(out, ", %.2g", chance(line, 0.6) ? 0 : 3 * uniform(line) - 1.5);
    add(out, chance(line, 0.4) ? "]\n  step: {rise: %.4g" : "]\n  gaussian: {width: %.4g",
        line->pulse);
    add(out, ", center: %.4g}\nload: ", line->pulse * between(line, 4, 7));
    if (chance(line, 0.3)) {
        add(out, "matched");
        return;
    }
    for (size_t k = 0; k < line->conductors; k++) {
        const phrase load = draw_load(line);
        add(out, "%s%s%s", k == 0 ? "[" : ", ",
            strcmp(load.text, "matched") == 0 ? "50" : load.text,
            k + 1 == line->conductors ? "]" : "");
    }
}

case_text draw_coupled_case(uint64_t seed)
{
    random_line line = draw_coupled_line(seed);
    phrase rest = {""};
    draw_coupled_ends(&line, &rest);
    add(&rest, "\nprobes:\n  input: start\n  near: {at: start, conductor: %zu}\n", line.conductors);
    add(&rest, "  inside: {at: %.6g", 0.999 * line.length * uniform(&line));
    add(&rest, ", conductor: %zu}\n", 1 + (size_t)((double)line.conductors * uniform(&line)));
    add(&rest, "  far: {at: end, conductor: %zu}\n", line.conductors);
    add(&rest, "duration: %.4g\n", 10 * line.pulse + line.delay * between(&line, 1.2, 4));
    add(&rest, "tolerance: %g\n", chance(&line, 0.3) ? 1e-4 : 1e-3);
    add(&rest, "snapshots: {count: %d, points: 101}\n", chance(&line, 0.4) ? 30 : 0);
    case_text out;
    snprintf(out.text, sizeof out.text, "line:\n%.20000s%s", line_items(&line, false).text,
             rest.text);
    return out;
}
