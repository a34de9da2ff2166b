#include "texture/surface.h"

#include <stdlib.h>
#include <string.h>

#include "base/conveyor.h"
#include "hatch/outline.h"
#include "machine/tool.h"
#include "stack/layering.h"
#include "stack/packing.h"

#define OUTLINE_TOLERANCE 0.2 /* pixels */

struct reading {
    struct sliced_surface *surface;
    struct stack_reader *reader;
};

struct traced_page {
    struct page page;
    struct polylines outline;
    double perimeter;
};

static bool check_page(const struct reading *reading, const struct page *page, struct error *err)
{
    const char *name = stack_name(reading->reader);
    if (page_is_carved(page))
        return FAIL_IN(
            err, name,
            "is carved, so its pages are not the solid; put texturize before the carver");
    if (page_is_hybrid(page))
        return FAIL_IN(err, name,
                       "its pages are a projector's masks, not the solid; put texturize before "
                       "hatch --fill mask");
    return stack_check_spacing(reading->reader, page, err);
}

static bool fetch_page(void *context, void *item, bool *is_end, struct error *err)
{
    const struct reading *reading = context;
    struct page *page = &((struct traced_page *)item)->page;
    return stack_read_packed(reading->reader, page, is_end, err)
           && (*is_end || check_page(reading, page, err));
}

static bool trace_page(const void *context, void *item, void *tracer, struct error *err)
{
    const struct reading *reading = context;
    struct traced_page *traced = item;
    struct polylines *outline = &traced->outline;
    const struct layer *layer = &traced->page.layer;
    double pixel = reading->surface->pixel;
    struct xy pitch = { layer->grid.dx / pixel, -layer->grid.dy / pixel };
    if (!page_unpack(&traced->page, err)) {
        error_name_file(err, stack_name(reading->reader));
        return false;
    }
    if (!outline_trace(tracer, &traced->page.runs, layer->kind == KIND_GREY, pitch, outline))
        return FAIL_MEMORY(err);
    polylines_simplify(outline, OUTLINE_TOLERANCE);
    traced->perimeter = 0;
    for (size_t i = 0; i < outline->count; i++) {
        const struct xy *points = outline->points + outline->items[i].first;
        for (size_t k = 1; k < outline->items[i].count; k++)
            traced->perimeter += sqrt(xy_squared_distance(points[k - 1], points[k]));
    }
    return true;
}

/* The copy has no room to spare, since all layers stay in memory. */
static bool copy_lines(const struct polylines *lines, struct polylines *copy)
{
    if (lines->count == 0)
        return true;
    copy->items = array_new(lines->count, sizeof *lines->items);
    copy->points = array_new(lines->point_count, sizeof *lines->points);
    if (!copy->items || !copy->points)
        return false;
    memcpy(copy->items, lines->items, lines->count * sizeof *lines->items);
    memcpy(copy->points, lines->points, lines->point_count * sizeof *lines->points);
    copy->count = copy->capacity = lines->count;
    copy->point_count = copy->point_capacity = lines->point_count;
    return true;
}

static void take_paths(struct sliced_surface *surface, const struct paths *paths,
                       struct polylines *textures)
{
    for (size_t i = 0; i < paths->count; i++) {
        const struct path *path = &paths->items[i];
        double(*points)[2] = paths->points + path->first_point;
        if (path->role == ROLE_TEXTURE) {
            polylines_start(textures, surface_from_model(surface, points[0]));
            for (size_t k = 1; k < path->point_count; k++)
                polylines_add(textures, surface_from_model(surface, points[k]));
        } else if (!surface->tool[0]) {
            memcpy(surface->tool, paths->tool_names[path->tool], TOOL_NAME_SIZE);
            surface->tool_width = path->width;
        }
    }
}

static bool keep_section(void *context, void *item, struct error *err)
{
    struct sliced_surface *surface = ((struct reading *)context)->surface;
    const struct traced_page *traced = item;
    if (!ARRAY_RESERVE(surface->sections, surface->capacity, surface->count + 1))
        return FAIL_MEMORY(err);
    struct section *section = &surface->sections[surface->count++];
    *section = (struct section){ .z = traced->page.layer.z };
    surface->perimeter += traced->perimeter;
    take_paths(surface, &traced->page.paths, &section->textures);
    return (copy_lines(&traced->outline, &section->outline) && !section->textures.has_failed)
           || FAIL_MEMORY(err);
}

static void free_item(void *item)
{
    struct traced_page *traced = item;
    page_free(&traced->page);
    polylines_free(&traced->outline);
}

static void free_tracer(void *tracer)
{
    tracer_free(tracer);
}

bool sliced_surface_read(struct sliced_surface *surface, struct stack_reader *reader,
                         struct error *err)
{
    if (!stack_require_whole(reader, err))
        return false;
    surface->first = *stack_first_layer(reader);
    const struct grid *grid = &surface->first.grid;
    surface->pixel = MIN(grid->dx, grid->dy);
    surface->grain = MAX(grid->dx, grid->dy) / surface->pixel;
    surface->page = (struct xy){ grid->width * grid->dx / surface->pixel,
                                 grid->height * grid->dy / surface->pixel };
    surface->rise = surface->first.dz / surface->pixel;

    struct reading reading = { surface, reader };
    const struct conveyor conveyor = {
        .context = &reading,
        .item_size = sizeof(struct traced_page),
        .workspace_size = sizeof(struct tracer),
        .fetch = fetch_page,
        .work = trace_page,
        .deliver = keep_section,
        .free_item = free_item,
        .free_workspace = free_tracer,
    };
    return stack_require_solid(reader, true, err) && conveyor_run(&conveyor, err);
}

void sliced_surface_free(struct sliced_surface *surface)
{
    for (int i = 0; i < surface->count; i++) {
        polylines_free(&surface->sections[i].outline);
        polylines_free(&surface->sections[i].textures);
    }
    free(surface->sections);
}
