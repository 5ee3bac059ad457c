#include "solver/fdtd/grid/piece.h"

size_t tl_piece_poles(const tl_piece *piece)
{
    size_t count = piece->cell.series.pole_count + piece->cell.shunt.pole_count;
    if (piece->ends)
        count += piece->ends[0].pole_count + piece->ends[1].pole_count;
    for (tl_side side = TL_SERIES; side < TL_SIDES; side++) {
        const tl_matrix_ladder *ladder = &TL_SIDE(piece->matrices, side);
        for (size_t g = 0; g < ladder->count; g++)
            for (size_t lane = 0; lane < piece->lanes; lane++)
                if (ladder->groups[g].matrix[lane * (piece->lanes + 1)] != 0)
                    count += ladder->groups[g].ladder.pole_count;
    }
    return count;
}

/* A ladder times a factor. */
typedef struct {
    const tl_ladder *ladder;
    double factor;
} part;

static part end_of(const tl_piece *piece, bool far)
{
    return piece->ends ? (part){&piece->ends[far], 1} : (part){&piece->cell.shunt, 0.5};
}

bool tl_piece_end(const tl_piece *piece, bool far, tl_arena *arena, tl_ladder *out)
{
    const part end = end_of(piece, far);
    return tl_ladder_scale(end.ladder, end.factor, arena, out);
}

double complex tl_piece_end_at(const tl_piece *piece, bool far, double complex s)
{
    const part end = end_of(piece, far);
    return end.factor * tl_ladder_at(end.ladder, s);
}

bool tl_piece_joint(const tl_piece *piece, tl_arena *arena, tl_ladder *out)
{
    const part left = end_of(piece - 1, true), right = end_of(piece, false);
    const size_t room = left.ladder->pole_count + right.ladder->pole_count;
    *out = (tl_ladder){.poles = TL_NEW(arena, tl_pole, room)};
    return out->poles && tl_ladder_add(out, room, left.ladder, left.factor) &&
           tl_ladder_add(out, room, right.ladder, right.factor);
}

double tl_piece_share(const tl_piece *piece, size_t node)
{
    if (node > 0 && node < piece->cells)
        return 0.5;
    piece += node > 0;
    const part left = end_of(piece - 1, true), right = end_of(piece, false);
    const double before = left.factor * left.ladder->storage;
    return before / (before + right.factor * right.ladder->storage);
}
