#include "models/ladder.h"

double complex tl_ladder_at(const tl_ladder *ladder, double complex s)
{
    double complex storage = ladder->storage;
    for (size_t k = 0; k < ladder->pole_count; k++)
        storage += ladder->poles[k].weight / (1 + s * ladder->poles[k].tau);
    const double complex value = ladder->loss + s * storage;
    return ladder->inverse == 0 ? value : value + ladder->inverse / s;
}

bool tl_ladder_is_zero(const tl_ladder *ladder)
{
    return ladder->loss == 0 && ladder->storage == 0 && ladder->inverse == 0 &&
           ladder->pole_count == 0;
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
                       .poles = poles};
    return true;
}

bool tl_ladders_scale(const tl_ladders *ladders, double factor, tl_arena *arena, tl_ladders *out)
{
    return tl_ladder_scale(&ladders->series, factor, arena, &out->series) &&
           tl_ladder_scale(&ladders->shunt, factor, arena, &out->shunt);
}
