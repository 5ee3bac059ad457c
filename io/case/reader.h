/* Reading checked values from a case file's tree. Every refusal names the file, the line and the
 * key, and says what was expected. */
#ifndef TL_IO_CASE_READER_H
#define TL_IO_CASE_READER_H

#include "io/yaml_tree.h"
#include "models/case.h"

/** The frequencies [Hz] between which a model holds, and what lies at them. */
typedef struct {
    double from, to;
    const char *why; /**< NULL if it holds at all frequencies */
} tl_range;

typedef struct {
    tl_material material;
    tl_range range;
    double reference; /**< the permittivity that a microstrip's static figures belong to */
} tl_dielectric;

/** What a table in the file was fitted by, so that a taper or an alias does not fit it again. */
typedef struct tl_memo {
    struct tl_memo *next;
    const tl_node *key;
    tl_dielectric dielectric; /**< of a permittivity */
    tl_section section;       /**< of a cable */
    tl_range range;           /**< likewise */
} tl_memo;

typedef struct {
    tl_case *sim;     /**< being filled in */
    tl_arena scratch; /**< released once the case is read */
    tl_error *err;
    tl_variation change;
    const char **parameter_names; /**< ends with NULL */
    const char **parameter_texts;
    const char **material_names; /**< ends with NULL */
    tl_dielectric *materials;
    const tl_node *catalogue; /**< NULL until it is needed */
    tl_memo *memos;
    size_t branch, segment_item; /**< the line being read, and the first item of its segment */

    /** While a cross-section is read, {from, to} stands for its value at a share of the length. */
    struct {
        bool allowed, found;
        double share;
    } taper;
} tl_reader;

typedef enum { TL_ANY_SIGN, TL_NOT_NEGATIVE, TL_POSITIVE } tl_sign;

/** A quantity that a map may hold. */
typedef struct {
    const char *key;
    const char *unit; /**< its SI unit; "" for a ratio */
    tl_sign sign;
    enum { TL_OPTIONAL, TL_REQUIRED } presence;
    double *value; /**< left alone when the key is absent */
} tl_quantity_spec;

/** A list of words that ends with NULL. */
#define TL_WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

void tl_reader_explain(tl_reader *reader, const tl_node *node, const char *format, ...)
    TL_PRINTF(3);

/** Store a message about a node, and yield TL_EINVAL. */
#define tl_refuse(reader, node, ...) (tl_reader_explain(reader, node, __VA_ARGS__), TL_EINVAL)

/** Add a warning about a node to the case, unless it has one about that node. */
tl_status tl_reader_warn(tl_reader *reader, const tl_node *node, const char *format, ...)
    TL_PRINTF(3);

/** Refuse a word that is none of the known ones, suggesting the nearest. noun says what it is. */
tl_status tl_refuse_word(tl_reader *reader, const tl_node *node, const char *noun, const char *word,
                         const char *const *known);

/** The position of word in a list, or that of the list's NULL. */
size_t tl_word_index(const char *word, const char *const *words);

/** Whether node is the given scalar. */
bool tl_node_is(const tl_node *node, const char *word);

/** Whether node is a scalar that starts as a number or a $parameter does. */
bool tl_node_is_numeric(const tl_node *node);

/** Refuse "length: 1,5 mm" in braces, which YAML reads as "length: 1" and a key "5 mm". */
tl_status tl_check_not_split(tl_reader *reader, const tl_node *entry);

/** Require a map with no keys but these. */
tl_status tl_check_keys(tl_reader *reader, const tl_node *map, const char *const *keys);

/** Find a key that must be there. */
tl_status tl_require_key(tl_reader *reader, const tl_node *map, const char *key,
                         const char *expected, const tl_node **out);

/** Find the one key of the choices that a map must hold. */
tl_status tl_read_choice(tl_reader *reader, const tl_node *map, const char *const *choices,
                         const tl_node **out, size_t *index);

/** Whether node is a map with from or to. */
bool tl_node_is_taper(const tl_node *node);

/** Check a taper's keys, and find its ends. */
tl_status tl_read_taper_ends(tl_reader *reader, const tl_node *node, const char *const *keys,
                             const tl_node **from, const tl_node **to);

/** Read a quantity, a $parameter or a taper, in SI units. A unit of NULL accepts any dimension. */
tl_status tl_read_quantity(tl_reader *reader, const tl_node *node, const char *unit, tl_sign sign,
                           double *out);

/** Read a map of quantities. other_keys, which may be NULL, are allowed and left to the caller. */
tl_status tl_read_quantities(tl_reader *reader, const tl_node *map, const tl_quantity_spec *specs,
                             size_t count, const char *const *other_keys);

tl_status tl_read_count(tl_reader *reader, const tl_node *node, size_t least, size_t most,
                        size_t *out);

/** Copy a scalar into the case. */
tl_status tl_read_text(tl_reader *reader, const tl_node *node, const char **out);

#endif
