/* Seeded random cases: pulses from 100 ps to 10 us, segments from far shorter to far longer than
 * the pulse, and every kind of item, source and load. */
#ifndef TL_TESTS_RANDOM_LINE_H
#define TL_TESTS_RANDOM_LINE_H

#include "models/error.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MOST_RANDOM_ITEMS = 16 };

typedef struct {
    char text[1800];
} phrase;

typedef struct {
    uint64_t state;
    double pulse;   /**< [s], the time scale */
    double delay;   /**< [s], one way */
    double length;  /**< [m] */
    bool rich;      /**< it has models that must be fitted, and tapers; two lines in three do */
    bool tapers;    /**< the segment being drawn does */
    double longest; /**< the most that a segment's delay may be, in time scales */
    double height;  /**< [m] of a board; 0 if it is none */
    size_t conductors;
    size_t item_count;
    phrase items[MOST_RANDOM_ITEMS];
} random_line;

typedef struct {
    char text[40000];
} case_text;

/* Each draw must be a statement of its own, because C leaves the order of arguments open. */
double uniform(random_line *line);
/** Evenly in the logarithm. */
double between(random_line *line, double low, double high);
bool chance(random_line *line, double probability);
void add(phrase *to, const char *format, ...) TL_PRINTF(2);

/** One to three of R, L and C, each within a few decades of mattering at 50 ohm. */
phrase draw_parts(random_line *line, bool lossless);
phrase draw_load(random_line *line);
/** For a segment of a delay [s]. Returns the permittivity at the pulse's time scale. */
double draw_dielectric(random_line *line, double delay, phrase *out);

/** Up to so many segments, and some parts among them. */
void draw_plain_items(random_line *line, int most, double longest, bool lossless);

random_line draw_line(uint64_t seed, double longest, bool lossless);

/** The YAML list of the items. */
case_text line_items(const random_line *line, bool reversed);

/** cornered is whether its waveform may have corners. */
phrase draw_source(random_line *line, bool cornered);

/** A whole case. */
case_text draw_case(uint64_t seed);

/** A whole case of 40 to 240 thin layers, with a few thick ones and parts among them. */
case_text draw_layered_case(uint64_t seed);

/** Two to five coupled conductors or, for two seeds in five, one to three strips on a board. */
random_line draw_coupled_line(uint64_t seed);
void draw_coupled_items(random_line *line, int most);
/** The source and the load. */
void draw_coupled_ends(random_line *line, phrase *out);
case_text draw_coupled_case(uint64_t seed);

/** A whole case with up to six branches, three deep. One in four has several lanes. */
case_text draw_tree_case(uint64_t seed);

#endif
