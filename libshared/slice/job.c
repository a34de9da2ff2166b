#include "slice/job.h"

#include "base/array.h"
#include "base/input.h"
#include "base/text.h"
#include "machine/machine.h"
#include "stack/reader.h"

/* A sampling whose unit may still depend on the mesh. */
struct wishes {
    struct length pitch[3];
    bool has_like;
    struct layer like;
};

static void offer_pitch(struct wishes *wishes, double dx, double dy, double dz, enum unit unit)
{
    const double pitch[3] = { dx, dy, dz };
    for (int axis = 0; axis < 3; axis++) {
        if (!wishes->pitch[axis].is_given && pitch[axis] > 0)
            wishes->pitch[axis] = length_of(pitch[axis], unit);
    }
}

static bool consult_like(const char *path, struct wishes *wishes, struct error *err)
{
    struct stack_reader *reader = NULL;
    bool ok = stack_open(&reader, path, err);
    if (ok && (stack_is_carved(reader) || stack_first_layer(reader)->kind == KIND_SINOGRAM))
        ok = FAIL_IN(err, stack_name(reader), "has no single grid; give --like the sliced stack");
    if (ok) {
        const struct layer *like = stack_first_layer(reader);
        wishes->has_like = true;
        wishes->like = *like;
        offer_pitch(wishes, like->grid.dx, like->grid.dy, like->dz, like->unit);
    }
    stack_reader_free(reader);
    return ok;
}

static bool consult_machine(const struct profile_request *request, struct wishes *wishes,
                            struct error *err)
{
    struct machine machine = { 0 };
    bool ok = machine_load(&machine, request, err);
    if (ok)
        offer_pitch(wishes, machine.pixel[0], machine.pixel[1], machine.layer, machine.unit);
    machine_free(&machine);
    return ok;
}

static bool gather_wishes(const struct slice_job *job, struct wishes *wishes, struct error *err)
{
    *wishes = (struct wishes){ .pitch = { job->pixel[0], job->pixel[1], job->layer } };
    if (job->like_path && !consult_like(job->like_path, wishes, err))
        return false;
    if (job->machine->name && !consult_machine(job->machine, wishes, err))
        return false;
    if (!wishes->pitch[0].is_given || !wishes->pitch[1].is_given || !wishes->pitch[2].is_given)
        return FAIL_MISUSE(err, "give --pixel and --layer, or a --machine or --like that has them");
    return true;
}

static struct sampling settle_sampling(const struct slice_job *job, const struct wishes *wishes,
                                       const struct part *part)
{
    struct sampling sampling = { .unit = part_natural_unit(part), .anchor = { NAN, NAN, NAN } };
    if (wishes->has_like)
        sampling.unit = wishes->like.unit;
    sampling.margin = length_in(job->margin, sampling.unit);
    for (int axis = 0; axis < 3; axis++)
        sampling.pitch[axis] = length_in(wishes->pitch[axis], sampling.unit);
    if (wishes->has_like) {
        const struct layer *like = &wishes->like;
        sampling.anchor[0] = sampling.pitch[0] == like->grid.dx ? like->grid.x0 : NAN;
        sampling.anchor[1] = sampling.pitch[1] == like->grid.dy ? like->grid.y0 : NAN;
        sampling.anchor[2] = layer_box(like).low[2];
    }
    return sampling;
}

/* Only the rays tell what the repair has left inside out, so the one warning comes after them. */
static void warn_of_faults(const char *name, const struct part *part, const struct slice_plan *plan,
                           double inverted_voxels, const struct reporter *reporter)
{
    if (inverted_voxels >= 1)
        report_warning(reporter,
                       "%s: %s%sthe surface is inside out around %.3g %s^3, which stays void, so "
                       "some of the solid may be lost",
                       name, part->warning, *part->warning ? "; " : "",
                       inverted_voxels * plan->grid.dx * plan->grid.dy * plan->dz,
                       unit_name(plan->unit));
    else if (*part->warning)
        report_warning(reporter, "%s: %s", name, part->warning);
}

static bool slice_part(const char *name, struct part *part, const struct slice_job *job,
                       const struct wishes *wishes, const struct destination *destination,
                       struct error *err)
{
    struct sampling sampling = settle_sampling(job, wishes, part);
    if (!part_apply_pose(part, &job->pose, sampling.unit, err))
        return false;
    struct box bounds = mesh_bounds(&part->mesh);
    struct slice_plan plan;
    double inverted_voxels;
    if (!plan_slices(&bounds, &sampling, &plan, err)
        || !slice_mesh(&part->mesh, &plan, &job->style, destination, &inverted_voxels, err))
        return false;
    warn_of_faults(name, part, &plan, inverted_voxels, destination->reporter);
    return true;
}

/* A slip here would overwrite the model, or leave a TIFF that passes for a printer's job. */
static bool check_output_name(const char *path, struct error *err)
{
    static const char *const meshes[] = { ".stl", ".obj", ".ply", ".3mf" };
    static const char *const jobs[] = { ".sl1", ".sl1s", ".goo" };
    for (size_t i = 0; i < COUNT_OF(meshes); i++) {
        if (text_has_extension(path, meshes[i]))
            return FAIL_MISUSE(err, "%s: the output is a stack, not a mesh; name it .tif", path);
    }
    for (size_t i = 0; i < COUNT_OF(jobs); i++) {
        if (text_has_extension(path, jobs[i]))
            return FAIL_MISUSE(err, "%s: the output is a stack, not a job; pipe it to emit-mask",
                               path);
    }
    return true;
}

bool slice_job_run(const char *mesh_path, const struct slice_job *job,
                   const struct destination *destination, struct error *err)
{
    struct wishes wishes;
    if (!check_output_name(destination->path, err) || !gather_wishes(job, &wishes, err))
        return false;
    struct part part = { 0 };
    bool ok = part_load(mesh_path, &job->pose, &part, err)
              && slice_part(input_name(mesh_path), &part, job, &wishes, destination, err);
    if (!ok && !err->is_misuse)
        error_name_file(err, input_name(mesh_path));
    mesh_free(&part.mesh);
    return ok;
}
