/* Small pieces of text for messages: the version, quantities and spelling suggestions. */
#include <tline/tline.h>

#include "models/constants.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

const char *tl_version(void)
{
    return TL_VERSION;
}

tl_quantity_text tl_format_quantity(double value, const char *unit)
{
    static const char *const prefixes[] = {"a", "f", "p", "n", "u", "m", "", "k", "M", "G", "T"};
    enum { UNITY = 6, LARGEST = 4 };
    /* 999.96 prints as 1000 to four digits, so it belongs to the next prefix. */
    const double group = floor(log10(fabs(value) * 1.00005) / 3);
    tl_quantity_text out;
    if (group >= -UNITY && group <= LARGEST)
        snprintf(out.text, sizeof out.text, "%.4g %s%s", value / pow(1000, group),
                 prefixes[(int)group + UNITY], unit);
    else
        snprintf(out.text, sizeof out.text, "%.4g %s", value + 0.0, unit);
    return out;
}

enum { LONGEST_WORD = 48 };

static bool same_letter(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* The fewest insertions, deletions, replacements and swaps of neighbours that turn a into b. */
static size_t edit_distance(const char *a, const char *b)
{
    const size_t rows = strnlen(a, LONGEST_WORD), columns = strnlen(b, LONGEST_WORD);
    size_t cost[LONGEST_WORD + 1][LONGEST_WORD + 1];
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            cost[i][j] = tl_min_size(tl_min_size(cost[i - 1][j], cost[i][j - 1]) + 1,
                                     cost[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1]))
                cost[i][j] = tl_min_size(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    }
    return cost[rows][columns];
}

const char *tl_nearest_word(const char *word, const char *const *candidates)
{
    const char *nearest = NULL;
    const size_t length = strlen(word);
    size_t best = (length + 1) / 3 + 1;
    for (const char *const *candidate = candidates; *candidate; candidate++) {
        const size_t distance = edit_distance(word, *candidate);
        if (distance < best) {
            best = distance;
            nearest = *candidate;
        }
    }
    /* Failing that, an abbreviation, or a word with something added. */
    for (; !nearest && *candidates; candidates++) {
        const size_t shared = tl_min_size(length, strlen(*candidates));
        if (shared >= 3 && strncmp(word, *candidates, shared) == 0)
            nearest = *candidates;
    }
    return nearest;
}
