#include "texture/texturize.h"

#include <stdlib.h>
#include <string.h>

#include "base/output.h"
#include "machine/machine.h"
#include "texture/attach.h"
#include "texture/replant.h"
#include "texture/spread.h"

#define ROUNDING 1e-9

struct job {
    const struct texture_request *request;
    const struct reporter *reporter;
    struct machine machine;
    struct stack_reader *reader;
    struct stack_writer *writer;
    struct output *saved;
    struct tool tool;
    struct sliced_surface surface;
    struct choice choice;
    struct planter planter;
};

/* All that can be wrong with a file is found before the long work. */
static bool open_files(struct job *job, const char *path, const struct destination *destination,
                       struct error *err)
{
    const struct texture_request *request = job->request;
    struct shape *own_shape = &job->planter.shapes[TEXTURE_OWN];
    if (request->machine->name) {
        if (!machine_load(&job->machine, request->machine, err))
            return false;
        if (!tools_finest_plain(&job->machine.tools))
            return FAIL_IN(err, job->machine.profile.name,
                           "this machine has no tool that follows paths with one spot, so it "
                           "cannot print textures");
    }
    return (!request->shape_path || shape_load(request->shape_path, own_shape, err))
           && (!request->save_path
               || output_open(&job->saved, request->save_path, OUTPUT_TEXT, err))
           && choice_open(&job->choice, err) && stack_open(&job->reader, path, err)
           && stack_create(&job->writer, destination, stack_header(job->reader), err)
           && stack_allow_rewind(job->reader, err);
}

static void choose_tool(struct job *job)
{
    enum unit unit = job->surface.first.unit;

    /* Until hatch gives the paths its own tool, a pixel stands in for the width. */
    job->tool =
        (struct tool){ .name = "texture", .width = job->surface.grain * job->surface.pixel };
    if (job->request->machine->name) {
        job->tool = *tools_finest_plain(&job->machine.tools);
        job->tool.width = unit_convert(job->tool.width, job->machine.unit, unit);
    } else if (job->surface.tool[0]) {
        memcpy(job->tool.name, job->surface.tool, TOOL_NAME_SIZE);
        job->tool.width = job->surface.tool_width;
    }
    if (job->request->width.is_given)
        job->tool.width = length_in(job->request->width, unit);
}

static bool plant(struct job *job, struct error *err)
{
    struct planter *planter = &job->planter;
    choose_tool(job);
    planter_start(planter, job->request, &job->surface, job->tool.width);
    bool ok = (job->request->load_path ? replant_textures(planter, job->reporter, err)
                                       : spread_textures(planter, &job->choice, err))
              && planter_check(planter, err)
              && (planter->cloud.count > 0
                  || FAIL(err, "no texture fits: %zu would meet a wall, and %zu another texture",
                          planter->left_out[OBSTACLE_WALL], planter->left_out[OBSTACLE_TEXTURE]));
    if (!ok && !err->is_misuse)
        error_name_file(err, stack_name(job->reader));
    return ok;
}

static void report_obstacles(const struct job *job)
{
    const struct planter *planter = &job->planter;
    const size_t *shortened = planter->shortened;
    const size_t *left_out = planter->left_out;
    if (shortened[OBSTACLE_WALL] + left_out[OBSTACLE_WALL] > 0)
        report_warning(
            job->reporter,
            "textures would run into a wall or off their own: %zu shortened, %zu left out",
            shortened[OBSTACLE_WALL], left_out[OBSTACLE_WALL]);
    if (shortened[OBSTACLE_TEXTURE] + left_out[OBSTACLE_TEXTURE] > 0)
        report_warning(job->reporter,
                       "textures would fuse with others: %zu shortened, %zu left out%s",
                       shortened[OBSTACLE_TEXTURE], left_out[OBSTACLE_TEXTURE],
                       job->request->load_path ? "" : "; give a wider --spacing or less --length");
}

static void report_risks(struct job *job)
{
    struct planter *planter = &job->planter;
    enum unit unit = job->surface.first.unit;
    double limit = length_in(job->request->collapse, unit);
    size_t long_count = 0;
    size_t close_count = 0;
    for (size_t i = 0; i < planter->cloud.count; i++) {
        long_count += planter->cloud.items[i].length > limit * (1 + ROUNDING);
        close_count += planter->may_fuse
                       && crowd_presses(&planter->crowd, planter_member(planter, i),
                                        planter->gap * (1 - ROUNDING));
    }
    if (long_count > 0)
        report_warning(job->reporter,
                       "%zu of %zu textures are longer than %g %s and may collapse; see --collapse",
                       long_count, planter->cloud.count, limit, unit_name(unit));
    if (close_count > 0)
        report_warning(job->reporter,
                       "%zu of %zu textures are within %g %s of another and may fuse; see --gap",
                       close_count, planter->cloud.count, length_in(job->request->gap, unit),
                       unit_name(unit));
}

static bool write_cloud(const struct job *job, struct error *err)
{
    struct bytes text = { 0 };
    cloud_format(&job->planter.cloud, job->surface.first.unit, &text);
    bool ok = output_finish(job->saved, &text, err);
    bytes_free(&text);
    return ok;
}

static bool run(struct job *job, const char *path, const struct destination *destination,
                struct error *err)
{
    if (!open_files(job, path, destination, err)
        || !sliced_surface_read(&job->surface, job->reader, err) || !plant(job, err))
        return false;
    report_obstacles(job);
    report_risks(job);
    return (!job->saved || write_cloud(job, err))
           && attach_textures(&job->planter, &job->tool, job->reader, job->writer, err)
           && stack_commit(job->writer, err) && (!job->saved || output_commit(job->saved, err));
}

bool texturize_stack(const char *path, const struct texture_request *request,
                     const struct destination *destination, struct error *err)
{
    struct job *job = calloc(1, sizeof *job);
    if (!job)
        return FAIL_MEMORY(err);
    job->request = job->choice.request = request;
    job->reporter = destination->reporter;
    job->choice.surface = &job->surface;
    bool ok = texture_request_check(request, path, err) && run(job, path, destination, err);
    planter_free(&job->planter);
    choice_free(&job->choice);
    sliced_surface_free(&job->surface);
    output_free(job->saved);
    stack_writer_free(job->writer);
    stack_reader_free(job->reader);
    machine_free(&job->machine);
    free(job);
    return ok;
}
