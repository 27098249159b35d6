/* One loop along a row computes each quantity of formulas.h once, in the northernmost row that the
 * rates need, and keeps it in a ring for the rows to come. Lanes that land has marked are then
 * redone with the coastal operators. */
#include "equations/shallow_water/c_grid/kernel.h"

#include "equations/shallow_water/c_grid/formulas.h"

INLINE bool needs_care(Form form, int care, int what) {
    return form.coastal && __builtin_expect(care & what, false);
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
    Corner corner = wide_corner(form, view, i, along(half, &streams->h, 0), flux_u, flux_v);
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
        if (form.forced && view->has_push)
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
        const Lanes q = potential_vorticity(form, news.corner);
        const int care = care_at(form, view, i);
        push(&streams.flux_u, load(past(view, 0, FLUX_U) + i + AHEAD * LANES));
        next = news_at(form, view, i + LANES, care, &streams, news.head);
        prefetch(&row->upcoming, i);

        const Lanes force_u = q * news.corner.flux_v;
        Tendency rates =
            open_water_rates(half, view->metric, cell_at(half, view, i, &streams, news, force_u));
        if (needs_care(form, care, SOME_NEAR_LAND)) {
            /* Load the windows again, so that open water need not hold them in registers. */
            __asm__ volatile("" : : : "memory");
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
    const bool has_push = form.forced && kernel->first && row->lead == 0;
    if (has_push)
        kernel->first->set_rate(kernel->first->self, row);
    const int head_row = row->j + form.half - 1;
    const bool has_potential =
        form.forced && water_row_potential(kernel->water, row, head_row, row->rate[ETA]);
    View view = view_of(form, kernel, row);
    view.has_push = has_push;
    view.has_potential = has_potential;
    sweep_row(form, &view, row);
}

INLINE void advance_row_of_order(int half, const Kernel *kernel, const Row *row) {
    const bool nonlinear = !kernel->water->linear, coastal = kernel->coast.marks;
    const bool forced = kernel->has_potential || kernel->first;
    UNROLLED (int choice = 0; choice < 4; choice++) { /* each becomes a kernel of its own */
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
