/* Writing one JSON object to standard output. A key of NULL makes an entry of a list. */
#ifndef TL_CLI_JSON_H
#define TL_CLI_JSON_H

#include "cli/cli.h"

typedef struct {
    int depth;
    bool has_entries;
} json;

/** bracket is '{' or '['. */
void json_open(json *out, const char *key, char bracket);
void json_close(json *out, char bracket);

/** null unless finite. */
void json_number(json *out, const char *key, double value);

/** null for NULL. */
void json_text(json *out, const char *key, const char *text);

void json_truth(json *out, const char *key, bool value);

/** The member that lists them. */
void json_warnings(json *out, const tl_warnings *warnings);

/** The members that say how a run was done: its grid, its error estimate and its warnings. */
void json_run_info(json *out, const tl_result *result);

/** The member that says how well each of a case's tables was met. */
void json_table_fits(json *out, const tl_case *sim);

#endif
