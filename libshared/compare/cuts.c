#include "compare/cuts.h"

#include <stdlib.h>

#include "base/array.h"
#include "view/figure.h"
#include "view/font.h"
#include "view/panel.h"

#define FAINTEST_FAULT 0.6 /* the opacity of a fault that is far smaller than a pixel */

enum {
    CUT_COUNT = 3,
    PICTURE_WIDTH = 1400,
    PICTURE_HEIGHT = 1000,
    RING_SIDES = 32
};

struct cuts {
    const struct comparison *comparison;
    double place[3];
    struct figure figure;
    struct panel panels[CUT_COUNT][VERDICT_COUNT];
};

/* For each cut, the axis to the right, the one upward, and the one that is held. */
static const int cut_axes[CUT_COUNT][3] = { { 0, 1, 2 }, { 0, 2, 1 }, { 1, 2, 0 } };

static const struct colour colours[VERDICT_COUNT] = {
    [VERDICT_SHARED] = { { 150, 154, 162 } },       [VERDICT_MISSING_IN_SKIN] = { { 66, 92, 130 } },
    [VERDICT_EXCESS_IN_SKIN] = { { 135, 98, 66 } }, [VERDICT_MISSING] = { { 40, 140, 255 } },
    [VERDICT_EXCESS] = { { 255, 120, 20 } },
};

/* The plan is at the top left, with the front view under it and the side view beside that. */
static bool lay_out(struct cuts *cuts, const struct box *box, struct error *err)
{
    const struct frame *body = &cuts->figure.body;
    int caption = figure_caption_height(&cuts->figure);
    int gap = 2 * cuts->figure.text_height;
    int caption_width = 14 * cuts->figure.text_height;
    double scale = (body->width - gap) / (box_size(box, 0) + box_size(box, 1));
    scale =
        fmin(scale, (body->width - gap - caption_width) / fmax(box_size(box, 0), box_size(box, 1)));
    scale = fmin(scale, (body->height - 2 * caption - gap) / (box_size(box, 1) + box_size(box, 2)));
    int right = body->left + MAX(panel_pixels(box_size(box, 0), scale), caption_width) + gap;
    int lower = body->top + 2 * caption + gap + panel_pixels(box_size(box, 1), scale);
    for (int cut = 0; cut < CUT_COUNT; cut++) {
        for (int verdict = 0; verdict < VERDICT_COUNT; verdict++) {
            struct panel *panel = &cuts->panels[cut][verdict];
            if (!panel_reset(panel, box, cut_axes[cut][0], cut_axes[cut][1], scale, err))
                return false;
            panel->frame.left = cut == 2 ? right : body->left;
            panel->frame.top = cut == 0 ? body->top + caption : lower;
        }
    }
    return true;
}

bool cuts_open(struct cuts **cuts, const struct mask_stack *stack,
               const struct comparison *comparison, struct error *err)
{
    struct cuts *made = *cuts = calloc(1, sizeof *made);
    if (!made)
        return FAIL_MEMORY(err);
    made->comparison = comparison;
    const struct box box = mask_stack_box(stack);
    const struct farthest *worst = comparison_worst(comparison);
    for (int axis = 0; axis < 3; axis++)
        made->place[axis] = worst->distance > 0 ? worst->place[axis] : box_middle(&box, axis);
    if (worst->distance == 0)
        made->place[2] = stack->first.z + floor(stack->count / 2.0) * stack->first.dz;
    return figure_init(&made->figure, PICTURE_WIDTH, PICTURE_HEIGHT, stack->first.unit, err)
           && lay_out(made, &box, err);
}

void cuts_add(struct cuts *cuts, const struct page masks[VERDICT_COUNT])
{
    for (int verdict = 0; verdict < VERDICT_COUNT; verdict++) {
        const struct page *mask = &masks[verdict];
        if (fabs(mask->layer.z - cuts->place[2]) < mask->layer.dz / 2)
            panel_add_page(&cuts->panels[0][verdict], mask);
        for (int cut = 1; cut < CUT_COUNT; cut++)
            panel_add_cut(&cuts->panels[cut][verdict], mask, cuts->place);
    }
}

static void draw_verdict(struct picture *picture, const struct panel *panel, enum verdict verdict)
{
    const struct frame *frame = &panel->frame;
    double faintest = verdict >= VERDICT_MISSING ? FAINTEST_FAULT : 0;
    for (int y = 0; y < frame->height; y++) {
        for (int x = 0; x < frame->width; x++) {
            double share = panel->sums[(size_t)y * frame->width + x];
            if (share > 1e-9)
                picture_blend(picture, frame->left + x, frame->top + y, colours[verdict],
                              CLAMP(share, faintest, 1));
        }
    }
}

static void draw_ring(struct figure *figure, const struct panel *panel, const double place[3])
{
    double centre[2];
    panel_place(panel, place, centre);
    for (int side = 0; side < RING_SIDES; side++) {
        double ends[2][2];
        for (int end = 0; end < 2; end++) {
            double angle = 2 * M_PI * (side + end) / RING_SIDES;
            ends[end][0] = centre[0] + 0.8 * figure->text_height * cos(angle);
            ends[end][1] = centre[1] + 0.8 * figure->text_height * sin(angle);
        }
        picture_line(&figure->picture, ends[0], ends[1], 1.5, COLOUR_TEXT);
    }
}

static void draw_legend(struct figure *figure, bool has_skin)
{
    static const char *const names[VERDICT_COUNT] = { "both", "missing in skin", "excess in skin",
                                                      "missing", "excess" };
    int text = figure->text_height;
    int height = 3 * text / 4;
    int right = figure->body.left + figure->body.width;
    int baseline = figure->picture.height - 3 * text / 2;
    for (int verdict = VERDICT_COUNT - 1; verdict >= 0; verdict--) {
        if (!has_skin && (verdict == VERDICT_MISSING_IN_SKIN || verdict == VERDICT_EXCESS_IN_SKIN))
            continue;
        right -= font_width(names[verdict], height);
        font_draw(&figure->picture, names[verdict], right, baseline, height, COLOUR_TEXT);
        right -= 3 * height / 2;
        picture_fill(&figure->picture, (struct frame){ right, baseline - height, height, height },
                     colours[verdict]);
        right -= 2 * height;
    }
}

bool cuts_to_png(struct cuts *cuts, struct bytes *png, struct error *err)
{
    struct figure *figure = &cuts->figure;
    const struct farthest *worst = comparison_worst(cuts->comparison);
    if (worst->distance == 0)
        figure_title(figure, "The print equals the design");
    else if (isinf(worst->distance))
        figure_title(figure, "The print is empty");
    else
        figure_title(figure, "Largest error %.4g %s, %s", worst->distance, figure_unit(figure),
                     worst == &cuts->comparison->missing ? "missing" : "excess");
    for (int cut = 0; cut < CUT_COUNT; cut++) {
        const struct panel *panels = cuts->panels[cut];
        const int *axes = cut_axes[cut];
        picture_fill(&figure->picture, panels->frame, (struct colour){ { 12, 13, 16 } });
        for (int verdict = 0; verdict < VERDICT_COUNT; verdict++)
            draw_verdict(&figure->picture, &panels[verdict], verdict);
        if (worst->distance > 0)
            draw_ring(figure, panels, cuts->place);
        figure_caption(figure, panels->frame, MAX(panels->frame.width, 14 * figure->text_height),
                       "%c%c at %c = %g", "xyz"[axes[0]], "xyz"[axes[1]], "xyz"[axes[2]],
                       cuts -> place[axes[2]]);
    }
    figure_scale_bar(figure, cuts->panels[0][0].scale);
    draw_legend(figure, cuts->comparison->skin > 0);
    return picture_to_png(&figure->picture, png, err);
}

void cuts_free(struct cuts *cuts)
{
    if (!cuts)
        return;
    for (int cut = 0; cut < CUT_COUNT; cut++) {
        for (int verdict = 0; verdict < VERDICT_COUNT; verdict++)
            panel_free(&cuts->panels[cut][verdict]);
    }
    picture_free(&cuts->figure.picture);
    free(cuts);
}
