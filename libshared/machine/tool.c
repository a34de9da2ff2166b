#include "machine/tool.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/number.h"
#include "machine/section.h"

#define SECTION_PREFIX "tool "

const char *const tool_shape_names[] = { "cylinder", "ellipsoid", NULL };

double tool_radius_at(const struct tool *tool, double offset)
{
    double share = fabs(2 * offset / tool->height);
    if (share > 1 + 1e-6)
        return -1;
    return tool->width / 2
           * (tool->shape == SHAPE_ELLIPSOID ? sqrt(fmax(1 - share * share, 0)) : 1);
}

static bool is_coarser(const struct tool *a, const struct tool *b)
{
    return a->height > b->height || (a->height == b->height && a->width > b->width);
}

bool tools_add(struct tools *tools, const struct tool *tool, struct error *err)
{
    if (!tool_name_check(tool->name, err))
        return false;
    if (tools_find(tools, tool->name))
        return FAIL(err, "there are two tools called %s", tool->name);
    if (tools->count == MOST_TOOLS)
        return FAIL(err, "there may be no more than %d tools", MOST_TOOLS);
    int place = tools->count++;
    for (; place > 0 && is_coarser(tool, &tools->items[place - 1]); place--)
        tools->items[place] = tools->items[place - 1];
    tools->items[place] = *tool;
    return true;
}

const struct tool *tools_finest_plain(const struct tools *tools)
{
    for (int i = tools->count - 1; i >= 0; i--) {
        if (!aperture_is_shaped(&tools->items[i].aperture))
            return &tools->items[i];
    }
    return NULL;
}

const struct tool *tools_find(const struct tools *tools, const char *name)
{
    for (int i = 0; i < tools->count; i++) {
        if (strcasecmp(tools->items[i].name, name) == 0)
            return &tools->items[i];
    }
    return NULL;
}

static const char *scan_spots(const char *text, int *count)
{
    size_t digits = strspn(text, "0123456789");
    *count = digits >= 1 && digits <= 2 ? (int)strtol(text, NULL, 10) : 0;
    return *count > 0 ? text + digits : NULL;
}

bool aperture_parse(const char *text, enum unit unit, struct aperture *aperture, struct error *err)
{
    struct length pitch;
    const char *rest = scan_spots(text, &aperture->spots[0]);
    rest =
        rest && (*rest == 'x' || *rest == 'X') ? scan_spots(rest + 1, &aperture->spots[1]) : NULL;
    if (!rest || *rest != '@' || !length_parse(rest + 1, &pitch) || pitch.value <= 0
        || aperture->spots[0] * aperture->spots[1] < 2)
        return FAIL(err, "'%s' is not an aperture of 2 to 99 x 99 spots, such as 3x3@0.2", text);
    aperture->pitch = length_in(pitch, unit);
    return true;
}

static bool read_beam(const struct profile *profile, const char *section, enum unit unit,
                      struct tool *tool, struct error *err)
{
    char aperture[PROFILE_TEXT_SIZE] = "";
    const struct profile_field fields[] = {
        { .key = "width", .length = &tool->width, .min = 1e-6, .max = 1e6, .is_required = true },
        { .key = "height", .length = &tool->height, .min = 1e-6, .max = 1e6, .is_required = true },
        { .key = "power", .number = &tool->power, .min = 0.1, .max = 100, .is_required = true },
        { .key = "speed", .number = &tool->speed, .min = 1e-3, .max = 1e6, .is_required = true },
        { .key = "contour_speed", .number = &tool->contour_speed, .min = 1e-3, .max = 1e6 },
        { .key = "texture_speed", .number = &tool->texture_speed, .min = 1e-3, .max = 1e6 },
        { .key = "aperture", .text = aperture },
        { 0 },
    };
    return section_read(profile, section, unit, fields, err)
           && (!aperture[0] || aperture_parse(aperture, unit, &tool->aperture, err)
               || profile_blame(profile, profile_find(profile, section, "aperture"), err));
}

static bool read_voxel(const struct profile *profile, const char *section, enum unit unit,
                       struct tool *tool, struct error *err)
{
    const struct profile_field fields[] = {
        { .key = "width", .length = &tool->width, .min = 1e-6, .max = 1e6, .is_required = true },
        { .key = "height", .length = &tool->height, .min = 1e-6, .max = 1e6, .is_required = true },
        { .key = "profile", .choice = &tool->shape, .choices = tool_shape_names },
        { .key = "power", .number = &tool->power, .min = 1e-6, .max = 1e6, .is_required = true },
        { .key = "speed", .number = &tool->speed, .min = 1e-6, .max = 1e9, .is_required = true },
        { .key = "piezo_power", .number = &tool->piezo_power, .min = 1e-6, .max = 1e6 },
        { .key = "piezo_speed", .number = &tool->piezo_speed, .min = 1e-6, .max = 1e9 },
        { .key = "remove_power", .number = &tool->remove_power, .min = 1e-6, .max = 1e6 },
        { 0 },
    };
    return section_read(profile, section, unit, fields, err);
}

static bool read_nozzle(const struct profile *profile, const char *section, enum unit unit,
                        struct tool *tool, struct error *err)
{
    struct nozzle *nozzle = &tool->nozzle;
    const struct profile_field fields[] = {
        { .key = "slot", .integer = &nozzle->slot, .max = 99, .is_required = true },
        { .key = "width", .length = &tool->width, .min = 0.01, .max = 100, .is_required = true },
        { .key = "height", .length = &tool->height, .min = 0.01, .max = 100, .is_required = true },
        { .key = "speed", .number = &tool->speed, .min = 0.1, .max = 1e4, .is_required = true },
        { .key = "contour_speed", .number = &tool->contour_speed, .min = 0.1, .max = 1e4 },
        { .key = "texture_speed", .number = &tool->texture_speed, .min = 0.1, .max = 1e4 },
        { .key = "max_flow",
          .number = &nozzle->max_flow,
          .min = 0.001,
          .max = 1e6,
          .is_required = true },
        { .key = "temperature", .number = &nozzle->temperature, .min = 1, .max = 500 },
        { .key = "retraction", .length = &nozzle->retraction, .max = 50 },
        { .key = "tip", .length = &nozzle->tip, .min = 0.01, .max = 1000 },
        { 0 },
    };
    return section_read(profile, section, unit, fields, err);
}

bool tools_read(const struct profile *profile, enum tool_kind kind, enum unit unit,
                struct tools *tools, struct error *err)
{
    for (size_t i = 0; i < profile->count; i++) {
        const struct profile_entry *entry = &profile->entries[i];
        if (strncmp(entry->section, SECTION_PREFIX, strlen(SECTION_PREFIX)) != 0
            || profile_find(profile, entry->section, NULL) != entry)
            continue;
        const char *name = entry->section + strlen(SECTION_PREFIX);
        struct tool tool = { 0 };
        if (!tool_name_check(name, err))
            return profile_blame(profile, entry, err);
        snprintf(tool.name, sizeof tool.name, "%.*s", TOOL_NAME_SIZE - 1, name);
        if (!(kind == TOOL_BEAM     ? read_beam
              : kind == TOOL_NOZZLE ? read_nozzle
                                    : read_voxel)(profile, entry->section, unit, &tool, err))
            return false;
        if (!tools_add(tools, &tool, err))
            return profile_blame(profile, entry, err);
    }
    return true;
}

void tool_write_keys(const struct tool *tool, struct page *page)
{
    bytes_printf(&page->keys, "tool=%s\nwidth=%s\nheight=%s\nprofile=%s\n", tool->name,
                 number_format(tool->width).text, number_format(tool->height).text,
                 tool_shape_names[tool->shape]);
    const struct aperture *aperture = &tool->aperture;
    if (aperture_is_shaped(aperture))
        bytes_printf(&page->keys, "aperture=%dx%d@%s\n", aperture->spots[0], aperture->spots[1],
                     number_format(aperture->pitch).text);
}

static bool read_size(const struct page *page, const char *key, double *size, struct error *err)
{
    char text[64];
    if (!page_key(page, key, text, sizeof text))
        return *size > 0 || FAIL(err, "page %d names a tool but not its %s", page->number, key);
    return (number_parse(text, size) && *size > 0)
           || FAIL(err, "page %d: %s=%s is not valid", page->number, key, text);
}

bool tool_from_page(const struct page *page, struct tool *tool, struct error *err)
{
    char name[2 * TOOL_NAME_SIZE] = "";
    char shape[64] = "cylinder";
    *tool = (struct tool){ .height = page->layer.dz };
    page_key(page, "tool", name, sizeof name);
    page_key(page, "profile", shape, sizeof shape);
    if (!tool_name_check(name, err))
        return false;
    snprintf(tool->name, sizeof tool->name, "%.*s", TOOL_NAME_SIZE - 1, name);
    while (tool_shape_names[tool->shape] && strcmp(tool_shape_names[tool->shape], shape) != 0)
        tool->shape++;
    if (!tool_shape_names[tool->shape])
        return FAIL(err, "page %d: profile=%s is not valid", page->number, shape);
    char aperture[64];
    if (page_key(page, "aperture", aperture, sizeof aperture)
        && !aperture_parse(aperture, page->layer.unit, &tool->aperture, err)) {
        error_prefix(err, "page %d", page->number);
        return false;
    }
    return read_size(page, "width", &tool->width, err)
           && read_size(page, "height", &tool->height, err);
}

double tool_speed(const struct tool *tool, enum path_role role)
{
    double own = role == ROLE_CONTOUR   ? tool->contour_speed
                 : role == ROLE_TEXTURE ? tool->texture_speed
                                        : 0;
    return own > 0 ? own : tool->speed;
}

static bool page_says(const struct page *page, const char *key, const char *value)
{
    char text[16];
    return page_key(page, key, text, sizeof text) && strcmp(text, value) == 0;
}

bool page_recoats(const struct page *page)
{
    return page_says(page, "recoat", "1") || !page_is_carved(page);
}

bool page_removes(const struct page *page)
{
    return page_says(page, "action", "remove");
}
