/* Finds the constituents in the files of an atlas. There are three layouts:
 *
 *   FES, EOT, GOT   a file a constituent, with `amplitude` and `phase`
 *   TPXO, OTIS      `con` names the records of hRe and hIm, URe and UIm, VRe and VIm
 *   swm             M2_amplitude and M2_phase; M2_u_... and M2_v_..., which go with `depth` */
#include <glob.h>
#include <netcdf.h>
#include <string.h>
#include <strings.h>

#include "tides/atlas_sources.h"

enum { NAME_SIZE = 32 };

/* Where a file would keep a layer. */
typedef struct {
    const char *first, *second, *depth;
    int record;
    bool otis;
} Address;

static const Constituent *constituent_of_word(const char *word, size_t length) {
    char name[NAME_SIZE] = "";
    if (length < sizeof name)
        memcpy(name, word, length);
    return constituent_find(name);
}

/* From its attribute, or else the first word of its name that is one: "M2_ocean_eot20.nc". */
static const Constituent *constituent_of_file(const RasterFile *file) {
    const Constituent *found = constituent_find(raster_file_attribute(file, NULL, "Constituent"));
    const char *slash = strrchr(file->path, '/');
    for (const char *word = slash ? slash + 1 : file->path; *word && !found;) {
        size_t length = strcspn(word, "_-. ");
        found = constituent_of_word(word, length);
        word += length + (word[length] != '\0');
    }
    return found;
}

/* Its place in `con`, a list of padded names or a single one; -1 if it is not there. */
static int otis_record(const RasterFile *file, const Constituent *constituent) {
    int variable = 0, rank = 0, dimensions[2];
    size_t size[2] = {1, 1};
    if (nc_inq_varid(file->netcdf, "con", &variable) != NC_NOERR ||
        nc_inq_varndims(file->netcdf, variable, &rank) != NC_NOERR || rank < 1 || rank > 2)
        return constituent_of_file(file) == constituent ? 0 : -1;
    nc_inq_vardimid(file->netcdf, variable, dimensions);
    for (int d = 0; d < rank; d++)
        nc_inq_dimlen(file->netcdf, dimensions[d], &size[2 - rank + d]);

    for (size_t record = 0; record < size[0]; record++) {
        char name[NAME_SIZE] = "";
        size_t start[2] = {record, 0},
               count[2] = {1, size[1] < NAME_SIZE ? size[1] : NAME_SIZE - 1};
        nc_get_vara_text(file->netcdf, variable, start + 2 - rank, count + 2 - rank, name);
        if (constituent_of_word(name, strcspn(name, " ")) == constituent)
            return (int)record;
    }
    return -1;
}

/* `first` is NULL if the file does not have the layer. */
static Address locate(const RasterFile *file, const Constituent *constituent, AtlasField field) {
    static const char *const otis[ATLAS_FIELDS][2] = {
        {"hRe", "hIm"}, {"URe", "UIm"}, {"VRe", "VIm"}};
    static const char *const infix[ATLAS_FIELDS] = {"", "_u", "_v"};

    if (raster_file_find(file, otis[field][0])) {
        int record = otis_record(file, constituent);
        return (Address){record < 0 ? NULL : otis[field][0], otis[field][1], NULL, record, true};
    }
    const char *stem = arena_printf(file->arena, "%s%s", constituent->name, infix[field]);
    const char *amplitude = arena_printf(file->arena, "%s_amplitude", stem);
    if (raster_file_find(file, amplitude))
        return (Address){.first = amplitude,
                         .second = arena_printf(file->arena, "%s_phase", stem),
                         .depth = field == ATLAS_ELEVATION ? NULL : "depth"};
    if (field == ATLAS_ELEVATION && raster_file_find(file, "amplitude") &&
        constituent_of_file(file) == constituent)
        return (Address){.first = "amplitude", .second = "phase"};
    return (Address){0};
}

/* `units` is NULL for values as they are. `like` is NULL, or a raster whose shape it must have. */
static Raster *open_raster(const Atlas *atlas, const RasterFile *file, const char *name,
                           const char *units, const Raster *like) {
    Error *error = atlas->context->error;
    Raster *raster = raster_open(file, name, error);
    if (!raster || (units && !raster_convert(raster, units, error)))
        return NULL;
    bool spherical = atlas->context->grid->spherical;
    if (raster->coordinates == (spherical ? COORDINATES_METRES : COORDINATES_DEGREES))
        config_refuse(atlas->context->config, ATLAS_KEY, error,
                      "%s has coordinates in %s, unlike the grid; change grid.geometry", file->path,
                      spherical ? "metres" : "degrees");
    else if (like && (raster->x.count != like->x.count || raster->y.count != like->y.count))
        fail(error, SWM_BAD_INPUT, "%s: %s and %s differ in shape", file->path, name, like->name);
    return error->status == SWM_OK ? raster : NULL;
}

static bool open_layer(const Atlas *atlas, const RasterFile *file, Address at, AtlasField field,
                       AtlasLayer *layer) {
    const char *units = field == ATLAS_ELEVATION ? "m" : at.depth ? "m/s" : "m2/s";
    *layer = (AtlasLayer){.record = at.record, .otis = at.otis};
    layer->first = open_raster(atlas, file, at.first, units, NULL);
    if (!layer->first)
        return false;
    layer->second = open_raster(atlas, file, at.second, at.otis ? units : NULL, layer->first);
    if (!layer->second)
        return false;
    layer->phase_unit = strncasecmp(layer->second->units, "rad", 3) == 0 ? 1 : DEGREE;
    if (at.depth)
        layer->depth = open_raster(atlas, file, at.depth, "m", layer->first);
    return !at.depth || layer->depth;
}

/* A file that holds nothing of use, such as an OTIS grid, is passed over. */
static bool search_file(Atlas *atlas, const char *path) {
    Context *context = atlas->context;
    RasterFile *file =
        raster_file_open(context->arena, arena_printf(context->arena, "%s", path), context->error);
    for (int n = 0; file && n < atlas->tides.count * ATLAS_FIELDS; n++) {
        const Constituent *constituent = atlas->tides.constituent[n / ATLAS_FIELDS];
        Address at = locate(file, constituent, n % ATLAS_FIELDS);
        AtlasLayer *layer = &atlas->layers[n];
        if (at.first && layer->first)
            return config_refuse(context->config, ATLAS_KEY, context->error,
                                 "%s is in both %s and %s; narrow the pattern to one atlas",
                                 constituent->name, layer->first->file->path, path);
        if (at.first && !open_layer(atlas, file, at, n % ATLAS_FIELDS, layer))
            return false;
    }
    return file != NULL;
}

static bool search_pattern(Atlas *atlas, const char *pattern) {
    Context *context = atlas->context;
    glob_t found = {0};
    /* A folder stands for the NetCDF files in it. */
    bool ok =
        glob(arena_printf(context->arena, "%s/*.nc", pattern), 0, NULL, &found) == 0 ||
        glob(pattern, 0, NULL, &found) == 0 ||
        config_refuse(context->config, ATLAS_KEY, context->error, "no file matches %s", pattern);
    for (size_t k = 0; ok && k < found.gl_pathc; k++)
        ok = search_file(atlas, found.gl_pathv[k]);
    globfree(&found);
    return ok;
}

bool atlas_find_layers(Atlas *atlas) {
    Context *context = atlas->context;
    atlas->layers = NEW(context->arena, AtlasLayer, (size_t)atlas->tides.count * ATLAS_FIELDS);
    for (int k = 0; k < config_count(context->config, ATLAS_KEY); k++)
        if (!search_pattern(atlas, config_text_at(context->config, ATLAS_KEY, k)))
            return false;

    atlas->has_transports = true;
    for (int c = 0; c < atlas->tides.count; c++) {
        const AtlasLayer *layers = &atlas->layers[(ptrdiff_t)c * ATLAS_FIELDS];
        const char *name = atlas->tides.constituent[c]->name;
        if (!layers[ATLAS_ELEVATION].first)
            return config_refuse(context->config, ATLAS_KEY, context->error,
                                 "no file has the elevation of %s (amplitude and phase in a file "
                                 "named after it, hRe and hIm, or %s_amplitude); add its file, or "
                                 "drop it from tides.constituents",
                                 name, name);
        if (!layers[ATLAS_TRANSPORT_X].first || !layers[ATLAS_TRANSPORT_Y].first)
            atlas->has_transports = false;
    }
    return true;
}
