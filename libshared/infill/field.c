#include "infill/field.h"

#include <stdlib.h>

#include "base/array.h"
#include "base/input.h"
#include "stack/layering.h"

struct sampler {
    struct stack_reader *reader;
    struct layer field; /* its first layer, in the part's unit */
    struct page page;
    struct page spare;
    int pages_read;
    bool has_ended;
    int *columns; /* the field's, for each of the part's; -1 beyond it */
    float *values;
    struct runs mask;
};

/* A field on a coarser grid may end a little inside the part. Returns -1 further out. */
static int nearest_cell(double place, int count)
{
    return place < -1 || place >= count + 1 ? -1 : (int)CLAMP(floor(place), 0, count - 1);
}

static bool open_field(struct sampler *sampler, const char *path, const struct layer *part,
                       struct error *err)
{
    if (!stack_open(&sampler->reader, path, err))
        return false;
    const struct layer *first = stack_first_layer(sampler->reader);
    if (first->kind != KIND_FIELD || stack_is_carved(sampler->reader))
        return FAIL(err, "is a %s stack; --grade needs a field, such as voxstress or sdf writes",
                    stack_is_carved(sampler->reader) ? "carved" : page_kind_names[first->kind]);
    sampler->field = layer_in_unit(first, part->unit);
    sampler->columns = array_new((size_t)part->grid.width, sizeof *sampler->columns);
    sampler->values = array_new((size_t)part->grid.width, sizeof *sampler->values);
    if (!sampler->columns || !sampler->values)
        return FAIL_MEMORY(err);
    const struct grid *grid = &sampler->field.grid;
    for (int x = 0; x < part->grid.width; x++)
        sampler->columns[x] =
            nearest_cell((grid_x(&part->grid, x) - grid->x0) / grid->dx, grid->width);
    return true;
}

static bool read_through(struct sampler *sampler, double place, struct error *err)
{
    while (!sampler->has_ended && sampler->pages_read <= fmax(place, 0)) {
        if (!stack_read(sampler->reader, &sampler->spare, &sampler->has_ended, err))
            return false;
        if (sampler->has_ended)
            break;
        struct page older = sampler->page;
        sampler->page = sampler->spare;
        sampler->spare = older;
        sampler->pages_read++;
        if (!stack_check_spacing(sampler->reader, &sampler->page, err))
            return false;
    }
    return true;
}

static bool bin_layer(struct sampler *sampler, struct bins *bins, const struct layer *first,
                      int layer, struct error *err)
{
    const struct grid *grid = &sampler->field.grid;
    double z = first->z + layer * first->dz;
    double place = (z - sampler->field.z) / sampler->field.dz + 0.5;
    if (!read_through(sampler, place, err))
        return false;
    bool has_plane = nearest_cell(place, sampler->pages_read) >= 0;
    for (int y = 0; y < first->grid.height; y++) {
        int field_row = nearest_cell((grid->y0 - grid_y(&first->grid, y)) / grid->dy, grid->height);
        struct row row = runs_row(&sampler->mask, y);
        for (const uint32_t *span = row.begin; span < row.end; span += 2) {
            int left = step_column(span[0]);
            int right = step_column(span[1]);
            if (!has_plane || field_row < 0 || sampler->columns[left] < 0
                || sampler->columns[right - 1] < 0)
                return FAIL(err,
                            "does not cover the part at z = %.6g; make it from the same mesh, "
                            "at the same scale",
                            z);
            const float *cells = sampler->page.values + (size_t)field_row * grid->width;
            for (int x = left; x < right; x++) {
                sampler->values[x] = cells[sampler->columns[x]];
                if (!isfinite(sampler->values[x]))
                    return FAIL(err, "page %d has a value that is not finite", sampler->pages_read);
            }
            bins_add(bins, layer, y, left, right, sampler->values);
        }
    }
    return true;
}

bool field_bin(struct bins *bins, const char *path, const struct infill_part *part, enum unit *unit,
               struct error *err)
{
    struct sampler sampler = { 0 };
    bool ok = open_field(&sampler, path, &part->first, err);
    if (ok)
        *unit = stack_first_layer(sampler.reader)->unit;
    for (int layer = 0; ok && layer < part->solid.count; layer++)
        ok = tape_read(&part->solid, layer, &sampler.mask, err)
             && bin_layer(&sampler, bins, &part->first, layer, err);

    /* A cut in the rest means that whatever made the field has failed. */
    while (ok && !sampler.has_ended)
        ok = stack_skip(sampler.reader, &sampler.spare, &sampler.has_ended, err);
    if (!ok)
        error_name_file(err, input_name(path));
    stack_reader_free(sampler.reader);
    page_free(&sampler.page);
    page_free(&sampler.spare);
    runs_free(&sampler.mask);
    free(sampler.columns);
    free(sampler.values);
    return ok;
}
