#include "models/ladder.h"

#include <math.h>

double complex tl_ladder_at(const tl_ladder *ladder, double complex s)
{
    double complex storage = ladder->storage;
    for (size_t k = 0; k < ladder->pole_count; k++)
        storage += ladder->poles[k].weight / (1 + s * ladder->poles[k].tau);
    const double complex value = ladder->loss + s * storage;
    if (ladder->inverse == 0 && ladder->inverse_square == 0)
        return value;
    return value + (ladder->inverse + ladder->inverse_square / s) / s;
}

static bool is_zero(const tl_ladder *ladder)
{
    return ladder->loss == 0 && ladder->storage == 0 && ladder->inverse == 0 &&
           ladder->pole_count == 0 && ladder->inverse_square == 0;
}

bool tl_ladder_scale(const tl_ladder *ladder, double factor, tl_arena *arena, tl_ladder *out)
{
    tl_pole *poles = NULL;
    if (ladder->pole_count > 0) {
        poles = TL_NEW(arena, tl_pole, ladder->pole_count);
        if (!poles)
            return false;
        for (size_t k = 0; k < ladder->pole_count; k++)
            poles[k] = (tl_pole){factor * ladder->poles[k].weight, ladder->poles[k].tau};
    }
    *out = (tl_ladder){.loss = factor * ladder->loss,
                       .storage = factor * ladder->storage,
                       .inverse = factor * ladder->inverse,
                       .pole_count = ladder->pole_count,
                       .poles = poles,
                       .inverse_square = factor * ladder->inverse_square};
    return true;
}

bool tl_ladders_scale(const tl_ladders *ladders, double factor, tl_arena *arena, tl_ladders *out)
{
    return tl_ladder_scale(&ladders->series, factor, arena, &out->series) &&
           tl_ladder_scale(&ladders->shunt, factor, arena, &out->shunt);
}

static size_t find_pole(const tl_ladder *ladder, double tau)
{
    size_t k = 0;
    while (k < ladder->pole_count && ladder->poles[k].tau != tau)
        k++;
    return k;
}

bool tl_ladder_add(tl_ladder *sum, size_t room, const tl_ladder *ladder, double factor)
{
    size_t needed = sum->pole_count;
    for (size_t k = 0; k < ladder->pole_count; k++)
        needed += find_pole(sum, ladder->poles[k].tau) == sum->pole_count;
    if (needed > room)
        return false;
    sum->loss += factor * ladder->loss;
    sum->storage += factor * ladder->storage;
    sum->inverse += factor * ladder->inverse;
    sum->inverse_square += factor * ladder->inverse_square;
    for (size_t k = 0; k < ladder->pole_count; k++) {
        const size_t place = find_pole(sum, ladder->poles[k].tau);
        if (place == sum->pole_count)
            sum->poles[sum->pole_count++] = (tl_pole){0, ladder->poles[k].tau};
        sum->poles[place].weight += factor * ladder->poles[k].weight;
    }
    return true;
}

void tl_ladder_merge_poles(tl_ladder *ladder, size_t most, double closeness)
{
    while (ladder->pole_count > 1) {
        tl_pole *const end = ladder->poles + ladder->pole_count, *kept = end - 2, *gone = end - 1;
        double least = INFINITY;
        for (tl_pole *first = ladder->poles; first < end; first++) {
            for (tl_pole *second = first + 1; second < end; second++) {
                const double gap = 2 * fabs(first->tau - second->tau) / (first->tau + second->tau);
                if (gap < least) {
                    least = gap;
                    kept = first;
                    gone = second;
                }
            }
        }
        if (ladder->pole_count <= most && least > closeness)
            return;
        kept->weight += gone->weight;
        kept->tau += kept->weight > 0 ? (gone->tau - kept->tau) * gone->weight / kept->weight : 0;
        *gone = ladder->poles[--ladder->pole_count];
    }
}

void tl_matrix_add(double complex *sum, size_t lanes, const double *matrix, double complex factor)
{
    for (size_t k = 0; matrix && k < lanes * lanes; k++)
        sum[k] += factor * matrix[k];
}

void tl_matrix_ladder_at(const tl_matrix_ladder *ladder, size_t lanes, double complex s,
                         double complex *out)
{
    for (size_t k = 0; k < lanes * lanes; k++)
        out[k] = 0;
    for (size_t g = 0; g < ladder->count; g++)
        tl_matrix_add(out, lanes, ladder->groups[g].matrix,
                      tl_ladder_at(&ladder->groups[g].ladder, s));
}

bool tl_matrix_ladder_scale(const tl_matrix_ladder *ladder, double factor, tl_arena *arena,
                            tl_matrix_ladder *out)
{
    const tl_matrix_ladder scaled = {ladder->count, TL_NEW(arena, tl_group, ladder->count)};
    for (size_t g = 0; scaled.groups && g < scaled.count; g++) {
        scaled.groups[g].matrix = ladder->groups[g].matrix;
        if (!tl_ladder_scale(&ladder->groups[g].ladder, factor, arena, &scaled.groups[g].ladder))
            return false;
    }
    *out = scaled;
    return scaled.groups != NULL;
}

bool tl_matrix_ladder_diagonal(const tl_ladder *ladders, size_t lanes, tl_arena *arena,
                               tl_matrix_ladder *out)
{
    *out = (tl_matrix_ladder){0, TL_NEW(arena, tl_group, lanes)};
    for (size_t lane = 0; out->groups && lane < lanes; lane++) {
        if (is_zero(&ladders[lane]))
            continue;
        double *matrix = TL_NEW(arena, double, (lanes * lanes));
        if (!matrix)
            return false;
        matrix[lane * lanes + lane] = 1;
        out->groups[out->count++] = (tl_group){matrix, ladders[lane]};
    }
    return out->groups != NULL;
}
