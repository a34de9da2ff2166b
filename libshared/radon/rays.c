/*
 * The back projection's kernel does the work, with the roles changed: the lines of a strip of
 * pixels are its angles, and the rays are its pixels. That takes one store for eight crossings,
 * where spreading each pixel over its rays would take sixteen.
 */
#include "radon/rays.h"

#include <stdlib.h>

#include "base/array.h"

enum {
    STRIP_LINES = FAN_ANGLES,
    STRIP_LENGTH = 64,           /* so that a strip stays in the nearest cache */
    STRIP_PAD = STRIP_LINES + 2, /* a ray moves by at most one pixel from line to line */
    LINE_SIZE = STRIP_LENGTH + 2 * STRIP_PAD
};

/* In pixels. A ray just a pixel away can gain a weight by rounding, so it is never left out. */
#define RAY_REACH 1.001

/* How one angle's rays cross any strip. */
struct crossing {
    bool crosses_rows;
    double bins_per_pixel; /* along a line */
    double bins_per_line;
    double pixels_per_bin;
    double first_bin; /* where the slice's first pixel lies */
    struct view view;
};

/* Parts of a few neighbouring rows or columns, between zeros. */
struct strip {
    struct lanes lines[STRIP_LINES][LINE_SIZE];
    bool has_rows;
    int first_line;
    int first_pixel;
    int begin; /* the chosen pixels lie between these, counted from first_pixel */
    int end;
};

static struct crossing crossing_along(const struct projector *projector, struct direction direction)
{
    const struct grid *grid = &projector->tiling.grid;
    const struct sinogram *detector = &projector->beam.detector;
    double per_column = grid->dx * direction.cos / detector->du;
    double per_row = -grid->dy * direction.sin / detector->du;
    double u = (grid_x(grid, 0) - detector->axis[0]) * direction.cos
               + (grid_y(grid, 0) - detector->axis[1]) * direction.sin;
    struct crossing crossing = { .crosses_rows = fabs(per_column) >= fabs(per_row),
                                 .first_bin = (u - detector->u0) / detector->du - 0.5 };
    crossing.bins_per_pixel = crossing.crosses_rows ? per_column : per_row;
    crossing.bins_per_line = crossing.crosses_rows ? per_row : per_column;
    crossing.pixels_per_bin = 1 / crossing.bins_per_pixel;
    for (int i = 0; i < TILE_SIDE; i++) {
        crossing.view.column_places[i] = (float)(i * crossing.pixels_per_bin);
        crossing.view.row_places[i] = (float)(i * TILE_SIDE * crossing.pixels_per_bin);
    }
    double line_to_line = grid->dx * grid->dy * fabs(crossing.pixels_per_bin) / detector->du;
    crossing.view.column_gains[0] = (float)line_to_line;
    return crossing;
}

bool ray_plan_create(struct ray_plan *plan, const struct projector *projector, struct error *err)
{
    int angles = projector->beam.detector.angles;
    plan->projector = projector;
    plan->crossings = array_new(angles, sizeof *plan->crossings);
    if (!plan->crossings)
        return FAIL_MEMORY(err);
    for (int angle = 0; angle < angles; angle++)
        plan->crossings[angle] = crossing_along(projector, projector->directions[angle]);
    return true;
}

void ray_plan_free(struct ray_plan *plan)
{
    free(plan->crossings);
}

static void fill_strip(const struct tiling *tiling, const struct projection *projection,
                       struct strip *strip)
{
    strip->begin = STRIP_LENGTH;
    strip->end = 0;
    for (int line = 0; line < STRIP_LINES; line++) {
        for (int pixel = 0; pixel < STRIP_LENGTH; pixel++) {
            int column = strip->has_rows ? strip->first_pixel + pixel : strip->first_line + line;
            int row = strip->has_rows ? strip->first_line + line : strip->first_pixel + pixel;
            size_t index = tiling_index(tiling, column, row);
            struct lanes *copy = &strip->lines[line][STRIP_PAD + pixel];
            if (column < tiling->grid.width && row < tiling->grid.height
                && pixel_is_chosen(projection->choices, index)) {
                *copy = projection->pixels.at[index];
                strip->begin = MIN(strip->begin, pixel);
                strip->end = MAX(strip->end, pixel + 1);
            } else {
                *copy = (struct lanes){ 0 };
            }
        }
    }
}

struct ray_range {
    int begin;
    int end;
};

/* The rays that pass within a pixel of some of a strip's pixels. Its first lies at `corner`. */
static struct ray_range rays_near(const struct crossing *crossing, double corner, int begin,
                                  int end, int columns)
{
    double one = corner + (begin - RAY_REACH) * crossing->bins_per_pixel;
    double other = corner + (end - 1 + RAY_REACH) * crossing->bins_per_pixel;
    double shear = (STRIP_LINES - 1) * crossing->bins_per_line;
    double low = MIN(one, other) + MIN(shear, 0);
    double high = MAX(one, other) + MAX(shear, 0);
    return (struct ray_range){ .begin = low < 0 ? 0 : (int)low + 1,
                               .end = high < 0 ? 0 : MIN((int)high + 1, columns) };
}

static struct tile_choice choice_between(int begin, int end)
{
    struct tile_choice choice = { 0 };
    for (int row = begin / TILE_SIDE; row * TILE_SIDE < end; row++)
        choice.rows[row] = UINT16_MAX;
    choice.rows[begin / TILE_SIDE] &= (uint16_t)(UINT16_MAX << begin % TILE_SIDE);
    choice.rows[end / TILE_SIDE] &= (uint16_t) ~(UINT16_MAX << end % TILE_SIDE);
    return choice;
}

static void cross_strip(const struct projector *projector, const struct crossing *crossing,
                        struct strip *strip, struct lanes *bins)
{
    int columns = projector->beam.detector.columns;
    double corner = crossing->first_bin + strip->first_pixel * crossing->bins_per_pixel
                    + strip->first_line * crossing->bins_per_line;
    struct ray_range rays = rays_near(crossing, corner, strip->begin, strip->end, columns);
    if (rays.begin >= rays.end)
        return;
    /* Counting from a ray that is fixed keeps a lane's bits free of what the others hold. */
    int origin = rays_near(crossing, corner, 0, STRIP_LENGTH, columns).begin;
    struct fan fan;
    fan.bins = strip->lines[0];
    fan.shade = NULL;
    fan.is_plain = true;
    for (int line = 0; line < STRIP_LINES; line++) {
        double from_line = origin - corner - line * crossing->bins_per_line;
        fan.views[line] = &crossing->view;
        fan.starts[line] = line * LINE_SIZE;
        fan.places[line] = (float)(STRIP_PAD + from_line * crossing->pixels_per_bin);
    }
    struct tile_choice choice = choice_between(rays.begin - origin, rays.end - origin);
    projector->kernels->gather(&fan, &choice, bins + origin);
}

/* The strips of a square share their bins, which so stay in the second cache. */
static void cross_square(const struct ray_plan *plan, struct projection *projection, int left,
                         int top, struct strip *strip)
{
    const struct projector *projector = plan->projector;
    strip->first_pixel = strip->has_rows ? left : top;
    for (int line = 0; line < STRIP_LENGTH; line += STRIP_LINES) {
        strip->first_line = (strip->has_rows ? top : left) + line;
        fill_strip(&projector->tiling, projection, strip);
        if (strip->begin >= strip->end)
            continue;
        for (int angle = 0; angle < projector->beam.detector.angles; angle++) {
            if (plan->crossings[angle].crosses_rows == strip->has_rows)
                cross_strip(projector, &plan->crossings[angle], strip,
                            projection->bins.at + projector_row(projector, angle));
        }
    }
}

void project_rays(const struct ray_plan *plan, struct projection *projection)
{
    const struct grid *grid = &plan->projector->tiling.grid;
    struct strip strip = { 0 };
    for (int top = 0; top < grid->height; top += STRIP_LENGTH) {
        for (int left = 0; left < grid->width; left += STRIP_LENGTH) {
            strip.has_rows = true;
            cross_square(plan, projection, left, top, &strip);
            strip.has_rows = false;
            cross_square(plan, projection, left, top, &strip);
        }
    }
}
