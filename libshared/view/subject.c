#include "view/subject.h"

#include <string.h>

#include "stack/packing.h"

/* Only the first page is known yet. A margin below the bounds is taken to have its twin above. */
static struct box expected_box(const struct stack_reader *reader)
{
    struct box box = stack_header(reader)->bounds;
    struct box first = layer_box(stack_first_layer(reader));
    box.high[2] += fmax(box.low[2] - first.low[2], 0);
    box_unite(&box, &first);
    for (int axis = 0; axis < 2 && !stack_is_carved(reader); axis++) {
        box.low[axis] = first.low[axis];
        box.high[axis] = first.high[axis];
    }
    return box;
}

static bool open_marks(struct subject *subject, const char *path, struct error *err)
{
    if (!stack_open(&subject->marks, path, err))
        return false;
    const char *name = stack_name(subject->marks);
    const struct layer *first = stack_first_layer(subject->marks);
    if (subject->kind == KIND_SINOGRAM)
        return FAIL_IN(err, stack_name(subject->reader), "a sinogram has no place for marks");
    if (first->kind != KIND_MASK || stack_is_carved(subject->marks))
        return FAIL_IN(err, name, "marks must be a plain mask, as morph --marks writes");
    int column;
    int row;
    if (first->unit != subject->unit
        || !grid_offset(&stack_first_layer(subject->reader)->grid, &first->grid, &column, &row))
        return FAIL_IN(err, name,
                       "its pixels do not line up with those of %s; make the marks "
                       "from that stack",
                       stack_name(subject->reader));
    return true;
}

bool subject_open(struct subject *subject, const char *path, struct error *err)
{
    const char *marks_path = subject->request->marks_path;
    if (marks_path && strcmp(marks_path, "-") == 0 && strcmp(path, "-") == 0)
        return FAIL_MISUSE(err, "the stack and the marks cannot both come from standard input");
    if (!stack_open(&subject->reader, path, err))
        return false;
    if (stack_is_carved(subject->reader) && !stack_allow_rewind(subject->reader, err))
        return false;
    subject->kind = stack_first_layer(subject->reader)->kind;
    subject->unit = stack_first_layer(subject->reader)->unit;
    subject->box = expected_box(subject->reader);
    subject->z_range[0] = INFINITY;
    subject->z_range[1] = -INFINITY;
    for (int axis = 0; axis < 3; axis++) {
        double size = box_size(&subject->box, axis);
        if (!(size > 1e-12 && size < 1e12))
            return FAIL_IN(err, stack_name(subject->reader),
                           "the stack is too small or too large to draw");
    }
    return !marks_path || open_marks(subject, marks_path, err);
}

bool subject_next(struct subject *subject, struct error *err)
{
    bool is_end = false;
    subject->has_failed = !stack_read_packed(subject->reader, &subject->page, &is_end, err);
    if (subject->has_failed || is_end)
        return false;
    struct box box = layer_box(&subject->page.layer);
    subject->z_range[0] = fmin(subject->z_range[0], box.low[2]);
    subject->z_range[1] = fmax(subject->z_range[1], box.high[2]);
    subject->page_count = subject->page.number;
    report_progress(subject->reporter, subject->page_count,
                    stack_header(subject->reader)->most_pages);
    return true;
}

bool subject_unpack(const struct subject *subject, struct page *page, struct error *err)
{
    if (page_unpack(page, err))
        return true;
    error_name_file(err, stack_name(subject->reader));
    return false;
}

double subject_position(const struct subject *subject, int axis)
{
    struct length at = subject->request->at[axis];
    return at.is_given ? length_in(at, subject->unit) : box_middle(&subject->box, axis);
}

/* 0 or less if the layer holds z. */
static double gap_to(const struct layer *layer, double z)
{
    return fabs(layer->z - z) - layer->dz / 2;
}

void subject_keep_nearest(struct subject *subject, double z, struct page *nearest)
{
    const struct layer *layer = &subject->page.layer;
    /* On the border of two layers the later wins, whatever the rounding. */
    if (nearest->number > 0
        && gap_to(layer, z) > gap_to(&nearest->layer, z) + GRID_TOLERANCE * layer->dz)
        return;
    struct page spare = *nearest;
    *nearest = subject->page;
    subject->page = spare;
}

double subject_plan_height(const struct subject *subject, const struct page *nearest)
{
    double z = subject_position(subject, 2);
    const struct layer *layer = &nearest->layer;
    bool holds = gap_to(layer, z + 2 * GRID_TOLERANCE * layer->dz) < 0;
    return page_is_carved(nearest) && holds ? z : layer->z;
}

bool subject_check_position(const struct subject *subject, int axis, struct error *err)
{
    double at = subject_position(subject, axis);
    double low = axis == 2 ? subject->z_range[0] : subject->box.low[axis];
    double high = axis == 2 ? subject->z_range[1] : subject->box.high[axis];
    double slack = 1e-9 * (high - low);
    if (!subject->request->at[axis].is_given || (at >= low - slack && at <= high + slack))
        return true;
    return FAIL_IN(err, stack_name(subject->reader),
                   "%c = %.10g is outside the stack, which reaches from %.10g to %.10g %s",
                   'x' + axis, at, low, high, unit_name(subject->unit));
}

static struct box box_with_textures(struct box box, const struct paths *paths)
{
    for (const struct path *path = paths->items; path < paths->items + paths->count; path++) {
        double radius = path->width / 2;
        for (size_t i = 0; path->role == ROLE_TEXTURE && i < path->point_count; i++) {
            const double *point = paths->points[path->first_point + i];
            box_include(&box, (double[]){ point[0] - radius, point[1] - radius, box.low[2] });
            box_include(&box, (double[]){ point[0] + radius, point[1] + radius, box.low[2] });
        }
    }
    return box;
}

struct box subject_page_box(const struct subject *subject, struct page *page)
{
    if (subject->kind != KIND_SINOGRAM)
        return box_with_textures(subject->box, &page->paths);
    struct grid *grid = &page->layer.grid;
    *grid = (struct grid){ .dx = 1, .dy = 1, .width = grid->width, .height = grid->height };
    return layer_box(&page->layer);
}

const char *subject_kind_name(const struct subject *subject)
{
    return stack_is_hybrid(subject->reader) ? "projector's mask" : page_kind_names[subject->kind];
}

void subject_free(struct subject *subject)
{
    page_free(&subject->page);
    stack_reader_free(subject->reader);
    stack_reader_free(subject->marks);
    subject->reader = NULL;
    subject->marks = NULL;
}
