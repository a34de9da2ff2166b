#include "texture/planter.h"

#define CLEARANCE_WIDTHS 2
#define STEPS_PER_DEGREE 100
#define LEAST_STEPS_PER_PIXEL 200

enum {
    FEWEST_TENTHS = 4 /* a texture with less of its length is not the one that was asked for */
};

void planter_start(struct planter *planter, const struct texture_request *request,
                   const struct sliced_surface *surface, double width)
{
    enum unit unit = surface->first.unit;
    double line = width / surface->pixel;
    planter->request = request;
    planter->surface = planter->walls.surface = surface;
    planter->gap = length_in(request->gap, unit) / surface->pixel;
    planter->clearance = request->clearance.is_given
                             ? length_in(request->clearance, unit) / surface->pixel
                             : CLEARANCE_WIDTHS * line;

    planter->walls.span = 2 * figure_layers_near(surface, planter->clearance) + 1;
    /* That reaches the middle of the outermost contour, however the outline was traced. */
    planter->depth = request->depth.is_given ? length_in(request->depth, unit) / surface->pixel
                                             : MAX(line / 2, surface->grain);
    for (enum texture_type type = 0; type < TEXTURE_OWN; type++)
        shape_make(type, &planter->shapes[type]);
}

static double round_to(double value, double steps_per_unit)
{
    return round(value * steps_per_unit) / steps_per_unit + 0.0; /* never -0 */
}

double planter_round(const struct planter *planter, double length)
{
    double steps = 1;
    while (steps * planter->surface->pixel < LEAST_STEPS_PER_PIXEL)
        steps *= 10;
    return round_to(length, steps);
}

void planter_aim(struct planter *planter, int layer, struct contact contact,
                 struct texture *texture)
{
    const struct sliced_surface *surface = planter->surface;
    struct xy root = surface_to_model(surface, contact.at);
    texture->root[0] = planter_round(planter, root.x);
    texture->root[1] = planter_round(planter, root.y);
    if (isnan(texture->direction)) {
        struct xy normal =
            wall_normal(walls_layer(&planter->walls, layer), contact, surface->grain);
        texture->direction = round_to(atan2(normal.y, normal.x) / DEGREE, STEPS_PER_DEGREE);
    }
    if (isnan(texture->depth))
        texture->depth = planter_round(planter, planter->depth * surface->pixel);
}

enum obstacle planter_try(struct planter *planter, const struct texture *texture, int layer,
                          double gap)
{
    struct figure figure;
    if (!figure_draw(&figure, &planter->walls, &planter->shapes[texture->type], texture, layer))
        return OBSTACLE_WALL;

    if (figure_meets_wall(&figure, &planter->walls, planter->clearance))
        return OBSTACLE_WALL;
    if (!crowd_admit(&planter->crowd, &figure, MAX(gap, planter->clearance)))
        return OBSTACLE_TEXTURE;
    planter->may_fuse = planter->may_fuse || gap < planter->gap;
    struct texture planted = *texture;
    struct error err;
    planted.root[2] = planter_round(planter, planter->surface->sections[layer].z);
    if (!cloud_add(&planter->cloud, &planted, &err))
        planter->has_failed = true;
    return OBSTACLE_NONE;
}

bool planter_try_shorter(struct planter *planter, struct texture texture, int layer, double gap)
{
    double length = texture.length;
    for (int tenths = 9; tenths >= FEWEST_TENTHS; tenths--) {
        texture.length = planter_round(planter, length * tenths / 10);
        if (texture.length > 0 && planter_try(planter, &texture, layer, gap) == OBSTACLE_NONE)
            return true;
    }
    return false;
}

bool planter_check(const struct planter *planter, struct error *err)
{
    return !(planter->has_failed || planter->walls.has_failed || planter->crowd.lines.has_failed)
           || FAIL_MEMORY(err);
}

void planter_free(struct planter *planter)
{
    walls_free(&planter->walls);
    crowd_free(&planter->crowd);
    cloud_free(&planter->cloud);
}
