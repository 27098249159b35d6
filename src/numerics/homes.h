/* Where the states of a pass live while it moves down a strip, and how they get there. */
#pragma once

#include "numerics/pass.h"
#include "numerics/strips.h"

/* A state can need both a field and a ring: the ring stays in cache and has the strip's halo. */
typedef struct {
    int ring_rows; /* 0 for no ring */
    bool in_field;
    double *field[SWEEP_FIELDS];
    Rows read[SWEEP_FIELDS]; /* the ring if there is one, or else the field */
    double *storage;
} Home;

typedef struct {
    const Grid *grid;
    int count;
    Home of[MAX_PASS_STATES];
    const double *upcoming[SWEEP_SLOTS][UPCOMING_ROWS]; /* when the first stage is in row 0 */
} Homes;

Homes *homes_new(const Grid *grid);

/* states[n] must be set for the levels, and for the results that the pass carries. `checked` is a
 * field that is read beside the last stage's result, or NULL. */
void homes_assign(Homes *homes, const Sweep *sweep, const Pass *pass, const State states[],
                  const double *checked);

/* Anchors the rings at the strip that starts at `column`. */
void homes_move_to(Homes *homes, int column);

/* Copy part of row j from a state's field to its ring, and back. */
void home_fetch(const Homes *homes, int state, int j, Span columns);
void home_flush(const Homes *homes, int state, int j, Span columns);

/* This slot's share of the rows to ask from memory while the first stage is in row j. */
Upcoming homes_upcoming(const Homes *homes, int slot, int j);
