#include "expose/project.h"

#include "base/array.h"
#include "base/conveyor.h"
#include "raster/arrange.h"
#include "raster/combine.h"

enum {
    DARKEST_THAT_CURES = 128
};

struct projection {
    struct frames *frames;
    const struct lattice *lattice;
    struct pile *pile;
    struct grid panel; /* its pixels seen from above, in the lattice's coordinates */
    double plate;      /* the z at which the first layer starts */
    double per_mm;
    int next_frame;
};

struct frame_item {
    int index;
    struct bytes coded;
    struct sheet sheet;
};

struct frame_workspace {
    struct runs image;
    struct runs other;
    struct runs scratch;
};

/*
 * Where the panel's low edge lies on one axis of the model. An emitter moves the stack's pixels
 * onto the nearest of the panel's, and half a pixel upward. `edge` is an edge of those pixels.
 */
static double undo_placement(double edge, double shift, double pitch)
{
    return edge - floor((edge + shift) / pitch + 0.5 + 1e-6) * pitch;
}

struct grid project_place_panel(const struct machine *machine, const struct lattice *lattice,
                                bool keeps_position)
{
    const struct panel *panel = &machine->mask.panel;
    const struct grid *grid = &lattice->origin.grid;
    double pitch[2];
    double corner[2] = { 0, 0 };
    for (int axis = 0; axis < 2; axis++) {
        double own_pitch = axis == 0 ? grid->dx : grid->dy;
        pitch[axis] = panel_pitch(panel, axis) * unit_convert(1, UNIT_MM, lattice->origin.unit);
        if (lattice->layer_count == 0)
            continue;
        /*
         * A stack with other pixels stands for the same part, sliced for this panel. So does any
         * stack on a hybrid, whose masks are made anew on the panel's pitch.
         */
        double edge = 0;
        if (machine->process == PROCESS_MASK
            && pitches_agree(pitch[axis], own_pitch, axis == 0 ? grid->width : grid->height)) {
            pitch[axis] = own_pitch;
            edge = axis == 0 ? grid->x0 : grid->y0;
        }
        double shift = panel->pixels[axis] * pitch[axis] / 2 - box_middle(&lattice->bounds, axis);
        corner[axis] = undo_placement(edge, keeps_position ? 0 : shift, pitch[axis]);
    }
    return (struct grid){ .x0 = corner[0],
                          .y0 = corner[1] + panel->pixels[1] * pitch[1],
                          .dx = pitch[0],
                          .dy = pitch[1],
                          .width = panel->pixels[0],
                          .height = panel->pixels[1] };
}

/* In portrait, rows run against x and columns against y, before the mirrors. */
static bool turn_to_model(const struct panel *panel, const struct runs *image, struct runs *view,
                          struct runs *scratch)
{
    struct arrangement arrangement = { .width = panel->pixels[0], .height = panel->pixels[1] };
    if (!panel->is_portrait) {
        arrangement.mirrors_columns = panel->mirrors[0];
        arrangement.mirrors_rows = panel->mirrors[1];
        return runs_arrange(image, &arrangement, view);
    }
    arrangement.mirrors_columns = !panel->mirrors[1];
    arrangement.mirrors_rows = panel->mirrors[0];
    return runs_arrange_transposed(image, &arrangement, view, scratch);
}

static int column_from(const struct projection *projection, int panel_column)
{
    double x = grid_x(&projection->panel, panel_column - 0.5);
    return first_voxel_from(lattice_column(projection->lattice, x));
}

static int row_from(const struct projection *projection, int panel_row)
{
    double y = grid_y(&projection->panel, panel_row - 0.5);
    return first_voxel_from(lattice_row(projection->lattice, y));
}

static int layer_from(const struct projection *projection, double height)
{
    double z = projection->plate + height * projection->per_mm;
    return first_voxel_from(lattice_layer(projection->lattice, z));
}

static double bottom_of(const struct frames *frames, int index)
{
    if (frames->bottoms)
        return frames->bottoms[index];
    return index > 0 ? frames->tops[index - 1] : 0;
}

static uint32_t *resample_row(const struct projection *projection, struct row row, int left,
                              uint32_t *out)
{
    int value = 0;
    for (const uint32_t *step = row.begin; step < row.end; step++) {
        int column = column_from(projection, step_column(*step));
        bool holds_no_centre =
            step + 1 < row.end && column_from(projection, step_column(step[1])) == column;
        if (holds_no_centre || step_value(*step) == value)
            continue;
        value = step_value(*step);
        *out++ = step_at(column - left, value);
    }
    return out;
}

/* Each pixel of the lattice takes the panel's pixel that holds its centre. */
static bool resample(const struct projection *projection, const struct runs *view,
                     struct sheet *sheet)
{
    sheet->left = column_from(projection, 0);
    sheet->top = row_from(projection, 0);
    struct runs *runs = &sheet->runs;
    if (!runs_reset(runs, MAX(column_from(projection, view->width) - sheet->left, 1),
                    MAX(row_from(projection, view->height) - sheet->top, 1)))
        return false;
    for (int y = 0; y < view->height; y++) {
        struct row row = runs_row(view, y);
        for (int end = row_from(projection, y + 1) - sheet->top; runs->rows_done < end;) {
            uint32_t *out = runs_begin_row(runs, row_size(row));
            if (!out)
                return false;
            runs_end_row(runs, resample_row(projection, row, sheet->left, out));
        }
    }
    runs_add_empty_rows(runs, runs->height - runs->rows_done);
    return true;
}

static bool fetch_frame(void *context, void *untyped, bool *is_end, struct error *err)
{
    struct projection *projection = context;
    struct frame_item *item = untyped;
    *is_end = projection->next_frame == projection->frames->count;
    if (*is_end)
        return true;
    item->index = projection->next_frame++;
    bytes_clear(&item->coded);
    return projection->frames->fetch(projection->frames, item->index, &item->coded, err);
}

static bool project_frame(const void *context, void *untyped, void *untyped_workspace,
                          struct error *err)
{
    const struct projection *projection = context;
    const struct frames *frames = projection->frames;
    const struct panel *panel = &frames->machine->mask.panel;
    struct frame_item *item = untyped;
    struct frame_workspace *work = untyped_workspace;
    if (!runs_reset(&work->image, panel->pixels[frames_axis(frames, 0)],
                    panel->pixels[frames_axis(frames, 1)]))
        return FAIL_MEMORY(err);
    if (!frames->decode(frames, &item->coded, &work->image, err)) {
        if (frames->paths)
            error_name_file(err, frames->paths[item->index]);
        else
            error_prefix(err, "layer %d", item->index + 1);
        return false;
    }
    if (projection->lattice->origin.kind == KIND_MASK) {
        if (!runs_threshold(&work->image, DARKEST_THAT_CURES - 1, SOLID, &work->other))
            return FAIL_MEMORY(err);
        runs_swap(&work->image, &work->other);
    }
    item->sheet.first_layer = layer_from(projection, bottom_of(frames, item->index));
    item->sheet.layer_count =
        layer_from(projection, frames->tops[item->index]) - item->sheet.first_layer;
    return (turn_to_model(panel, &work->image, &work->other, &work->scratch)
            && resample(projection, &work->other, &item->sheet))
           || FAIL_MEMORY(err);
}

static bool deliver_frame(void *context, void *untyped, struct error *err)
{
    const struct projection *projection = context;
    const struct frame_item *item = untyped;
    report_progress(projection->frames->reporter, item->index + 1, projection->frames->count);
    return pile_add(projection->pile, &item->sheet, err);
}

static void free_item(void *untyped)
{
    struct frame_item *item = untyped;
    bytes_free(&item->coded);
    runs_free(&item->sheet.runs);
}

static void free_workspace(void *untyped)
{
    struct frame_workspace *work = untyped;
    runs_free(&work->image);
    runs_free(&work->other);
    runs_free(&work->scratch);
}

bool project_frames(struct frames *frames, const struct lattice *lattice, bool keeps_position,
                    struct pile *pile, struct error *err)
{
    struct projection projection = { .frames = frames,
                                     .lattice = lattice,
                                     .pile = pile,
                                     .per_mm = unit_convert(1, UNIT_MM, lattice->origin.unit) };
    projection.panel = project_place_panel(frames->machine, lattice, keeps_position);
    projection.plate = lattice->layer_count > 0 ? lattice->bounds.low[2] : 0;
    struct box lit = layer_box(&(struct layer){ .grid = projection.panel });
    lit.low[2] = lit.high[2] = projection.plate;
    for (int i = 0; i < frames->count; i++)
        lit.high[2] = fmax(lit.high[2], projection.plate + frames->tops[i] * projection.per_mm);
    const struct conveyor conveyor = { .context = &projection,
                                       .item_size = sizeof(struct frame_item),
                                       .workspace_size = sizeof(struct frame_workspace),
                                       .fetch = fetch_frame,
                                       .work = project_frame,
                                       .deliver = deliver_frame,
                                       .free_item = free_item,
                                       .free_workspace = free_workspace };
    return lattice_check_room(lattice, &lit, err) && conveyor_run(&conveyor, err);
}
