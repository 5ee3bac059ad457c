/* The built-in names. The build turns catalogue.yaml into the array below. */
#include "io/case/parts.h"

#include <ctype.h>
#include <string.h>

static const unsigned char catalogue_text[] = {
#include "catalogue_bytes.inc"
    0};

static tl_status parse(tl_arena *arena, const tl_node **root, tl_error *err)
{
    return tl_yaml_parse((const char *)catalogue_text, "catalogue.yaml", arena, root, err);
}

/* "RG-58" is rg58, and "dry loam" is dry_loam. */
static bool same_name(const char *a, const char *b)
{
    for (;; a++, b++) {
        a += strspn(a, " _-");
        b += strspn(b, " _-");
        if (!*a || tolower((unsigned char)*a) != tolower((unsigned char)*b))
            return *a == *b;
    }
}

tl_status tl_catalogue_find(tl_reader *reader, const tl_node *name, const char *kind,
                            const char *const *also_known, const tl_node **out)
{
    if (!reader->catalogue)
        TL_TRY(parse(&reader->scratch, &reader->catalogue, reader->err));
    const tl_node *entries = tl_node_find(reader->catalogue, kind);
    for (*out = entries->first; *out; *out = (*out)->next) {
        const tl_node *other = tl_node_find(*out, "also");
        if (same_name(name->text, (*out)->key) || (other && same_name(name->text, other->text)))
            return TL_OK;
    }

    size_t count = 0;
    while (also_known && also_known[count])
        count++;
    const char **names = TL_NEW(&reader->scratch, const char *, count + entries->count + 1);
    if (!names)
        return tl_out_of_memory(reader->err);
    for (size_t k = 0; k < count; k++)
        names[k] = also_known[k];
    for (const tl_node *entry = entries->first; entry; entry = entry->next)
        names[count++] = entry->key;
    return tl_refuse_word(reader, name, kind, name->text, names);
}

tl_status tl_catalogue_list(void (*visit)(void *context, const tl_catalogue_entry *entry),
                            void *context, tl_error *err)
{
    tl_arena arena = {0};
    const tl_node *root;
    const tl_status status = parse(&arena, &root, err);
    for (const tl_node *kind = status == TL_OK ? root->first : NULL; kind; kind = kind->next)
        for (const tl_node *entry = kind->first; entry; entry = entry->next) {
            const tl_node *other = tl_node_find(entry, "also");
            visit(context, &(tl_catalogue_entry){
                               kind->key, entry->key, tl_node_find(entry, "about")->text,
                               tl_node_find(entry, "source")->text, other ? other->text : NULL});
        }
    tl_arena_release(&arena);
    return status;
}
