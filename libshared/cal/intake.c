#include "cal/intake.h"

#include "cal/fit.h"
#include "morph/masks.h"
#include "raster/combine.h"
#include "stack/layering.h"

bool intake_open(struct intake *intake, const struct cal_setup *setup, struct stack_reader *reader,
                 struct error *err)
{
    intake->setup = setup;
    intake->reader = reader;
    if (!setup->request->insert_path)
        return true;
    struct stack_offset offset;
    if (!stack_open(&intake->inserts.reader, setup->request->insert_path, err)
        || !stack_require_solid(intake->inserts.reader, false, err)
        || !stack_align(reader, intake->inserts.reader, &offset, err))
        return false;
    intake->inserts.next_layer = offset.layer;
    return true;
}

/* On its own grid first, where nothing of it is cut off. */
static bool load_insert(struct intake *intake, struct error *err)
{
    const struct cal_setup *setup = intake->setup;
    struct follower *inserts = &intake->inserts;
    const struct layer *first = stack_first_layer(inserts->reader);
    if (!follower_advance(inserts, intake->page.number - 1, &first->grid, err))
        return false;
    if (!inserts->has_page)
        return true;
    if (!page_make_mask(&inserts->page, err))
        return false;
    if (cal_slice_radius(setup, &inserts->page) > setup->optics.vial / 2)
        return FAIL_IN(err, stack_name(inserts->reader),
                       "page %d reaches outside the vial, of %g %s, which is centred on the part",
                       inserts->page.number, setup->optics.vial, unit_name(first->unit));
    intake->has_met_insert |= runs_step_count(&inserts->page.runs) > 0;
    return page_regrid(&inserts->page, &setup->grid, err);
}

static bool load_masks(struct intake *intake, struct slice_masks *masks, struct error *err)
{
    const struct cal_setup *setup = intake->setup;
    struct page *page = &intake->page;
    struct follower *inserts = &intake->inserts;
    if (!page_make_mask(page, err))
        return false;
    intake->radius = fmax(intake->radius, cal_slice_radius(setup, page));
    if (!cal_check_radius(setup, intake->radius, page->layer.unit, err)) {
        error_name_file(err, stack_name(intake->reader));
        return false;
    }
    if (!page_regrid(page, &setup->grid, err) || (inserts->reader && !load_insert(intake, err)))
        return false;
    if (inserts->has_page)
        return (runs_copy(&inserts->page.runs, &masks->insert)
                && runs_combine(&page->runs, &masks->insert, COMBINE_SUB, &masks->part))
               || FAIL_MEMORY(err);
    runs_swap(&page->runs, &masks->part);
    return runs_reset(&masks->insert, setup->grid.width, 0) || FAIL_MEMORY(err);
}

static int choose_lane(struct slice_group *group)
{
    const struct slice_masks *masks = &group->slices[group->lane_count];
    if (runs_step_count(&masks->part) == 0)
        return NO_LANE;
    bool is_repeat = group->lane_count > 0 && runs_equal(&masks->part, &masks[-1].part)
                     && runs_equal(&masks->insert, &masks[-1].insert);
    if (!is_repeat)
        group->repeats[group->lane_count++] = 0;
    group->repeats[group->lane_count - 1]++;
    return group->lane_count - 1;
}

bool intake_next(struct intake *intake, struct slice_group *group, struct error *err)
{
    struct page *page = &intake->page;
    group->lane_count = group->page_count = 0;
    while (!intake->has_ended && group->lane_count < LANES
           && group->page_count < GROUP_MOST_PAGES) {
        if (!stack_read(intake->reader, page, &intake->has_ended, err))
            return false;
        if (intake->has_ended)
            return !intake->inserts.reader || follower_finish(&intake->inserts, err);
        struct page *kept = &group->pages[group->page_count];
        kept->layer = page->layer;
        bytes_clear(&kept->keys);
        bytes_append(&kept->keys, page->keys.data, page->keys.size);
        if (!bytes_check(&kept->keys, err)
            || (intake->inserts.reader && !stack_check_spacing(intake->reader, page, err))
            || !load_masks(intake, &group->slices[group->lane_count], err))
            return false;
        group->lanes[group->page_count++] = choose_lane(group);
    }
    return true;
}

void intake_free(struct intake *intake)
{
    stack_reader_free(intake->inserts.reader);
    page_free(&intake->inserts.page);
    page_free(&intake->page);
}

void slice_group_free(struct slice_group *group)
{
    for (int lane = 0; lane < LANES; lane++) {
        runs_free(&group->slices[lane].part);
        runs_free(&group->slices[lane].insert);
    }
    for (int i = 0; i < GROUP_MOST_PAGES; i++)
        page_free(&group->pages[i]);
}
