#include "inspect/describe.h"

#include <inttypes.h>
#include <string.h>

#include "base/json.h"
#include "base/text.h"

#define CUBIC_MICRONS_PER_ML 1e12
#define LEAST_ML_SHOWN 1e-3

static double millilitres(double volume, enum unit unit)
{
    return volume * pow(unit_microns(unit), 3) / CUBIC_MICRONS_PER_ML;
}

/* Copies the line at *at into `line` and moves on. False after the last. */
static bool next_line(const struct bytes *lines, size_t *at, struct bytes *line)
{
    if (*at >= lines->size)
        return false;
    const uint8_t *start = lines->data + *at;
    size_t size = (size_t)((const uint8_t *)memchr(start, '\n', lines->size - *at) - start);
    bytes_clear(line);
    bytes_append(line, start, size);
    *at += size + 1;
    return !line->failed;
}

static void finish_lines(struct bytes *line, struct bytes *out)
{
    out->failed |= line->failed;
    bytes_free(line);
}

static void write_label(const char *label, struct bytes *out)
{
    bytes_printf(out, "%-9s", label);
}

static void write_lines(const char *label, const struct bytes *lines, struct bytes *out)
{
    struct bytes line = { 0 };
    for (size_t at = 0; next_line(lines, &at, &line); label = "") {
        write_label(label, out);
        text_append_printable(out, bytes_text(&line), SIZE_MAX);
        bytes_append_text(out, "\n");
    }
    finish_lines(&line, out);
}

static void write_box(const char *label, const struct box *box, const char *unit, struct bytes *out)
{
    write_label(label, out);
    if (box_is_empty(box)) {
        bytes_append_text(out, "nothing\n");
        return;
    }
    bytes_printf(out, "%.6g x %.6g x %.6g %s", box_size(box, 0), box_size(box, 1), box_size(box, 2),
                 unit);
    for (int axis = 0; axis < 3; axis++)
        bytes_printf(out, ", %c %.9g to %.9g", 'x' + axis, box->low[axis], box->high[axis]);
    bytes_append_text(out, "\n");
}

static void write_grid(const struct layer *layer, const struct summary *summary, struct bytes *out)
{
    const struct grid *grid = &layer->grid;
    const char *unit = unit_name(layer->unit);
    write_label("pages", out);
    bytes_printf(out, "%d", summary->pages);
    if (summary->empty_pages > 0)
        bytes_printf(out, " (%d empty)", summary->empty_pages);
    bytes_append_text(out, "\n");
    write_label("size", out);
    bytes_printf(out, "%d x %d pixels\n", grid->width, grid->height);
    write_label("pitch", out);
    bytes_printf(out, "%.9g x %.9g %s, layers of %.9g", grid->dx, grid->dy, unit,
                 summary->dz_range[0]);
    if (summary->dz_range[1] > summary->dz_range[0])
        bytes_printf(out, " to %.9g", summary->dz_range[1]);
    bytes_printf(out, " %s\n", unit);
    write_label("origin", out);
    bytes_printf(out, "x %.9g, y %.9g (the top left corner)\n", grid->x0, grid->y0);
    write_label("z range", out);
    bytes_printf(out, "%.9g to %.9g\n", summary->covered.low[2], summary->covered.high[2]);
}

static void write_values(const struct value_statistics *values, struct bytes *out)
{
    write_label("values", out);
    if (values->finite_count == 0) {
        bytes_printf(out, "all %" PRIu64 " are infinite or not a number\n", values->other_count);
        return;
    }
    bytes_printf(out, "min %.7g, max %.7g, mean %.7g", values->min, values->max, values->mean);
    if (values->other_count > 0)
        bytes_printf(out, " (and %" PRIu64 " not finite)", values->other_count);
    bytes_append_text(out, "\n");
}

static void write_content(const struct layer *layer, const struct summary *summary,
                          struct bytes *out)
{
    if (!kind_has_runs(layer->kind)) {
        write_values(&summary->values, out);
        return;
    }
    write_box("extent", &summary->solid, unit_name(layer->unit), out);
    if (!isnan(summary->volume)) {
        double ml = millilitres(summary->volume, layer->unit);
        write_label("volume", out);
        bytes_printf(out, "%.7g %s^3", summary->volume, unit_name(layer->unit));
        if (ml >= LEAST_ML_SHOWN)
            bytes_printf(out, " (%.4g ml)", ml);
        bytes_append_text(out, "\n");
    }
    if (layer->kind == KIND_LDNI) {
        write_label("samples", out);
        bytes_printf(out, "%" PRIu64 "\n", summary->sample_count);
    }
}

static void write_tools(const struct usages *tools, const char *unit, struct bytes *out)
{
    for (size_t i = 0; i < tools->count; i++) {
        const struct usage *tool = &tools->items[i];
        write_label(i == 0 ? "tools" : "", out);
        text_append_printable(out, tool->name, SIZE_MAX);
        bytes_printf(out, ": %zu page%s in %zu layer%s", tool->pages, tool->pages == 1 ? "" : "s",
                     tool->layers, tool->layers == 1 ? "" : "s");
        if (!isnan(tool->volume))
            bytes_printf(out, ", %.7g %s^3", tool->volume, unit);
        if (tool->paths > 0)
            bytes_printf(out, ", %" PRIu64 " path%s of %.7g %s", tool->paths,
                         tool->paths == 1 ? "" : "s", tool->path_length, unit);
        bytes_append_text(out, "\n");
    }
}

void describe_plainly(const struct stack_reader *reader, const struct summary *summary,
                      struct bytes *out)
{
    const struct layer *layer = stack_first_layer(reader);
    const struct stack_header *header = stack_header(reader);
    write_label("kind", out);
    bytes_printf(out, "%s%s%s\n", page_kind_names[layer->kind],
                 stack_is_carved(reader) ? ", carved (the grid is the first page's)" : "",
                 stack_is_hybrid(reader) ? ", hybrid (pixels and volume are the projector's share)"
                                         : "");
    write_label("unit", out);
    bytes_printf(out, "%s\n", unit_name(layer->unit));
    write_grid(layer, summary, out);
    write_box("bounds", &header->bounds, unit_name(layer->unit), out);
    write_content(layer, summary, out);
    write_tools(&summary->tools, unit_name(layer->unit), out);
    if (header->slab > 0) {
        write_label("slab", out);
        bytes_printf(out, "%d of %d, its own from z %.9g to %.9g\n", header->slab,
                     header->slab_count, header->own[0], header->own[1]);
    }
    write_lines("history", &header->history, out);
    write_lines("keys", &summary->keys, out);
}

static void json_null(struct json *json, const char *key)
{
    json_string(json, key, NULL);
}

static void json_box(struct json *json, const char *key, const struct box *box)
{
    const double corners[] = { box->low[0],  box->low[1],  box->low[2],
                               box->high[0], box->high[1], box->high[2] };
    if (box_is_empty(box))
        json_null(json, key);
    else
        json_numbers(json, key, corners, 6);
}

static void json_slab(struct json *json, const struct stack_header *header)
{
    if (header->slab > 0) {
        json_numbers(json, "slab", (const double[]){ header->slab, header->slab_count }, 2);
        json_numbers(json, "own", header->own, 2);
    } else {
        json_null(json, "slab");
        json_null(json, "own");
    }
}

static void json_tools(struct json *json, const struct usages *tools)
{
    json_open_object(json, "tools");
    for (size_t i = 0; i < tools->count; i++) {
        const struct usage *tool = &tools->items[i];
        json_open_object(json, tool->name);
        json_number(json, "pages", (double)tool->pages);
        json_number(json, "layers", (double)tool->layers);
        json_number(json, "volume", tool->volume);
        json_number(json, "paths", (double)tool->paths);
        json_number(json, "path_length", tool->path_length);
        json_close_object(json);
    }
    json_close_object(json);
}

static void json_history_and_keys(struct json *json, const struct bytes *history,
                                  const struct bytes *keys)
{
    struct bytes line = { 0 };
    json_open_array(json, "history");
    for (size_t at = 0; next_line(history, &at, &line);)
        json_string(json, NULL, bytes_text(&line));
    json_close_array(json);
    json->out->failed |= line.failed;

    json_open_object(json, "keys");
    for (size_t at = 0; next_line(keys, &at, &line);) {
        const char *key = bytes_text(&line);
        size_t key_size = strcspn(key, "=");
        line.data[key_size] = '\0';
        json_string(json, key, key + key_size + 1);
    }
    json_close_object(json);
    finish_lines(&line, json->out);
}

void describe_as_json(const struct stack_reader *reader, const struct summary *summary,
                      struct bytes *out)
{
    const struct layer *layer = stack_first_layer(reader);
    const struct stack_header *header = stack_header(reader);
    const double z_range[] = { summary->covered.low[2], summary->covered.high[2] };
    struct json json = { .out = out };
    json_open_object(&json, NULL);
    json_string(&json, "kind", page_kind_names[layer->kind]);
    json_string(&json, "unit", unit_name(layer->unit));
    json_bool(&json, "carved", stack_is_carved(reader));
    json_bool(&json, "hybrid", stack_is_hybrid(reader));
    json_number(&json, "pages", summary->pages);
    json_number(&json, "maxpages", header->most_pages);
    json_number(&json, "width", layer->grid.width);
    json_number(&json, "height", layer->grid.height);
    json_number(&json, "dx", layer->grid.dx);
    json_number(&json, "dy", layer->grid.dy);
    json_number(&json, "dz", layer->dz);
    json_number(&json, "x0", layer->grid.x0);
    json_number(&json, "y0", layer->grid.y0);
    json_number(&json, "z0", z_range[0]);
    json_numbers(&json, "z_range", z_range, 2);
    json_numbers(&json, "dz_range", summary->dz_range, 2);
    json_box(&json, "bounds", &header->bounds);
    json_box(&json, "extent", &summary->solid);
    json_number(&json, "volume", summary->volume);
    json_number(&json, "volume_ml", millilitres(summary->volume, layer->unit));
    json_number(&json, "empty_pages", summary->empty_pages);
    json_number(&json, "samples", (double)summary->sample_count);
    json_number(&json, "min", summary->values.min);
    json_number(&json, "max", summary->values.max);
    json_number(&json, "mean", summary->values.mean);
    json_number(&json, "not_finite", (double)summary->values.other_count);
    json_number(&json, "paths", (double)summary->path_count);
    json_tools(&json, &summary->tools);
    json_slab(&json, header);
    json_history_and_keys(&json, &header->history, &summary->keys);
    json_close_object(&json);
}
