#include "slice/slab.h"

#include <libdeflate.h>
#include <stdio.h>

#include "base/number.h"

bool slab_parse(const char *text, void *target, struct error *err)
{
    struct slab_request *request = target;
    double number = 0;
    double count = 0;
    const char *slash = number_scan(text, &number);
    if (!slash || *slash != '/' || !number_parse(slash + 1, &count) || number != floor(number)
        || count != floor(count) || number < 1 || number > count || count > STACK_MOST_PAGES)
        return FAIL(err, "'%s' is not K/N with K from 1 to N, such as 2/8", text);
    request->number = (int)number;
    request->count = (int)count;
    return true;
}

/* In floats, since two machines' sines may differ in the last bit of a double. */
static uint32_t fingerprint(const struct mesh *mesh)
{
    uint32_t sum =
        libdeflate_crc32(0, mesh->triangles, mesh->triangle_count * sizeof *mesh->triangles);
    for (size_t i = 0; i < mesh->vertex_count; i++) {
        const double *vertex = mesh->vertices[i];
        const float rounded[3] = { (float)vertex[0], (float)vertex[1], (float)vertex[2] };
        sum = libdeflate_crc32(sum, rounded, sizeof rounded);
    }
    return sum;
}

bool slab_choose(const struct slab_request *request, const struct mesh *mesh,
                 const struct slice_plan *plan, struct stack_header *header, int *first_layer,
                 struct error *err)
{
    int layers = plan->layer_count;
    *header = (struct stack_header){ .bounds = plan->bounds, .most_pages = layers };
    *first_layer = 0;
    if (request->number == 0)
        return true;
    if (request->count > layers)
        return FAIL(err, "its %d layers cannot make %d slabs", layers, request->count);
    int own_first = (int)((int64_t)(request->number - 1) * layers / request->count);
    int own_end = (int)((int64_t)request->number * layers / request->count);
    double overlap = ceil(length_in(request->overlap, plan->unit) / plan->dz - GRID_TOLERANCE);
    *first_layer = (int)fmax(own_first - overlap, 0);
    header->most_pages = (int)fmin(own_end + overlap, layers) - *first_layer;
    header->slab = request->number;
    header->slab_count = request->count;
    header->own[0] = number_tidy(plan->z0 + own_first * plan->dz);
    header->own[1] = number_tidy(plan->z0 + own_end * plan->dz);
    snprintf(header->source, sizeof header->source, "%08x", fingerprint(mesh));
    return true;
}
