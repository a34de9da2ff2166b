#include "texture/cloud.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/csv.h"
#include "base/input.h"
#include "base/number.h"

#define OWN_TYPE_NAME "shape"

enum {
    COLUMN_X,
    COLUMN_Y,
    COLUMN_Z,
    COLUMN_TYPE,
    COLUMN_LENGTH,
    COLUMN_ANGLE,
    COLUMN_DIRECTION,
    COLUMN_ROOT,
    COLUMN_UNIT,
    COLUMN_VERSION
};

/* The version is a column, since a line above the header would not survive sorting the rows. */
static const struct csv_column columns[] = {
    { "x", false },
    { "y", false },
    { "z", false },
    { "type", false },
    { "length", false },
    { "angle", true },
    { "direction", true },
    { "root", true },
    { "unit", true },
    { "version", true },
    { 0 },
};

bool cloud_add(struct cloud *cloud, const struct texture *texture, struct error *err)
{
    if (!ARRAY_RESERVE(cloud->items, cloud->capacity, cloud->count + 1))
        return FAIL_MEMORY(err);
    cloud->items[cloud->count++] = *texture;
    return true;
}

static const char *type_name(enum texture_type type)
{
    return type == TEXTURE_OWN ? OWN_TYPE_NAME : texture_type_names[type];
}

static bool read_optional(const struct csv *csv, int column, double *value, struct error *err)
{
    return !*csv_text(csv, column) || csv_number(csv, column, value, err);
}

static bool check_version(const struct csv *csv, struct error *err)
{
    double version = CLOUD_FORMAT_VERSION;
    if (!read_optional(csv, COLUMN_VERSION, &version, err))
        return false;
    if (version == CLOUD_FORMAT_VERSION)
        return true;
    error_set(err, "the cloud's format is version %g, and this lithopipe reads version %d", version,
              CLOUD_FORMAT_VERSION);
    return csv_blame(csv, err);
}

static bool read_type(const char *name, enum texture_type *type, struct error *err)
{
    for (*type = 0; *type < TEXTURE_TYPES; (*type)++) {
        if (strcasecmp(name, type_name(*type)) == 0)
            return true;
    }
    return FAIL(err, "the type '%.40s' is not bar, hook, triangle, tricross or shape", name);
}

/* A column's unit is the header's, as in "length (um)", or else the row's, or else the stack's. */
static bool convert(const struct csv *csv, int column, enum unit unit, double *value,
                    struct error *err)
{
    enum unit row_unit = unit;
    const char *of_row = csv_text(csv, COLUMN_UNIT);
    if (*of_row && !unit_parse(of_row, &row_unit))
        return FAIL(err, "the unit '%.40s' is not mm or micron", of_row);
    enum unit own_unit = row_unit;
    const char *of_column = csv_unit(csv, column);
    if (*of_column && !unit_parse(of_column, &own_unit))
        return FAIL(err, "the unit '%.40s' of %s is not mm or micron", of_column,
                    columns[column].name);
    if (*of_row && own_unit != row_unit)
        return FAIL(err, "the row is in %s, but the header has %s in %s", of_row,
                    columns[column].name, of_column);
    if (!isnan(*value))
        *value = unit_convert(*value, own_unit, unit);
    return true;
}

static bool check_degrees(const struct csv *csv, int column, struct error *err)
{
    const char *unit = csv_unit(csv, column);
    return strncasecmp(unit, "rad", strlen("rad")) != 0
           || FAIL(err, "%s is in %s; give it in degrees", columns[column].name, unit);
}

static bool interpret(const struct csv *csv, enum unit unit, struct texture *texture,
                      struct error *err)
{
    if (texture->length <= 0)
        return FAIL(err, "the length must be above 0");
    if (texture->depth < 0)
        return FAIL(err, "the root must be 0 or more");
    if (fabs(texture->angle) > TEXTURE_MOST_ANGLE)
        return FAIL(err, "the angle must be within %d degrees of 0", TEXTURE_MOST_ANGLE);
    for (int axis = 0; axis < 3; axis++) {
        if (!convert(csv, COLUMN_X + axis, unit, &texture->root[axis], err))
            return false;
    }
    return convert(csv, COLUMN_LENGTH, unit, &texture->length, err)
           && convert(csv, COLUMN_ROOT, unit, &texture->depth, err)
           && check_degrees(csv, COLUMN_ANGLE, err) && check_degrees(csv, COLUMN_DIRECTION, err)
           && read_type(csv_text(csv, COLUMN_TYPE), &texture->type, err);
}

static bool read_row(const struct csv *csv, enum unit unit, struct cloud *cloud, struct error *err)
{
    struct texture texture = { .line = csv_line(csv), .direction = NAN, .depth = NAN };
    return check_version(csv, err) && csv_number(csv, COLUMN_X, &texture.root[0], err)
           && csv_number(csv, COLUMN_Y, &texture.root[1], err)
           && csv_number(csv, COLUMN_Z, &texture.root[2], err)
           && csv_number(csv, COLUMN_LENGTH, &texture.length, err)
           && read_optional(csv, COLUMN_ANGLE, &texture.angle, err)
           && read_optional(csv, COLUMN_DIRECTION, &texture.direction, err)
           && read_optional(csv, COLUMN_ROOT, &texture.depth, err)
           && (interpret(csv, unit, &texture, err) || csv_blame(csv, err))
           && cloud_add(cloud, &texture, err);
}

bool cloud_load(const char *path, enum unit unit, struct cloud *cloud, struct error *err)
{
    struct csv *csv = NULL;
    bool is_end = false;
    bool ok = csv_open(&csv, path, columns, err);
    while (ok && (ok = csv_next(csv, &is_end, err)) && !is_end)
        ok = read_row(csv, unit, cloud, err);
    csv_free(csv);
    return ok && (cloud->count > 0 || FAIL_IN(err, input_name(path), "lists no textures"));
}

/* Spelling a number is slow, and most columns repeat the row above. */
struct spelling {
    double value;
    struct number_text number;
};

static void append_number(struct bytes *out, double value, struct spelling *above)
{
    if (!above->number.text[0] || above->value != value)
        *above = (struct spelling){ value, number_format(value) };
    bytes_append_text(out, above->number.text);
    bytes_append_text(out, ",");
}

void cloud_format(const struct cloud *cloud, enum unit unit, struct bytes *out)
{
    struct spelling above[COUNT_OF(columns)] = { 0 };
    for (const struct csv_column *column = columns; column->name; column++)
        bytes_printf(out, "%s%c", column->name, column[1].name ? ',' : '\n');
    for (size_t i = 0; i < cloud->count; i++) {
        const struct texture *texture = &cloud->items[i];
        for (int axis = 0; axis < 3; axis++)
            append_number(out, texture->root[axis], &above[COLUMN_X + axis]);
        bytes_printf(out, "%s,", type_name(texture->type));
        append_number(out, texture->length, &above[COLUMN_LENGTH]);
        append_number(out, texture->angle, &above[COLUMN_ANGLE]);
        append_number(out, texture->direction, &above[COLUMN_DIRECTION]);
        append_number(out, texture->depth, &above[COLUMN_ROOT]);
        bytes_printf(out, "%s,%d\n", unit_name(unit), CLOUD_FORMAT_VERSION);
    }
}

void cloud_free(struct cloud *cloud)
{
    free(cloud->items);
}
