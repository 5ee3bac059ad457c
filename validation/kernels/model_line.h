/* A line of explicit cells between a short and an open, on which the kernels are checked and timed.
 * The step is 1 s and the cells are about 1 ohm, just below Courant 1. */
#ifndef TL_VALIDATION_KERNELS_MODEL_LINE_H
#define TL_VALIDATION_KERNELS_MODEL_LINE_H

#include "solver/fdtd/march/pass.h"

typedef struct {
    size_t cells, series_poles, shunt_poles;
    size_t conductors, hidden_lanes;
    bool is_stack; /**< of a single lane, whose cells differ */
} model_shape;

typedef struct {
    tl_arena arena;
    model_shape shape;
    tl_grid grid;
    tl_state state;
    tl_team team;
} model_line;

/** The voltage [V] that a node starts from, so that no cell is at rest; 0 at either end. */
double model_ripple(const model_shape *shape, size_t node, size_t lane);

/** Returns false when out of memory; call model_release() either way. */
bool model_init(model_line *line, const model_shape *shape, const tl_kernel *kernel);

void model_march(model_line *line, int threads, size_t steps);

/** [V] */
double *model_voltage(const model_line *line, size_t node, size_t lane);

void model_release(model_line *line);

#endif
