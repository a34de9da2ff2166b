#include "expose/axial_insert.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/hot.h"
#include "stack/layering.h"

/* The outermost corners of a strip, as each voxel of a tile sees them. */
struct silhouette {
    float facing[TILE_AREA]; /* 1 if nothing of the strip lies straight to the left, or else -1 */
    float low[TILE_AREA];    /* slants, from the way that it faces */
    float high[TILE_AREA];
};

static bool fits_vial(const struct insert *insert, const struct runs *mask, double vial)
{
    for (int y = 0; y < mask->height; y++) {
        struct row row = runs_row(mask, y);
        if (row_size(row) == 0)
            continue;
        double x = fmax(-grid_x(&insert->grid, step_column(row.begin[0])),
                        grid_x(&insert->grid, step_column(row.end[-1]) - 1));
        if (hypot(x, grid_y(&insert->grid, y)) > vial / 2)
            return false;
    }
    return true;
}

static bool add_layer(struct insert *insert, const struct runs *mask, const struct runs *below)
{
    if (!ARRAY_RESERVE(insert->layers, insert->capacity, insert->count + 1))
        return false;
    struct insert_layer *layer = &insert->layers[insert->count];
    *layer = (struct insert_layer){ .repeats = insert->count > 0 && runs_equal(mask, below) };
    insert->count++;
    return layer->repeats || strips_build(mask, false, &layer->strips);
}

static bool read_layers(struct insert *insert, struct stack_reader *reader, double vial,
                        struct error *err)
{
    struct page page = { 0 };
    struct runs below = { 0 };
    bool is_end = false;
    bool ok = stack_read(reader, &page, &is_end, err);
    while (ok && !is_end) {
        ok = stack_check_spacing(reader, &page, err)
             && (fits_vial(insert, &page.runs, vial)
                 || FAIL_IN(err, stack_name(reader), "page %d reaches outside the vial, of %g mm",
                            page.number, vial))
             && (add_layer(insert, &page.runs, &below) || FAIL_MEMORY(err));
        runs_swap(&page.runs, &below);
        ok = ok && stack_read(reader, &page, &is_end, err);
    }
    runs_free(&below);
    page_free(&page);
    return ok;
}

bool insert_read(struct insert *insert, const char *path, const struct lattice *lattice,
                 const struct grid *grid, double vial, struct error *err)
{
    struct stack_reader *reader = NULL;
    struct stack_offset offset;
    bool ok =
        stack_open(&reader, path, err) && stack_require_solid(reader, false, err)
        && (stack_first_layer(reader)->kind != KIND_GREY
            || FAIL_IN(err, stack_name(reader), "is grey; make a mask of it with morph threshold"))
        && layer_align(&lattice->origin, "the result", reader, &offset, err);
    if (ok) {
        insert->left = offset.column;
        insert->top = offset.row;
        insert->first_layer = offset.layer;
        insert->grid = *grid;
        insert->grid.x0 += offset.column * grid->dx;
        insert->grid.y0 -= offset.row * grid->dy;
        ok = read_layers(insert, reader, vial, err);
    }
    stack_reader_free(reader);
    return ok;
}

/* A slant rises from -2 to 2 as the angle does from -π to π, and costs one division. */
static void see_corner(const struct insert *insert, const struct tile *tile, int column, int row,
                       struct silhouette *restrict seen)
{
    float x = (float)grid_x(&insert->grid, column - 0.5);
    float y = (float)grid_y(&insert->grid, row - 0.5);
    for (int i = 0; i < TILE_AREA; i++) {
        float ahead = (x - tile->x[i]) * seen->facing[i];
        float aside = (y - tile->y[i]) * seen->facing[i];
        float slant = copysignf(1 - ahead / (fabsf(ahead) + fabsf(aside)), aside);
        seen->low[i] = MIN(seen->low[i], slant);
        seen->high[i] = MAX(seen->high[i], slant);
    }
}

/* Only corners that stick out can bound a shadow. */
static void see_side(const struct insert *insert, const struct tile *tile,
                     const struct strip *strip, const int32_t *reaches, int sign,
                     struct silhouette *seen)
{
    for (int y = 0; y < strip->height; y++) {
        if (y == 0 || reaches[y] > reaches[y - 1])
            see_corner(insert, tile, sign * reaches[y], strip->top + y, seen);
        if (y == strip->height - 1 || reaches[y] > reaches[y + 1])
            see_corner(insert, tile, sign * reaches[y], strip->top + y + 1, seen);
    }
}

/* The direction of the light that comes from there. */
static int direction_from(float slant, float facing)
{
    float ahead = 1 - fabsf(slant);
    float angle = atan2f(copysignf(1 - fabsf(ahead), slant), ahead);
    return shade_direction(angle + facing * (float)(M_PI / 2));
}

static void darken(uint32_t *directions, int first, int count, uint32_t lanes)
{
    first %= SHADE_DIRECTIONS;
    int before_wrap = MIN(count, SHADE_DIRECTIONS - first);
    for (int i = 0; i < before_wrap; i++)
        directions[first + i] |= lanes;
    for (int i = 0; i < count - before_wrap; i++)
        directions[i] |= lanes;
}

/* A strip is in one piece and cannot surround a voxel, so it hides one range of directions. */
HOT_LOOP static void shade_strip(const struct insert *insert, const struct strips *strips,
                                 const struct strip *strip, const struct tile *tile, uint32_t lanes,
                                 struct shade *shade)
{
    const int32_t *lefts = strips->lefts + strip->start;
    const int32_t *rights = strips->rights + strip->start;
    struct silhouette seen;
    bool is_inside[TILE_AREA];
    for (int i = 0; i < TILE_AREA; i++) {
        int column = tile->left + i % TILE_SIDE - insert->left;
        int y = tile->top + i / TILE_SIDE - insert->top - strip->top;
        bool is_level = y >= 0 && y < strip->height;
        is_inside[i] = is_level && column >= -lefts[y] && column < rights[y];
        seen.facing[i] = is_level && column >= rights[y] ? -1 : 1;
        seen.low[i] = 2;
        seen.high[i] = -2;
    }
    see_side(insert, tile, strip, lefts, -1, &seen);
    see_side(insert, tile, strip, rights, 1, &seen);
    for (int i = 0; i < TILE_AREA; i++) {
        int first = direction_from(seen.low[i], seen.facing[i]);
        int count = direction_from(seen.high[i], seen.facing[i]) - first;
        darken(shade->lanes[i], first, is_inside[i] ? SHADE_DIRECTIONS : count, lanes);
    }
}

bool insert_shade(const struct insert *insert, const struct tile *tile, int first_layer,
                  struct shade *shade)
{
    long start = (long)first_layer - insert->first_layer;
    long end = MIN(start + LANES, (long)insert->count);
    bool has_any = false;
    for (long index = MAX(start, 0); index < end;) {
        const struct insert_layer *layer = &insert->layers[index];
        while (layer->repeats)
            layer--;
        uint32_t lanes = 0;
        do {
            lanes |= 1u << (index++ - start);
        } while (index < end && insert->layers[index].repeats);
        for (size_t i = 0; i < layer->strips.count; i++) {
            if (!has_any)
                memset(shade, 0, sizeof *shade);
            has_any = true;
            shade_strip(insert, &layer->strips, &layer->strips.items[i], tile, lanes, shade);
        }
    }
    return has_any;
}

void insert_free(struct insert *insert)
{
    for (size_t i = 0; i < insert->count; i++)
        strips_free(&insert->layers[i].strips);
    free(insert->layers);
}
