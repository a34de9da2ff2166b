#include "mlm/request.h"

#include <stdio.h>
#include <string.h>

#include "machine/machine.h"

static bool parse_shape(const char *text, int *shape)
{
    *shape = -1;
    for (int i = 0; text[0] == ':' && tool_shape_names[i]; i++)
        *shape = strcmp(text + 1, tool_shape_names[i]) == 0 ? i : *shape;
    return !*text || *shape >= 0;
}

bool mlm_parse_voxel(const char *text, void *request, struct error *err)
{
    struct mlm_request *mlm = request;
    if (mlm->voxel_count == MOST_TOOLS)
        return FAIL(err, "there may be no more than %d", MOST_TOOLS);
    struct voxel_request *voxel = &mlm->voxels[mlm->voxel_count++];
    size_t name_size = strcspn(text, "=");
    const char *at = text[name_size] ? length_scan(text + name_size + 1, &voxel->width) : NULL;
    at = at && (*at == 'x' || *at == 'X') ? length_scan(at + 1, &voxel->height) : NULL;
    if (!at || name_size >= TOOL_NAME_SIZE || !parse_shape(at, &voxel->shape)
        || voxel->width.value <= 0 || voxel->height.value <= 0)
        return FAIL(err, "'%s' is not NAME=WIDTHxHEIGHT, such as fine=0.5x0.75", text);

    /* In "0.5x0.75um" the unit is meant for both. */
    if (voxel->width.microns_per_unit == 0)
        voxel->width.microns_per_unit = voxel->height.microns_per_unit;
    snprintf(voxel->name, sizeof voxel->name, "%.*s", (int)name_size, text);
    return tool_name_check(voxel->name, err);
}

bool mlm_parse_box(const char *text, void *request, struct error *err)
{
    struct mlm_request *mlm = request;
    if (mlm->plain_box_count == MLM_MOST_BOXES)
        return FAIL(err, "there may be no more than %d", MLM_MOST_BOXES);
    return length_parse_list(text, mlm->plain_boxes[mlm->plain_box_count++], 6)
           || FAIL(err, "'%s' is not two corners, such as 0,0,0,10,10,5", text);
}

static bool add_flagged_tools(const struct mlm_request *request, const struct machine *machine,
                              enum unit unit, struct tools *tools, struct error *err)
{
    for (int i = 0; i < request->voxel_count; i++) {
        const struct voxel_request *voxel = &request->voxels[i];
        const struct tool *known = tools_find(&machine->tools, voxel->name);
        struct tool tool = {
            .width = length_in(voxel->width, unit),
            .height = length_in(voxel->height, unit),
            .shape = known ? known->shape : SHAPE_CYLINDER,
        };
        if (voxel->shape >= 0 || request->shape >= 0)
            tool.shape = voxel->shape >= 0 ? voxel->shape : request->shape;
        memcpy(tool.name, voxel->name, sizeof tool.name);
        if (!tools_add(tools, &tool, err)) {
            error_prefix(err, "--voxel");
            err->is_misuse = true;
            return false;
        }
    }
    return true;
}

bool mlm_choose_tools(const struct mlm_request *request, enum unit unit, struct tools *tools,
                      struct error *err)
{
    struct machine machine = { 0 };
    *tools = (struct tools){ 0 };
    bool ok = !request->machine->name
              || (machine_load(&machine, request->machine, err)
                  && machine_require(&machine, PROCESS_TWO_PHOTON, err));
    ok = ok && add_flagged_tools(request, &machine, unit, tools, err);
    if (ok && request->voxel_count == 0) {
        *tools = machine.tools;
        for (struct tool *tool = tools->items; tool < tools->items + tools->count; tool++) {
            tool->width = unit_convert(tool->width, machine.unit, unit);
            tool->height = unit_convert(tool->height, machine.unit, unit);
            tool->shape = request->shape >= 0 ? request->shape : tool->shape;
        }
    }
    machine_free(&machine);
    return ok;
}
