#include "equations/shallow_water/terms/boundaries/edge.h"

#include <math.h>

#include "equations/shallow_water/c_grid/operators.h"
#include "grid/reduce.h"
#include "grid/sides.h"

static const double DEPTH_OF_A_DRY_SIDE = 1; /* m, for its time scale */

static void place_edge(Edge *edge) {
    const Grid *grid = edge->water->grid;
    bool across_x = side_crosses_x(edge->side);
    int cells = across_x ? grid->nx : grid->ny;
    edge->normal = across_x ? U : V;
    edge->tangent = across_x ? V : U;
    edge->inward = side_is_first(edge->side) ? 1 : -1;
    edge->outer = side_cell(grid, edge->side);
    if (edge->outer >= -grid->halo && edge->outer < cells + grid->halo) {
        edge->first = -grid->halo;
        edge->end = (across_x ? grid->ny : grid->nx) + grid->halo;
    }
}

static Lacking lacking_at(int half, int k) {
    Lacking lacking = {0};
    for (int m = k; m < half; m++) {
        lacking.flux = k == 0 ? 1 : lacking.flux + difference_filter_weight(half, m);
        lacking.mean += staggered_mean_weight(half, m);
    }
    lacking.coriolis =
        lacking.mean - wall_weight(half, k + 1, false) - (k > 0 ? wall_weight(half, k, true) : 0);
    return lacking;
}

/* The middle of face 0. */
static Site site_of(const Edge *edge, int n) {
    int face = edge_face(edge, 0);
    Point place = grid_point(edge->water->grid, edge->normal == U ? FACE_X : FACE_Y,
                             edge_i(edge, face, n), edge_j(edge, face, n), 0);
    return exterior_site(edge->exterior, edge->side, edge_i(edge, edge->outer, n),
                         edge_j(edge, edge->outer, n), place);
}

static int run_of(const Edge *edge, int n) {
    int k = 0;
    while (k < EDGE_CELLS && edge_field(edge, edge->water->wet, edge_cell(edge, k), n) > 0)
        k++;
    return k;
}

static void find_crossing_time(Edge *edge, const Site *sites) {
    double fastest = 0, finest = 0;
    for (int n = edge->first; n < edge->end; n++) {
        Site site = sites[n - edge->first];
        double aperture = site.sea ? edge_aperture(edge, 0, 0, n) : 0;
        fastest = fmax(fastest, aperture * sqrt(edge->water->gravity * fmax(site.depth, 0)));
        finest = fmax(finest, aperture);
    }
    fastest = global_max(edge->water->grid, fastest);
    finest = global_max(edge->water->grid, finest);
    edge->dry = fastest == 0;
    edge->crossing_time =
        1 / (edge->dry ? finest * sqrt(edge->water->gravity * DEPTH_OF_A_DRY_SIDE) : fastest);
}

bool edge_create(Exterior *exterior, Side side, Edge *edge) {
    const Water *water = exterior->water;
    *edge = (Edge){.water = water, .exterior = exterior, .side = side};
    place_edge(edge);
    for (int k = 0; k < EDGE_CELLS; k++)
        edge->lacking[k] = lacking_at(min_int(water->half, MAX_HALF), k);

    int count = edge->end - edge->first;
    Site *sites = NEW(water->context->arena, Site, count);
    int *run = NEW(water->context->arena, int, count);
    for (int line = 0; line < count; line++) {
        sites[line] = site_of(edge, edge->first + line);
        run[line] = sites[line].sea ? run_of(edge, edge->first + line) : 0;
    }
    edge->run = run;
    find_crossing_time(edge, sites);

    bool sampled = samples_create(exterior, ETA, sites, count, &edge->eta);
    if (water->grid->side[side] == SIDE_CLAMPED)
        samples_copy(&edge->eta, &edge->eta_later);
    else if (sampled && samples_create(exterior, edge->normal, sites, count, &edge->velocity))
        samples_create(exterior, edge->tangent, sites, count, &edge->drift);
    return agree(water->grid->comm, water->context->error);
}
