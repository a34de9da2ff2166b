#include "gwl/spool.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "base/array.h"
#include "base/scratch.h"

bool sheets_append(struct sheets *sheets, const struct sheet *sheet, struct error *err)
{
    if (!ARRAY_RESERVE(sheets->items, sheets->capacity, sheets->count + 1))
        return FAIL_MEMORY(err);
    sheets->items[sheets->count++] = *sheet;
    return true;
}

bool line_spool_store(struct line_spool *spool, const struct job_lines *lines,
                      const struct sheet *like, struct sheets *sheets, struct error *err)
{
    if (lines->count == 0)
        return true;
    if (!spool->is_open && !scratch_open(&spool->descriptor, err))
        return false;
    spool->is_open = true;

    struct sheet sheet = *like;
    sheet.offset = spool->size;
    sheet.line_count = lines->count;
    sheet.point_count = lines->point_count;
    size_t ends_size = lines->count * sizeof *lines->ends;
    size_t points_size = lines->point_count * sizeof *lines->points;
    if (!file_write(spool->descriptor, lines->ends, ends_size)
        || !file_write(spool->descriptor, lines->points, points_size))
        return FAIL(err, "cannot write a scratch file: %s; set TMPDIR to another folder",
                    strerror(errno));
    spool->size += ends_size + points_size;
    return sheets_append(sheets, &sheet, err);
}

bool line_spool_load(const struct line_spool *spool, const struct sheet *sheet,
                     struct job_lines *lines, struct error *err)
{
    if (!ARRAY_RESERVE(lines->ends, lines->capacity, sheet->line_count)
        || !ARRAY_RESERVE(lines->points, lines->point_capacity, sheet->point_count))
        return FAIL_MEMORY(err);
    lines->count = sheet->line_count;
    lines->point_count = sheet->point_count;
    size_t ends_size = lines->count * sizeof *lines->ends;
    size_t points_size = lines->point_count * sizeof *lines->points;
    return (file_read_at(spool->descriptor, lines->ends, ends_size, sheet->offset)
            && file_read_at(spool->descriptor, lines->points, points_size,
                            sheet->offset + ends_size))
           || FAIL(err, "cannot read a scratch file: %s", strerror(errno));
}

void line_spool_free(struct line_spool *spool)
{
    if (spool->is_open)
        close(spool->descriptor);
    *spool = (struct line_spool){ 0 };
}
