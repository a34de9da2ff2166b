#include "check/survey.h"

#include <string.h>

#include "base/array.h"
#include "check/narrow.h"

struct sweep {
    struct page page;
    struct runs below;
    struct runs candidates;
    struct regions regions;
};

static bool is_at_edge(const struct survey *survey, const struct component *component)
{
    const struct grid *grid = &survey->first.grid;
    return extent_touches_edge(&component->extent, grid->width, grid->height);
}

/* What lies below the plate is no way out, so it goes in as solid. */
static bool add_plate(struct components *voids, int width, int height)
{
    const uint32_t whole[2] = { step_at(0, SOLID), step_at(width, 0) };
    struct runs plate = { 0 };
    bool ok = runs_reset(&plate, width, height);
    for (int y = 0; ok && y < height; y++)
        ok = runs_add_row(&plate, (struct row){ whole, whole + 2 });
    ok = ok && components_add(voids, &plate);
    runs_free(&plate);
    return ok;
}

bool survey_find_trapped(const struct survey *survey, struct components *voids,
                         const struct runs *solid)
{
    int page = voids->page_count;
    voids->rule.takes_void = true;
    if (page < survey->plate)
        return add_plate(voids, solid->width, solid->height);
    if (!components_add(voids, solid))
        return false;
    for (size_t i = 0; i < voids->regions.count; i++) {
        const struct component *component = components_of(voids, page, i);
        bool is_open_below = survey->plate < 0 && component->first_page == 0;
        voids->regions.is_chosen[i] = !is_at_edge(survey, component) && !is_open_below;
    }
    return true;
}

void survey_find_unsupported(const struct survey *survey, int page, const struct runs *below,
                             struct regions *regions)
{
    if (page <= survey->plate)
        return;
    regions_choose_all(regions, true);
    if (page > 0)
        regions_choose_touched(regions, below, false);
}

static bool add_candidates(struct survey *survey, enum check check, const struct runs *mask,
                           struct error *err)
{
    struct search *search = &survey->searches[check];
    return (components_add(&search->components, mask) || FAIL_MEMORY(err))
           && (!survey->keeps_candidates || tape_add(&search->candidates, mask, err));
}

static bool search_solid(struct survey *survey, struct sweep *sweep, struct error *err)
{
    const struct runs *solid = &sweep->page.runs;
    struct search *loose = &survey->searches[CHECK_LOOSE];
    if (loose->is_wanted && !components_add(&loose->components, solid))
        return FAIL_MEMORY(err);
    if (!survey->searches[CHECK_ISLANDS].is_wanted)
        return true;
    struct regions *regions = loose->is_wanted ? &loose->components.regions : &sweep->regions;
    if (!loose->is_wanted && !regions_find(regions, solid, (struct region_rule){ 0 }))
        return FAIL_MEMORY(err);
    survey_find_unsupported(survey, survey->page_count, &sweep->below, regions);
    if (!regions_select(regions, &sweep->candidates))
        return FAIL_MEMORY(err);
    regions_choose_all(regions, false);
    return add_candidates(survey, CHECK_ISLANDS, &sweep->candidates, err);
}

/* A cup at its largest is a component of all that was trapped when its own layer was printed. */
static bool search_void(struct survey *survey, struct sweep *sweep, struct error *err)
{
    bool wants_cups = survey->searches[CHECK_CUPS].is_wanted;
    struct components *voids = &survey->searches[CHECK_CAVITIES].components;
    if (!wants_cups && !survey->searches[CHECK_CAVITIES].is_wanted)
        return true;
    if (!survey_find_trapped(survey, voids, &sweep->page.runs)
        || (wants_cups && !regions_select(&voids->regions, &sweep->candidates)))
        return FAIL_MEMORY(err);
    regions_choose_all(&voids->regions, false);
    return !wants_cups || add_candidates(survey, CHECK_CUPS, &sweep->candidates, err);
}

static bool sweep_pages(struct survey *survey, struct flow *flow, const struct reporter *reporter,
                        struct error *err)
{
    const struct search *searches = survey->searches;
    bool keeps_solid = survey->keeps_candidates || searches[CHECK_THIN].is_wanted
                       || searches[CHECK_GAPS].is_wanted;
    struct sweep sweep = { 0 };
    bool is_end = false;
    bool ok = flow->next(flow, &sweep.page, &is_end, err);
    while (ok && !is_end) {
        if (survey->page_count == survey->plate)
            survey->is_plate_bare = runs_step_count(&sweep.page.runs) == 0;
        survey->has_solid |= runs_step_count(&sweep.page.runs) > 0;
        ok = search_solid(survey, &sweep, err) && search_void(survey, &sweep, err)
             && (!keeps_solid || tape_add(&survey->solid, &sweep.page.runs, err));
        runs_swap(&sweep.below, &sweep.page.runs);
        report_progress(reporter, ++survey->page_count, flow->most_pages);
        ok = ok && flow->next(flow, &sweep.page, &is_end, err);
    }
    page_free(&sweep.page);
    runs_free(&sweep.below);
    runs_free(&sweep.candidates);
    regions_free(&sweep.regions);
    return ok;
}

static bool search_narrow(struct survey *survey, enum check check, const struct reporter *reporter,
                          struct error *err)
{
    if (!survey->searches[check].is_wanted)
        return true;
    struct narrow *narrow = NULL;
    struct runs candidates = { 0 };
    bool ok = narrow_open(&narrow, &survey->solid, &survey->first, survey->request,
                          check == CHECK_GAPS, err);
    for (int page = 0; ok && page < survey->page_count; page++) {
        ok = narrow_next(narrow, &candidates, err)
             && add_candidates(survey, check, &candidates, err);
        report_progress(reporter, page + 1, survey->page_count);
    }
    runs_free(&candidates);
    narrow_free(narrow);
    return ok;
}

/* A cup that is closed above and clear of the plate is a whole component of the void. */
static bool is_listed_as_cavity(const struct survey *survey, const struct component *cup,
                                size_t *next_void)
{
    /* Both lists are in the order of their first voxels, so one walk matches them. */
    const struct components *voids = &survey->searches[CHECK_CAVITIES].components;
    while (*next_void < voids->count && !voids->items[*next_void].is_chosen)
        ++*next_void;
    if (*next_void == voids->count)
        return false;
    const struct component *cavity = &voids->items[*next_void];
    if (memcmp(cavity->inside, cup->inside, sizeof cup->inside) != 0)
        return false;
    ++*next_void;
    return true;
}

static bool is_fault(const struct survey *survey, enum check check,
                     const struct component *component)
{
    if (check == CHECK_LOOSE)
        return component->first_page > survey->plate;
    if (check == CHECK_CAVITIES)
        return component->first_page > MAX(survey->plate, 0)
               && component->last_page < survey->page_count - 1 && !is_at_edge(survey, component);
    return true;
}

static void judge(struct survey *survey)
{
    size_t next_void = 0;
    for (enum check check = 0; check < CHECK_ALL; check++) {
        struct components *components = &survey->searches[check].components;
        for (size_t i = 0; survey->searches[check].is_wanted && i < components->count; i++) {
            struct component *component = &components->items[i];
            component->is_chosen =
                components_is_whole(components, i) && is_fault(survey, check, component)
                && !(check == CHECK_CUPS && is_listed_as_cavity(survey, component, &next_void));
        }
    }
}

static void count_findings(struct search *search, int min_voxels)
{
    for (size_t i = 0; i < search->components.count; i++) {
        struct component *component = &search->components.items[i];
        if (component->is_chosen && component->voxels < (uint64_t)MAX(min_voxels, 0)) {
            component->is_chosen = false;
            search->ignored++;
        }
        search->found += component->is_chosen;
    }
}

static bool plan(struct survey *survey, const struct stack_header *header, struct error *err)
{
    const struct check_request *request = survey->request;
    bool is_narrow = request->check == CHECK_THIN || request->check == CHECK_GAPS;
    for (enum check check = 0; check < CHECK_ALL; check++) {
        bool can_run = check < CHECK_THIN || request->size.is_given;
        survey->searches[check].is_wanted =
            request->check == check || (request->check == CHECK_ALL && can_run);
    }
    survey->keeps_candidates = request->fixes || request->marks_path;
    double height = (survey->first.z - header->bounds.low[2]) / survey->first.dz;
    survey->plate = (int)CLAMP(-floor(height + GRID_TOLERANCE), -1, STACK_MOST_PAGES);
    survey->is_plate_bare = true;
    if (header->slab_count > 1 && (!is_narrow || request->is_3d))
        return FAIL(err,
                    "it is slab %d of %d, and this check needs the whole part; join the "
                    "slabs with stackcat",
                    header->slab, header->slab_count);
    return !(is_narrow || survey->searches[CHECK_THIN].is_wanted)
           || narrow_check_size(&survey->first, request, err);
}

bool survey_run(struct survey *survey, struct stack_reader *reader,
                const struct check_request *request, const struct reporter *reporter,
                struct error *err)
{
    struct flow *flow = NULL;
    bool ok = flow_from_stack(&flow, reader, err);
    if (ok) {
        survey->request = request;
        survey->first = flow->first;
        ok = plan(survey, stack_header(reader), err) && sweep_pages(survey, flow, reporter, err)
             && search_narrow(survey, CHECK_THIN, reporter, err)
             && search_narrow(survey, CHECK_GAPS, reporter, err);
    }
    flow_free(flow);
    if (!ok) {
        error_name_file(err, stack_name(reader));
        return false;
    }
    judge(survey);
    for (enum check check = 0; check < CHECK_ALL; check++)
        count_findings(&survey->searches[check], request->min_voxels);
    return true;
}

bool survey_replay(struct survey *survey, enum check check, int page, struct runs *found,
                   struct runs *scratch, struct error *err)
{
    struct search *search = &survey->searches[check];
    bool uses_solid = check == CHECK_LOOSE || check == CHECK_CAVITIES;
    if (search->found == 0 || (uses_solid && page < survey->plate)) {
        if (!runs_reset(found, survey->first.grid.width, survey->first.grid.height))
            return FAIL_MEMORY(err);
        runs_add_empty_rows(found, found->height);
        return true;
    }
    return tape_read(uses_solid ? &survey->solid : &search->candidates, page, scratch, err)
           && (components_replay(&search->components, page, scratch, found) || FAIL_MEMORY(err));
}

void survey_free(struct survey *survey)
{
    tape_free(&survey->solid);
    for (enum check check = 0; check < CHECK_ALL; check++) {
        components_free(&survey->searches[check].components);
        tape_free(&survey->searches[check].candidates);
    }
}
