/* Limited slopes, and the water at a face, in forms that vectorise. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/numbers.h"

/* The one nearer to 0, or 0 if their signs differ. */
static inline double minmod(double a, double b) {
    return clamp(a, lesser(b, 0), greater(b, 0));
}

/* What is left of the difference `here` between two points once each has its limited slope. */
static inline double limited_jump(double behind, double here, double ahead) {
    return here - 0.5 * (minmod(behind, here) + minmod(ahead, here));
}

/* At a weight of 0 or 1 the value that is left out need not be finite. */
static inline double blend(double smooth, double limited, double weight) {
    double between = smooth + weight * (limited - smooth);
    return weight > 0 ? (weight < 1 ? between : limited) : smooth;
}

/* The water between two cells: from the higher bed to the higher surface. */
static inline double sill_depth(double eta_a, double bed_a, double eta_b, double bed_b) {
    return greater(eta_a, eta_b) - greater(bed_a, bed_b);
}

/* Whether the face between cell k and the cell `back` before it has too little water to move. */
static inline bool face_is_dry(const double *eta, const double *depth, ptrdiff_t k, ptrdiff_t back,
                               double dry_depth) {
    return sill_depth(eta[k - back], -depth[k - back], eta[k], -depth[k]) <= dry_depth;
}
