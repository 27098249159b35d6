#include "equations/boussinesq/sources.h"

#include <math.h>

#include "base/numbers.h"
#include "grid/reduce.h"

enum { FORCE_SAMPLES = 13 };

static double largest_magnitude(const Grid *grid, const double *field) {
    const FieldRange range = field_range(grid, field);
    return fmax(fabs(range.low), fabs(range.high));
}

/* A fluid at rest does not tell how long a step may be, so the force is sampled over the run, at
 * times that share no period. Returns its peak. */
static double survey_force(const Fluid *fluid, Sources *sources, FormulaField *force, bool steady) {
    const Grid *grid = fluid->grid;
    const double golden = 0.6180339887498949, duration = fluid->context->duration;
    const double moment = 1e-6 * duration;
    Arena *scratch = arena_new();
    double *values = field_new_in(grid, scratch), peak = 0, change = 0;
    for (int sample = 0; sample < (steady ? 1 : FORCE_SAMPLES); sample++) {
        double time = duration * fmod(sample * golden, 1);
        field_set(grid, values, 0);
        formula_field_add(force, time, values);
        peak = fmax(peak, largest_magnitude(grid, values));
        formula_field_set_time(force, 0, time + moment);
        for (int j = 0; j < grid->ny; j++)
            formula_field_add_row(force, 0, j, 0, grid->nx, -1, values + j * grid->pitch);
        if (sample > 0) /* a force may well be switched on at t = 0 */
            change = fmax(change, largest_magnitude(grid, values));
    }
    arena_release(scratch);
    sources->force_peak = fmax(sources->force_peak, peak);
    if (change > 0)
        sources->force_frequency =
            fmax(sources->force_frequency, change / fmax(peak, change) / moment);
    return peak;
}

static bool read_force(const Fluid *fluid, Sources *sources, int field, const char *key) {
    Context *context = fluid->context;
    const Formula *formula = config_formula(context->config, key);
    if (formula_is_zero(formula))
        return true;
    sources->force[field] = formula_field_new(fluid->grid, context->config, key,
                                              fluid->position[field], 1, context->error);
    if (!sources->force[field])
        return false;
    const bool steady = !formula_uses(formula, 't');
    const double peak = survey_force(fluid, sources, sources->force[field], steady);
    if (steady || config_given(context->config, "run.dt") || context->duration == 0)
        return true;
    if (peak == 0)
        return config_refuse(context->config, key, context->error,
                             "is 0 at all %d times sampled, so it cannot guide the automatic step; "
                             "set run.dt",
                             FORCE_SAMPLES);
    note(context, "%s was sampled %d times for the step; set run.dt if it has briefer events", key,
         FORCE_SAMPLES);
    return true;
}

static void lay_sponge(const Fluid *fluid, Sources *sources, int field) {
    static const char *const names[] = {[U] = "sponge_u", [W] = "sponge_w", [B] = "sponge_b"};
    const Grid *grid = fluid->grid;
    Position position = fluid->position[field];
    double *decay = sources->decay[field] = field_new(grid);
    for (int j = 0; j < grid->ny; j++)
        for (int i = 0; i < grid->nx; i++)
            decay[j * grid->pitch + i] = fmax(sponge_decay_x(&sources->sponge, position, i, j),
                                              sponge_decay_y(&sources->sponge, position, j));
    sources->most_decay = fmax(sources->most_decay, largest_magnitude(grid, decay));
    sources->rest[field] = field_new(grid);
    keep_field(fluid->context, names[field], &sources->rest[field]);
}

Sources *sources_new(const Fluid *fluid) {
    Context *context = fluid->context;
    Sources *sources = NEW(context->arena, Sources, 1);
    if (!read_force(fluid, sources, U, "forcing.u") ||
        !read_force(fluid, sources, W, "forcing.w") ||
        !sponge_create(fluid->grid, context->config, &sources->sponge, context->error))
        return NULL;
    if (sources->sponge.width > 0) {
        for (int f = 0; f < FLUID_FIELDS; f++)
            lay_sponge(fluid, sources, f);
        keep_values(context, "sponge_speed", &sources->wave_speed, 1);
    }
    return sources;
}

/* Internal waves have no one speed: the sponge is set for those as long as it is wide, carried by
 * the initial current. */
void sources_start(const Fluid *fluid, const State *state) {
    const Grid *grid = fluid->grid;
    Sources *sources = fluid->sources;
    double width = sources->sponge.width;
    if (width == 0)
        return;
    double largest[FLUID_FIELDS];
    for (int f = 0; f < FLUID_FIELDS; f++) {
        field_copy(grid, sources->rest[f], state->field[f]);
        largest[f] = largest_magnitude(grid, state->field[f]);
    }
    double frequency = sqrt(square(fluid->n_most) + fmax(largest[B], sources->force_peak) / width);
    sources->wave_speed = hypot(largest[U], largest[W]) + frequency * width / (2 * PI);
}

void add_source(const Fluid *fluid, int field, double time, const double *lagged, double *rate) {
    const Grid *grid = fluid->grid;
    const Sources *sources = fluid->sources;
    if (sources->force[field])
        formula_field_add(sources->force[field], time, rate);
    const double *decay = sources->decay[field], *rest = sources->rest[field];
    double speed = sources->wave_speed;
    for (int j = 0; decay && j < grid->ny; j++)
#pragma omp simd
        for (ptrdiff_t c = j * grid->pitch; c < j * grid->pitch + grid->nx; c++)
            rate[c] += speed * decay[c] * (rest[c] - lagged[c]);
}
