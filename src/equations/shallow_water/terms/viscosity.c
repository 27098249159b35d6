/* Viscosity and hyperviscosity, u_t = L (nu u - nu4 L u), with the second-order vector Laplacian
 * L u = grad(div u) - curl(curl u). It holds on the sphere, and curl u = 0 on a coast is free slip.
 * It has no normal stress beside an open side, and fades with the cells' width squared where the
 * polar filter acts, so that they do not limit the step. */
#include <math.h>
#include <string.h>

#include "base/numbers.h"
#include "equations/shallow_water/parts.h"
#include "grid/reduce.h"
#include "grid/sides.h"

typedef struct {
    const Water *water;
    double viscosity, hyperviscosity;
    double *divergence[2], *curl[2]; /* scratch rows */
    Rows inner[2];                   /* nu u - nu4 L u, in rows j - 1 .. j + 1 */
} Viscosity;

static double *scratch_rows(const Grid *grid, int rows) {
    return NEW(grid->arena, double, rows * grid->pitch) + grid->margin;
}

static double fading(const Water *water, double dx) {
    return dx < water->least_dx ? square(dx / water->least_dx) : 1;
}

/* The state has no velocity on an open side, so the cells along it have no divergence to give. */
static void clear_open_sides(const Grid *grid, int j, int begin, int end, double *divergence) {
    for (Side side = SOUTH; side <= NORTH; side++)
        if (side_is_passable(grid, side) && j == side_cell(grid, side))
            memset(divergence + begin, 0, (end - begin) * sizeof *divergence);
    for (Side side = WEST; side <= EAST; side++) {
        const int i = side_cell(grid, side);
        if (side_is_passable(grid, side) && i >= begin && i < end)
            divergence[i] = 0;
    }
}

static void divergence_row(const Water *water, const Rows velocity[2], int j, int begin, int end,
                           double *restrict out) {
    const Grid *grid = water->grid;
    const double *u = row_of(velocity[0], j);
    const double *v = row_of(velocity[1], j), *v_north = row_of(velocity[1], j + 1);
    const double per_dx = fading(water, grid->dx[j]) / grid->dx[j];
    const double north = grid->dx_face[j + 1] * per_dx / grid->dy;
    const double south = grid->dx_face[j] * per_dx / grid->dy;
    for (int i = begin; i < end; i++)
        out[i] = (u[i + 1] - u[i]) * per_dx + v_north[i] * north - v[i] * south;
    clear_open_sides(grid, j, begin, end, out);
}

static void curl_row(const Water *water, const Rows velocity[2], int j, int begin, int end,
                     double *restrict out) {
    const Grid *grid = water->grid;
    const double *u = row_of(velocity[0], j), *u_south = row_of(velocity[0], j - 1);
    const double *v = row_of(velocity[1], j);
    const double *wet = water->wet + j * grid->pitch, *wet_south = wet - grid->pitch;
    const double per_dx =
        grid->dx_face[j] > 0 ? fading(water, grid->dx_face[j]) / grid->dx_face[j] : 0;
    const double north = grid->dx[j] * per_dx / grid->dy,
                 south = grid->dx[j - 1] * per_dx / grid->dy;
    for (int i = begin; i < end; i++) {
        const double curl = (v[i] - v[i - 1]) * per_dx - u[i] * north + u_south[i] * south;
        out[i] = wet[i] * wet[i - 1] * wet_south[i] * wet_south[i - 1] > 0 ? curl : 0;
    }
}

/* out += scale L velocity, at the open faces of row j. */
static void add_laplacian(const Viscosity *self, const Rows velocity[2], int j, int begin, int end,
                          double scale, double *restrict out_u, double *restrict out_v) {
    const Water *water = self->water;
    const Grid *grid = water->grid;
    const double *wet = water->wet + j * grid->pitch;
    const double *divergence = self->divergence[0], *divergence_south = self->divergence[1];
    const double *curl = self->curl[0], *curl_north = self->curl[1];
    for (int k = 0; k < 2; k++) {
        divergence_row(water, velocity, j - k, begin - 1, end, self->divergence[k]);
        curl_row(water, velocity, j + k, begin, end + 1, self->curl[k]);
    }
    const double per_dx = scale / grid->dx[j], per_dy = scale / grid->dy;
    const double per_dx_face = grid->dx_face[j] > 0 ? scale / grid->dx_face[j] : 0;
    for (int i = begin; i < end; i++) {
        const double along_x =
            (divergence[i] - divergence[i - 1]) * per_dx - (curl_north[i] - curl[i]) * per_dy;
        const double along_y =
            (divergence[i] - divergence_south[i]) * per_dy + (curl[i + 1] - curl[i]) * per_dx_face;
        out_u[i] += wet[i] * wet[i - 1] > 0 ? along_x : 0;
        out_v[i] += wet[i] * wet[i - grid->pitch] > 0 ? along_y : 0;
    }
}

static void add_rate(void *self, const Row *row) {
    const Viscosity *viscosity = self;
    if (viscosity->hyperviscosity == 0) {
        add_laplacian(viscosity, &row->lagged[U], row->j, row->begin, row->end,
                      viscosity->viscosity, row->rate[U], row->rate[V]);
        return;
    }
    const int begin = row->begin - 1, end = row->end + 1;
    for (int j = row->j - 1; j <= row->j + 1; j++) {
        for (int k = 0; k < 2; k++) {
            const double *velocity = row_of(row->lagged[U + k], j);
            double *inner = row_of(viscosity->inner[k], j);
            for (int i = begin; i < end; i++)
                inner[i] = viscosity->viscosity * velocity[i];
        }
        add_laplacian(viscosity, &row->lagged[U], j, begin, end, -viscosity->hyperviscosity,
                      row_of(viscosity->inner[0], j), row_of(viscosity->inner[1], j));
    }
    add_laplacian(viscosity, viscosity->inner, row->j, row->begin, row->end, 1, row->rate[U],
                  row->rate[V]);
}

/* The largest eigenvalue of -L, in the rows that have water. */
static double largest_eigenvalue(const Water *water) {
    const Grid *grid = water->grid;
    double narrowest = INFINITY;
    for (int j = 0; j < grid->ny; j++)
        for (int i = 0; i < grid->nx; i++)
            if (water->wet[j * grid->pitch + i] > 0 && grid->dx[j] < narrowest)
                narrowest = grid->dx[j];
    narrowest = fmax(global_min(grid, narrowest), water->least_dx);
    return (grid->x.count > 1 ? 4 / square(narrowest) : 0) +
           (grid->y.count > 1 ? 4 / square(grid->dy) : 0);
}

bool add_viscosity(Water *water) {
    if (water->half == 0)
        return true; /* the spectral core does it in Fourier space */
    Config *config = water->context->config;
    const Grid *grid = water->grid;
    const double nu = config_real(config, "physics.viscosity");
    const double nu4 = config_real(config, "physics.hyperviscosity");
    if (nu == 0 && nu4 == 0)
        return true;
    Viscosity *viscosity = NEW(grid->arena, Viscosity, 1);
    *viscosity = (Viscosity){.water = water, .viscosity = nu, .hyperviscosity = nu4};
    for (int k = 0; k < 2; k++) {
        viscosity->divergence[k] = scratch_rows(grid, 1);
        viscosity->curl[k] = scratch_rows(grid, 1);
        viscosity->inner[k] = ring_rows(scratch_rows(grid, 4), grid->pitch, 4);
    }
    const double eigenvalue = largest_eigenvalue(water);
    water_add_term(water, (Term){viscosity, .reach = nu4 > 0 ? 2 : 1,
                                 .damping = eigenvalue * (nu + nu4 * eigenvalue),
                                 .unfiltered = true, .add_rate = add_rate});
    return true;
}
