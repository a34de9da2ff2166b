#include "distance/job.h"

#include <math.h>

#include "distance/plane.h"
#include "raster/combine.h"
#include "stack/layering.h"
#include "stack/packing.h"

static bool check_layer(const struct distance_job *job, const struct page *page, struct error *err)
{
    if (page_is_carved(page))
        return FAIL_IN(err, stack_name(job->reader),
                       "page %d is carved; run sdf before the carver, or use --2d", page->number);
    if (stack_check_spacing(job->reader, page, err))
        return true;
    struct error cause = *err;
    error_set(err, "%s; --2d takes any layers", cause.message);
    err->names_file = cause.names_file;
    return false;
}

bool job_read(const struct distance_job *job, struct page *page, bool *is_end, struct error *err)
{
    return stack_read_packed(job->reader, page, is_end, err)
           && (*is_end || job->is_2d || check_layer(job, page, err));
}

bool job_unpack(const struct distance_job *job, struct page *page, struct runs *mask,
                struct error *err)
{
    if (!page_unpack(page, err)) {
        error_name_file(err, stack_name(job->reader));
        return false;
    }
    if (page->layer.kind == KIND_GREY)
        return runs_threshold(&page->runs, SOLID / 2, SOLID, mask) || FAIL_MEMORY(err);
    runs_swap(&page->runs, mask);
    return true;
}

int job_reach(const struct distance_job *job, double slack)
{
    return (int)fmin(ceil((job->limit + slack) / job->first.dz), STACK_MOST_PAGES);
}

void *page_become_field(struct page *page)
{
    const struct grid *grid = &page->layer.grid;
    page->layer.kind = KIND_FIELD;
    page->sample_count = 0;
    paths_clear(&page->paths);
    page->packing = PACKING_NONE;
    bytes_clear(&page->packed);
    void *values = bytes_reserve(&page->packed, plane_room(grid) * sizeof(float));
    if (values)
        page->packed.size = layer_row_size(&page->layer) * (size_t)grid->height;
    return values;
}
