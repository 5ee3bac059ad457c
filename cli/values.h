/* The values of options. An option that was not given has a NULL text, and leaves *out alone. */
#ifndef TL_CLI_VALUES_H
#define TL_CLI_VALUES_H

#include "cli/cli.h"

typedef enum { ANY_SIGN, NOT_NEGATIVE, POSITIVE } sign;

typedef struct {
    const char *option, *text;
    const char *unit; /**< the SI unit; "" for a ratio */
    sign allowed;
    double *out;
} quantity_option;

/** The list ends with a NULL option. */
tl_status parse_quantities(const quantity_option *options, tl_error *err);

/** A whole number from 1. */
tl_status parse_count(const char *option, const char *text, size_t *out, tl_error *err);

/** --values */
tl_status parse_values(const char *text, tl_values *values, bool *is_pulse, tl_error *err);

/** Read a file of measurements, and keep only the trace that --trace chooses. Free *out either way.
 */
tl_status read_data(const char *path, const arguments *given, tl_data **out, tl_error *err);

/** The case's name, without its folder, with another extension. */
void default_output(const char *case_path, const char *extension, char *out, size_t size);

/** The path of this program, in PATH_MAX bytes. Returns the length of its folder's, or -1. */
int find_program(char *path);

/** Put a message in err, and return TL_EINVAL. */
static inline tl_status refuse(tl_error *err, const char *option, const char *cause)
{
    snprintf(err->message, sizeof err->message, "%s: %.900s", option, cause);
    return TL_EINVAL;
}

#endif
