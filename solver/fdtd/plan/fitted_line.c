#include "solver/fdtd/plan/fitted_line.h"

#include "models/constants.h"

#include <string.h>

/* Up to this many Debye poles, a fit could save too little. */
enum { FEW_POLES = 3 };

/* A segment starts from the fit of an equal one among this many items before it. */
enum { LOOK_BACK = 32 };

/* A pole that takes less than this off the residual is not worth marching. */
static const double least_gain = 0.98;

typedef struct tl_fitted_side {
    tl_fit fit;
    double misfit;
    double complex signature; /* the model's value in mid-band */
    bool is_started, is_final;
} fitted_side;

typedef struct tl_item_model {
    const tl_station *stations;
} item_model;

static bool needs_fit(const tl_section *section, tl_side side)
{
    return !tl_section_is_ladder(section, side) ||
           TL_SIDE(section->ladders, side).pole_count > FEW_POLES;
}

static bool init_item(tl_fitted_line *fitted, size_t item)
{
    tl_segment *segment = &fitted->items[item].segment;
    const size_t count = segment->station_count;
    bool any = count > 0 && tl_section_lanes(&segment->stations->section) > fitted->line.conductors;
    fitted->has_air_lines |= any;
    for (size_t n = 0; n < TL_SIDES * count; n++)
        any |= needs_fit(&segment->stations[n / TL_SIDES].section, n % TL_SIDES);
    if (!any)
        return true;
    fitted->is_exact = false;
    tl_station *stations = TL_NEW(&fitted->arena, tl_station, count);
    fitted->sides[item] = TL_NEW(&fitted->arena, fitted_side, TL_SIDES * count);
    for (size_t n = 0; stations && n < count; n++)
        stations[n] = (tl_station){segment->stations[n].offset,
                                   {.ladders = segment->stations[n].section.ladders,
                                    .coupling = segment->stations[n].section.coupling}};
    segment->stations = stations;
    return stations && fitted->sides[item];
}

static bool copy_lines(tl_fitted_line *fitted)
{
    const tl_line *trunk = &fitted->sim->line;
    TL_EACH_LINE (line, trunk)
        fitted->item_count += line->item_count;
    tl_line *branches = TL_NEW(&fitted->arena, tl_line, trunk->branch_count);
    fitted->items = TL_NEW(&fitted->arena, tl_item, fitted->item_count);
    fitted->models = TL_NEW(&fitted->arena, item_model, fitted->item_count);
    if (!branches || !fitted->items || !fitted->models)
        return false;
    size_t item = 0;
    TL_EACH_LINE (line, trunk) {
        tl_line *copy = line == trunk ? &fitted->line : &branches[line->index - 1];
        *copy = *line;
        copy->items = fitted->items + item;
        for (size_t k = 0; k < line->item_count; k++, item++) {
            fitted->items[item] = line->items[k];
            fitted->models[item].stations = line->items[k].segment.stations;
        }
    }
    fitted->line.branches = branches;
    return true;
}

bool tl_fitted_line_init(tl_fitted_line *fitted, const tl_case *sim, double tolerance)
{
    *fitted = (tl_fitted_line){.sim = sim, .is_exact = true, .air_lines = TL_AIR_LINES};
    if (!copy_lines(fitted))
        return false;
    const size_t count = fitted->item_count;
    fitted->sides = TL_NEW(&fitted->arena, fitted_side *, count);
    if (!fitted->sides)
        return false;
    for (size_t item = 0; item < count; item++)
        if (!init_item(fitted, item))
            return false;
    return fitted->is_exact ||
           (tl_source_bins_find(sim, tolerance, &fitted->bins) &&
            tl_source_bins_follow_records(sim, tolerance, &fitted->bins) &&
            tl_fit_data_init(&fitted->data, fitted->bins.count, &fitted->arena));
}

bool tl_fitted_line_expect_jumps(tl_fitted_line *fitted, double top)
{
    if (fitted->is_exact)
        return true;
    tl_source_bins_add_jump(&fitted->bins, top);
    return tl_fit_data_init(&fitted->data, fitted->bins.count, &fitted->arena);
}

/* A relative error e in Z or Y changes a wave by e / 2 through the impedance, and by gamma x e / 2
 * on its way over a distance x. A record may lie at any x up to path [m], and is measured against
 * what is left of the pulse there. */
static void weigh(tl_fitted_line *fitted, const tl_section *section, tl_side side, double path)
{
    const tl_source_bins *bins = &fitted->bins;
    double complex gammas[TL_MOST_BINS];
    double weights[TL_MOST_BINS] = {0}, left[TL_MOST_BINS];
    for (size_t k = 0; k < bins->count; k++) {
        const tl_mode mode = tl_section_mode(section, bins->s[k]);
        gammas[k] = mode.gamma;
        fitted->data.points[k] = (tl_fit_point){
            .s = bins->s[k],
            .value = side == TL_SERIES ? mode.gamma * mode.impedance : mode.gamma / mode.impedance,
            .emphasis = 1};
    }
    const double highest = cabs(gammas[bins->count - 1]);
    for (int thirds = 0; thirds < 40 && (thirds == 0 || path * highest > 0.3); thirds++) {
        double peak = 0;
        for (size_t k = 0; k < bins->count; k++)
            peak += left[k] = bins->shares[k] * exp(-creal(gammas[k]) * path);
        for (size_t k = 0; k < bins->count; k++)
            weights[k] =
                fmax(weights[k], left[k] * (1 + cabs(gammas[k]) * path) / fmax(peak, 1e-3));
        path /= 3;
    }
    for (size_t k = 0; k < bins->count; k++)
        fitted->data.points[k].weight = weights[k] / (2 * fitted->data.points[k].value);
    fitted->data.least = tl_section_limits(section, side);
}

static double misfit_of(const tl_fit_data *data, tl_fit *fit)
{
    const tl_ladder ladder = tl_fit_ladder(fit);
    double sum = 0;
    for (const tl_fit_point *point = data->points; point < data->points + data->count; point++)
        sum += cabs(point->weight * (tl_ladder_at(&ladder, point->s) - point->value));
    return sum;
}

/* A finished fit that is likely to serve here too: the station before, or an equal segment. */
static const fitted_side *find_relative(const tl_fitted_line *fitted, size_t item, size_t index)
{
    if (index >= TL_SIDES)
        return &fitted->sides[item][index - TL_SIDES];
    if (fitted->items[item].is_slice && fitted->sides[item - 1])
        return &fitted->sides[item - 1][index];
    for (size_t k = item; k-- > 0 && item - k <= LOOK_BACK;)
        if (fitted->sides[k] &&
            fitted->sides[k][index].signature == fitted->sides[item][index].signature)
            return &fitted->sides[k][index];
    return NULL;
}

/* index counts the sides of an item's stations. */
static void refine_side(tl_fitted_line *fitted, size_t item, size_t index, double path, double goal)
{
    const tl_side side = index % TL_SIDES;
    const tl_section *model = &fitted->models[item].stations[index / TL_SIDES].section;
    fitted_side *own = &fitted->sides[item][index];
    if (!needs_fit(model, side) || own->is_final || (own->is_started && own->misfit <= goal))
        return;
    const tl_fit_data *data = &fitted->data;
    weigh(fitted, model, side, path);
    own->signature = data->points[data->count / 2].value;
    own->is_started = true;
    const fitted_side *relative = find_relative(fitted, item, index);
    const bool inherits = relative && relative->fit.pole_count >= own->fit.pole_count;
    if (inherits)
        own->fit = relative->fit;
    tl_fit_weights(data, &own->fit);
    if (inherits && misfit_of(data, &own->fit) > goal)
        tl_fit_move_poles(data, &own->fit);
    while ((own->misfit = misfit_of(data, &own->fit)) > goal && !own->is_final)
        own->is_final = !tl_fit_add_pole(data, least_gain, &own->fit);

    tl_ladder *out =
        &TL_SIDE(fitted->items[item].segment.stations[index / TL_SIDES].section.ladders, side);
    const tl_ladder *exact = &TL_SIDE(model->ladders, side);
    *out = tl_fit_ladder(&own->fit);
    if (tl_section_is_ladder(model, side) &&
        (own->is_final || out->pole_count >= exact->pole_count)) {
        *out = *exact;
        own->misfit = 0;
    }
}

void tl_fitted_line_refine(tl_fitted_line *fitted, double goal)
{
    const double duration = fitted->sim->duration;
    const double crossings =
        duration / tl_line_delay(&fitted->sim->line, tl_case_time_scale(fitted->sim));
    double length = 0; /* of the segment, or of the taper that it is a slice of */
    fitted->misfit = 0;
    fitted->most_poles = 0;
    for (size_t item = 0; item < fitted->item_count; item++) {
        const tl_segment *segment = &fitted->items[item].segment;
        for (size_t k = item; !fitted->items[item].is_slice && k < fitted->item_count &&
                              (k == item || fitted->items[k].is_slice);
             k++)
            length = (k == item ? 0 : length) + fitted->items[k].segment.length;
        const double path = length * fmax(crossings, 1);
        for (size_t n = 0; fitted->sides[item] && n < TL_SIDES * segment->station_count; n++) {
            refine_side(fitted, item, n, path, goal);
            fitted->misfit = fmax(fitted->misfit, fitted->sides[item][n].misfit);
        }
        for (size_t n = 0; n < segment->station_count; n++) {
            const tl_ladders *ladders = &segment->stations[n].section.ladders;
            fitted->most_poles = tl_max_size(fitted->most_poles, ladders->series.pole_count +
                                                                     ladders->shunt.pole_count);
        }
    }
}

void tl_fitted_line_keep_air_lines(tl_fitted_line *fitted, size_t count)
{
    fitted->air_lines = count;
    for (size_t item = 0; item < fitted->item_count; item++)
        if (fitted->sides[item])
            fitted->items[item].segment.stations->section.coupling =
                tl_section_with_air_lines(&fitted->models[item].stations->section, count).coupling;
}

void tl_fitted_line_release(tl_fitted_line *fitted)
{
    tl_arena_release(&fitted->arena);
}
