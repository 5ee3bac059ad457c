/* A run of two-ports that no one looks into, as a single stage of a cascade. It is worked out for a
 * batch of frequencies at once, which fills the processor's vectors. */
#ifndef TL_SOLVER_SPECTRAL_BUNDLE_H
#define TL_SOLVER_SPECTRAL_BUNDLE_H

#include "models/section.h"
#include "solver/isa.h"
#include "solver/spectral/cascade.h"

enum { TL_BATCH = 16 };

/** Frequencies that are solved one after the other. Rounding depends on which share a batch. */
typedef struct {
    size_t count;
    double complex s[TL_BATCH]; /**< [1/s] */
} tl_batch;

/** The cells are those of fdtd/grid/grid.h. A lumped part is an implicit cell with one ladder. */
typedef struct {
    enum { TL_EXACT_LINE, TL_IMPLICIT_CELLS, TL_EXPLICIT_CELLS } kind;
    tl_ladders ladders;        /**< of a metre of a line, or of one cell */
    const tl_section *section; /**< takes their place, unless NULL */
    const tl_ladder *ends;     /**< the two shunts of a lone explicit cell; NULL for halves */
    double length;             /**< [m] of a line */
    size_t cells;
} tl_element;

typedef struct {
    const tl_element *elements; /**< from the source's side */
    size_t count;
    size_t stage; /**< its place in the cascade */
} tl_bundle;

typedef struct {
    double re[TL_BATCH], im[TL_BATCH];
} tl_batch_values;

/** A tl_chain_matrix and its transmission. */
typedef struct {
    tl_batch_values a, b, c, d, transmission;
} tl_batch_matrix;

/** Multiply out a bundle at some s [1/s]. An explicit cell's series ladder is multiplied by
 * stagger.
 */
typedef void tl_bundle_loop(const tl_bundle *bundle, const tl_batch_values *s,
                            const tl_batch_values *stagger, tl_batch_matrix *out);

tl_bundle_loop TL_EACH_ISA(tl_bundle_loop_);

/** What is needed of a two-port: nothing, the port on its source side, or its inside. */
typedef enum { TL_UNSEEN, TL_SEEN_AT_START, TL_SEEN_INSIDE } tl_exposure;

static inline void tl_expose(tl_exposure *exposure, bool inside)
{
    *exposure = inside || *exposure == TL_SEEN_INSIDE ? TL_SEEN_INSIDE : TL_SEEN_AT_START;
}

/** The bundles of a cascade. Threads share the lists, and each has its own matrices. */
typedef struct {
    size_t count, element_count;
    tl_bundle *bundles;
    tl_element *elements;
    tl_batch_matrix *batch_matrices;
    tl_chain_matrix *matrices;
} tl_bundles;

/** Roughly what so many elements cost at one frequency, in visits of a plain stage. */
static inline size_t tl_bundled_cost(size_t elements)
{
    return (elements + 19) / 20;
}

/** Make room for so many elements. Returns false when out of memory. */
bool tl_bundles_init(tl_bundles *all, size_t room, tl_arena *arena);

/** Add an element to the bundle at a stage, which is the last one's or a later one. */
void tl_bundles_add(tl_bundles *all, size_t stage, tl_element element);

/** Give a finished list, or a copy of one, its matrices. Returns false when out of memory. */
bool tl_bundles_equip(tl_bundles *all, tl_arena *arena);

/** Work out a batch. stagger has a factor for each frequency; NULL if there are no explicit cells.
 */
void tl_bundles_prepare(tl_bundles *all, const tl_batch *batch, const double complex *stagger);

/** Set the bundles' stages for the nth frequency of that batch. */
void tl_bundles_set_stages(tl_bundles *all, size_t n, tl_stage *stages);

#endif
