/* &harmonics: fits constituents to the elevation and the velocity while the model runs. */
#include <math.h>
#include <strings.h>

#include "base/numbers.h"
#include "equations/shallow_water/parts.h"
#include "tides/harmonics_file.h"

/* Overtides that are not fitted must not alias onto those that are. */
#define LONGEST_SAMPLE_INTERVAL 1800.0 /* s */
enum { SAMPLES_PER_PERIOD = 8, FEWEST_STEPS_PER_PERIOD = 4 };

static const char *const FITTED_NAMES[FITTED_COUNT] = {"eta", "u", "v"};

typedef struct {
    Context *context;
    Harmonics harmonics;
    double *sample;
} Analysis;

static double shortest_period(const Tides *tides) {
    double fastest = 0;
    for (int k = 0; k < tides->count; k++)
        fastest = fmax(fastest, constituent_speed(tides->constituent[k]));
    return 2 * PI / fastest;
}

static bool check_step(void *self) {
    const Analysis *analysis = self;
    const Context *context = analysis->context;
    double longest = shortest_period(&analysis->harmonics.tides) / FEWEST_STEPS_PER_PERIOD;
    return context->dt <= longest ||
           config_refuse(context->config, "harmonics.constituents", context->error,
                         "a step of %g s is too long to sample the fastest of them; set run.dt "
                         "to at most %.0f s",
                         context->dt, floor(longest));
}

static bool take_sample(void *self) {
    const Analysis *analysis = self;
    const Context *context = analysis->context;
    if (context->time < analysis->harmonics.after)
        return true;
    fit_begin_sample(analysis->harmonics.fit, context->time);
    for (int field = 0; field < FITTED_COUNT; field++) {
        const Variable *variable = find_variable(context, FITTED_NAMES[field]);
        variable->fill(variable->self, variable->which, analysis->sample);
        fit_add_field(analysis->harmonics.fit, field, analysis->sample);
    }
    return true;
}

static bool write_result(void *self, bool complete) {
    const Analysis *analysis = self;
    Context *context = analysis->context;
    if (!complete)
        return true;
    if (!fit_solve(analysis->harmonics.fit))
        return config_refuse(context->config, "harmonics.constituents", context->error,
                             "%d samples do not determine them; extend the run",
                             fit_sample_count(analysis->harmonics.fit));
    return harmonics_file_write(context, &analysis->harmonics);
}

/* Rounded up, in a unit that run.duration accepts. */
static const char *duration_text(Arena *arena, double seconds) {
    bool days = seconds > 2 * SECONDS_PER_DAY;
    double count = ceil(seconds / (days ? SECONDS_PER_DAY : 3600) * 100 * (1 - 1e-9)) / 100;
    return arena_printf(arena, "%g %s", count, days ? "days" : "hours");
}

static bool read_window(Context *context, const Tides *forced, Harmonics *harmonics) {
    Config *config = context->config;
    Arena *arena = context->arena;
    if (!config_given(config, "harmonics.after"))
        config_resolve(config, "harmonics.after", "%.17g", forced->ramp);
    double after = harmonics->after = config_real(config, "harmonics.after");
    if (after < forced->ramp)
        return config_refuse(config, "harmonics.after", context->error,
                             "the fit would begin while the forcing still grows; set at least "
                             "'%s', or shorten tides.ramp",
                             duration_text(arena, forced->ramp));

    ClosestPair pair = closest_pair(&harmonics->tides);
    if (context->duration - after >= pair.window * (1 - 1e-6))
        return true;
    return config_refuse(config, "run.duration", context->error,
                         "the harmonic analysis needs a window of %s to separate %s from %s, and "
                         "has %s after harmonics.after; set at least '%s', or fit fewer in "
                         "harmonics.constituents ('none' for no analysis)",
                         duration_text(arena, pair.window), pair.first, pair.second,
                         duration_text(arena, fmax(0, context->duration - after)),
                         duration_text(arena, after + pair.window));
}

static void note_plan(Context *context, const Tides *forced, const Harmonics *harmonics) {
    const Tides *fitted = &harmonics->tides;
    if (forced->count == 0)
        tides_note(context, fitted);
    const char *names = "";
    for (int k = 0; k < fitted->count; k++)
        names = arena_printf(context->arena, "%s %s", names, fitted->constituent[k]->name);
    note(context, "harmonics:%s, fitted over the last %s", names,
         duration_text(context->arena, context->duration - harmonics->after));
    if (forced->count == 0)
        note(context, "  neither tides.potential nor tides.atlas forces these");
    for (int k = 0; k < forced->count; k++)
        if (!tides_include(fitted, forced->constituent[k]))
            note(context, "  %s is forced but not fitted, so it leaks into the fit",
                 forced->constituent[k]->name);
}

static bool is_switched_off(Config *config) {
    return config_count(config, "harmonics.constituents") == 1 &&
           strcasecmp(config_text(config, "harmonics.constituents"), "none") == 0;
}

bool add_tidal_analysis(Water *water) {
    Context *context = water->context;
    Config *config = context->config;
    if (!config_has_group(config, "harmonics"))
        return true;
    if (is_switched_off(config)) {
        config_real(config, "harmonics.after"); /* may stay in the namelist */
        return true;
    }

    Analysis *analysis = NEW(context->arena, Analysis, 1);
    Harmonics *harmonics = &analysis->harmonics;
    bool inherited = !config_given(config, "harmonics.constituents") &&
                     config_given(config, "tides.constituents");
    Tides forced = {0};
    if ((tides_are_forced(config) && !tides_read(context, &forced)) ||
        !tides_read_unramped(context, inherited ? "tides.constituents" : "harmonics.constituents",
                             &harmonics->tides) ||
        !read_window(context, &forced, harmonics))
        return false;
    note_plan(context, &forced, harmonics);

    analysis->context = context;
    analysis->sample = field_new(water->grid);
    harmonics->fit = fit_create(context, &harmonics->tides, FITTED_NAMES, FITTED_COUNT);
    harmonics->storage = output_storage(config);
    double interval = shortest_period(&harmonics->tides) / SAMPLES_PER_PERIOD;
    add_observer(context, (Observer){.self = analysis,
                                     .activity = ACTIVITY_ANALYSIS,
                                     .sample_every = fmin(interval, LONGEST_SAMPLE_INTERVAL),
                                     .bytes = harmonics_file_bytes(water->grid, harmonics),
                                     .start = check_step,
                                     .observe = take_sample,
                                     .finish = write_result});
    return true;
}
