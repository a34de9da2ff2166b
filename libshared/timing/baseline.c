#include "timing/baseline.h"

#include "base/number.h"
#include "carve/rebuild.h"

struct rerun {
    struct stack_reader *reader;
    const struct section_sink *sink;
    struct tool finest; /* in the stack's unit */
    struct hatch_request recipe;
    struct rebuild rebuild;
    struct planner planner;
    struct page page;
    struct page section;
};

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

bool baseline_find_finest(struct stack_reader *reader, struct tool *finest, struct error *err)
{
    struct tool offered = { 0 };
    struct page page = { 0 };
    bool is_end = false;
    bool ok = stack_rewind(reader, err);
    *finest = (struct tool){ 0 };
    while (ok && (ok = stack_skip(reader, &page, &is_end, err)) && !is_end) {
        struct tool tool;
        ok = tool_from_page(&page, &tool, err) && read_finest_key(&page, &offered, err);
        if (ok && !aperture_is_shaped(&tool.aperture))
            offer(finest, &tool);
    }
    if (offered.height > 0)
        offer(finest, &offered);
    page_free(&page);
    return ok && (finest->height > 0 || FAIL(err, "no page names a plain beam"));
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
    report_progress(rerun->sink->reporter, section->number, (long)rerun->rebuild.count);
    return bytes_check(&section->keys, err)
           && planner_hatch(&rerun->planner, section, &style, &section->paths, err)
           && (section->paths.count == 0 || rerun->sink->add(rerun->sink->context, section, err));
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

bool baseline_hatch(struct stack_reader *reader, const struct tool *finest,
                    const struct hatch_request *recipe, const struct section_sink *sink,
                    struct error *err)
{
    struct rerun rerun = { .reader = reader, .sink = sink, .finest = *finest, .recipe = *recipe };
    bool ok = survey(&rerun, err) && hatch_all(&rerun, err);
    rebuild_free(&rerun.rebuild);
    planner_free(&rerun.planner);
    page_free(&rerun.page);
    page_free(&rerun.section);
    return ok;
}

void baseline_warn_of_failure(const struct stack_reader *reader, const struct error *err,
                              const struct reporter *reporter)
{
    report_warning(reporter, "%s: no gain is given, since with the finest tool alone: %s",
                   stack_name(reader), err->message);
}
