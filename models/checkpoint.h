/* What a solver sees of a checkpoint; io/output/checkpoint_file.c has the file.
 *
 * A run is repeatable to the bit. So a checkpoint holds only the march that was under way, with the
 * frames that it had made. Planning and any earlier marches are simply done again. */
#ifndef TL_MODELS_CHECKPOINT_H
#define TL_MODELS_CHECKPOINT_H

#include "models/case.h"
#include "models/error.h"

#include <stdint.h>

typedef struct {
    uint64_t march;       /**< counted from 1 within the run; 0 before the first */
    uint64_t fingerprint; /**< of its grid, and of all else that shapes its state */
    uint64_t step;        /**< the next to make */
    char kernel[16];
} tl_checkpoint_mark;

/** Is shown each array of a state in turn, to read it or to fill it. */
typedef struct {
    void (*visit)(void *context, double *values, size_t count);
    void *context;
} tl_visitor;

static inline void tl_visit(const tl_visitor *visitor, double *values, size_t count)
{
    visitor->visit(visitor->context, values, count);
}

struct tl_checkpoint {
    const tl_case *sim;
    tl_checkpoint_mark saved; /**< of the file to resume from; zeros without one */
    uint64_t marches;         /**< begun so far */
    bool is_ahead;            /**< the saved state is of a march still to come */
    bool has_failed;          /**< a save did */

    bool (*is_due)(const tl_checkpoint *checkpoint);
    /** Keep a frame for every later save; NULL forgets all. */
    void (*keep_frame)(tl_checkpoint *checkpoint, const float *values, size_t count);
    /** Replace the file, or leave it whole. walk, unless NULL, shows the visitor a state. */
    tl_status (*save)(tl_checkpoint *checkpoint, const tl_checkpoint_mark *mark,
                      void (*walk)(void *state, const tl_visitor *visitor), void *state,
                      tl_error *err);
    /** The next bytes of the saved frames, and then of the saved state. Returns false past them. */
    bool (*read)(tl_checkpoint *checkpoint, void *out, size_t size);
};

#endif
