/* Saying what some data hold. */
#ifndef TL_CLI_DATA_SUMMARY_H
#define TL_CLI_DATA_SUMMARY_H

#include "cli/cli.h"

/** Write the data to output, unless that is NULL; then print them as the options ask, and their
 *  warnings. */
tl_status deliver_data(const arguments *given, tl_data *data, const char *output, tl_error *err);

const char *values_name(tl_values values);

#endif
