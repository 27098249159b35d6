/* Body forces, wind stress and air pressure:
 *
 *   u_t = ... + force + stress / (rho h) - grad(p) / rho,   stress = rho_air C |wind| wind. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/numbers.h"
#include "equations/shallow_water/parts.h"
#include "equations/shallow_water/terms/weather.h"
#include "grid/halo.h"
#include "numerics/stencil.h"

/* m: with drying, the stress fades out in thinner water, where 1 / h has no bound. */
static const double THIN_WATER = 0.1;

typedef struct {
    const Grid *grid;
    FormulaField *along[2]; /* NULL for 0 */
    const double *gain[2];
    double *values; /* a row */
} BodyForce;

/* C = min(calm + slope |wind|, most). */
typedef struct {
    double calm, slope, most;
} DragLaw;

/* Garratt (1977), held constant from 26 m/s on. */
static const DragLaw GARRATT = {0.75e-3, 0.067e-3, 2.5e-3};

/* Stress / rho along a row of centres, m2/s2. */
typedef struct {
    double *x, *y;
} StressRow;

typedef struct {
    const Water *water;
    Weather weather;
    bool from_wind;
    DragLaw law;
    double air_density, water_density;
    double ramp;               /* s */
    double scale[SWEEP_SLOTS]; /* the ramp's factor / rho */
    StressRow here, south;
    const double *gain[2];
} Atmosphere;

static double *row_new(const Grid *grid) {
    return NEW(grid->arena, double, grid->nx + 2 * grid->margin) + grid->margin;
}

/* Whether face (i, j) is on a coast or a wall. Open and clamped sides mend the filter themselves.
 */
static bool is_shut(const Water *water, int along_y, int i, int j) {
    const Grid *grid = water->grid;
    const int face = along_y ? grid->j0 + j : grid->i0 + i;
    const SideKind kind = grid->side[(along_y ? SOUTH : WEST) + (face > 0)];
    const bool is_inside = face > 0 && face < (along_y ? grid->y : grid->x).count;
    return (is_inside || kind == SIDE_WALL || kind == SIDE_PERIODIC) &&
           !is_wet(water->context, along_y ? FACE_Y : FACE_X, i, j);
}

/* A coast cuts the C-grid core's filter, which then scales a uniform slope (by 25/24 at fourth
 * order). A force along x (0) or y (1) is scaled alike, so that the true set-up balances it. */
static const double *coastal_gain(const Water *water, int along_y) {
    const Grid *grid = water->grid;
    double *gain = field_new(grid);
    field_set(grid, gain, 1);
    for (int j = 0; !grid->collocated && j < grid->ny; j++)
        for (int i = 0; i < grid->nx; i++)
            for (int k = 1 - water->half; k < water->half; k++)
                if (k != 0 && is_shut(water, along_y, along_y ? i : i + k, along_y ? j + k : j))
                    gain[j * grid->pitch + i] -= difference_filter_weight(water->half, abs(k));
    halo_fill(grid, gain);
    return gain;
}

static void prepare_body_force(void *self, int slot, double time) {
    const BodyForce *force = self;
    for (int k = 0; k < 2; k++)
        if (force->along[k])
            formula_field_set_time(force->along[k], slot, time);
}

static void add_body_force_rate(void *self, const Row *row) {
    const BodyForce *force = self;
    for (int k = 0; k < 2; k++) {
        if (!force->along[k])
            continue;
        const double *gain = force->gain[k] + row->j * force->grid->pitch;
        double *values = force->values, *rate = row->rate[U + k];
        memset(values + row->begin, 0, (row->end - row->begin) * sizeof *values);
        formula_field_add_row(force->along[k], row->slot, row->j, row->begin, row->end, 1, values);
#pragma omp simd
        for (int i = row->begin; i < row->end; i++)
            rate[i] += gain[i] * values[i];
    }
}

static bool add_body_force(Water *water) {
    Context *context = water->context;
    const Grid *grid = water->grid;
    const char *const keys[2] = {"forcing.u", "forcing.v"};
    const Position positions[2] = {grid_u_position(grid), grid_v_position(grid)};
    BodyForce *force = NEW(context->arena, BodyForce, 1);
    *force = (BodyForce){.grid = grid, .values = row_new(grid)};
    for (int k = 0; k < 2; k++) {
        if (formula_is_zero(config_formula(context->config, keys[k])))
            continue;
        force->along[k] = formula_field_new(grid, context->config, keys[k], positions[k],
                                            SWEEP_SLOTS, context->error);
        if (!force->along[k])
            return false;
        force->gain[k] = coastal_gain(water, k);
    }
    if (force->along[0] || force->along[1])
        water_add_term(
            water,
            (Term){.self = force, .prepare = prepare_body_force, .add_rate = add_body_force_rate});
    return true;
}

static void prepare_atmosphere(void *self, int slot, double time) {
    Atmosphere *air = self;
    air->scale[slot] = smooth_ramp(time, air->ramp) / air->water_density;
    weather_set_time(&air->weather, slot, time);
}

static void add_pressure(void *self, const Row *row, double *potential) {
    const Atmosphere *air = self;
    weather_add_row(&air->weather, PRESSURE, row->slot, row->j, row->begin, row->end,
                    air->scale[row->slot], potential);
}

static void find_stress(const Atmosphere *air, int slot, int j, int begin, int end, StressRow out) {
    const Element first = air->from_wind ? WIND_U : STRESS_U;
    const double scale = air->from_wind ? 1 : air->scale[slot];
    memset(out.x + begin, 0, (end - begin) * sizeof(double));
    memset(out.y + begin, 0, (end - begin) * sizeof(double));
    weather_add_row(&air->weather, first, slot, j, begin, end, scale, out.x);
    weather_add_row(&air->weather, first + 1, slot, j, begin, end, scale, out.y);
    if (!air->from_wind)
        return;
    const DragLaw law = air->law;
    const double density_ratio = air->air_density * air->scale[slot];
#pragma omp simd
    for (int i = begin; i < end; i++) {
        const double speed = sqrt(square(out.x[i]) + square(out.y[i]));
        const double drag = lesser(law.calm + law.slope * speed, law.most);
        const double factor = density_ratio * drag * speed;
        out.x[i] *= factor;
        out.y[i] *= factor;
    }
}

/* Adds stress / h along x (0) or y (1), midway between a centre and the one behind it. */
static void accelerate(const Atmosphere *air, const Row *row, int along_y) {
    const Water *water = air->water;
    const ptrdiff_t pitch = water->grid->pitch;
    const int di = !water->grid->collocated && !along_y, dj = !water->grid->collocated && along_y;
    const double *stress = along_y ? air->here.y : air->here.x;
    const double *stress_behind = dj ? air->south.y : stress - di;
    const double *depth = water->depth + row->j * pitch, *depth_behind = depth - dj * pitch - di;
    const double *eta = row_of(row->state[ETA], row->j);
    const double *eta_behind = row_of(row->state[ETA], row->j - dj) - di;
    const double *gain = air->gain[along_y] + row->j * pitch;
    const double thin = water->drying ? THIN_WATER : 1e-100, nonlinear = !water->linear;
    double *rate = row->rate[U + along_y];
#pragma omp simd
    for (int i = row->begin; i < row->end; i++) {
        const double h = (depth[i] + depth_behind[i] + nonlinear * (eta[i] + eta_behind[i])) / 2;
        const double inverse = greater(h, 0) / square(greater(h, thin));
        rate[i] += gain[i] * (stress[i] + stress_behind[i]) / 2 * inverse;
    }
}

static void add_stress(void *self, const Row *row) {
    const Atmosphere *air = self;
    const Grid *grid = air->water->grid;
    Row inside = *row;
    inside.begin = max_int(row->begin, 1 - grid->halo);
    if (inside.begin >= inside.end)
        return;
    find_stress(air, row->slot, row->j, inside.begin - 1, row->end, air->here);
    if (!grid->collocated)
        find_stress(air, row->slot, row->j - 1, inside.begin, row->end, air->south);
    accelerate(air, &inside, 0);
    accelerate(air, &inside, 1);
}

static DragLaw read_drag_law(Config *config) {
    if (!config_given(config, "forcing.wind_drag"))
        return GARRATT;
    const double constant = config_real(config, "forcing.wind_drag");
    return (DragLaw){constant, 0, constant};
}

static bool add_atmosphere(Water *water) {
    Config *config = water->context->config;
    Atmosphere *air = NEW(water->context->arena, Atmosphere, 1);
    const Weather *weather = &air->weather;
    if (!weather_read(water->context, SWEEP_SLOTS, &air->weather))
        return false;
    air->from_wind = weather_has(weather, WIND_U) || weather_has(weather, WIND_V);
    const bool has_stress =
        air->from_wind || weather_has(weather, STRESS_U) || weather_has(weather, STRESS_V);
    const bool has_pressure = weather_has(weather, PRESSURE);
    if (!has_stress && !has_pressure)
        return true;

    air->water = water;
    air->water_density = config_real(config, "forcing.water_density");
    air->ramp = config_real(config, "forcing.ramp");
    air->here = (StressRow){row_new(water->grid), row_new(water->grid)};
    air->south = (StressRow){row_new(water->grid), row_new(water->grid)};
    for (int along_y = 0; has_stress && along_y < 2; along_y++)
        air->gain[along_y] = coastal_gain(water, along_y);
    if (air->from_wind) {
        air->air_density = config_real(config, "forcing.air_density");
        air->law = read_drag_law(config);
    }
    water_add_term(water, (Term){.self = air,
                                 .reach = has_stress,
                                 .prepare = prepare_atmosphere,
                                 .add_potential = has_pressure ? add_pressure : NULL,
                                 .add_rate = has_stress ? add_stress : NULL});
    return true;
}

bool add_forcing(Water *water) {
    return add_body_force(water) && add_atmosphere(water);
}
