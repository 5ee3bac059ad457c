/* A Touchstone file, scanned but not yet interpreted. The format is the IBIS Open Forum's
 * Touchstone File Format Specification, versions 1 and 2. */
#ifndef TL_IO_DATA_TOUCHSTONE_H
#define TL_IO_DATA_TOUCHSTONE_H

#include "io/data/formats.h"

enum { TL_MOST_PORTS = 256 };

typedef struct {
    size_t number;       /**< from 1 */
    size_t first, count; /**< of its values */
} tl_number_line;

/** An entry of [Mixed-Mode Order]. */
typedef struct {
    char kind;       /**< 'S', 'D' or 'C': single-ended, differential or common */
    size_t ports[2]; /**< from 0 */
} tl_port_mode;

typedef struct {
    size_t option_line;
    double unit;    /**< [Hz] */
    char parameter; /**< 'S', 'Y', 'Z', 'H' or 'G' */
    char form;      /**< 'M', 'D' or 'R', for MA, DB or RI */
    size_t reference_line, reference_count;
    double references[TL_MOST_PORTS]; /**< [ohm] */

    bool is_version_2;
    size_t ports, frequencies; /**< as stated; otherwise 0 */
    char order;                /**< the first digit of [Two-Port Data Order]; or 0 */
    char matrix;               /**< 'F', 'L' or 'U', for Full, Lower or Upper */
    size_t mode_line, mode_count;
    tl_port_mode modes[TL_MOST_PORTS];
    size_t noise_line; /**< where the noise data start; or 0 */

    size_t line_count, value_count;
    tl_number_line *lines;
    double *values;

    /* A field solver gives each frequency's complex port impedances in a comment. */
    size_t impedance_line, impedance_count;
    double *impedances;
    bool is_not_renormalised;
} tl_touchstone;

bool tl_is_touchstone(const tl_data_file *file);

tl_status tl_touchstone_scan(tl_data_file *file, tl_touchstone *out);

/** Turn one frequency's matrix of the file's parameter into S-parameters for a reference [ohm].
 *  impedances [ohm] are the ports' own, and work has room for four matrices. */
void tl_touchstone_scatter(const tl_touchstone *scanned, size_t ports,
                           const double complex *impedances, double reference,
                           double complex *matrix, double complex *work);

#endif
