#include "expose/scanned.h"

#include <stdlib.h>

#include "base/array.h"
#include "base/conveyor.h"
#include "base/input.h"
#include "expose/chain.h"
#include "expose/cure.h"
#include "expose/project.h"
#include "scanread/filament.h"

struct scanning {
    const struct machine *machine;
    const struct reporter *reporter;
    struct lattice lattice;
    struct scan *scan; /* one of these two is read */
    struct filament_job *filament;
    struct pile *pile;
    double per_mm;
    double origin[3]; /* the machine's, on the lattice */
    struct box lit;
};

/* Some lines, and what they cure: a sheet for each range of layers among them. */
struct batch {
    struct scan_lines lines;
    struct sheet *sheets;
    size_t sheet_count;
    size_t sheet_capacity;
    size_t sheets_made;
};

struct workspace {
    struct bitmap bitmap;
    struct chain chain;
};

/* The emitter's placement, undone. */
static void place_bed(struct scanning *scanning, bool keeps_position)
{
    const struct lattice *lattice = &scanning->lattice;
    const struct machine *machine = scanning->machine;
    scanning->per_mm = unit_convert(1, UNIT_MM, lattice->origin.unit);
    if (lattice->layer_count == 0)
        return;
    scanning->origin[2] = lattice->bounds.low[2];
    if (machine->process == PROCESS_HYBRID) {
        struct grid panel = project_place_panel(machine, lattice, keeps_position);
        scanning->origin[0] = panel.x0;
        scanning->origin[1] = panel.y0 - panel.height * panel.dy;
        return;
    }
    const double *bed =
        machine->process == PROCESS_NOZZLES ? machine->nozzles.size : machine->laser.bed;
    for (int axis = 0; axis < 2 && !keeps_position; axis++)
        scanning->origin[axis] =
            box_middle(&lattice->bounds, axis) - bed[axis] / 2 * scanning->per_mm;
}

static double placed(const struct scanning *scanning, int axis, double position)
{
    return scanning->origin[axis] + position * scanning->per_mm;
}

static int spot_count(const struct tool *tool, int axis)
{
    return MAX(tool->aperture.spots[axis], 1);
}

static double spot_offset(const struct tool *tool, int axis, int spot)
{
    return (spot - (spot_count(tool, axis) - 1) / 2.0) * tool->aperture.pitch;
}

/* How many lines from the first on have its tool. */
static size_t count_same_tool(const struct scan_line *lines, size_t count)
{
    size_t same = 1;
    while (same < count && lines[same].tool == lines->tool)
        same++;
    return same;
}

static void include_lines(const struct scanning *scanning, const struct scan_line *lines,
                          size_t count, struct box *all)
{
    for (size_t done = 0; done < count;) {
        const struct tool *tool = lines[done].tool;
        struct box box = box_empty();
        double width = 0;
        for (; done < count && lines[done].tool == tool; done++) {
            const struct scan_line *line = &lines[done];
            width = MAX(width, line->width);
            box_include(&box, (const double[]){ line->from[0], line->from[1], line->bottom });
            box_include(&box, (const double[]){ line->to[0], line->to[1], line->top });
        }
        for (int axis = 0; axis < 3; axis++) {
            double reach = axis < 2 ? width / 2 - spot_offset(tool, axis, 0) : 0;
            box.low[axis] = placed(scanning, axis, box.low[axis] - reach);
            box.high[axis] = placed(scanning, axis, box.high[axis] + reach);
        }
        box_unite(all, &box);
    }
}

static bool fetch_batch(void *context, void *item, bool *is_end, struct error *err)
{
    struct scanning *scanning = context;
    struct scan_lines *lines = &((struct batch *)item)->lines;
    if (!(scanning->filament ? filament_next(scanning->filament, lines, err)
                             : scan_next(scanning->scan, lines, err)))
        return false;
    *is_end = lines->count == 0;
    include_lines(scanning, lines->items, lines->count, &scanning->lit);
    return *is_end || lattice_check_room(&scanning->lattice, &scanning->lit, err);
}

static int layer_from(const struct scanning *scanning, double height)
{
    return first_voxel_from(lattice_layer(&scanning->lattice, placed(scanning, 2, height)));
}

/* Moves to the front the lines that cure the same layers as the first, and counts them. */
static size_t gather(const struct scanning *scanning, struct scan_line *lines, size_t count,
                     struct sheet *sheet)
{
    sheet->first_layer = layer_from(scanning, lines->bottom);
    sheet->layer_count = layer_from(scanning, lines->top) - sheet->first_layer;
    size_t gathered = 1;
    for (size_t i = 1; i < count; i++) {
        struct scan_line line = lines[i];
        if ((line.bottom == lines->bottom && line.top == lines->top)
            || (layer_from(scanning, line.bottom) == sheet->first_layer
                && layer_from(scanning, line.top) == sheet->first_layer + sheet->layer_count)) {
            if (i > gathered) {
                lines[i] = lines[gathered];
                lines[gathered] = line;
            }
            gathered++;
        }
    }
    return gathered;
}

/* The lines are of one tool. */
static void paint_spot(const struct scanning *scanning, const struct scan_line *lines, size_t count,
                       int spot, struct chain *chain)
{
    const struct tool *tool = lines->tool;
    const double offset[2] = { spot_offset(tool, 0, spot % spot_count(tool, 0)),
                               spot_offset(tool, 1, spot / spot_count(tool, 0)) };
    for (size_t i = 0; i < count; i++) {
        double from[2];
        double to[2];
        for (int axis = 0; axis < 2; axis++) {
            from[axis] = placed(scanning, axis, lines[i].from[axis] + offset[axis]);
            to[axis] = placed(scanning, axis, lines[i].to[axis] + offset[axis]);
        }
        chain_add(chain, from, to, lines[i].width / 2 * scanning->per_mm);
    }
}

static bool paint_sheet(const struct scanning *scanning, const struct scan_line *lines,
                        size_t count, struct workspace *work, struct sheet *sheet)
{
    struct box box = box_empty();
    struct grid grid;
    include_lines(scanning, lines, count, &box);
    if (!cure_open_window(&scanning->lattice, &box, sheet, &grid, &work->bitmap)
        || !chain_begin(&work->chain, &grid, &work->bitmap))
        return false;
    for (size_t done = 0; done < count;) {
        const struct tool *tool = lines[done].tool;
        size_t same = count_same_tool(lines + done, count - done);
        for (int spot = 0; spot < spot_count(tool, 0) * spot_count(tool, 1); spot++)
            paint_spot(scanning, lines + done, same, spot, &work->chain);
        done += same;
    }
    chain_flush(&work->chain);
    return cure_close_window(&work->bitmap, sheet);
}

static bool cure_batch(const void *context, void *item, void *workspace, struct error *err)
{
    struct batch *batch = item;
    batch->sheet_count = 0;
    for (size_t done = 0; done < batch->lines.count;) {
        if (batch->sheet_count == batch->sheets_made) {
            if (!ARRAY_RESERVE(batch->sheets, batch->sheet_capacity, batch->sheets_made + 1))
                return FAIL_MEMORY(err);
            batch->sheets[batch->sheets_made++] = (struct sheet){ 0 };
        }
        struct sheet *sheet = &batch->sheets[batch->sheet_count++];
        struct scan_line *lines = batch->lines.items + done;
        size_t count = gather(context, lines, batch->lines.count - done, sheet);
        if (sheet->layer_count > 0 && !paint_sheet(context, lines, count, workspace, sheet))
            return FAIL_MEMORY(err);
        done += count;
    }
    return true;
}

static bool deliver_batch(void *context, void *item, struct error *err)
{
    const struct scanning *scanning = context;
    const struct batch *batch = item;
    for (size_t i = 0; i < batch->sheet_count; i++) {
        if (!pile_add(scanning->pile, &batch->sheets[i], err))
            return false;
    }
    report_progress(scanning->reporter, batch->sheets->first_layer + batch->sheets->layer_count,
                    scanning->lattice.layer_count);
    return true;
}

static void free_batch(void *item)
{
    struct batch *batch = item;
    for (size_t i = 0; i < batch->sheets_made; i++)
        runs_free(&batch->sheets[i].runs);
    free(batch->sheets);
    free(batch->lines.items);
}

static void free_workspace(void *untyped)
{
    struct workspace *work = untyped;
    bitmap_free(&work->bitmap);
    chain_free(&work->chain);
}

static bool cure_masks(struct scanning *scanning, bool keeps_position, struct error *err)
{
    struct frames frames = { .machine = scanning->machine, .reporter = scanning->reporter };
    bool ok =
        frames_open_list(&frames, scan_list(scanning->scan), err)
        && (frames.count == 0
            || project_frames(&frames, &scanning->lattice, keeps_position, scanning->pile, err));
    frames_free(&frames);
    return ok;
}

static bool cure_lines(struct scanning *scanning, struct error *err)
{
    const struct conveyor conveyor = { .context = scanning,
                                       .item_size = sizeof(struct batch),
                                       .workspace_size = sizeof(struct workspace),
                                       .fetch = fetch_batch,
                                       .work = cure_batch,
                                       .deliver = deliver_batch,
                                       .free_item = free_batch,
                                       .free_workspace = free_workspace };
    return pile_open(&scanning->pile, &scanning->lattice, err) && conveyor_run(&conveyor, err);
}

static bool cure_laser_job(struct scanning *scanning, const struct expose_request *request,
                           bool is_folder, struct error *err)
{
    const struct machine *machine = scanning->machine;
    const struct layer *origin = &scanning->lattice.origin;
    const struct scan_request reading = {
        .path = request->job_path,
        .is_folder = is_folder,
        .machine = machine,
        .calibration_path = request->calibration_path,
        .tool_name = request->tool_name,
        .layer = machine->layer > 0 ? machine->layer
                                    : unit_convert(origin->dz, origin->unit, machine->unit),
    };
    if (!scan_open(&scanning->scan, &reading, err) || !cure_lines(scanning, err)
        || !cure_masks(scanning, request->keeps_position, err))
        return false;
    scan_report(scanning->scan, scanning->reporter);
    return true;
}

static bool lay_filament(struct scanning *scanning, const char *path, struct error *err)
{
    if (!filament_open(&scanning->filament, path, scanning->machine, err)
        || !cure_lines(scanning, err))
        return false;
    filament_report(scanning->filament, scanning->reporter);
    return true;
}

static bool cure_job(struct scanning *scanning, const struct expose_request *request,
                     bool is_folder, struct error *err)
{
    place_bed(scanning, request->keeps_position);
    bool ok = scanning->machine->process == PROCESS_NOZZLES
                  ? lay_filament(scanning, request->job_path, err)
                  : cure_laser_job(scanning, request, is_folder, err);
    if (!ok && !err->is_misuse)
        error_name_file(err, input_name(request->job_path));
    return ok;
}

bool scanned_expose(const struct expose_request *request, bool is_folder,
                    const struct machine *machine, const struct destination *destination,
                    struct error *err)
{
    struct scanning scanning = { .machine = machine,
                                 .reporter = destination->reporter,
                                 .lit = box_empty() };
    bool ok = lattice_choose(&scanning.lattice, request, machine, 0, err)
              && cure_job(&scanning, request, is_folder, err)
              && pile_write(scanning.pile, input_name(request->job_path), destination, err);
    scan_free(scanning.scan);
    filament_free(scanning.filament);
    pile_free(scanning.pile);
    return ok;
}
