#include "gwl/blocks.h"

#include <stdlib.h>

#include "base/array.h"
#include "gwl/footing.h"
#include "gwl/layout.h"

struct planner {
    struct gwl_job *job;
    struct layout layout;
    struct sheets *cells; /* what each has still to write of the present storey, row by row */
    int cell_count;
    struct sheets planned;
    struct footing footing; /* only where there are seams */
    bool goes_back;         /* some cell is visited twice in one storey */
    struct job_lines row;
    struct job_lines piece;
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
        if (!job_lines_clip(&job->lines, 1, band[0], band[1], &planner->row))
            return FAIL_MEMORY(err);
        for (int column = 0; planner->row.count > 0 && column < columns; column++) {
            layout_band(layout, storey, sheet, 0, column, band);
            if (!job_lines_clip(&planner->row, 0, band[0], band[1], &planner->piece))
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

    struct block block = {
        .origin = { 0, 0, storey->base },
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

/* What hangs free in the stream's own order gains nothing by waiting, so it counts as held. */
static bool mark_hanging(struct planner *planner, struct error *err)
{
    struct gwl_job *job = planner->job;
    struct footing unsplit = { 0 };
    bool ok = footing_create(&unsplit, job, err) && footing_create(&planner->footing, job, err);
    for (size_t i = 0; ok && i < job->sheets.count; i++) {
        const struct sheet *sheet = &job->sheets.items[i];
        if (sheet->removes)
            continue;
        ok = line_spool_load(&job->spool, sheet, &job->lines, err)
             && footing_settle(&unsplit, sheet, &job->lines, err);
        for (size_t line = 0; ok && line < job->lines.count; line++) {
            if (unsplit.is_held[line])
                continue;
            footing_cure(&unsplit, sheet, &job->lines, line);
            footing_cure(&planner->footing, sheet, &job->lines, line);
        }
    }
    footing_free(&unsplit);
    return ok;
}

/* Lists a sheet of the loaded lines that are held, or of those that are not. */
static bool list_lines(struct planner *planner, const struct sheet *sheet, bool held,
                       struct sheets *list, struct error *err)
{
    const struct job_lines *lines = &planner->job->lines;
    const bool *is_held = planner->footing.is_held;
    size_t count = 0;
    for (size_t line = 0; line < lines->count; line++)
        count += is_held[line] == held;
    if (count == lines->count)
        return sheets_append(list, sheet, err);
    job_lines_clear(&planner->piece);
    for (size_t line = 0; line < lines->count; line++) {
        if (is_held[line] == held && !job_lines_copy_line(lines, line, &planner->piece))
            return FAIL_MEMORY(err);
    }
    return line_spool_store(&planner->job->spool, &planner->piece, sheet, list, err);
}

/* Plans what is held of a cell, or all of it, and leaves the rest for another visit. */
static bool visit(struct planner *planner, const struct storey *storey, int cell, bool takes_all,
                  bool is_first, struct error *err)
{
    struct gwl_job *job = planner->job;
    struct sheets waiting = planner->cells[cell];
    struct sheets *left = &planner->cells[cell];
    size_t first_sheet = planner->planned.count;
    bool ok = true;
    *left = (struct sheets){ 0 };
    for (size_t i = 0; ok && i < waiting.count; i++) {
        const struct sheet *sheet = &waiting.items[i];
        if (takes_all) {
            ok = sheets_append(&planner->planned, sheet, err);
        } else if (sheet->removes) {
            /* It follows all that it may cut into, in every visit. */
            bool is_due = is_first || planner->planned.count > first_sheet;
            ok = (!is_due || sheets_append(&planner->planned, sheet, err))
                 && (left->count == 0 || sheets_append(left, sheet, err));
        } else {
            ok = line_spool_load(&job->spool, sheet, &job->lines, err)
                 && footing_settle(&planner->footing, sheet, &job->lines, err)
                 && list_lines(planner, sheet, true, &planner->planned, err)
                 && list_lines(planner, sheet, false, left, err);
        }
    }
    free(waiting.items);
    return ok && add_block(planner, storey, cell, first_sheet, err);
}

static bool plan_storey(struct planner *planner, const struct storey *storey, struct error *err)
{
    struct gwl_job *job = planner->job;
    for (size_t i = storey->first_repeated; i < storey->end; i++) {
        if (storey_has_sheet(storey, &job->sheets, i)
            && !share_sheet(planner, storey, &job->sheets.items[i], err))
            return false;
    }

    /*
     * An overhang can rest on a later block. It waits for a way back through the cells. Rounding
     * on the map can leave a line with no hold at all, so a round that gains nothing is the end.
     */
    bool takes_all = planner->cell_count == 1;
    for (int round = 0;; round++) {
        size_t blocks_before = job->block_count;
        size_t left = 0;
        for (int i = 0; i < planner->cell_count; i++) {
            int cell = round % 2 == 0 ? i : planner->cell_count - 1 - i;
            if (!visit(planner, storey, cell, takes_all, round == 0, err))
                return false;
            left += planner->cells[cell].count;
        }
        if (left == 0)
            return true;
        planner->goes_back = true;
        takes_all = job->block_count == blocks_before;
    }
}

/* A search is unsure under finished work, and blocks that meet from above must share one height. */
static void plan_searches(const struct planner *planner)
{
    struct gwl_job *job = planner->job;
    const struct layout *layout = &planner->layout;
    bool searches_each =
        layout->storey_count == 1 && layout->storeys[0].base == 0 && !planner->goes_back;
    for (size_t i = 0; job->printer && i < job->block_count; i++)
        job->blocks[i].finds_interface = i == 0 || searches_each;
}

bool blocks_plan(struct gwl_job *job, struct error *err)
{
    struct planner planner = { .job = job };
    struct layout *layout = &planner.layout;
    bool ok = layout_plan(job, layout, err);
    if (ok) {
        planner.cell_count = layout->divisions[0].count * layout->divisions[1].count;
        planner.cells = array_new((size_t)planner.cell_count, sizeof *planner.cells);
        ok = (planner.cells || FAIL_MEMORY(err))
             && (planner.cell_count == 1 || mark_hanging(&planner, err));
    }
    for (size_t i = 0; ok && i < layout->storey_count; i++)
        ok = plan_storey(&planner, &layout->storeys[i], err);
    if (ok)
        plan_searches(&planner);

    footing_free(&planner.footing);
    free(job->sheets.items);
    job->sheets = planner.planned;
    for (int cell = 0; planner.cells && cell < planner.cell_count; cell++)
        free(planner.cells[cell].items);
    free(planner.cells);
    free(layout->storeys);
    job_lines_free(&planner.row);
    job_lines_free(&planner.piece);
    return ok;
}
