/* Vector-invariant shallow water on the C grid, which keeps volume and energy (Sadourny's form,
 * with the staggered difference D and interpolation I of any order):
 *
 *   U = u I_x h    V = v I_y h    B = g eta + (I_x u^2 + I_y v^2) / 2 + potential
 *   q = (f + D_x v - D_y u) / I_x I_y h
 *
 *   eta_t = -D_x U - D_y V    u_t = I_y(q I_x V) - D_x B    v_t = -I_x(q I_y U) - D_y B */
#pragma once

#include "equations/shallow_water/c_grid/view.h"

/* U = u I_x h */
INLINE Lanes zonal_flux(Form form, const View *view, ptrdiff_t i) {
    const int half = form.half, north = 2 * half - 1;
    Lanes h = load(view->depth_u + i);
    if (form.nonlinear)
        h = add_mean(half, h, 1, cells_around_face(half, state(view, ETA, north) + i));
    return load(state(view, U, north) + i) * h;
}

/* I_y h */
INLINE Lanes south_face_depth(Form form, const View *view, ptrdiff_t i) {
    const Lanes depth = load(view->depth_v + i);
    return form.nonlinear ? add_mean(form.half, depth, 1, down(form.half, view, ETA, i)) : depth;
}

/* B = g eta + (I_x u^2 + I_y v^2) / 2 + potential */
INLINE Lanes head(Form form, const View *view, ptrdiff_t i) {
    const int half = form.half;
    const Lanes eta = load(state(view, ETA, half - 1) + i), g = splat(view->metric.gravity);
    Lanes b = g * eta;
    if (form.forced)
        b = mul_add(g, eta, view->has_potential ? load(view->out + i) : splat(0));
    if (!form.nonlinear)
        return b;
    const Window u = faces_around_cell(half, state(view, U, half - 1) + i);
    b = add_mean(half, b, 0.5, squared(half, u));
    return add_weighted(half, b, &view->metric.half_mean, squared(half, down(half, view, V, i)));
}

/* q = vorticity / h, I_x V and I_y U. The three means lack their nearest weight, which cancels. */
typedef struct {
    Lanes vorticity, h, flux_v, flux_u;
} Corner;

INLINE Lanes rotation(const View *view, ptrdiff_t i) {
    return load(view->rotation + (i & view->rotation_mask));
}

/* f + D_x v - D_y u, to the order `half`, which may be less than the form's. */
INLINE Lanes vorticity(Form form, int half, const View *view, ptrdiff_t i) {
    const Metric *metric = &view->metric;
    const bool narrow = half < form.half;
    const Window u = down(form.half, view, U, i);
    const Window v = cells_around_face(half, state(view, V, form.half) + i);
    const Lanes shear =
        add_weighted(half, rotation(view, i), narrow ? &metric->narrow_shear : &metric->shear,
                     narrow ? middle(form.half, u) : u);
    return mul_add(splat(narrow ? metric->corner_per_dx : metric->corner_d_x),
                   pair_differences(half, v), shear);
}

/* Linear flow has its q ready made, in place of the vorticity. */
INLINE Corner wide_corner(Form form, const View *view, ptrdiff_t i, Window face_depths,
                          Window flux_u, Window flux_v) {
    const int half = form.half;
    return (Corner){form.nonlinear ? vorticity(form, half, view, i) : rotation(view, i),
                    pair_sums(half, face_depths), pair_sums(half, flux_v), pair_sums(half, flux_u)};
}

INLINE Lanes potential_vorticity(Form form, Corner corner) {
    return form.nonlinear ? corner.vorticity / corner.h : corner.vorticity;
}

/* Narrow corners are of second order, with free slip on land. */
INLINE Corner narrowed_corner(Form form, const View *view, ptrdiff_t i, Corner wide, Window flux_u,
                              Window flux_v) {
    const int half = form.half;
    const Marks marks = load_marks(view->corner_marks + i);
    /* A coast is likely to go on, and these would come from main memory. */
    __builtin_prefetch(view->corner_marks + 2 * view->pitch + i, 0, 2);
    Corner corner = {wide.vorticity, wide.h,
                     to_coastal_corner(half, wide.flux_v, flux_v, marks, ALONG_X),
                     to_coastal_corner(half, wide.flux_u, flux_u, marks, ALONG_Y)};
    if (!form.nonlinear)
        return corner;
    __builtin_prefetch(view->depth_corner + 2 * view->pitch + i, 0, 2);
    corner.vorticity = where(marks, NARROW_CORNER, vorticity(form, 1, view, i), wide.vorticity);
    corner.vorticity = where(marks, CORNER_ON_COAST, rotation(view, i), corner.vorticity);
    Lanes h = load(view->depth_corner + i);
    UNROLLED (int row = half - 1; row <= half; row++)
        h = add_mean(1, h, 0.5, cells_around_face(1, state(view, ETA, row) + i));
    corner.h = where(marks, NARROW_CORNER, h * (1 / staggered_mean_weight(half, 0)), wide.h);
    return corner;
}

/* The windows that meet in the rates of a cell. */
typedef struct {
    Window flux_u, flux_v, head_x, head_y, force_u, force_v;
} Cell;

typedef struct {
    Lanes of[WATER_FIELDS];
} Tendency;

/* eta_t = -D_x U - D_y V,  u_t = I_y(q I_x V) - D_x B,  v_t = -I_x(q I_y U) - D_y B */
INLINE Tendency open_water_rates(int half, const Metric *metric, Cell cell) {
    return (Tendency){{
        [ETA] = mul_add(splat(metric->d_x), pair_differences(half, cell.flux_u),
                        metric->d_area * pair_differences(half, cell.flux_v)),
        [U] = mul_add(splat(metric->mean_per_dx), pair_sums(half, cell.force_u),
                      metric->d_x * pair_differences(half, cell.head_x)),
        [V] = add_mean(half, metric->d_y * pair_differences(half, cell.head_y), -1, cell.force_v),
    }};
}

/* The same with the coastal operators, in the lanes that are near land. */
INLINE Tendency coastal_rates(int half, const Metric *metric, Cell cell, Marks marks,
                              Tendency open) {
    const Lanes outflow =
        mul_add(splat(metric->per_dy), coastal_divergence(half, cell.flux_v, marks, ALONG_Y),
                coastal_divergence(half, cell.flux_u, marks, ALONG_X));
    const Lanes push_u = from_coastal_corners(half, cell.force_u, marks, ALONG_Y) -
                         coastal_gradient(half, cell.head_x, marks, ALONG_X);
    const Lanes pull_v =
        mul_add(splat(metric->per_dy), coastal_gradient(half, cell.head_y, marks, ALONG_Y),
                from_coastal_corners(half, cell.force_v, marks, ALONG_X));
    return (Tendency){{[ETA] = where(marks, NEAR_LAND, -metric->per_dx * outflow, open.of[ETA]),
                       [U] = where(marks, NEAR_LAND, metric->per_dx * push_u, open.of[U]),
                       [V] = where(marks, NEAR_LAND, -pull_v, open.of[V])}};
}

INLINE Lanes held_on_land(Marks marks, int field, Lanes value) {
    const uint32_t still = field == ETA ? LAND : face_shut(field == U ? ALONG_X : ALONG_Y, 0);
    return where(marks, still, splat(0), value);
}
