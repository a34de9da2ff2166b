#include "distance/distance.h"

#include "base/budget.h"
#include "distance/exact.h"
#include "distance/subvoxel.h"
#include "distance/surfels.h"
#include "morph/overlap.h"
#include "stack/layering.h"

static bool check_input(const struct stack_reader *reader, const struct distance_params *params,
                        struct error *err)
{
    const char *name = stack_name(reader);
    enum page_kind kind = stack_first_layer(reader)->kind;
    if (!stack_require_solid(reader, true, err))
        return false;
    if (stack_is_carved(reader) && !params->is_2d)
        return FAIL_IN(err, name, "is carved; run sdf before the carver, or use --2d");
    if (params->is_subvoxel && kind == KIND_MASK)
        return FAIL_IN(err, name,
                       "a mask says nothing below the voxel; for --subvoxel, slice with "
                       "stl2ldni --ldni or --aa");
    return true;
}

/* A layer at the limit or beyond it cannot change a clamped value. */
static bool check_slab(const struct distance_job *job, bool is_subvoxel,
                       struct stack_header *header, struct error *err)
{
    if (job->is_2d || stack_header(job->reader)->slab_count <= 1)
        return true;
    if (!isfinite(job->limit))
        return FAIL_IN(err, stack_name(job->reader),
                       "is a slab, and distances beyond its overlap would be wrong; give --max");

    /* Surface points are found from the layers around them. */
    int layers = is_subvoxel ? job_reach(job, 0) + SURFEL_LAG
                             : job_reach(job, -GRID_TOLERANCE * job->first.dz) - 1;
    return overlap_spend(job->reader, layers, header, err);
}

bool distance_field(const char *path, const struct distance_params *params,
                    const struct destination *destination, struct error *err)
{
    struct distance_job job = {
        .is_2d = params->is_2d,
        .memory = params->memory > 0 ? params->memory : budget_default(),
    };
    bool ok = simd_choose(&job.simd, err) && stack_open(&job.reader, path, err)
              && stack_refuse_hybrid(job.reader, err) && check_input(job.reader, params, err);
    if (ok) {
        struct stack_header header = *stack_header(job.reader);
        job.first = *stack_first_layer(job.reader);
        job.limit = params->limit.is_given ? length_in(params->limit, job.first.unit) : INFINITY;
        ok = check_slab(&job, params->is_subvoxel, &header, err)
             && stack_create(&job.writer, destination, &header, err);
        if (ok && stack_is_carved(job.reader)) /* a later page may be of any size */
            stack_expect_page_size(job.writer, GRID_MOST_PIXELS * sizeof(float));
        ok = ok
             && (params->is_subvoxel ? subvoxel_distances(&job, err) : exact_distances(&job, err))
             && stack_commit(job.writer, err);
    }
    if (ok)
        stack_warn_of_lost_textures(job.reader, destination->reporter);
    stack_writer_free(job.writer);
    stack_reader_free(job.reader);
    return ok;
}
