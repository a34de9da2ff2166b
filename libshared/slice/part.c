#include "slice/part.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "base/array.h"
#include "base/number.h"
#include "meshfile/meshfile.h"
#include "solid/solid.h"

struct pose pose_unchanged(void)
{
    return (
        struct pose){ .scale = { 1, 1, 1 }, .up_axis = 2, .turning = transform_scaling(1, 1, 1) };
}

bool pose_parse_scale(const char *text, void *pose, struct error *err)
{
    double factors[3];
    if (number_parse(text, &factors[0]))
        factors[1] = factors[2] = factors[0];
    else if (!number_parse_list(text, factors, 3))
        return FAIL(err, "'%s' is not one factor or three, such as 2 or 1,1,1.02", text);
    for (int axis = 0; axis < 3; axis++) {
        if (factors[axis] <= 0)
            return FAIL(err, "a factor must be above zero; to mirror, use --mirror");
        ((struct pose *)pose)->scale[axis] = factors[axis];
    }
    return true;
}

static int axis_named(char letter)
{
    int axis = tolower((unsigned char)letter) - 'x';
    return axis >= 0 && axis < 3 ? axis : -1;
}

bool pose_parse_turn(const char *text, void *pose, struct error *err)
{
    int axis = axis_named(text[0]);
    double degrees;
    if (axis < 0 || (text[1] != ':' && text[1] != '=') || !number_parse(text + 2, &degrees))
        return FAIL(err, "'%s' is not an axis and an angle, such as x:90", text);
    struct transform *turning = &((struct pose *)pose)->turning;
    struct transform turn = transform_turning(axis, degrees);
    *turning = transform_then(turning, &turn);
    return true;
}

bool pose_parse_mirror(const char *text, void *pose, struct error *err)
{
    int axis = axis_named(text[0]);
    if (axis < 0 || text[1])
        return FAIL(err, "'%s' is not x, y or z", text);
    struct transform *turning = &((struct pose *)pose)->turning;
    struct transform mirror = transform_scaling(1, 1, 1);
    mirror.row[axis][axis] = -1;
    *turning = transform_then(turning, &mirror);
    return true;
}

bool pose_parse_move(const char *text, void *pose, struct error *err)
{
    return length_parse_list(text, ((struct pose *)pose)->move, 3)
           || FAIL(err, "'%s' is not three lengths, such as 10,0,-2.5", text);
}

static void add_remark(struct bytes *remarks, const char *remark)
{
    if (*remark)
        bytes_printf(remarks, "%s%s", remarks->size > 0 ? "; " : "", remark);
}

static bool judge(const struct meshfile *file, const struct solid_report *report,
                  const struct pose *pose, struct part *part, struct error *err)
{
    /* People do save open meshes with no last line end. A real cut also strands vertices. */
    bool is_open = report->holes > 0;
    if (*file->doubt && is_open && (!file->doubt_is_slight || report->unused_vertices > 0))
        return FAIL(err, "the file is cut short: the mesh is open, and %s", file->doubt);
    if (report->volume <= 0)
        return FAIL(err, "the mesh encloses no volume: it is flat, or only loose faces");

    struct bytes remarks = { 0 };
    struct bytes repairs = { 0 };
    solid_describe(report, &repairs);
    add_remark(&remarks, file->doubt_is_slight && !is_open ? "" : file->doubt);
    add_remark(&remarks, file->remark);
    add_remark(&remarks, bytes_text(&repairs));
    if (pose->microns_per_unit > 0 && pose->microns_per_unit != part->microns_per_unit)
        add_remark(&remarks, "the file states its own unit, so --unit is ignored (use --scale)");
    snprintf(part->warning, sizeof part->warning, "%s", bytes_text(&remarks));
    bool ok = bytes_check(&remarks, err) && bytes_check(&repairs, err);
    bytes_free(&repairs);
    bytes_free(&remarks);
    return ok;
}

bool part_load(const char *path, const struct pose *pose, struct part *part, struct error *err)
{
    struct meshfile file = { 0 };
    struct solid_report report;
    bool ok = meshfile_read(path, &file, err) && solid_repair(&file.mesh, &report, err);
    part->mesh = file.mesh;
    part->microns_per_unit = file.microns_per_unit;
    if (part->microns_per_unit == 0)
        part->microns_per_unit = pose->microns_per_unit > 0 ? pose->microns_per_unit : 1000;
    return ok && judge(&file, &report, pose, part, err);
}

enum unit part_natural_unit(const struct part *part)
{
    return part->microns_per_unit == 1 ? UNIT_MICRON : UNIT_MM;
}

static struct transform standing_up(int up_axis)
{
    if (up_axis == 0)
        return transform_turning(1, -90);
    return transform_turning(0, up_axis == 1 ? 90 : 0);
}

bool part_apply_pose(struct part *part, const struct pose *pose, enum unit unit, struct error *err)
{
    double factor = part->microns_per_unit / unit_microns(unit);
    struct transform scaling = transform_scaling(factor * pose->scale[0], factor * pose->scale[1],
                                                 factor * pose->scale[2]);
    struct transform standing = standing_up(pose->up_axis);
    struct transform transform = transform_then(&scaling, &standing);
    transform = transform_then(&transform, &pose->turning);
    mesh_transform(&part->mesh, &transform);

    struct box bounds = mesh_bounds(&part->mesh);
    double longest = MAX(box_size(&bounds, 0), MAX(box_size(&bounds, 1), box_size(&bounds, 2)));
    factor = pose->longest_side.is_given ? length_in(pose->longest_side, unit) / longest : 1;
    transform = transform_scaling(factor, factor, factor);
    for (int axis = 0; axis < 3; axis++) {
        transform.row[axis][3] = length_in(pose->move[axis], unit);
        double reach = MAX(fabs(bounds.low[axis]), fabs(bounds.high[axis])) * factor;
        if (!(reach + fabs(transform.row[axis][3]) <= MESH_LARGEST_COORDINATE))
            return FAIL(err, "the part would be absurdly large; check --scale and --move");
    }
    mesh_transform(&part->mesh, &transform);
    return true;
}
