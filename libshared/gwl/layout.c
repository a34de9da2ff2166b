#include "gwl/layout.h"

#include "base/array.h"

/* Keeps points inside the scanner's reach once they and the stage's position are rounded. */
#define ROUNDING_ROOM 0.01
#define MOST_CELLS 1e6

/* The side of the largest square that the scanner reaches. */
static double square_side(const struct two_photon_printer *printer)
{
    return (printer->mode == SCAN_PIEZO ? printer->piezo_range : printer->field / M_SQRT2)
           - ROUNDING_ROOM;
}

static bool is_within_reach(const struct gwl_job *job)
{
    const struct box *extent = &job->extent;
    if (job->printer->mode == SCAN_GALVO)
        return job->radius <= job->printer->field / 2;
    return fmin(extent->low[0], extent->low[1]) >= 0
           && fmax(extent->high[0], extent->high[1]) <= job->printer->piezo_range;
}

/* Whether the part would be within reach if the stage brought its middle to the scanner's. */
static bool would_fit(const struct gwl_job *job)
{
    double width = box_size(&job->extent, 0);
    double depth = box_size(&job->extent, 1);
    if (job->printer->mode == SCAN_GALVO)
        return hypot(width, depth) <= job->printer->field - ROUNDING_ROOM;
    return fmax(width, depth) <= square_side(job->printer);
}

bool storey_has_sheet(const struct storey *storey, const struct sheets *sheets, size_t index)
{
    /* What is added again must be cut back again. */
    const struct sheet *sheet = &sheets->items[index];
    return index >= storey->first || sheet->removes || sheet->z > storey->repeats_above;
}

static void span_include(double span[2], double z)
{
    span[0] = fmin(span[0], z);
    span[1] = fmax(span[1], z);
}

/* Takes the top of the storey below into this one, if that leaves room for its own first sheet. */
static void repeat_top(const struct sheets *sheets, const struct storey *below, double overlap,
                       double height, struct storey *storey, double span[2])
{
    double top = 0;
    for (size_t i = below->first; i < below->end; i++)
        top = fmax(top, sheets->items[i].z);
    storey->repeats_above = fmin(top, span[0]) - overlap;
    size_t first = below->first;
    while (first < below->end
           && (sheets->items[first].removes || sheets->items[first].z <= storey->repeats_above))
        first++;
    double wider[2] = { span[0], span[1] };
    for (size_t i = first; i < below->end; i++) {
        if (storey_has_sheet(storey, sheets, i))
            span_include(wider, sheets->items[i].z);
    }
    if (overlap > 0 && wider[1] - wider[0] <= height) {
        storey->first_repeated = first;
        span[0] = wider[0];
        span[1] = wider[1];
    }
}

static bool plan_storeys(const struct gwl_job *job, double height, struct layout *layout,
                         struct error *err)
{
    const struct sheets *sheets = &job->sheets;
    double overlap = job->printer ? job->printer->block_z_overlap : 0;
    for (size_t next = 0; next < sheets->count;) {
        struct storey storey = { .first_repeated = next, .first = next };
        double span[2] = { sheets->items[next].z, sheets->items[next].z };
        if (next > 0)
            repeat_top(sheets, &layout->storeys[layout->storey_count - 1], overlap, height, &storey,
                       span);
        else if (span[1] <= height)
            span[0] = 0;
        for (next++; next < sheets->count; next++) {
            double z = sheets->items[next].z;
            if (fmax(span[1], z) - fmin(span[0], z) > height)
                break;
            span_include(span, z);
        }
        storey.end = next;
        storey.base = span[0];
        layout->drift = fmax(layout->drift, (span[1] - span[0]) * layout->slope);
        if (!ARRAY_RESERVE(layout->storeys, layout->storey_capacity, layout->storey_count + 1))
            return FAIL_MEMORY(err);
        layout->storeys[layout->storey_count++] = storey;
    }
    return true;
}

static double find_removal_margin(const struct gwl_job *job, const struct layout *layout)
{
    double reach = 0;
    bool has_removal = false;
    for (int i = 0; i < job->toolset.tools.count; i++) {
        const struct tool *tool = &job->toolset.tools.items[i];
        if (job->adds[i] || job->removes[i])
            reach = fmax(reach, tool->width + tool->height * layout->slope);
        has_removal = has_removal || job->removes[i];
    }
    return layout->margin + (has_removal ? reach : 0);
}

static bool divide(const struct gwl_job *job, struct layout *layout, struct error *err)
{
    const struct two_photon_printer *printer = job->printer;
    double side = square_side(printer);
    double largest = side - layout->drift - 2 * layout->removal_margin;
    bool is_sized = printer->block_size > 0;
    if (largest < 1)
        return FAIL(err,
                    "needs blocks, but their overlap and shear take all of the %.4g um square "
                    "that the scanner reaches; lower --block-height, --shear or --overlap",
                    side);
    if (printer->block_size > largest)
        return FAIL(err,
                    "blocks of %g um with their overlap and shear do not fit the %.4g um square "
                    "that the scanner reaches; the largest --block-size is %g",
                    printer->block_size, side, floor(largest * 10) / 10);
    double cell_count = 1;
    for (int axis = 0; axis < 2; axis++) {
        struct division *division = &layout->divisions[axis];
        double size = division->high - division->low;
        if (size <= (is_sized ? printer->block_size : side))
            continue;
        double count = ceil((size + layout->drift) / (is_sized ? printer->block_size : largest));
        cell_count *= count;
        if (cell_count > MOST_CELLS)
            return FAIL(err, "would need over a million blocks; check its unit and --block-size");
        division->count = (int)count;
        division->start = division->low;
        division->pitch = is_sized ? printer->block_size : (size + layout->drift) / count;
    }
    return true;
}

bool layout_plan(const struct gwl_job *job, struct layout *layout, struct error *err)
{
    const struct two_photon_printer *printer = job->printer;
    for (int axis = 0; axis < 2; axis++) {
        layout->divisions[axis] = (struct division){ .count = 1,
                                                     .low = job->extent.low[axis],
                                                     .high = job->extent.high[axis] };
    }
    if (!printer)
        return plan_storeys(job, INFINITY, layout, err);

    double widest = fmax(box_size(&job->extent, 0), box_size(&job->extent, 1));
    bool is_split = (printer->block_size > 0 && widest > printer->block_size)
                    || !(is_within_reach(job) || would_fit(job));
    layout->moves_stage = is_split || !is_within_reach(job);
    layout->slope = tan(printer->block_shear * M_PI / 180);
    layout->margin = printer->block_overlap / 2;
    layout->removal_margin = find_removal_margin(job, layout);

    /* A profile's height is for parts that need blocks. One from a flag is meant for this part. */
    const struct profile_entry *entry =
        profile_find(&job->toolset.machine->profile, "blocks", "height");
    bool is_asked = entry && entry->flag;
    double height = is_split || is_asked ? printer->block_height : printer->piezo_range;
    if (entry && height > printer->piezo_range)
        return FAIL(err, "blocks %g um high do not fit the piezo's %g; lower --block-height",
                    height, printer->piezo_range);
    return plan_storeys(job, fmin(height, printer->piezo_range), layout, err)
           && (!is_split || divide(job, layout, err));
}

void layout_band(const struct layout *layout, const struct storey *storey,
                 const struct sheet *sheet, int axis, int cell, double band[2])
{
    const struct division *division = &layout->divisions[axis];
    double margin = sheet->removes ? layout->removal_margin : layout->margin;
    double start = division->start - (sheet->z - storey->base) * layout->slope;
    band[0] = cell > 0 ? start + cell * division->pitch - margin : -INFINITY;
    band[1] = cell + 1 < division->count ? start + (cell + 1) * division->pitch + margin : INFINITY;
}

double layout_middle(const struct layout *layout, int axis, int cell)
{
    const struct division *division = &layout->divisions[axis];
    if (division->count == 1)
        return (division->low + division->high) / 2;
    double start = division->start + cell * division->pitch;
    double low = fmax(start - layout->drift - layout->removal_margin, division->low);
    double high = fmin(start + division->pitch + layout->removal_margin, division->high);
    return (low + high) / 2;
}
