#include "grid/reduce.h"

#include <math.h>
#include <string.h>

enum { LIMB_BITS = 32, FRACTION_BITS = 52, NOT_FINITE = 0x7ff, LOWEST_POWER = -1074 };
#define LIMB_MASK INT64_C(0xffffffff)

void sum_add(ExactSum *sum, double term) {
    uint64_t bits;
    memcpy(&bits, &term, sizeof bits);
    const int exponent = (int)(bits >> FRACTION_BITS & NOT_FINITE);
    if (exponent == NOT_FINITE) {
        sum->not_finite = 1;
        return;
    }
    /* term = +-mantissa 2^(LOWEST_POWER + place) */
    const uint64_t one = UINT64_C(1) << FRACTION_BITS;
    const uint64_t mantissa = (bits & (one - 1)) | (exponent ? one : 0);
    const int place = exponent ? exponent - 1 : 0, shift = place % LIMB_BITS;
    const uint64_t upper = mantissa >> (LIMB_BITS - shift);
    const int64_t sign = bits >> 63 ? -1 : 1;
    int64_t *limb = sum->limb + place / LIMB_BITS;
    limb[0] += sign * (int64_t)(mantissa << shift & LIMB_MASK);
    limb[1] += sign * (int64_t)(upper & LIMB_MASK);
    limb[2] += sign * (int64_t)(upper >> LIMB_BITS);
}

/* Leaves every limb but the last, which takes the sign, in [0, 2^32). */
static void carry(ExactSum *sum) {
    for (int k = 0; k < SUM_LIMBS - 1; k++) {
        const int64_t low = sum->limb[k] & LIMB_MASK;
        sum->limb[k + 1] += (sum->limb[k] - low) / (LIMB_MASK + 1);
        sum->limb[k] = low;
    }
}

static double rounded(ExactSum *sum) {
    if (sum->not_finite)
        return NAN;
    carry(sum);
    const int sign = sum->limb[SUM_LIMBS - 1] < 0 ? -1 : 1;
    for (int k = 0; k < SUM_LIMBS; k++)
        sum->limb[k] *= sign;
    carry(sum);
    double total = 0;
    for (int k = 0; k < SUM_LIMBS; k++)
        if (sum->limb[k])
            total += ldexp((double)sum->limb[k], LOWEST_POWER + k * LIMB_BITS);
    return sign * total;
}

static void reduce(const Grid *grid, void *values, int count, MPI_Datatype type, MPI_Op operation) {
    MPI_Allreduce(MPI_IN_PLACE, values, count, type, operation, grid->comm);
    grid->meter->collectives++;
}

void sum_totals(const Grid *grid, ExactSum *sums, int count, double *totals) {
    reduce(grid, sums, count * (SUM_LIMBS + 1), MPI_INT64_T, MPI_SUM);
    for (int k = 0; k < count; k++)
        totals[k] = rounded(&sums[k]);
}

double sum_total(const Grid *grid, ExactSum *sum) {
    double total;
    sum_totals(grid, sum, 1, &total);
    return total;
}

void global_maxima(const Grid *grid, double *values, int count) {
    reduce(grid, values, count, MPI_DOUBLE, MPI_MAX);
}

double global_max(const Grid *grid, double value) {
    global_maxima(grid, &value, 1);
    return value;
}

double global_min(const Grid *grid, double value) {
    return -global_max(grid, -value);
}

double global_max_magnitude(const Grid *grid, const double *values, int count) {
    double most = 0;
    for (int k = 0; k < count; k++)
        most = fmax(most, fabs(values[k]));
    return global_max(grid, most);
}

FieldRange field_range(const Grid *grid, const double *field) {
    double low = INFINITY, high = -INFINITY;
    for (int j = 0; j < grid->ny; j++)
        for (int i = 0; i < grid->nx; i++) {
            low = fmin(low, field[j * grid->pitch + i]);
            high = fmax(high, field[j * grid->pitch + i]);
        }
    return (FieldRange){global_min(grid, low), global_max(grid, high)};
}
