#include "surface/strips.h"

#include <string.h>

/* Of a cut edge of the cube that has its low corner at `at`. */
static void place_vertex(const struct strip_layer *layer, const struct cube *cube, const int at[3],
                         int edge, float vertex[3])
{
    int corner = edge_corner(edge);
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; axis++) {
        int cut = axis == edge_axis(edge) ? cube->cuts[edge] : 0;
        int steps = (at[axis] + (corner >> axis & 1)) * CUT_STEPS + cut;
        vertex[axis] = (float)(layer->origin[axis] + steps * (layer->pitch[axis] / CUT_STEPS));
    }
}

static void write_fans(const struct strip_layer *layer, const struct cube *cube,
                       struct stl_writer *stl)
{
    const struct cube_case *shape = &layer->cases[cube->solid];
    const int at[3] = { cube->x, cube->y, layer->z };
    float vertices[CUBE_EDGES][3];
    for (int i = 0; i < shape->edge_count; i++)
        place_vertex(layer, cube, at, shape->edges[i], vertices[i]);
    for (int loop = 0, start = 0; loop < shape->loop_count; start += shape->loop_sizes[loop++]) {
        for (int i = start + 2; i < start + shape->loop_sizes[loop]; i++)
            stl_add(stl, vertices[start], vertices[i - 1], vertices[i]);
    }
}

/* The offset is from the layer's own cubes, by at most one along z. */
static int axis_at(const struct strip_layer *layer, const int at[3], const int offset[3])
{
    size_t index = (size_t)(at[1] + offset[1]) * layer->stride + (size_t)(at[0] + offset[0]);
    return layer->cubes[1 + offset[2]]->axes[index];
}

/* For the vertex that is across the prism from this edge of its near face. */
static bool stays(const struct strip_layer *layer, const int at[3], int axis, int edge)
{
    int sideways = 3 - axis - edge_axis(edge);
    int offset[3] = { 0 };
    offset[axis] = 1;
    if (axis_at(layer, at, offset) != axis)
        return true;
    offset[sideways] = edge_corner(edge) >> sideways & 1 ? 1 : -1;
    if (axis_at(layer, at, offset) != axis)
        return true;
    offset[axis] = 0;
    return axis_at(layer, at, offset) != axis;
}

/* The edges of the near face, two for each strip, in the order in which its loop has them. */
static int list_sides(const struct cube_case *shape, int axis, int sides[4])
{
    int count = 0;
    for (int i = 0; i < shape->edge_count; i++) {
        int edge = shape->edges[i];
        int next = shape->edges[i / 4 * 4 + (i + 1) % 4];
        if (!((edge_corner(edge) | edge_corner(next)) >> axis & 1)) {
            sides[count++] = edge;
            sides[count++] = next;
        }
    }
    return count;
}

static void place_along(const struct strip_layer *layer, const struct cube *cube, int edge,
                        int place, float vertex[3])
{
    int at[3] = { cube->x, cube->y, layer->z };
    at[cube->axis] = place;
    place_vertex(layer, cube, at, edge, vertex);
}

/* `anchors` are those of the prism before, if there is one. */
static void zip_prism(const struct strip_layer *layer, const struct cube *cube, int anchors[4],
                      struct stl_writer *stl)
{
    int axis = cube->axis;
    int at[3] = { cube->x, cube->y, layer->z };
    int before[3] = { 0 };
    before[axis] = -1;
    if (axis_at(layer, at, before) != axis) {
        for (int side = 0; side < 4; side++)
            anchors[side] = at[axis];
    }
    int sides[4];
    int side_count = list_sides(&layer->cases[cube->solid], axis, sides);
    for (int done = 0; done < cube->length; done++, at[axis]++) {
        for (int side = 0; side < side_count; side++) {
            if (!stays(layer, at, axis, sides[side]))
                continue;
            float vertices[3][3];
            place_along(layer, cube, sides[side & 2], anchors[side & 2], vertices[0]);
            place_along(layer, cube, sides[side | 1], anchors[side | 1], vertices[1]);
            anchors[side] = at[axis] + 1;
            place_along(layer, cube, sides[side], anchors[side], vertices[2]);
            stl_add(stl, vertices[0], vertices[1], vertices[2]);
        }
    }
}

/* A prism along z has a cube under it. The search goes on from where the last one ended. */
static const struct cube *find_under(const struct cube *from, const struct cube *cube)
{
    while (from->y < cube->y || from->x + from->length <= cube->x)
        from++;
    return from;
}

void strips_write(const struct strip_layer *layer, struct stl_writer *stl)
{
    const struct cube *under = layer->cubes[0]->items;
    struct cubes *cubes = layer->cubes[1];
    for (struct cube *cube = cubes->items; cube < cubes->items + cubes->count; cube++) {
        if (cube->axis == 2) {
            under = find_under(under, cube);
            memcpy(cube->anchors, under->anchors, sizeof cube->anchors);
        }
        if (cube->axis == NO_PRISM)
            write_fans(layer, cube, stl);
        else
            zip_prism(layer, cube, cube->axis == 1 ? layer->column_anchors[cube->x] : cube->anchors,
                      stl);
    }
}
