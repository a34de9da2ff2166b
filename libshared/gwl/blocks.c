#include "gwl/blocks.h"

#include <stdlib.h>

#include "base/array.h"
#include "gwl/layout.h"

struct planner {
    struct gwl_job *job;
    struct layout layout;
    struct sheets *cells; /* what each has still to write of the present storey, row by row */
    int cell_count;
    struct sheets planned;
    struct lines row;
    struct lines piece;
};

static bool share_sheet(struct planner *planner, const struct storey *storey,
                        const struct sheet *sheet, struct error *err)
{
    struct gwl_job *job = planner->job;
    const struct layout *layout = &planner->layout;
    int columns = layout->divisions[0].count;
    if (planner->cell_count == 1)
        return sheets_append(planner->cells, sheet, err);
    if (!line_spool_load(&job->spool, sheet, &job->lines, err))
        return false;
    for (int row = 0; row < layout->divisions[1].count; row++) {
        double band[2];
        layout_band(layout, storey, sheet, 1, row, band);
        if (!lines_clip(&job->lines, 1, band[0], band[1], &planner->row))
            return FAIL_MEMORY(err);
        for (int column = 0; planner->row.count > 0 && column < columns; column++) {
            layout_band(layout, storey, sheet, 0, column, band);
            if (!lines_clip(&planner->row, 0, band[0], band[1], &planner->piece))
                return FAIL_MEMORY(err);
            if (!line_spool_store(&job->spool, &planner->piece, sheet,
                                  &planner->cells[row * columns + column], err))
                return false;
        }
    }
    return true;
}

/* Makes a block of the sheets that were planned from an index on, if there are any. */
static bool add_block(struct planner *planner, const struct storey *storey, int cell,
                      size_t first_sheet, struct error *err)
{
    struct gwl_job *job = planner->job;
    const struct layout *layout = &planner->layout;
    if (planner->planned.count == first_sheet)
        return true;

    /* Under a finished storey the interface cannot be found, and all must share one height. */
    bool stays_down = layout->storey_count == 1 && storey->base == 0;
    struct block block = {
        .origin = { 0, 0, storey->base },
        .finds_interface = job->printer && (job->block_count == 0 || stays_down),
        .first_sheet = first_sheet,
        .sheet_count = planner->planned.count - first_sheet,
    };
    int place[2] = { cell % layout->divisions[0].count, cell / layout->divisions[0].count };
    for (int axis = 0; layout->moves_stage && axis < 2; axis++) {
        block.origin[axis] =
            gwl_round(layout_middle(layout, axis, place[axis]) - gwl_home(job->printer));
    }
    if (!ARRAY_RESERVE(job->blocks, job->block_capacity, job->block_count + 1))
        return FAIL_MEMORY(err);
    job->blocks[job->block_count++] = block;
    return true;
}

static bool plan_storey(struct planner *planner, const struct storey *storey, struct error *err)
{
    const struct sheets *sheets = &planner->job->sheets;
    for (size_t i = storey->first_repeated; i < storey->end; i++) {
        if (storey_has_sheet(storey, sheets, i)
            && !share_sheet(planner, storey, &sheets->items[i], err))
            return false;
    }
    for (int cell = 0; cell < planner->cell_count; cell++) {
        struct sheets *waiting = &planner->cells[cell];
        size_t first_sheet = planner->planned.count;
        for (size_t i = 0; i < waiting->count; i++) {
            if (!sheets_append(&planner->planned, &waiting->items[i], err))
                return false;
        }
        waiting->count = 0;
        if (!add_block(planner, storey, cell, first_sheet, err))
            return false;
    }
    return true;
}

bool blocks_plan(struct gwl_job *job, struct error *err)
{
    struct planner planner = { .job = job };
    struct layout *layout = &planner.layout;
    bool ok = layout_plan(job, layout, err);
    if (ok) {
        planner.cell_count = layout->divisions[0].count * layout->divisions[1].count;
        planner.cells = array_new((size_t)planner.cell_count, sizeof *planner.cells);
        ok = planner.cells || FAIL_MEMORY(err);
    }
    for (size_t i = 0; ok && i < layout->storey_count; i++)
        ok = plan_storey(&planner, &layout->storeys[i], err);

    free(job->sheets.items);
    job->sheets = planner.planned;
    for (int cell = 0; planner.cells && cell < planner.cell_count; cell++)
        free(planner.cells[cell].items);
    free(planner.cells);
    free(layout->storeys);
    lines_free(&planner.row);
    lines_free(&planner.piece);
    return ok;
}
