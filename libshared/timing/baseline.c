#include "timing/baseline.h"

#include "base/number.h"
#include "timing/rebuild.h"
#include "timing/recipe.h"

struct rerun {
    struct stack_reader *reader;
    struct gwl_job *job;
    struct tool finest; /* in the stack's unit */
    struct hatch_request recipe;
    struct rebuild rebuild;
    struct planner planner;
    struct page page;
    struct page section;
};

bool baseline_is_itself(const struct timed_job *timed, const struct stack_reader *reader)
{
    if (stack_is_carved(reader))
        return false;
    for (int i = 0; timed->job.printer && i + 1 < timed->job.toolset.tools.count; i++) {
        if (timed->cost.tools[i].paths > 0)
            return false;
    }
    return true;
}

/* Keeps the finer of the two, and the first if they are alike. */
static void offer(struct tool *finest, const struct tool *tool)
{
    if (finest->height == 0 || tool->height < finest->height
        || (tool->height == finest->height && tool->width < finest->width))
        *finest = *tool;
}

/* The voxel that the page's `finest` key gives, if it has one. */
static bool read_finest_key(const struct page *page, struct tool *offered, struct error *err)
{
    char text[80];
    if (!page_key(page, "finest", text, sizeof text))
        return true;
    struct tool tool = { .name = "finest" };
    const char *rest = number_scan(text, &tool.width);
    if (!rest || *rest != 'x' || !number_parse(rest + 1, &tool.height) || !isfinite(tool.width)
        || tool.width <= 0 || tool.height <= 0)
        return FAIL(err, "page %d: finest=%s is not valid", page->number, text);
    offer(offered, &tool);
    return true;
}

static bool find_carved_finest(struct rerun *rerun, struct error *err)
{
    struct tool offered = { 0 };
    bool is_end = false;
    bool ok = stack_rewind(rerun->reader, err);
    while (ok && (ok = stack_skip(rerun->reader, &rerun->page, &is_end, err)) && !is_end) {
        struct tool tool;
        ok = tool_from_page(&rerun->page, &tool, err)
             && read_finest_key(&rerun->page, &offered, err);
        offer(&rerun->finest, &tool);
    }
    if (offered.height > 0)
        offer(&rerun->finest, &offered);
    return ok;
}

static void take_machine_finest(struct rerun *rerun, const struct timed_job *timed)
{
    const struct tools *tools = &timed->job.toolset.tools;
    rerun->finest = tools->items[tools->count - 1];

    /* A spacing that was chosen for the wider tool shrinks with the voxel. */
    rerun->recipe.spacing.value *=
        rerun->finest.width / tools->items[timed->job.sheets.items[0].tool].width;
    rerun->finest.width /= timed->job.scale;
    rerun->finest.height /= timed->job.scale;
}

static bool survey(struct rerun *rerun, struct error *err)
{
    rerun->rebuild.bottom = stack_header(rerun->reader)->bounds.low[2];
    rerun->rebuild.dz = rerun->finest.height;
    bool is_end = false;
    bool ok = stack_rewind(rerun->reader, err);
    while (ok && (ok = stack_skip(rerun->reader, &rerun->page, &is_end, err)) && !is_end)
        ok = rebuild_survey(&rerun->rebuild, &rerun->page, err);
    return ok;
}

static bool hatch_section(struct rerun *rerun, struct error *err)
{
    struct page *section = &rerun->section;
    struct hatch_style style;
    if (!hatch_choose_style(&rerun->recipe, &section->layer, rerun->rebuild.bottom, &rerun->finest,
                            &style, err))
        return false;
    tool_write_keys(&rerun->finest, section);
    report_progress(rerun->job->toolset.reporter, section->number, (long)rerun->rebuild.count);
    return bytes_check(&section->keys, err)
           && planner_hatch(&rerun->planner, section, &style, &section->paths, err)
           && (section->paths.count == 0 || gwl_job_add_page(rerun->job, section, err));
}

static bool hatch_all(struct rerun *rerun, struct error *err)
{
    bool is_end = false;
    bool ok = stack_rewind(rerun->reader, err);
    while (ok && (ok = stack_read(rerun->reader, &rerun->page, &is_end, err)) && !is_end) {
        bool has_one = false;
        ok = rebuild_add(&rerun->rebuild, &rerun->page, err);
        while (ok && (ok = rebuild_take(&rerun->rebuild, &rerun->section, &has_one, err))
               && has_one)
            ok = hatch_section(rerun, err);
    }
    return ok;
}

bool baseline_time(const struct timed_job *timed, const struct tool_request *request,
                   struct stack_reader *reader, struct timed_job *baseline, struct error *err)
{
    const struct toolset *toolset = &timed->job.toolset;
    struct tool_request unforced = *request;
    struct rerun rerun = {
        .reader = reader,
        .job = &baseline->job,
        .recipe = recipe_recall(stack_header(reader)),
    };
    unforced.forced = NULL;
    if (!stack_is_carved(reader))
        take_machine_finest(&rerun, timed);
    bool ok =
        (!stack_is_carved(reader) || find_carved_finest(&rerun, err)) && survey(&rerun, err)
        && gwl_job_start(rerun.job, toolset->machine, &unforced, reader, toolset->reporter, err)
        && hatch_all(&rerun, err) && gwl_job_finish(rerun.job, err)
        && job_cost_measure(rerun.job, &baseline->cost, err);
    rebuild_free(&rerun.rebuild);
    planner_free(&rerun.planner);
    page_free(&rerun.page);
    page_free(&rerun.section);
    return ok;
}
