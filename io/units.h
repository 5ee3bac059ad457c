/* Quantities as people write them: "0.354 in", "30.8 pF/ft", "5 ohm/100m".
 *
 * General unit libraries convert between reciprocal dimensions, so that "2 GHz" given for a time
 * becomes 0.5 ns. Here a wrong dimension is an error. */
#ifndef TL_IO_UNITS_H
#define TL_IO_UNITS_H

#include <stdbool.h>
#include <stddef.h>

/** The bytes of the space at text, if any: plain, tab, no-break, narrow no-break or thin. */
size_t tl_space_length(const char *text);

/** Powers of the base units. */
typedef struct {
    int metre, second, volt, ampere, kelvin, neper, root_hertz;
} tl_dimension;

typedef struct {
    double value; /**< in SI units */
    bool has_unit;
    tl_dimension dimension;
} tl_quantity;

typedef enum {
    TL_QUANTITY_OK,
    TL_QUANTITY_NOT_A_NUMBER,
    TL_QUANTITY_COMMA, /**< a decimal comma or a thousands separator: it could be either */
    TL_QUANTITY_UNKNOWN_UNIT,
    TL_QUANTITY_MEGA_OR_MILLI,
    TL_QUANTITY_OUT_OF_RANGE /**< not 0, nor between 1e-30 and 1e30 in size */
} tl_quantity_status;

tl_quantity_status tl_quantity_parse(const char *text, tl_quantity *out);

/** What follows the number in the text of a quantity. */
const char *tl_quantity_unit(const char *text);

/** Whether a quantity is bare, or has the dimension of unit, such as "H/m"; "" for a ratio. */
bool tl_quantity_fits(const tl_quantity *quantity, const char *unit);

/** Why text is not a quantity in unit, to follow the text in a message; NULL if it is one. A unit
 *  of NULL accepts any dimension. A loss and a temperature may not be bare. */
const char *tl_quantity_fault(const char *text, const char *unit, double *out);

/** Whether text is a unit, with or without brackets round it. */
bool tl_is_unit(const char *text);

/** "" for a bare number or a ratio. */
const char *tl_si_unit(const tl_quantity *quantity);

/** What a unit measures, such as "an inductance per length". */
const char *tl_unit_description(const char *unit);

#endif
