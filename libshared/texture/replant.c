#include "texture/replant.h"

#include <stdlib.h>

#include "base/input.h"

/* In pixels. */
#define ON_OUTLINE 0.02
#define NEAR_OUTLINE 2
#define MOST_LENGTH 1e5

enum {
    MOST_NAMED_LINES = 8
};

/* One beyond the stack if z is not in it. */
static int layer_at(const struct sliced_surface *surface, double z)
{
    double layer = floor((z - surface->first.z) / surface->first.dz + 0.5);
    return (int)fmax(fmin(layer, surface->count), -1);
}

/* A part that was sliced anew has its outline a little aside, and the root follows it. */
static bool settle(struct planter *planter, struct texture *texture)
{
    const struct sliced_surface *surface = planter->surface;
    int layer = layer_at(surface, texture->root[2]);
    struct edges *edges = walls_layer(&planter->walls, layer);
    struct xy root = surface_from_model(surface, texture->root);
    if (!edges || !xy_is_within(root, (struct xy){ 0 }, 1e9))
        return false;
    struct xy facing = { 0 };
    if (!isnan(texture->direction))
        facing = (struct xy){ cos(texture->direction * DEGREE), sin(texture->direction * DEGREE) };
    struct contact contact = wall_nearest(edges, root, (struct xy){ 0 }, ON_OUTLINE);
    if (contact.edge && xy_dot(wall_normal(edges, contact, surface->grain), facing) >= 0) {
        contact.at = root;
    } else {
        double aside = fabs(texture->root[2] - surface->sections[layer].z) / surface->pixel
                       / tan(planter->request->least_slope * DEGREE);
        contact = wall_nearest(edges, root, facing, NEAR_OUTLINE * surface->grain + aside);
    }
    if (contact.edge)
        planter_aim(planter, layer, contact, texture);
    return contact.edge;
}

static int compare_lines(const void *a, const void *b)
{
    return ((const struct texture *)a)->line - ((const struct texture *)b)->line;
}

/* Sorting the rows in a spreadsheet must not change which of two textures gives way. */
static int compare_places(const void *a, const void *b)
{
    const struct texture *first = a;
    const struct texture *second = b;
    for (int axis = 2; axis >= 0; axis--) {
        if (first->root[axis] != second->root[axis])
            return first->root[axis] < second->root[axis] ? -1 : 1;
    }
    return compare_lines(a, b);
}

static bool check_rows(const struct planter *planter, const struct cloud *cloud, double *longest,
                       struct error *err)
{
    for (size_t i = 0; i < cloud->count; i++) {
        const struct texture *texture = &cloud->items[i];
        double length = texture->length / planter->surface->pixel;
        if (texture->type == TEXTURE_OWN && !planter->request->shape_path)
            return FAIL(err, "line %d: the type is shape, so give its file with --shape",
                        texture->line);
        if (fmax(length, texture->depth / planter->surface->pixel) > MOST_LENGTH)
            return FAIL(err, "line %d: the texture is far too long for the part; check the units",
                        texture->line);
        *longest = MAX(*longest, length);
    }
    return true;
}

static bool name_strays(const struct planter *planter, struct cloud *strays, size_t total,
                        const struct reporter *reporter, struct error *err)
{
    if (strays->count == 0)
        return true;
    qsort(strays->items, strays->count, sizeof *strays->items, compare_lines);
    const struct texture *first = strays->items;
    struct bytes text = { 0 };
    bytes_printf(&text, "line %d: the texture at %g, %g, %g is not on this part's surface",
                 first->line, first->root[0], first->root[1], first->root[2]);
    for (size_t i = 1; i < MIN(strays->count, (size_t)MOST_NAMED_LINES); i++)
        bytes_printf(&text, "%s %d", i > 1 ? "," : "; nor is that of line", strays->items[i].line);
    bytes_printf(&text, "%s (%zu of %zu)", strays->count > MOST_NAMED_LINES ? " and more" : "",
                 strays->count, total);
    bool ok = planter->request->skips_strays && strays->count < total;
    if (ok)
        report_warning(reporter, "%s: %s; left out", input_name(planter->request->load_path),
                       bytes_text(&text));
    else
        error_set(err, "%s; slice the part as before%s", bytes_text(&text),
                  strays->count < total ? ", or give --skip-strays" : "");
    bytes_free(&text);
    return ok;
}

static bool plant_rows(struct planter *planter, struct cloud *cloud, struct cloud *strays,
                       struct error *err)
{
    qsort(cloud->items, cloud->count, sizeof *cloud->items, compare_places);
    for (size_t i = 0; i < cloud->count; i++) {
        struct texture *texture = &cloud->items[i];
        int layer = layer_at(planter->surface, texture->root[2]);
        if (!settle(planter, texture)) {
            if (!cloud_add(strays, texture, err))
                return false;
            continue;
        }
        enum obstacle obstacle = planter_try(planter, texture, layer, 0);
        if (obstacle == OBSTACLE_NONE)
            continue;
        bool fits = planter_try_shorter(planter, *texture, layer, 0);
        (fits ? planter->shortened : planter->left_out)[obstacle]++;
    }
    return planter_check(planter, err);
}

bool replant_textures(struct planter *planter, const struct reporter *reporter, struct error *err)
{
    const char *path = planter->request->load_path;
    struct cloud cloud = { 0 };
    struct cloud strays = { 0 };
    double longest = 0;
    bool ok = cloud_load(path, planter->surface->first.unit, &cloud, err)
              && check_rows(planter, &cloud, &longest, err)
              && crowd_start(&planter->crowd, &planter->walls, cloud.count,
                             longest + planter->clearance, err)
              && plant_rows(planter, &cloud, &strays, err)
              && name_strays(planter, &strays, cloud.count, reporter, err);
    if (!ok)
        error_name_file(err, input_name(path));
    cloud_free(&cloud);
    cloud_free(&strays);
    return ok;
}
