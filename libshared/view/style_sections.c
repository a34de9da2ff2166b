/* Three cuts through one point, at one scale, laid out as in a third-angle drawing. */
#include "base/array.h"
#include "base/number.h"
#include "view/styles.h"
#include "view/toolpaint.h"

#define COLOUR_TICK ((struct colour){ { 80, 190, 255 } })

enum {
    PLAN,
    FRONT,
    SIDE,
    SECTION_COUNT,
    CAPTION_WIDTH = 12 /* in text heights: the least room for each column */
};

static bool lay_out(const struct box *box, const struct figure *figure, struct panel *panels,
                    struct error *err)
{
    const struct frame *body = &figure->body;
    int caption = figure_caption_height(figure);
    int gap = 2 * figure->text_height;
    int least = CAPTION_WIDTH * figure->text_height;
    /* Two pixels are spare, since each panel's size is rounded. */
    int across = body->width - gap - 2;
    int down = body->height - 2 * caption - 2;
    double x = box_size(box, 0);
    double y = box_size(box, 1);
    double scale = fmin(across / (x + y), down / (y + box_size(box, 2)));
    scale = fmin(scale, (across - least) / fmax(x, y));
    if (!panel_reset(&panels[PLAN], box, 0, 1, scale, err)
        || !panel_reset(&panels[FRONT], box, 0, 2, scale, err)
        || !panel_reset(&panels[SIDE], box, 1, 2, scale, err))
        return false;

    struct frame *plan = &panels[PLAN].frame;
    struct frame *front = &panels[FRONT].frame;
    struct frame *side = &panels[SIDE].frame;
    int first_column = MAX(front->width, least);
    plan->left = body->left + (across - first_column - MAX(side->width, least)) / 2;
    plan->top = body->top + caption + (down - plan->height - front->height) / 2;
    front->left = plan->left;
    front->top = plan->top + plan->height + caption;
    side->left = front->left + first_column + gap;
    side->top = front->top;
    return true;
}

static bool cut(struct subject *subject, const double point[3], struct panel *panels,
                struct page *nearest, struct error *err)
{
    while (subject_next(subject, err)) {
        if (!subject_unpack(subject, &subject->page, err))
            return false;
        panel_add_cut(&panels[FRONT], &subject->page, point);
        panel_add_cut(&panels[SIDE], &subject->page, point);
        subject_keep_nearest(subject, point[2], nearest);
    }
    if (subject->has_failed || !subject_check_position(subject, 2, err))
        return false;
    panel_add_page(&panels[PLAN], nearest);
    return true;
}

/* Where the other two cuts pass. The ticks stay outside, so that they hide nothing. */
static void draw_ticks(struct figure *figure, const struct panel *panel, const double point[3])
{
    const struct frame *frame = &panel->frame;
    int length = figure->text_height / 2;
    int width = MAX(figure->text_height / 6, 1);
    double place[2];
    panel_place(panel, point, place);
    int x = (int)lrint(CLAMP(place[0] - width / 2.0, -width, figure->picture.width));
    int y = (int)lrint(CLAMP(place[1] - width / 2.0, -width, figure->picture.height));
    const struct frame ticks[] = {
        { x, frame->top - length, width, length },
        { frame->left - length, y, length, width },
        { frame->left + frame->width, y, length, width },
    };
    for (size_t i = 0; i < COUNT_OF(ticks); i++)
        picture_fill(&figure->picture, ticks[i], COLOUR_TICK);
}

static void paint(const struct subject *subject, const double point[3], const struct panel *panels,
                  struct figure *figure)
{
    struct value_range range = range_empty();
    for (int i = 0; i < SECTION_COUNT; i++)
        range_unite(&range, &panels[i].range);
    struct ramp ramp = ramp_for(subject->kind, &range);
    for (int i = 0; i < SECTION_COUNT; i++) {
        const struct panel *panel = &panels[i];
        int normal = 3 - panel->axes[0] - panel->axes[1];
        int room = MAX(panel->frame.width, CAPTION_WIDTH * figure->text_height);
        ramp_paint(&ramp, panel, &figure->picture);
        draw_ticks(figure, panel, point);
        figure_caption(figure, panel->frame, room, "%c%c, %c = %.8g", 'x' + panel->axes[0],
                       'x' + panel->axes[1], 'x' + normal, number_tidy(point[normal]));
    }
    const struct box *box = &subject->box;
    figure_title(figure, "sections, %.5g x %.5g x %.5g %s, %s", box_size(box, 0), box_size(box, 1),
                 box_size(box, 2), figure_unit(figure), subject_kind_name(subject));
    figure_scale_bar(figure, panels[PLAN].scale);
    figure_legend(figure, &ramp);
}

bool draw_sections(struct subject *subject, struct figure *figure, struct error *err)
{
    struct panel panels[SECTION_COUNT] = { 0 };
    struct page nearest = { 0 };
    double point[3];
    for (int axis = 0; axis < 3; axis++)
        point[axis] = subject_position(subject, axis);
    bool ok = subject_check_position(subject, 0, err) && subject_check_position(subject, 1, err)
              && lay_out(&subject->box, figure, panels, err)
              && cut(subject, point, panels, &nearest, err);
    if (ok) {
        point[2] = subject_plan_height(subject, &nearest);
        paint(subject, point, panels, figure);
        struct marked_panel marked[SECTION_COUNT];
        for (int i = 0; i < SECTION_COUNT; i++)
            marked[i] = (struct marked_panel){ &panels[i], { point[0], point[1], point[2] } };
        toolpaint_page(&panels[PLAN], &nearest, &figure->picture);
        ok =
            toolpaint_panels(subject, marked, (int[SECTION_COUNT]){ 0 }, SECTION_COUNT, figure, err)
            && marks_paint_panels(subject, marked, SECTION_COUNT, figure, err);
    }
    for (int i = 0; i < SECTION_COUNT; i++)
        panel_free(&panels[i]);
    page_free(&nearest);
    return ok;
}
