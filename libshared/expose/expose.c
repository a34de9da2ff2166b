#include "expose/expose.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/input.h"
#include "expose/axial.h"
#include "expose/axial_reel.h"
#include "expose/cure.h"
#include "expose/dose.h"
#include "expose/gwl_run.h"
#include "expose/project.h"
#include "expose/scanned.h"
#include "scanread/scan.h"

#define LARGEST_JOB ((size_t)1 << 33)

struct exposure {
    const struct expose_request *request;
    const struct reporter *reporter;
    struct machine machine;
    struct bytes content;
    struct lattice lattice;
    struct pile *pile;
};

static bool require_process(const struct exposure *exposure, enum process process,
                            struct error *err)
{
    return exposure->machine.process == process
           || FAIL(err, "%s, but %s is not such a printer",
                   process == PROCESS_MASK ? "is a job for a mask printer"
                                           : "is no SL1 or GOO job; it may be two-photon GWL",
                   exposure->request->machine->name);
}

static bool refuse_grey(struct error *err)
{
    return FAIL_MISUSE(err, "--grey is only for the jobs of mask printers");
}

static bool refuse_shape(struct error *err)
{
    return FAIL_MISUSE(err, "--profile is only for two-photon jobs");
}

static bool refuse_kind(const struct exposure *exposure, const char *kind, struct error *err)
{
    return FAIL(err, "is a job for %s printer, but %s is not such a printer", kind,
                exposure->request->machine->name);
}

/* From the machine's microns to the lattice: the emitter's placement, undone. */
static void place_strokes(const struct exposure *exposure, struct gwl_result *job)
{
    const struct lattice *lattice = &exposure->lattice;
    int shape = exposure->request->shape;
    double scale = unit_convert(1, UNIT_MICRON, lattice->origin.unit);
    double shift[3] = { 0 };
    if (lattice->layer_count > 0) {
        for (int axis = 0; axis < 2 && !exposure->request->keeps_position; axis++)
            shift[axis] = box_middle(&lattice->bounds, axis) - job->middle * scale;
        shift[2] = lattice->bounds.low[2];
    }
    for (size_t i = 0; i < job->strokes.count; i++) {
        struct stroke *stroke = &job->strokes.items[i];
        for (int axis = 0; axis < 3; axis++) {
            stroke->from[axis] = stroke->from[axis] * scale + shift[axis];
            stroke->to[axis] = stroke->to[axis] * scale + shift[axis];
        }
        stroke->voxel.radius *= scale;
        stroke->voxel.half_height *= scale;
        if (shape >= 0)
            stroke->voxel.is_ellipsoid = shape == SHAPE_ELLIPSOID;
    }
}

static bool expose_gwl(struct exposure *exposure, struct error *err)
{
    const struct expose_request *request = exposure->request;
    if (!require_process(exposure, PROCESS_TWO_PHOTON, err))
        return false;
    if (request->keeps_grey)
        return refuse_grey(err);
    if (!dose_check_tools(&exposure->machine.tools, err)) {
        error_name_file(err, request->machine->name);
        return false;
    }
    struct gwl_result job = { 0 };
    bool ok = lattice_choose(&exposure->lattice, request, &exposure->machine, 0, err)
              && gwl_run(request->job_path, &exposure->content, &exposure->machine,
                         exposure->reporter, &job, err)
              && pile_open(&exposure->pile, &exposure->lattice, err);
    if (ok) {
        place_strokes(exposure, &job);
        ok =
            cure_strokes(&job.strokes, &exposure->lattice, exposure->pile, exposure->reporter, err);
    }
    free(job.strokes.items);
    return ok;
}

static bool expose_frames(struct exposure *exposure, bool is_folder, struct error *err)
{
    const struct expose_request *request = exposure->request;
    if (!require_process(exposure, PROCESS_MASK, err))
        return false;
    if (request->shape >= 0)
        return refuse_shape(err);
    struct frames frames = { .name = input_name(request->job_path),
                             .machine = &exposure->machine,
                             .reporter = exposure->reporter };
    bool ok = is_folder                    ? frames_open_folder(&frames, err)
              : is_sl1(&exposure->content) ? frames_open_sl1(&frames, &exposure->content, err)
                                           : frames_open_goo(&frames, &exposure->content, err);
    ok = ok && lattice_choose(&exposure->lattice, request, &exposure->machine, frames.layer, err)
         && pile_open(&exposure->pile, &exposure->lattice, err)
         && project_frames(&frames, &exposure->lattice, request->keeps_position, exposure->pile,
                           err);
    frames_free(&frames);
    return ok;
}

static bool is_tiff(const struct bytes *content)
{
    static const char marks[][4] = {
        { 'I', 'I', 42, 0 }, { 'I', 'I', 43, 0 }, { 'M', 'M', 0, 42 }, { 'M', 'M', 0, 43 }
    };
    for (size_t i = 0; content->size >= 4 && i < sizeof marks / sizeof *marks; i++) {
        if (memcmp(content->data, marks[i], 4) == 0)
            return true;
    }
    return false;
}

static bool check_is_job(const struct bytes *start, struct error *err)
{
    if (start->size == 0)
        return FAIL(err, "is empty");
    return !is_tiff(start)
           || FAIL(err, "is a stack, not a job; give the file that an emitter made of it");
}

static bool expose_by_content(struct exposure *exposure, struct error *err)
{
    const struct expose_request *request = exposure->request;
    if (input_is_folder(request->job_path))
        return list_is_in(request->job_path) ? refuse_kind(exposure, "a laser", err)
                                             : expose_frames(exposure, true, err);
    if (!input_read_all(request->job_path, LARGEST_JOB, &exposure->content, err))
        return false;
    if (!check_is_job(&exposure->content, err))
        return false;
    if (is_y4m(&exposure->content))
        return refuse_kind(exposure, "an axial", err);
    if (is_sl1(&exposure->content) || is_goo(&exposure->content))
        return expose_frames(exposure, false, err);
    if (scan_is_job(exposure->content.data, exposure->content.size))
        return refuse_kind(exposure, "a laser", err);
    return expose_gwl(exposure, err);
}

static bool expose_layers(struct exposure *exposure, const struct destination *destination,
                          struct error *err)
{
    const char *name = input_name(exposure->request->job_path);
    bool ok = expose_by_content(exposure, err);
    if (!ok && !err->is_misuse)
        error_name_file(err, name);
    bytes_free(&exposure->content);
    ok = ok && pile_write(exposure->pile, name, destination, err);
    pile_free(exposure->pile);
    return ok;
}

/* A video is too large to be read whole, so it is told by its start. */
static bool read_reel(struct exposure *exposure, struct reel *reel, struct error *err)
{
    const char *path = exposure->request->job_path;
    if (input_is_folder(path))
        return reel_read_folder(reel, err);
    int descriptor;
    if (!input_open(path, &descriptor, err))
        return false;
    bool ok = y4m_read_start(descriptor, &exposure->content, err)
              && check_is_job(&exposure->content, err)
              && reel_read_y4m(reel, descriptor, &exposure->content, err);
    close(descriptor);
    return ok;
}

static bool expose_reel(struct exposure *exposure, const struct destination *destination,
                        struct error *err)
{
    const struct expose_request *request = exposure->request;
    struct reel reel = { .job = { .name = input_name(request->job_path),
                                  .machine = &exposure->machine,
                                  .reporter = exposure->reporter } };
    bool ok = axial_check_request(request, &exposure->machine, err)
              && lattice_choose(&exposure->lattice, request, &exposure->machine, 0, err);
    if (ok && !(read_reel(exposure, &reel, err) && reel_settle(&reel, &request->axial, err))) {
        error_name_file(err, reel.job.name);
        ok = false;
    }
    bytes_free(&exposure->content);
    ok = ok && axial_expose(&reel, &exposure->lattice, request, destination, err);
    reel_free(&reel);
    return ok;
}

static bool expose_by_process(struct exposure *exposure, const struct destination *destination,
                              struct error *err)
{
    const struct expose_request *request = exposure->request;
    const struct axial_request *axial = &request->axial;
    enum process process = exposure->machine.process;
    bool has_laser = process == PROCESS_LASER || process == PROCESS_HYBRID;
    if (!has_laser && (request->calibration_path || request->tool_name))
        return FAIL_MISUSE(err, "--calibration and --tool are only for laser and hybrid printers");
    if (process == PROCESS_AXIAL)
        return expose_reel(exposure, destination, err);
    if (axial->insert_path || axial->turns > 0 || !isnan(axial->angle0)
        || axial->kinetics != KINETICS_LINEAR || axial->has_oxygen || axial->wants_dose)
        return FAIL_MISUSE(err, "--dose, --turns, --angle0, --kinetics, --oxygen and --insert are "
                                "only for axial printers");
    if (!has_laser && process != PROCESS_NOZZLES)
        return expose_layers(exposure, destination, err);
    if (request->keeps_grey)
        return refuse_grey(err);
    if (request->shape >= 0)
        return refuse_shape(err);
    return scanned_expose(request, input_is_folder(request->job_path), &exposure->machine,
                          destination, err);
}

bool expose_job(const struct expose_request *request, const struct destination *destination,
                struct error *err)
{
    struct exposure exposure = { .request = request, .reporter = destination->reporter };
    bool ok = machine_load(&exposure.machine, request->machine, err)
              && expose_by_process(&exposure, destination, err);
    machine_free(&exposure.machine);
    return ok;
}
