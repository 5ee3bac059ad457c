/* The variants of a case, and what a run of one leaves. */
#ifndef TL_MODELS_SWEEP_H
#define TL_MODELS_SWEEP_H

#include <tline/sweep.h>

#include "models/geometry.h"
#include "models/result.h"

enum { TL_MOST_AXES = 64, TL_REASON_LENGTH = 400 };

typedef struct {
    size_t parameter; /**< of the case */
    double from, to;  /**< in SI units */
    size_t count;     /**< 0 if it is drawn */
    bool logarithmic;
    const char *unit; /**< SI; "" if it has none, or none is written */
} tl_sweep_axis;

struct tl_sweep {
    const tl_case *sim;
    size_t axis_count;
    tl_sweep_axis axes[TL_MOST_AXES]; /**< on a grid, the last changes fastest */
    bool is_random;
    uint64_t seed;
    tl_method method;
    tl_sweep_info info;

    /** A variant, and a result without records. All others are recorded as it is. */
    tl_case *model;
    tl_result *shape;
    bool lengths_vary;
};

/** Choose the common times and points, once the axes and the count of variants are set. */
tl_status tl_sweep_survey(tl_sweep *sweep, tl_error *err);

/** A variant's place on a grid's axis. */
size_t tl_sweep_step(const tl_sweep *sweep, size_t axis, size_t index);

/** In SI units. A draw depends on nothing but the seed, the index and the parameter. */
double tl_sweep_value(const tl_sweep *sweep, size_t axis, size_t index);

/** Such as "length = 2 m, z0 = 50 ohm". */
tl_error tl_sweep_describe(const tl_sweep *sweep, size_t index);

/** Release it with tl_case_free(). Threads may call this at once. */
tl_status tl_sweep_case(const tl_sweep *sweep, size_t index, tl_case **out, tl_error *err);

struct tl_variant {
    size_t index;
    double error_estimate;
    char reason[TL_REASON_LENGTH];   /**< why it failed; otherwise "", and the rest is set */
    char warnings[TL_REASON_LENGTH]; /**< one on each line */
    double rest[];
};

/** The rest of a variant. */
typedef struct {
    tl_probe_result *probes; /**< their pointers are NULL */
    double *geometry;
    double *records; /**< [probe][kind][sample] */
    float *fields;   /**< [line][conductor][kind][frame][point] */
} tl_variant_parts;

tl_variant_parts tl_variant_parts_of(const tl_sweep *sweep, const tl_variant *variant);

/** The frames of V on one line and conductor; those of I follow them. */
float *tl_variant_field(const tl_sweep *sweep, const tl_variant *variant, size_t line,
                        size_t conductor);

#endif
