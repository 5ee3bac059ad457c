#include "solver/inverse/fit/verdict.h"

#include "models/constants.h"

#include <gsl/gsl_statistics_double.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    const tl_problem *problem;
    const tl_search_result *found;
    tl_uncertainty spread;
    tl_estimate *estimates[TL_MOST_UNKNOWNS + 2]; /* in its order */
    tl_fit *fit;
} judge;

static void set_estimate(judge *j, size_t k, double value, double rate, const tl_parameter *form)
{
    tl_estimate *out = j->estimates[k];
    out->value = value;
    out->sigma = isfinite(j->spread.sigma[k]) ? j->spread.sigma[k] * rate : NAN;
    out->shown_value = (value - form->zero) / form->scale;
    out->shown_sigma = out->sigma / form->scale;
    out->group = j->spread.group[k];
}

static bool list_estimates(judge *j, const tl_solver_state *state, tl_arena *arena)
{
    const tl_problem *problem = j->problem;
    const tl_case *sim = problem->target->sim;
    tl_fit *fit = j->fit;
    tl_estimate *own = TL_NEW(arena, tl_estimate, problem->count);
    const tl_parameter plain = {.scale = 1};
    fit->parameters = own;
    fit->instrument[TL_OFFSET] = (tl_estimate){"offset", 0, NAN, "s", 0, NAN, 0};
    fit->instrument[TL_GAIN] = (tl_estimate){"gain", 1, NAN, "", 1, NAN, 0};
    fit->instrument[TL_BASELINE] = (tl_estimate){"baseline", 0, NAN, "", 0, NAN, 0};
    size_t k = 0;
    for (; own && k < problem->count; k++) {
        const tl_unknown *unknown = &problem->unknowns[k];
        const tl_parameter *form = &plain;
        j->estimates[k] = &fit->instrument[TL_OFFSET];
        if (unknown->parameter < sim->parameter_count) {
            form = &sim->parameters[unknown->parameter];
            j->estimates[k] = &own[fit->parameter_count++];
            j->estimates[k]->name = tl_arena_text(arena, form->name);
            j->estimates[k]->unit = tl_arena_text(arena, form->unit);
        }
        if (!j->estimates[k]->name || !j->estimates[k]->unit)
            return false;
        set_estimate(j, k, tl_unknown_value(unknown, j->found->best.at[k]),
                     tl_unknown_rate(unknown, j->found->best.at[k]), form);
    }
    for (tl_instrument_term term = TL_GAIN; own && term <= TL_BASELINE; term++) {
        if (!fit->instrument_fitted[term])
            continue;
        j->estimates[k] = &fit->instrument[term];
        set_estimate(j, k++, term == TL_GAIN ? state->gain : state->baseline, 1, &plain);
    }
    return own != NULL;
}

static void append(tl_error *list, const char *text)
{
    const size_t used = strlen(list->message);
    snprintf(list->message + used, sizeof list->message - used, "%s%.80s", used ? ", " : "", text);
}

static void warn_of_groups(const judge *j)
{
    for (size_t group = 1; group <= j->spread.count; group++) {
        tl_error names = {""};
        for (size_t k = 0; k < j->spread.count; k++)
            if (j->spread.group[k] == group)
                append(&names, j->estimates[k]->name);
        if (*names.message)
            tl_warn(
                &j->fit->warnings,
                "the data cannot separate %.800s: a change in one is made up by the others. Fix "
                "one of them",
                names.message);
    }
}

static void warn_of_unknowns(const judge *j)
{
    tl_error loose = {""}, bounded = {""};
    for (size_t k = 0; k < j->problem->count; k++) {
        const double place = j->found->best.at[k], sigma = j->spread.sigma[k];
        if (sigma > 0.3 && j->spread.group[k] == 0)
            append(&loose, j->estimates[k]->name);
        else if (fmin(place, 1 - place) < 3e-4 && sigma <= 0.3)
            append(&bounded, j->estimates[k]->name);
    }
    if (*loose.message)
        tl_warn(&j->fit->warnings, "the data hardly depend on %.800s, within the bounds",
                loose.message);
    if (*bounded.message)
        tl_warn(&j->fit->warnings,
                "the fit is held by the bounds of %.800s; widen them, or check the model",
                bounded.message);
}

/* Another minimum counts if the data hardly prefer the best, and the sigmas do not cover it. */
static void warn_of_rival(const judge *j)
{
    const tl_point *best = &j->found->best, *rival = &j->found->rival;
    const double samples =
        (double)tl_data_level(j->problem->target)->count / j->spread.correlation_length;
    const double rounding = 1e-14;
    if (!((rival->misfit - best->misfit - rounding) * samples < 9 * best->misfit))
        return;
    tl_error values = {""};
    for (size_t k = 0; k < j->problem->count; k++) {
        const tl_estimate *estimate = j->estimates[k];
        if (!(fabs(rival->at[k] - best->at[k]) > 5 * j->spread.sigma[k]))
            continue;
        const double change =
            tl_unknown_value(&j->problem->unknowns[k], rival->at[k]) - estimate->value;
        char text[160];
        snprintf(text, sizeof text, "%.40s = %.4g%s%.20s", estimate->name,
                 estimate->shown_value + change * estimate->shown_sigma / estimate->sigma,
                 *estimate->unit ? " " : "", estimate->unit);
        append(&values, text);
    }
    if (*values.message)
        tl_warn(&j->fit->warnings, "the data are met about as well with %.800s", values.message);
}

static void warn_if_poor(const judge *j)
{
    const tl_level *data = tl_data_level(j->problem->target);
    const tl_fit *fit = j->fit;
    const double variation = gsl_stats_sd(data->measured, 1, data->count);
    const double noise = fit->noise * fit->noise / (fit->is_network ? 2 : 1);
    const double unexplained = sqrt(fmax(j->found->best.misfit - noise, 0));
    const bool could_shift = !fit->is_network && !(fit->instrument_fitted[TL_OFFSET] &&
                                                   fit->instrument_fitted[TL_GAIN] &&
                                                   fit->instrument_fitted[TL_BASELINE]);
    if (fit->instrument[TL_GAIN].value == 0)
        tl_warn(&j->fit->warnings, "the trace runs against the model, and a gain cannot be "
                                   "negative; give the source an amplitude of the other sign");
    else if (unexplained > 0.05 * variation && j->spread.correlation_length > 1)
        tl_warn(
            &j->fit->warnings,
            "the model misses %.0f %% of the data's variation, so its values may be off by more "
            "than their sigmas. Check the case and its bounds%s",
            100 * unexplained / variation,
            fit->is_network ? ", or fit a narrower band"
            : could_shift   ? ", or fit the instrument's offset, gain and baseline"
                            : "");
    else if (j->found->hits < 2 && j->spread.correlation_length > 1)
        tl_warn(
            &j->fit->warnings,
            "only one of %zu starts found this fit, so a better one may exist; narrow the bounds",
            j->found->starts);
}

bool tl_judge_fit(tl_solver_state *state, const tl_search_result *found, tl_arena *arena,
                  tl_fit *fit)
{
    judge j = {.problem = state->problem, .found = found, .fit = fit};
    if (!tl_find_uncertainty(state, &found->best, &j.spread) || !list_estimates(&j, state, arena))
        return false;
    warn_if_poor(&j);
    warn_of_groups(&j);
    warn_of_unknowns(&j);
    warn_of_rival(&j);
    return true;
}
