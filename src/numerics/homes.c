#include "numerics/homes.h"

#include "base/numbers.h"
#include "numerics/lanes.h"

enum { MOST_RING_ROWS = 32 }; /* SWEEP_SLOTS stages of reach 5, one more, and one row */

Homes *homes_new(const Grid *grid) {
    Homes *homes = NEW(grid->arena, Homes, 1);
    homes->grid = grid;
    for (int n = 0; n < MAX_PASS_STATES; n++)
        homes->of[n].storage = ring_new(grid->arena, MOST_RING_ROWS * SWEEP_FIELDS);
    return homes;
}

/* The rows between the one that stage `producer` writes and the oldest that is still read. Levels
 * are produced by stage -1, which fetches those that a sweep reads. */
static int ring_rows_for(const Pass *pass, int reach, int state, int producer) {
    const int last_reader = pass_last_reader(pass, state);
    const int last_argument = pass_last_argument(pass, state);
    if ((producer < 0 ? last_argument : last_reader) < 0)
        return 0;
    int rows = 1;
    while (rows <= (max_int(last_reader, last_argument + 1) - producer) * reach)
        rows *= 2;
    return rows;
}

static void assign(Home *home, int ring_rows, bool in_field, const State *state) {
    home->ring_rows = ring_rows;
    home->in_field = in_field;
    for (int f = 0; f < SWEEP_FIELDS; f++)
        home->field[f] = state->field[f];
}

/* Deals out among the stages the fields that a pass brings from memory; as many as fit. */
static void plan_prefetches(Homes *homes, const Sweep *sweep, const Pass *pass,
                            const double *checked) {
    const ptrdiff_t pitch = homes->grid->pitch, ahead = (sweep->reach + 1) * pitch;
    const ptrdiff_t behind = (1 - (pass->stage_count - 1) * sweep->reach) * pitch;
    const double *wanted[MAX_COEFFICIENTS + MAX_PASS_STATES * SWEEP_FIELDS + 1];
    int count = 0;
    for (int n = 0; n < homes->count; n++)
        for (int f = 0; f < SWEEP_FIELDS && homes->of[n].in_field; f++)
            wanted[count++] = homes->of[n].field[f] + (n < pass->levels ? ahead : behind);
    for (int k = 0; k < sweep->coefficient_count; k++)
        wanted[count++] = sweep->coefficients[k].field + (sweep->coefficients[k].lead + 1) * pitch;
    if (checked)
        wanted[count++] = checked + behind;
    for (int slot = 0; slot < pass->stage_count; slot++)
        for (int k = 0; k < UPCOMING_ROWS; k++) {
            const int which = k * pass->stage_count + slot;
            homes->upcoming[slot][k] = wanted[which < count ? which : slot];
        }
}

void homes_assign(Homes *homes, const Sweep *sweep, const Pass *pass, const State states[],
                  const double *checked) {
    homes->count = pass->state_count;
    for (int n = 0; n < pass->levels; n++)
        assign(&homes->of[n], ring_rows_for(pass, sweep->reach, n, -1), true, &states[n]);
    for (int s = 0; s < pass->stage_count; s++)
        for (int r = 0; r < pass->stages[s].stage.result_count; r++) {
            const int n = pass->stages[s].first_result + r;
            assign(&homes->of[n], ring_rows_for(pass, sweep->reach, n, s), pass_carries(pass, n),
                   &states[n]);
        }
    plan_prefetches(homes, sweep, pass, checked);
}

void homes_move_to(Homes *homes, int column) {
    for (Home *home = homes->of; home < homes->of + homes->count; home++)
        for (int f = 0; f < SWEEP_FIELDS; f++)
            home->read[f] = home->ring_rows
                                ? (Rows){ring_origin(home->storage, column) + f * STRIP_PITCH,
                                         SWEEP_FIELDS * STRIP_PITCH, home->ring_rows - 1}
                                : field_rows(homes->grid, home->field[f]);
}

INLINE void copy_row(const Homes *homes, int state, int j, Span columns, bool to_ring) {
    const Home home = homes->of[state];
    const ptrdiff_t at = j * homes->grid->pitch;
    double *ring = row_of(home.read[0], j);
    for (ptrdiff_t i = columns.begin; i < columns.end; i += LANES)
        UNROLLED (int f = 0; f < SWEEP_FIELDS; f++) {
            double *in_ring = ring + f * STRIP_PITCH + i, *in_field = home.field[f] + at + i;
            store(to_ring ? in_ring : in_field, load(to_ring ? in_field : in_ring));
        }
}

void home_fetch(const Homes *homes, int state, int j, Span columns) {
    copy_row(homes, state, j, columns, true);
}

void home_flush(const Homes *homes, int state, int j, Span columns) {
    copy_row(homes, state, j, columns, false);
}

Upcoming homes_upcoming(const Homes *homes, int slot, int j) {
    const ptrdiff_t at = min_int(max_int(j, 0), homes->grid->ny) * homes->grid->pitch;
    Upcoming upcoming;
    for (int k = 0; k < UPCOMING_ROWS; k++)
        upcoming.row[k] = homes->upcoming[slot][k] + at;
    return upcoming;
}
