/* tline list */
#include "cli/json.h"
#include "cli/options.h"

#include <string.h>

typedef struct {
    const char *wanted; /* a kind, in the singular or the plural; NULL for all */
    json *out;          /* NULL for a table */
    char kind[16];      /* of the last row */
} listing;

static bool is_wanted(const char *wanted, const char *kind)
{
    const size_t length = strlen(kind);
    return !wanted || (strncmp(wanted, kind, length) == 0 &&
                       (!wanted[length] || strcmp(wanted + length, "s") == 0));
}

static void print_entry(void *context, const tl_catalogue_entry *entry)
{
    listing *list = context;
    if (!is_wanted(list->wanted, entry->kind))
        return;
    if (list->out) {
        json_open(list->out, entry->name, '{');
        json_text(list->out, "kind", entry->kind);
        json_text(list->out, "also", entry->also);
        json_text(list->out, "about", entry->about);
        json_text(list->out, "source", entry->source);
        json_close(list->out, '}');
        return;
    }
    if (strcmp(list->kind, entry->kind) != 0)
        printf("%s%ss:\n", *list->kind ? "\n" : "", entry->kind);
    snprintf(list->kind, sizeof list->kind, "%s", entry->kind);
    char names[64];
    snprintf(names, sizeof names, "%s%s%s", entry->name, entry->also ? ", " : "",
             entry->also ? entry->also : "");
    printf("  %-28s%s. %s\n", names, entry->about, entry->source);
}

static int execute(const arguments *given, const tl_case *sim)
{
    (void)sim;
    const char *wanted = given->operand;
    if (!is_wanted(wanted, "material") && !is_wanted(wanted, "conductor") &&
        !is_wanted(wanted, "cable"))
        return refuse_usage("expected materials, conductors or cables, not", wanted,
                            (const char *const[]){"materials", "conductors", "cables", NULL});
    json out = {0};
    listing list = {.wanted = wanted, .out = given->json ? &out : NULL};
    tl_error err;
    if (given->json)
        json_open(&out, NULL, '{');
    const tl_status status = tl_catalogue_list(print_entry, &list, &err);
    if (given->json)
        json_close(&out, '}');
    return status == TL_OK ? EXIT_DONE : report_failure(status, &err);
}

const command list_command = {
    .name = "list",
    .summary = "List the built-in materials, conductors and cables, with their sources",
    .operand = OPTIONAL_KIND,
    .options = (const char *const[]){"--json", "--help", "--version", NULL},
    .execute = execute};
