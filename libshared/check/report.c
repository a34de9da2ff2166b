#include "check/report.h"

#include <inttypes.h>
#include <stdio.h>

#include "base/json.h"
#include "base/number.h"

enum {
    REPORT_VERSION = 1
};

/* In the order of enum check. */
static const struct {
    const char *key;
    const char *one;
    const char *many;
} kinds[CHECK_ALL] = {
    { "island", "island", "islands" },
    { "loose", "loose piece", "loose pieces" },
    { "cavity", "sealed cavity", "sealed cavities" },
    { "cup", "suction cup", "suction cups" },
    { "thin", "thin feature", "thin features" },
    { "gap", "narrow gap", "narrow gaps" },
};

/* In model coordinates. */
struct finding {
    double position[3];
    double centroid[3];
    struct box box;
    double size[3];
    double volume;
};

/* Near 0, the rounding error of a sum of whole pitches would show among the digits. */
static double tidy(double value, double pitch)
{
    double scale = pow(10, 7 - floor(log10(pitch)));
    double steps = round(value * scale);
    return steps == 0 ? 0 : number_tidy(steps / scale);
}

static void place(const struct layer *first, double column, double row, double page,
                  double point[3])
{
    point[0] = tidy(grid_x(&first->grid, column), first->grid.dx);
    point[1] = tidy(grid_y(&first->grid, row), first->grid.dy);
    point[2] = tidy(first->z + page * first->dz, first->dz);
}

static struct finding describe(const struct layer *first, const struct component *component)
{
    const struct extent *extent = &component->extent;
    const double *sums = component->sums;
    double voxels = (double)component->voxels;
    struct finding finding = {
        .size = { (extent->right - extent->left) * first->grid.dx,
                  (extent->bottom - extent->top) * first->grid.dy,
                  (component->last_page - component->first_page + 1) * first->dz },
        .volume = voxels * first->grid.dx * first->grid.dy * first->dz,
    };
    place(first, component->inside[0], component->inside[1], component->inside[2],
          finding.position);
    place(first, sums[0] / voxels, sums[1] / voxels, sums[2] / voxels, finding.centroid);
    place(first, extent->left - 0.5, extent->bottom - 0.5, component->first_page - 0.5,
          finding.box.low);
    place(first, extent->right - 0.5, extent->top - 0.5, component->last_page + 0.5,
          finding.box.high);
    return finding;
}

void report_counts(const struct survey *survey, enum check first, enum check end, struct bytes *out)
{
    const char *separator = "";
    for (enum check check = first; check < end; check++) {
        const struct search *search = &survey->searches[check];
        if (!search->is_wanted)
            continue;
        bytes_printf(out, "%s%zu %s", separator, search->found,
                     search->found == 1 ? kinds[check].one : kinds[check].many);
        if (search->ignored > 0)
            bytes_printf(out, " (and %zu under %d voxels)", search->ignored,
                         survey->request->min_voxels);
        separator = ", ";
    }
}

static void add_row(const struct survey *survey, enum check check,
                    const struct component *component, struct bytes *out)
{
    struct finding finding = describe(&survey->first, component);
    char pages[32];
    snprintf(pages, sizeof pages, "%d-%d", component->first_page + 1, component->last_page + 1);
    if (component->first_page == component->last_page)
        snprintf(pages, sizeof pages, "%d", component->first_page + 1);
    bytes_printf(out, "%-6s %10.8g %10.8g %10.8g %8.5g %8.5g %8.5g %11.5g %10" PRIu64 "  %s\n",
                 kinds[check].key, finding.position[0], finding.position[1], finding.position[2],
                 finding.size[0], finding.size[1], finding.size[2], finding.volume,
                 component->voxels, pages);
}

void report_as_text(const struct survey *survey, struct bytes *out)
{
    size_t rows = 0;
    for (enum check check = 0; check < CHECK_ALL; check++) {
        const struct components *components = &survey->searches[check].components;
        for (size_t i = 0; i < components->count; i++) {
            if (!components->items[i].is_chosen)
                continue;
            if (rows++ == 0)
                bytes_printf(out, "%-6s %10s %10s %10s %8s %8s %8s %11s %10s  %s\n", "kind", "x",
                             "y", "z", "width", "depth", "height", "volume", "voxels", "pages");
            add_row(survey, check, &components->items[i], out);
        }
    }
    report_counts(survey, 0, CHECK_ALL, out);
    if (rows > 0)
        bytes_printf(out, "; lengths in %s", unit_name(survey->first.unit));
    bytes_append_text(out, "\n");
}

static void add_finding(const struct survey *survey, enum check check,
                        const struct component *component, struct json *json)
{
    struct finding finding = describe(&survey->first, component);
    const struct box *box = &finding.box;
    const double corners[6] = { box->low[0],  box->low[1],  box->low[2],
                                box->high[0], box->high[1], box->high[2] };
    const double pages[2] = { component->first_page + 1, component->last_page + 1 };
    json_open_object(json, NULL);
    json_string(json, "kind", kinds[check].key);
    json_numbers(json, "position", finding.position, 3);
    json_numbers(json, "centroid", finding.centroid, 3);
    json_numbers(json, "box", corners, 6);
    json_numbers(json, "size", finding.size, 3);
    json_number(json, "volume", finding.volume);
    json_number(json, "voxels", (double)component->voxels);
    json_numbers(json, "pages", pages, 2);
    json_close_object(json);
}

static void add_counts(const struct survey *survey, bool takes_ignored, struct json *json)
{
    json_open_object(json, takes_ignored ? "ignored" : "counts");
    for (enum check check = 0; check < CHECK_ALL; check++) {
        const struct search *search = &survey->searches[check];
        if (search->is_wanted)
            json_number(json, kinds[check].key,
                        (double)(takes_ignored ? search->ignored : search->found));
    }
    json_close_object(json);
}

void report_as_json(const struct survey *survey, struct bytes *out)
{
    struct json json = { .out = out };
    json_open_object(&json, NULL);
    json_number(&json, "version", REPORT_VERSION);
    json_string(&json, "unit", unit_name(survey->first.unit));
    add_counts(survey, false, &json);
    add_counts(survey, true, &json);
    json_open_array(&json, "findings");
    for (enum check check = 0; check < CHECK_ALL; check++) {
        const struct components *components = &survey->searches[check].components;
        for (size_t i = 0; i < components->count; i++) {
            if (components->items[i].is_chosen)
                add_finding(survey, check, &components->items[i], &json);
        }
    }
    json_close_array(&json);
    json_close_object(&json);
}
