/* Fitting a passive ladder to values of an impedance or an admittance, one pole at a time. All its
 * weights are kept from going negative, which makes it passive and causal whatever the data. */
#ifndef TL_MODELS_FIT_POLES_H
#define TL_MODELS_FIT_POLES_H

#include "models/fit/least_squares.h"
#include "models/ladder.h"

enum { TL_MOST_FITTED_POLES = 28 };

/** The fit minimises the sum of |weight (W(s) - value)|^2, with the imaginary part of each term's
 *  root multiplied by emphasis. */
typedef struct {
    double complex s, value, weight;
    double emphasis;
} tl_fit_point;

typedef struct {
    size_t count;
    tl_fit_point *points;
    tl_ladder least; /**< the storage is at least this one's, and the loss is this one's */
    bool free_loss;  /**< or at least that, too */
    double *workspace;
} tl_fit_data;

typedef struct {
    double loss, storage;
    size_t pole_count;
    tl_pole poles[TL_MOST_FITTED_POLES];
    double residual; /**< the root of the sum minimised */
} tl_fit;

/** Make room for count points, to be filled in by the caller. Returns false when out of memory. */
bool tl_fit_data_init(tl_fit_data *data, size_t count, tl_arena *arena);

/** Find the best weights for the fit's time constants. A zeroed fit has none. */
void tl_fit_weights(const tl_fit_data *data, tl_fit *fit);

/** Move the poles of a fit whose weights are found to their best places. */
void tl_fit_move_poles(const tl_fit_data *data, tl_fit *fit);

/** Add a pole to a fit whose weights are found, and move them all to their best places. Returns
 *  false, and leaves the fit alone, if that does not bring the residual below gain times its own.
 */
bool tl_fit_add_pole(const tl_fit_data *data, double gain, tl_fit *fit);

/** A view of the fit, which shares its poles. */
static inline tl_ladder tl_fit_ladder(tl_fit *fit)
{
    return (tl_ladder){.loss = fit->loss,
                       .storage = fit->storage,
                       .pole_count = fit->pole_count,
                       .poles = fit->poles};
}

#endif
