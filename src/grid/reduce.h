/* Global reductions whose bits do not depend on how the grid is divided. */
#pragma once

#include <stdint.h>

#include "grid/grid.h"

enum { SUM_LIMBS = 68 };

/* An exact sum of doubles in fixed point. Start it as {0}. */
typedef struct {
    int64_t limb[SUM_LIMBS]; /* 32 bits each, from 2^-1074 upwards */
    int64_t not_finite;
} ExactSum;

/* Holds 2^31 terms, over all ranks. */
void sum_add(ExactSum *sum, double term);

/* Collective: the totals of `count` sums, which it consumes. NaN if a term was not finite. */
void sum_totals(const Grid *grid, ExactSum *sums, int count, double *totals);
double sum_total(const Grid *grid, ExactSum *sum);

/* Collective. */
void global_maxima(const Grid *grid, double *values, int count);
double global_max(const Grid *grid, double value);
double global_min(const Grid *grid, double value);
double global_max_magnitude(const Grid *grid, const double *values, int count);

typedef struct {
    double low, high;
} FieldRange;

/* Collective: over the blocks of a field, passing over NaN. */
FieldRange field_range(const Grid *grid, const double *field);
