/*
 * A stream's paths, placed on a two-photon printer. emit-gwl writes it and printtime times it.
 * Lengths are in microns, in the frame that the scanner has before the stage moves.
 */
#ifndef LITHOPIPE_GWL_JOB_H
#define LITHOPIPE_GWL_JOB_H

#include "gwl/spool.h"
#include "gwl/toolset.h"
#include "stack/reader.h"

enum {
    GWL_MOST_POINTS = 200, /* in a polyline; the next one starts at its last point */
    GWL_STEPS_PER_MICRON = 1000
};

/* What is written from one position of the stage and the z drive. */
struct block {
    double origin[3]; /* that position, from where the job starts */
    bool finds_interface;
    size_t first_sheet;
    size_t sheet_count;
};

/* Zero-initialise it, and free it whatever happens. */
struct gwl_job {
    const struct two_photon_printer *printer; /* NULL without a machine */
    struct toolset toolset;
    bool keeps_position;
    double scale;    /* microns in the stack's unit */
    double shift[3]; /* added to the model's coordinates, once scaled */

    struct line_spool spool;
    struct sheets sheets; /* in the stream's order, and once planned, block by block */
    struct box extent;    /* of the points */
    double radius;        /* the farthest point from x = y = 0 */
    double top;           /* of the voxels */
    bool adds[MOST_TOOLS];
    bool removes[MOST_TOOLS];
    int bare_page; /* the first that has something solid and no paths, or 0 */

    struct block *blocks;
    size_t block_count;
    size_t block_capacity;
    struct job_lines lines; /* a buffer for whoever works on the job */
};

static inline double gwl_round(double microns)
{
    return rint(microns * GWL_STEPS_PER_MICRON) / GWL_STEPS_PER_MICRON;
}

/* The middle of what the scanner reaches, on x and on y. */
double gwl_home(const struct two_photon_printer *printer);

/* The machine may be NULL. It and the reader outlive the job. */
bool gwl_job_start(struct gwl_job *job, const struct machine *machine,
                   const struct tool_request *request, const struct stack_reader *reader,
                   const struct reporter *reporter, struct error *err);

/* The page's raster may be packed, unless it has no paths. */
bool gwl_job_add_page(struct gwl_job *job, const struct page *page, struct error *err);

/* Adds all the pages that are left. */
bool gwl_job_read(struct gwl_job *job, struct stack_reader *reader, struct error *err);

/* After the last page: refuses what the machine cannot do, and plans the blocks. */
bool gwl_job_finish(struct gwl_job *job, struct error *err);

/* Whether its voxels reach down to the surface that the interface search sets. Needs a printer. */
bool gwl_touches_substrate(const struct gwl_job *job, const struct sheet *sheet);

void gwl_job_free(struct gwl_job *job);

#endif
