/* Vector-invariant shallow water on the C grid, which keeps volume and energy (Sadourny's form,
 * with the staggered difference D and interpolation I of any order):
 *
 *   U = u I_x h    V = v I_y h    B = g eta + (I_x u^2 + I_y v^2) / 2 + potential
 *   q = (f + D_x v - D_y u) / I_x I_y h
 *
 *   eta_t = -D_x U - D_y V    u_t = I_y(q I_x V) - D_x B    v_t = -I_x(q I_y U) - D_y B
 *
 * One loop along a row computes each of these once, in the northernmost row that the rates need,
 * and keeps it in a ring for the rows to come. Lanes that land has marked are then redone with
 * the coastal operators. */
#include "equations/shallow_water/c_grid/kernel.h"

#include "base/numbers.h"
#include "numerics/strips.h"

/* The compile-time choices of one kernel. */
typedef struct {
    int half;
    bool nonlinear, coastal;
    bool
        forced; /* the rates come filled: with the potential, and what a term adds to u_t and v_t */
} Form;

/* What a row of the ring holds: U, V dx, B, q I_x V and q I_y U. */
typedef enum { FLUX_U, FLUX_V, HEAD, FORCE_U, FORCE_V, REMEMBERED } Remembered;

/* Everything that the loop for the rates of row j reads and writes. */
typedef struct {
    const double *state[2 * MAX_HALF]; /* rows j, j + 1 and on; the corners lie in j + half */
    double *past[2 * MAX_HALF - 1];    /* the ring, oldest row first; the new row replaces that */
    const Metric *metric;
    const double *depth_u, *depth_v, *depth_corner, *rotation;
    const uint32_t *corner_marks, *marks;
    const uint8_t *care;
    ptrdiff_t pitch;
    const double *base; /* NULL if the rates themselves are wanted */
    double step, *out;
} View;

/* q = vorticity / h. The means lack their nearest weight, which cancels in q I_x V and q I_y U. */
typedef struct {
    Lanes vorticity, h, flux_v, flux_u;
} Corner;

INLINE const double *state(const View *view, int field, int row) {
    return view->state[row] + field * STRIP_PITCH;
}

INLINE Window down(int half, const View *view, int field, ptrdiff_t i) {
    Window window = {0};
    UNROLLED (int k = 0; k < 2 * half; k++)
        window.at[k] = load(state(view, field, k) + i);
    return window;
}

INLINE double *past(const View *view, int row, Remembered what) {
    return view->past[row] + what * STRIP_PITCH;
}

/* The window along y that ends in `newest`. */
INLINE Window recall(int half, const View *view, Remembered what, ptrdiff_t i, Lanes newest) {
    Window window = {0};
    UNROLLED (int k = 0; k < 2 * half - 1; k++)
        window.at[k] = load(past(view, k, what) + i);
    window.at[2 * half - 1] = newest;
    return window;
}

INLINE bool needs_care(Form form, int care, int what) {
    return form.coastal && __builtin_expect(care & what, false);
}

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
    const Lanes eta = load(state(view, ETA, half - 1) + i), g = splat(view->metric->gravity);
    Lanes b = form.forced ? mul_add(g, eta, load(view->out + i)) : g * eta;
    if (!form.nonlinear)
        return b;
    const Window u = faces_around_cell(half, state(view, U, half - 1) + i);
    b = add_mean(half, b, 0.5, squared(half, u));
    return add_weighted(half, b, &view->metric->half_mean, squared(half, down(half, view, V, i)));
}

INLINE Lanes rotation(Form form, const View *view, ptrdiff_t i) {
    return form.nonlinear && !view->rotation ? splat(view->metric->rotation)
                                             : load(view->rotation + i);
}

/* f + D_x v - D_y u, to the order `half`, which may be less than the form's. */
INLINE Lanes vorticity(Form form, int half, const View *view, ptrdiff_t i) {
    const Metric *metric = view->metric;
    const bool narrow = half < form.half;
    const Window u = down(form.half, view, U, i);
    const Window v = cells_around_face(half, state(view, V, form.half) + i);
    const Lanes shear =
        add_weighted(half, rotation(form, view, i), narrow ? &metric->narrow_shear : &metric->shear,
                     narrow ? middle(form.half, u) : u);
    return mul_add(splat(narrow ? metric->corner_per_dx : metric->corner_d_x),
                   pair_differences(half, v), shear);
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
    corner.vorticity = where(marks, CORNER_ON_COAST, rotation(form, view, i), corner.vorticity);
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

/* The loop is a pipeline. What is new in a row is computed one vector before the rates, which
 * hides the wait for it; and what a stencil along x then needs, AHEAD vectors before that. */
typedef struct {
    Stream h, flux_v; /* at the south faces of the corners' row */
    Stream flux_u;    /* in the row of the rates, whose place in the ring is taken early */
} Streams;

typedef struct {
    Corner corner;
    Lanes flux_v, head, head_behind;
} News;

INLINE void feed(Form form, const View *view, ptrdiff_t i, Streams *streams) {
    const Lanes h = south_face_depth(form, view, i), v = load(state(view, V, form.half) + i);
    push(&streams->h, h);
    push(&streams->flux_v, view->metric->corner_dx * v * h); /* V dx */
}

INLINE News news_at(Form form, const View *view, ptrdiff_t i, int care, Streams *streams,
                    Lanes head_behind) {
    const int half = form.half;
    feed(form, view, i + AHEAD * LANES, streams);
    const Window flux_u = recall(half, view, FLUX_U, i, zonal_flux(form, view, i));
    const Window flux_v = along(half, &streams->flux_v, 0);
    Corner corner = {form.nonlinear ? vorticity(form, half, view, i) : rotation(form, view, i),
                     pair_sums(half, along(half, &streams->h, 0)), pair_sums(half, flux_v),
                     pair_sums(half, flux_u)};
    if (needs_care(form, care, SOME_NARROW_CORNER))
        corner = narrowed_corner(form, view, i, corner, flux_u, flux_v);
    store(past(view, 0, FLUX_U) + i, flux_u.at[2 * half - 1]);
    return (News){corner, in_hand(&streams->flux_v), head(form, view, i), head_behind};
}

INLINE Cell cell_at(int half, const View *view, ptrdiff_t i, const Streams *streams, News news,
                    Lanes force_u) {
    const Window new_heads = {{slide(news.head_behind, news.head, LANES - 1), news.head}};
    return (Cell){.flux_u = along(half, &streams->flux_u, 1),
                  .flux_v = recall(half, view, FLUX_V, i, news.flux_v),
                  .head_x =
                      half == 1 ? new_heads : cells_around_face(half, past(view, half, HEAD) + i),
                  .head_y = recall(half, view, HEAD, i, news.head),
                  .force_u = recall(half, view, FORCE_U, i, force_u),
                  .force_v = faces_around_cell(half, past(view, half - 1, FORCE_V) + i)};
}

INLINE void deliver(Form form, const View *view, ptrdiff_t i, int care, Tendency out) {
    UNROLLED (int f = U; f <= V; f++)
        if (form.forced)
            out.of[f] += load(view->out + f * STRIP_PITCH + i);
    if (view->base)
        UNROLLED (int f = 0; f < WATER_FIELDS; f++)
            out.of[f] =
                mul_add(splat(view->step), out.of[f], load(view->base + f * STRIP_PITCH + i));
    if (needs_care(form, care, SOME_STILL))
        UNROLLED (int f = 0; f < WATER_FIELDS; f++)
            out.of[f] = held_on_land(load_marks(view->marks + i), f, out.of[f]);
    UNROLLED (int f = 0; f < WATER_FIELDS; f++)
        store(view->out + f * STRIP_PITCH + i, out.of[f]);
}

INLINE int care_at(Form form, const View *view, ptrdiff_t i) {
    return form.coastal ? view->care[i >> __builtin_ctz(LANES)] : 0;
}

INLINE void sweep_row(Form form, const View *view, const Row *row) {
    const int half = form.half;
    const ptrdiff_t begin = row->begin, end = row->end;
    Streams streams = {0};
    UNROLLED (int k = 0; k < AHEAD; k++) {
        feed(form, view, begin + k * LANES, &streams);
        push(&streams.flux_u, load(past(view, 0, FLUX_U) + begin + k * LANES));
    }
    News next = news_at(form, view, begin, care_at(form, view, begin - LANES), &streams, splat(0));
    for (ptrdiff_t i = begin; i < end; i += LANES) {
        const News news = next;
        const Lanes q =
            form.nonlinear ? news.corner.vorticity / news.corner.h : news.corner.vorticity;
        const int care = care_at(form, view, i);
        push(&streams.flux_u, load(past(view, 0, FLUX_U) + i + AHEAD * LANES));
        next = news_at(form, view, i + LANES, care, &streams, news.head);
        prefetch(&row->upcoming, i);

        const Lanes force_u = q * news.corner.flux_v;
        Tendency rates =
            open_water_rates(half, view->metric, cell_at(half, view, i, &streams, news, force_u));
        if (needs_care(form, care, SOME_NEAR_LAND)) {
            __asm__ volatile(
                "" ::
                    : "memory"); /* load again, and leave the registers to open water */
            rates =
                coastal_rates(half, view->metric, cell_at(half, view, i, &streams, news, force_u),
                              load_marks(view->marks + i), rates);
        }
        deliver(form, view, i, care, rates);
        store(past(view, 0, FLUX_V) + i, news.flux_v);
        store(past(view, 0, HEAD) + i, news.head);
        store(past(view, 0, FORCE_U) + i, force_u);
        store(past(view, 0, FORCE_V) + i, q * news.corner.flux_u);
    }
}

INLINE View view_of(Form form, const Kernel *kernel, const Row *row) {
    const int half = form.half, reach = 2 * half - 1, j = row->j;
    const ptrdiff_t pitch = kernel->water->grid->pitch, cells = j * pitch;
    const ptrdiff_t corners = cells + half * pitch;
    View view = {.metric = &kernel->metrics[j],
                 .depth_u = kernel->coast.depth_u + cells + reach * pitch,
                 .depth_v = kernel->coast.depth_v + corners,
                 .depth_corner = kernel->coast.depth_corner + corners,
                 .rotation = kernel->rotation ? kernel->rotation + corners : NULL,
                 .base = row->step != 0 ? row->base : NULL,
                 .step = row->step,
                 .out = row->rate[0]};
    if (form.coastal) {
        view.marks = kernel->coast.marks + cells;
        view.corner_marks = kernel->coast.marks + corners;
        view.care = kernel->care + cells / LANES;
        view.pitch = pitch;
    }
    UNROLLED (int k = 0; k < 2 * half; k++)
        view.state[k] = row_of(row->state[0], j + k);
    double *ring = ring_origin(kernel->ring[row->slot], row->strip);
    const int oldest = wrap_int(j, reach);
    UNROLLED (int k = 0; k < reach; k++)
        view.past[k] = ring + (oldest + k < reach ? oldest + k : oldest + k - reach) * REMEMBERED *
                                  STRIP_PITCH;
    return view;
}

static void fill_rates(const Kernel *kernel, const Row *row) {
    if (kernel->first && row->lead == 0)
        kernel->first->set_rate(kernel->first->self, row);
    else
        UNROLLED (int f = U; f <= V; f++)
            memset(row->rate[f] + row->begin, 0, (row->end - row->begin) * sizeof(double));
    water_row_potential(kernel->water, row, row->j + kernel->water->half - 1, row->rate[ETA]);
}

INLINE void advance_row(Form form, const Kernel *kernel, const Row *row) {
    const int reach = 2 * form.half - 1;
    if (row->lead > 2 * reach)
        return;
    if (row->lead > reach) {
        const View view = view_of(form, kernel, row);
        for (int i = row->begin, end = row->end; i < end; i += LANES)
            store(past(&view, 0, FLUX_U) + i, zonal_flux(form, &view, i));
        return;
    }
    if (form.forced)
        fill_rates(kernel, row);
    const View view = view_of(form, kernel, row);
    sweep_row(form, &view, row);
}

INLINE void advance_row_of_order(int half, const Kernel *kernel, const Row *row) {
    const bool nonlinear = !kernel->water->linear, coastal = kernel->coast.marks;
    const bool forced = kernel->has_potential || kernel->first;
    UNROLLED (int choice = 0; choice < 4; choice++) {
        const Form form = {half, choice & 1, choice & 2, false};
        if (form.nonlinear != nonlinear || form.coastal != coastal)
            continue;
        if (forced)
            advance_row((Form){half, form.nonlinear, form.coastal, true}, kernel, row);
        else
            advance_row(form, kernel, row);
    }
}

static void add_later_terms(const Kernel *kernel, const Row *row) {
    water_row_rates(&kernel->later, row);
    if (!kernel->coast.marks)
        return;
    const uint32_t *marks = kernel->coast.marks + row->j * kernel->water->grid->pitch;
    for (int i = row->begin, end = row->end; i < end; i += LANES)
        if (any_marked(load_marks(marks + i), LAND | NEAR_LAND))
            UNROLLED (int f = 0; f < WATER_FIELDS; f++)
                store(row->rate[f] + i,
                      held_on_land(load_marks(marks + i), f, load(row->rate[f] + i)));
}

void kernel_row(void *self, const Row *row) {
    const Kernel *kernel = self;
    if (kernel->water->half == 1)
        advance_row_of_order(1, kernel, row);
    else if (kernel->water->half == 2)
        advance_row_of_order(2, kernel, row);
    else
        advance_row_of_order(3, kernel, row);
    if (row->lead == 0 && kernel->later.term_count > 0)
        add_later_terms(kernel, row);
}
