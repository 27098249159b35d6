/* The block cut into strips that fit the cache, and the stretches of each row near water. */
#pragma once

#include "grid/grid.h"
#include "numerics/sweep.h"

typedef struct {
    int begin, end; /* columns, multiples of SWEEP_ALIGN */
} Span;

typedef struct {
    Span columns;
    const int *first_span; /* row j, halo rows included, has spans first_span[j] .. [j + 1] - 1 */
    const Span *spans;
} Strip;

typedef struct {
    int count;
    const Strip *strip;
} Strips;

/* The spans cover every point that a wet one depends on, lead-in rows included. */
Strips strips_new(const Grid *grid, const Sweep *sweep);

/* Whether row j leaves out any of the strip's own columns. */
bool strip_skips_land(const Strip *strip, int j);

/* Storage for `rows` rows of a strip, STRIP_PITCH apart. */
double *ring_new(Arena *arena, int rows);

/* Its first row, indexed by the block's column, for the strip that starts at `column`. */
static inline double *ring_origin(double *storage, int column) {
    return storage + STRIP_MARGIN - column;
}

static inline Rows field_rows(const Grid *grid, double *field) {
    return (Rows){field, grid->pitch, -1};
}
