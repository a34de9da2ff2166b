#include "expose/lattice.h"

#include "base/number.h"
#include "stack/layering.h"

#define FURTHEST_VOXEL 1e9

static bool count_layers(struct stack_reader *reader, int *count, struct error *err)
{
    struct page page = { 0 };
    bool is_end = false;
    bool ok = true;
    while (ok && !is_end) {
        ok = stack_skip(reader, &page, &is_end, err)
             && (is_end || stack_check_spacing(reader, &page, err));
        *count += ok && !is_end;
    }
    page_free(&page);
    return ok;
}

static bool lattice_like(struct lattice *lattice, const char *path, struct error *err)
{
    struct stack_reader *reader = NULL;
    bool ok = stack_open(&reader, path, err) && stack_require_solid(reader, false, err);
    if (ok) {
        lattice->origin = *stack_first_layer(reader);
        lattice->bounds = stack_header(reader)->bounds;
        ok = count_layers(reader, &lattice->layer_count, err);
    }
    stack_reader_free(reader);
    return ok;
}

static double length_or(struct length length, enum unit unit, double otherwise)
{
    return length.is_given ? length_in(length, unit) : otherwise;
}

static bool lattice_of_machine(struct lattice *lattice, const struct expose_request *request,
                               const struct machine *machine, double job_layer, struct error *err)
{
    double pitch[2];
    for (int axis = 0; axis < 2; axis++) {
        double own = machine->process == PROCESS_MASK
                         ? number_tidy(panel_pitch(&machine->mask.panel, axis))
                         : machine->pixel[axis];
        pitch[axis] = length_or(request->pixel[axis], machine->unit, own);
    }
    double dz =
        length_or(request->layer, machine->unit, job_layer > 0 ? job_layer : machine->layer);
    if (!(pitch[0] > 0 && pitch[1] > 0 && dz > 0))
        return FAIL_MISUSE(err,
                           "the profile has no [slicing]; give --pixel and --layer, or --like");
    lattice->origin = (struct layer){
        .unit = machine->unit, .grid = { .dx = pitch[0], .dy = pitch[1] }, .z = dz / 2, .dz = dz
    };
    return true;
}

bool lattice_choose(struct lattice *lattice, const struct expose_request *request,
                    const struct machine *machine, double job_layer, struct error *err)
{
    *lattice = (struct lattice){ .bounds = box_empty() };
    bool ok = request->like_path ? lattice_like(lattice, request->like_path, err)
                                 : lattice_of_machine(lattice, request, machine, job_layer, err);
    lattice->origin.kind = request->keeps_grey ? KIND_GREY : KIND_MASK;
    return ok;
}

bool lattice_check_room(const struct lattice *lattice, const struct box *box, struct error *err)
{
    const struct layer *origin = &lattice->origin;
    struct box all = *box;
    if (lattice->layer_count > 0) {
        struct box like = layer_box(origin);
        like.high[2] = like.low[2] + lattice->layer_count * origin->dz;
        box_unite(&all, &like);
    }
    const double pitch[3] = { origin->grid.dx, origin->grid.dy, origin->dz };
    const double start[3] = { origin->grid.x0, origin->grid.y0, origin->z };
    double counts[3];
    for (int axis = 0; axis < 3; axis++) {
        counts[axis] = ceil(box_size(&all, axis) / pitch[axis]) + 2;
        if (!(fabs(all.low[axis] - start[axis]) / pitch[axis] < FURTHEST_VOXEL))
            return FAIL(err, "it writes at %c = %g, too far from the origin to be sampled",
                        "xyz"[axis], all.low[axis]);
    }
    if (counts[2] <= STACK_MOST_PAGES && grid_check_size(counts[0], counts[1], err))
        return true;
    return FAIL(err,
                "it would take %.10g x %.10g x %.10g voxels, more than a stack holds; sample it "
                "with a larger pixel or layer",
                counts[0], counts[1], counts[2]);
}
