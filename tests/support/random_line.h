/* Seeded random cases: pulses from 100 ps to 10 us, segments from far shorter to far longer than
 * the pulse, and every kind of item, source and load. */
#ifndef TL_TESTS_RANDOM_LINE_H
#define TL_TESTS_RANDOM_LINE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MOST_RANDOM_ITEMS = 16 };

typedef struct {
    char text[640];
} phrase;

typedef struct {
    uint64_t state;
    double pulse;  /**< [s], the time scale */
    double delay;  /**< [s], one way */
    double length; /**< [m] */
    bool rich;     /**< it has models that must be fitted, and tapers; two lines in three do */
    bool tapers;   /**< the segment being drawn does */
    size_t item_count;
    phrase items[MOST_RANDOM_ITEMS];
} random_line;

typedef struct {
    char text[15000];
} case_text;

/** longest is the most that a segment's delay may be, in time scales. */
random_line draw_line(uint64_t seed, double longest, bool lossless);

/** The YAML list of the items. */
case_text line_items(const random_line *line, bool reversed);

/** A whole case. */
case_text draw_case(uint64_t seed);

#endif
