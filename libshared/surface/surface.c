#include "surface/surface.h"

#include <stdlib.h>
#include <strings.h>

#include "base/input.h"
#include "carve/uncarve.h"
#include "machine/tool.h"
#include "morph/threshold.h"
#include "stack/layering.h"
#include "surface/mesher.h"

struct surface_job {
    const struct surface_request *request;
    struct stack_reader *reader;
    struct flow *uncarved; /* NULL unless the stack is carved */
    struct stl_writer stl;
    struct mesher mesher;
    struct page page;
};

static bool keep_chosen_tool(void *context, const struct page *page, int *value, struct error *err)
{
    const struct surface_job *job = context;
    struct tool tool;
    if (!tool_from_page(page, &tool, err))
        return false;
    if (job->request->tool && strcasecmp(tool.name, job->request->tool) != 0 && !page_removes(page))
        *value = 0;
    return true;
}

static bool choose_level(const struct surface_request *request, enum page_kind kind, double *level,
                         struct error *err)
{
    if (kind == KIND_SINOGRAM)
        return FAIL(err, "is a sinogram; radon --back makes a field of it");
    bool is_given = !isnan(request->level);
    *level = is_given ? request->level : kind == KIND_GREY ? SOLID / 2.0 : 0;
    return !is_given || kind == KIND_FIELD || kind == KIND_GREY
           || FAIL_MISUSE(err, "--level is for fields and grey stacks, and this is a mask");
}

static bool open_source(struct surface_job *job, struct error *err)
{
    if (!stack_refuse_hybrid(job->reader, err))
        return false;
    if (!stack_require_whole(job->reader, err))
        return false;
    if (!stack_is_carved(job->reader))
        return !job->request->tool || FAIL(err, "is not carved, so it has no tools to choose from");
    const struct uncarving uncarving = { .label = keep_chosen_tool, .context = job };
    return stack_allow_rewind(job->reader, err)
           && flow_from_carved(&job->uncarved, job->reader, &uncarving, err);
}

static bool read_page(struct surface_job *job, bool *is_end, struct error *err)
{
    if (job->uncarved)
        return job->uncarved->next(job->uncarved, &job->page, is_end, err);
    return stack_read(job->reader, &job->page, is_end, err)
           && (*is_end || stack_check_spacing(job->reader, &job->page, err));
}

static bool refuse_void(const struct surface_job *job, struct error *err)
{
    if (job->request->tool)
        return FAIL(err, "the tool %s prints nothing in it", job->request->tool);
    if (job->mesher.planes[0].values)
        return FAIL(err, "nothing in it is above %g", job->mesher.level);
    return FAIL(err, "nothing in it is solid");
}

static bool run(struct surface_job *job, const struct destination *destination, struct error *err)
{
    double level = 0;
    if (!choose_level(job->request, stack_first_layer(job->reader)->kind, &level, err)
        || !open_source(job, err))
        return false;
    threshold_warn_of_share(job->reader, level, destination->reporter);
    const struct layer *first =
        job->uncarved ? &job->uncarved->first : stack_first_layer(job->reader);
    int total = job->uncarved ? job->uncarved->most_pages : stack_header(job->reader)->most_pages;
    enum unit unit = job->request->unit < 0 ? first->unit : (enum unit)job->request->unit;
    bool is_end = false;
    bool ok = stl_open(&job->stl, destination->path, unit, err)
              && mesher_open(&job->mesher, first, unit, level, &job->stl, err);
    while (ok && (ok = read_page(job, &is_end, err)) && !is_end) {
        ok = mesher_add(&job->mesher, &job->page, err);
        report_progress(destination->reporter, job->page.number, total);
    }
    return ok && mesher_finish(&job->mesher, err) && (job->stl.count > 0 || refuse_void(job, err))
           && stl_commit(&job->stl, err);
}

bool surface_emit(const char *stack_path, const struct surface_request *request,
                  const struct destination *destination, struct error *err)
{
    struct surface_job job = { .request = request };
    bool ok = stack_open(&job.reader, stack_path, err) && run(&job, destination, err);
    if (ok)
        stack_warn_of_lost_textures(job.reader, destination->reporter);
    else if (!err->is_misuse)
        error_name_file(err, input_name(stack_path));
    flow_free(job.uncarved);
    stack_reader_free(job.reader);
    stl_free(&job.stl);
    mesher_free(&job.mesher);
    page_free(&job.page);
    return ok;
}
