#include "numerics/strips.h"

#include "base/numbers.h"

enum { SHORTEST_GAP = 3 * SWEEP_ALIGN }; /* skipping less land costs more than it saves */

double *ring_new(Arena *arena, int rows) {
    return NEW(arena, double, (size_t)rows *STRIP_PITCH + STRIP_MARGIN);
}

/* Whether the SWEEP_ALIGN columns from `column` of row j matter to a wet cell. */
static bool is_near_water(const Grid *grid, const Sweep *sweep, int column, int j) {
    if (!sweep->wet)
        return true;
    const int last_row = min_int(j + 2 * sweep->reach, grid->ny + grid->halo - 1);
    for (int row = max_int(j - sweep->reach, -grid->halo); row <= last_row; row++)
        for (int i = column - sweep->reach; i < column + SWEEP_ALIGN + sweep->reach; i++)
            if (sweep->wet[row * grid->pitch + i] > 0)
                return true;
    return false;
}

static Strip strip_new(const Grid *grid, const Sweep *sweep, Span columns) {
    const int side = round_up(SWEEP_SLOTS * sweep->reach, SWEEP_ALIGN);
    const int rows_before = grid->halo + sweep->reach, end_row = grid->ny + grid->halo;
    const int rows = rows_before + end_row;
    int *first_span = NEW(grid->arena, int, rows + 1) + rows_before;
    Span *spans = NEW(grid->arena, Span, rows * (STRIP_PITCH / SHORTEST_GAP));
    int count = 0;
    for (int j = -rows_before; j < end_row; j++) {
        for (int i = columns.begin - side; i < columns.end + side; i += SWEEP_ALIGN) {
            if (!is_near_water(grid, sweep, i, j))
                continue;
            if (count == first_span[j] || i - spans[count - 1].end >= SHORTEST_GAP)
                spans[count++].begin = i;
            spans[count - 1].end = i + SWEEP_ALIGN;
        }
        first_span[j + 1] = count;
    }
    return (Strip){columns, first_span, spans};
}

Strips strips_new(const Grid *grid, const Sweep *sweep) {
    const int count = (grid->nx + SWEEP_WIDTH - 1) / SWEEP_WIDTH;
    const int width = round_up((grid->nx + count - 1) / count, SWEEP_ALIGN);
    const int end = round_up(grid->nx, SWEEP_ALIGN);
    Strip *strip = NEW(grid->arena, Strip, count);
    for (int s = 0; s < count; s++)
        strip[s] = strip_new(grid, sweep, (Span){s * width, min_int((s + 1) * width, end)});
    return (Strips){count, strip};
}

bool strip_skips_land(const Strip *strip, int j) {
    const Span *span = &strip->spans[strip->first_span[j]];
    return strip->first_span[j] == strip->first_span[j + 1] || span->begin > strip->columns.begin ||
           span->end < strip->columns.end;
}
