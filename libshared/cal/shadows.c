#include "cal/shadows.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/hot.h"

/* A pixel beside an insert sees its edge a pixel away, so a 64th of that is under a degree. */
enum {
    RAYS_PER_PIXEL = 64
};

/* For close-set rays at one angle, the depth at which each is stopped. */
struct front {
    struct direction direction;
    double rays_per_unit;
    long first; /* counted from the axis, so that no lane moves the rays of another */
    long count;
    struct lanes *stops;
};

/* The lanes in which a ray can meet this pixel first. */
static unsigned exposed_lanes(const struct tiling *tiling, const uint16_t *opaque, int column,
                              int row)
{
    unsigned lanes = opaque[tiling_index(tiling, column, row)];
    if (!lanes || column == 0 || row == 0 || column == tiling->grid.width - 1
        || row == tiling->grid.height - 1)
        return lanes;
    unsigned covered = opaque[tiling_index(tiling, column - 1, row)]
                       & opaque[tiling_index(tiling, column + 1, row)]
                       & opaque[tiling_index(tiling, column, row - 1)]
                       & opaque[tiling_index(tiling, column, row + 1)];
    return lanes & ~covered;
}

static bool find_casters(struct shadows *shadows, const struct projector *projector,
                         const uint16_t *opaque, struct error *err)
{
    const struct grid *grid = &projector->tiling.grid;
    const double *axis = projector->beam.detector.axis;
    shadows->caster_count = 0;
    for (int row = 0; row < grid->height; row++) {
        for (int column = 0; column < grid->width; column++) {
            unsigned lanes = exposed_lanes(&projector->tiling, opaque, column, row);
            if (!lanes)
                continue;
            if (!ARRAY_RESERVE(shadows->casters, shadows->caster_capacity,
                               shadows->caster_count + 1))
                return FAIL_MEMORY(err);
            shadows->casters[shadows->caster_count++] =
                (struct caster){ grid_x(grid, column) - axis[0], grid_y(grid, row) - axis[1],
                                 lanes };
        }
    }
    return true;
}

static inline long ray_at(const struct front *front, double x, double y, double aside)
{
    double u = x * front->direction.cos + y * front->direction.sin + aside;
    return (long)floor(u * front->rays_per_unit) - front->first;
}

static inline float depth_at(const struct front *front, double x, double y)
{
    return (float)(y * front->direction.cos - x * front->direction.sin);
}

HOT_LOOP static bool find_front(struct shadows *shadows, const struct grid *grid,
                                struct front *front, struct error *err)
{
    struct direction direction = front->direction;
    double half_width = (grid->dx * fabs(direction.cos) + grid->dy * fabs(direction.sin)) / 2;
    double low = INFINITY;
    double high = -INFINITY;
    for (size_t i = 0; i < shadows->caster_count; i++) {
        double u = shadows->casters[i].x * direction.cos + shadows->casters[i].y * direction.sin;
        low = MIN(low, u - half_width);
        high = MAX(high, u + half_width);
    }
    front->rays_per_unit = RAYS_PER_PIXEL / fmin(grid->dx, grid->dy);
    front->first = (long)floor(low * front->rays_per_unit) - 1;
    front->count = (long)ceil(high * front->rays_per_unit) + 2 - front->first;
    if (!lanes_reserve(&shadows->stops, front->count, err))
        return false;
    front->stops = shadows->stops.at;
    for (long ray = 0; ray < front->count; ray++) {
        EACH_LANE(lane)
            front->stops[ray].of[lane] = FLT_MAX;
    }
    for (size_t i = 0; i < shadows->caster_count; i++) {
        const struct caster *caster = &shadows->casters[i];
        struct lanes depths;
        for (int lane = 0; lane < LANES; lane++)
            depths.of[lane] =
                caster->lanes >> lane & 1 ? depth_at(front, caster->x, caster->y) : FLT_MAX;
        double half_ray = 0.5 / front->rays_per_unit;
        long end = ray_at(front, caster->x, caster->y, half_ray + half_width);
        for (long ray = ray_at(front, caster->x, caster->y, half_ray - half_width); ray < end;
             ray++) {
            EACH_LANE(lane)
                front->stops[ray].of[lane] = MIN(front->stops[ray].of[lane], depths.of[lane]);
        }
    }
    return true;
}

/* False if the whole tile is lit. */
HOT_LOOP static bool light_tile(const struct projector *projector, const struct front *front,
                                size_t tile, uint16_t lit[TILE_PIXELS])
{
    const struct grid *grid = &projector->tiling.grid;
    int across = (int)(tile % projector->tiling.across);
    int down = (int)(tile / projector->tiling.across);
    double left = grid_x(grid, across * TILE_SIDE) - projector->beam.detector.axis[0];
    double top = grid_y(grid, down * TILE_SIDE) - projector->beam.detector.axis[1];
    double reach = TILE_SIDE * hypot(grid->dx, grid->dy);
    if (ray_at(front, left, top, reach) < 0 || ray_at(front, left, top, -reach) >= front->count)
        return false;
    unsigned any_dark = 0;
    for (int i = 0; i < TILE_PIXELS; i++) {
        int row = i / TILE_SIDE;
        double x = left + i % TILE_SIDE * grid->dx;
        double y = top - row * grid->dy;
        long ray = ray_at(front, x, y, 0);
        unsigned dark = 0;
        if (ray >= 0 && ray < front->count) {
            const float *stops = front->stops[ray].of;
            float depth = depth_at(front, x, y);
            for (int lane = 0; lane < LANES; lane++)
                dark |= (unsigned)(stops[lane] < depth) << lane;
        }
        lit[i] = (uint16_t)~dark;
        any_dark |= dark;
    }
    return any_dark != 0;
}

static bool shade_tiles(struct shadows *shadows, const struct projector *projector,
                        const struct front *front, int angle, struct error *err)
{
    for (size_t tile = 0; tile < tiling_count(&projector->tiling); tile++) {
        uint16_t lit[TILE_PIXELS];
        if (!light_tile(projector, front, tile, lit))
            continue;
        uint32_t *number = &shadows->numbers[tile * projector->fan_count + angle / FAN_ANGLES];
        if (*number == 0) {
            if (!ARRAY_RESERVE(shadows->shades, shadows->shade_capacity, shadows->shade_count + 1))
                return FAIL_MEMORY(err);
            memset(&shadows->shades[shadows->shade_count++], 0xff, sizeof *shadows->shades);
            *number = (uint32_t)shadows->shade_count;
        }
        for (int i = 0; i < TILE_PIXELS; i++)
            shadows->shades[*number - 1].lit[i][angle % FAN_ANGLES] = lit[i];
    }
    return true;
}

bool shadows_cast(struct shadows *shadows, const struct projector *projector,
                  const uint16_t *opaque, struct projection *projection, struct error *err)
{
    free(shadows->numbers);
    shadows->numbers = array_new(tiling_count(&projector->tiling) * projector->fan_count,
                                 sizeof *shadows->numbers);
    shadows->shade_count = 0;
    bool ok =
        (shadows->numbers || FAIL_MEMORY(err)) && find_casters(shadows, projector, opaque, err);
    for (int angle = 0; ok && shadows->caster_count > 0 && angle < projector->beam.detector.angles;
         angle++) {
        struct front front = { .direction = projector->directions[angle] };
        ok = find_front(shadows, &projector->tiling.grid, &front, err)
             && shade_tiles(shadows, projector, &front, angle, err);
    }
    projection->shade_numbers = shadows->numbers;
    projection->shades = shadows->shades;
    return ok;
}

void shadows_free(struct shadows *shadows)
{
    free(shadows->numbers);
    free(shadows->shades);
    free(shadows->casters);
    lanes_free(&shadows->stops);
}
