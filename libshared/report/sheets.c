#include "report/sheets.h"

#include <stdlib.h>

#include "base/array.h"

#include "machine/tool.h"
#include "morph/masks.h"
#include "stack/packing.h"

enum {
    MOST_LAYERS = 400,
    MOST_SIZE = 12 << 20,
    STEPS_PER_PIXEL = 16 /* of the design, to which paths are rounded */
};

static void put_number(struct bytes *out, int64_t number)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
    uint64_t rest = number < 0 ? 2 * (uint64_t)-number - 1 : 2 * (uint64_t)number;
    for (; rest >= 32; rest >>= 5)
        bytes_append(out, &digits[32 + (rest & 31)], 1);
    bytes_append(out, &digits[rest], 1);
}

static void put_mask(const struct runs *mask, struct bytes *out)
{
    for (int y = 0; y < mask->height;) {
        struct row last = runs_row(mask, y - 1);
        int repeats = 0;
        while (y + repeats < mask->height && rows_equal(runs_row(mask, y + repeats), last))
            repeats++;
        y += repeats;
        if (repeats > 0) {
            put_number(out, -repeats);
            continue;
        }
        struct row row = runs_row(mask, y++);
        put_number(out, (int64_t)row_size(row));
        for (size_t i = 0; i < row_size(row); i++) {
            uint32_t guess = i < row_size(last) ? last.begin[i] : i > 0 ? row.begin[i - 1] : 0;
            put_number(out, step_column(row.begin[i]) - step_column(guess));
        }
    }
}

static double path_step(const struct sheets *sheets)
{
    return sheets->first.grid.dx / STEPS_PER_PIXEL;
}

static int64_t in_steps(const struct sheets *sheets, double length)
{
    return llround(CLAMP(length / path_step(sheets), -1e14, 1e14));
}

static void put_paths(const struct sheets *sheets, const struct paths *paths, struct bytes *out)
{
    int64_t last[2] = { 0 };
    for (const struct path *path = paths->items; path < paths->items + paths->count; path++) {
        put_number(out, path->tool);
        put_number(out, path->role);
        put_number(out, in_steps(sheets, path->width));
        put_number(out, (int64_t)path->point_count);
        for (size_t i = 0; i < 2 * path->point_count; i++) {
            int64_t place = in_steps(sheets, paths->points[path->first_point + i / 2][i % 2]);
            put_number(out, place - last[i % 2]);
            last[i % 2] = place;
        }
    }
}

/* Tools' names have been checked, and are plain. */
static bool code_page(const struct sheets *sheets, const struct page *page, const char *role,
                      struct coded_sheet *sheet, struct error *err)
{
    const struct grid *grid = &page->layer.grid;
    struct bytes *out = &sheet->json;
    struct tool tool = { 0 };
    if (page_is_carved(page) && !tool_from_page(page, &tool, err))
        return false;
    bytes_printf(out, "{\"role\":\"%s\",\"layers\":[%d,%d],\"tool\":\"%s\",\"removes\":%d,", role,
                 sheet->first_layer, sheet->end_layer,
                 page_is_hybrid(page) ? "projector" : tool.name, page_removes(page));
    bytes_printf(out, "\"grid\":[%.15g,%.15g,%.15g,%.15g],\"tools\":[", grid->x0, grid->y0,
                 grid->dx, grid->dy);
    for (int i = 0; i < page->paths.tool_count; i++)
        bytes_printf(out, "%s\"%s\"", i > 0 ? "," : "", page->paths.tool_names[i]);
    bytes_append_text(out, "],\"mask\":\"");
    put_mask(&page->runs, out);
    bytes_append_text(out, "\",\"paths\":\"");
    put_paths(sheets, &page->paths, out);
    bytes_append_text(out, "\"}");
    return bytes_check(out, err);
}

static bool is_shown(const struct sheets *sheets, const struct coded_sheet *sheet)
{
    int stride = sheets->stride;
    return (sheet->first_layer + stride - 1) / stride * stride < sheet->end_layer;
}

static void thin_out(struct sheets *sheets)
{
    size_t kept = 0;
    sheets->stride *= 2;
    for (struct coded_sheet *sheet = sheets->items; sheet < sheets->items + sheets->count;
         sheet++) {
        if (is_shown(sheets, sheet)) {
            sheets->items[kept++] = *sheet;
        } else {
            sheets->size -= sheet->json.size;
            bytes_free(&sheet->json);
        }
    }
    sheets->count = kept;
}

static int first_layer_from(const struct sheets *sheets, double z)
{
    double layer = ceil((z - sheets->first.z) / sheets->first.dz - GRID_TOLERANCE);
    return (int)CLAMP(layer, 0, sheets->layer_count);
}

static bool add_page(struct sheets *sheets, struct page *page, const char *role, struct error *err)
{
    struct coded_sheet sheet = {
        .first_layer = first_layer_from(sheets, page->layer.z - page->layer.dz / 2),
        .end_layer = first_layer_from(sheets, page->layer.z + page->layer.dz / 2),
    };
    if (!is_shown(sheets, &sheet))
        return true;
    if (!ARRAY_RESERVE(sheets->items, sheets->capacity, sheets->count + 1))
        return FAIL_MEMORY(err);
    struct coded_sheet *added = &sheets->items[sheets->count++];
    *added = sheet;
    if (!page_unpack(page, err) || !page_make_mask(page, err)
        || !code_page(sheets, page, role, added, err))
        return false;
    sheets->size += added->json.size;
    while (sheets->size > MOST_SIZE && sheets->stride < sheets->layer_count)
        thin_out(sheets);
    return true;
}

bool sheets_add_stack(struct sheets *sheets, struct stack_reader *reader, const char *role,
                      struct error *err)
{
    sheets->stride = MAX(sheets->stride, (sheets->layer_count + MOST_LAYERS - 1) / MOST_LAYERS);
    struct page page = { 0 };
    bool is_end = false;
    bool ok = true;
    while (ok && (ok = stack_read_packed(reader, &page, &is_end, err)) && !is_end)
        ok = add_page(sheets, &page, role, err);
    page_free(&page);
    if (!ok)
        error_name_file(err, stack_name(reader));
    return ok;
}

void sheets_write(const struct sheets *sheets, struct bytes *out)
{
    bytes_printf(
        out, "{\"z\":%.15g,\"dz\":%.15g,\"count\":%d,\"stride\":%d,\"step\":%.15g,\"sheets\":[",
        sheets->first.z, sheets->first.dz, sheets->layer_count, sheets->stride, path_step(sheets));
    for (size_t i = 0; i < sheets->count; i++) {
        bytes_append_text(out, i > 0 ? ",\n" : "\n");
        bytes_append(out, sheets->items[i].json.data, sheets->items[i].json.size);
    }
    bytes_append_text(out, "]}");
}

void sheets_free(struct sheets *sheets)
{
    for (size_t i = 0; i < sheets->count; i++)
        bytes_free(&sheets->items[i].json);
    free(sheets->items);
}
