#include "stack/paths.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"

enum {
    NUMBERS_PER_PATH = 4
};

const char *const path_role_names[] = { "contour", "fill", "texture", NULL };

bool tool_name_check(const char *name, struct error *err)
{
    size_t size = strspn(name, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_");
    return (size > 0 && size < TOOL_NAME_SIZE && name[size] == '\0')
           || FAIL(err, "the tool name '%s' must be 1 to %d letters, digits, - or _", name,
                   TOOL_NAME_SIZE - 1);
}

void paths_clear(struct paths *paths)
{
    paths->count = 0;
    paths->point_count = 0;
    paths->tool_count = 0;
}

static bool add_path(struct paths *paths, int tool, enum path_role role, double width,
                     struct error *err)
{
    if (!ARRAY_RESERVE(paths->items, paths->capacity, paths->count + 1))
        return FAIL_MEMORY(err);
    paths->items[paths->count++] = (struct path){ tool, role, width, paths->point_count, 0 };
    return true;
}

bool paths_begin(struct paths *paths, const char *tool, enum path_role role, double width,
                 struct error *err)
{
    int index = 0;
    while (index < paths->tool_count && strcmp(paths->tool_names[index], tool) != 0)
        index++;
    if (index == PATHS_MOST_TOOLS)
        return FAIL(err, "a page may have paths of no more than %d tools", PATHS_MOST_TOOLS);
    if (index == paths->tool_count) {
        if (!tool_name_check(tool, err))
            return false;
        snprintf(paths->tool_names[paths->tool_count++], TOOL_NAME_SIZE, "%s", tool);
    }
    return add_path(paths, index, role, width, err);
}

bool paths_add_point(struct paths *paths, double x, double y, struct error *err)
{
    if (!ARRAY_RESERVE(paths->points, paths->point_capacity, paths->point_count + 1))
        return FAIL_MEMORY(err);
    paths->points[paths->point_count][0] = x;
    paths->points[paths->point_count++][1] = y;
    paths->items[paths->count - 1].point_count++;
    return true;
}

bool paths_have_role(const struct paths *paths, enum path_role role)
{
    for (size_t i = 0; i < paths->count; i++) {
        if (paths->items[i].role == role)
            return true;
    }
    return false;
}

double path_length(const struct paths *paths, const struct path *path)
{
    double(*points)[2] = paths->points + path->first_point;
    double length = 0;
    for (size_t i = 1; i < path->point_count; i++)
        length += hypot(points[i][0] - points[i - 1][0], points[i][1] - points[i - 1][1]);
    return length;
}

size_t paths_number_count(const struct paths *paths)
{
    size_t count = NUMBERS_PER_PATH * paths->count;
    for (size_t i = 0; i < paths->count; i++)
        count += 2 * paths->items[i].point_count;
    return count;
}

void paths_to_numbers(const struct paths *paths, double *numbers)
{
    for (const struct path *path = paths->items; path < paths->items + paths->count; path++) {
        *numbers++ = path->tool;
        *numbers++ = path->role;
        *numbers++ = path->width;
        *numbers++ = (double)path->point_count;
        memcpy(numbers, paths->points + path->first_point,
               path->point_count * sizeof *paths->points);
        numbers += 2 * path->point_count;
    }
}

static bool is_index(double number, double count)
{
    return number >= 0 && number < count && number == floor(number);
}

bool paths_from_numbers(struct paths *paths, const double *numbers, size_t count, struct error *err)
{
    for (size_t i = 0; i < count; i++) {
        if (!(fabs(numbers[i]) <= 1e18))
            return FAIL(err, "its paths are damaged");
    }
    for (const double *end = numbers + count; numbers < end;) {
        double room = (double)(end - numbers - NUMBERS_PER_PATH) / 2;
        if (room < 1 || !is_index(numbers[0], paths->tool_count)
            || !is_index(numbers[1], ROLE_TEXTURE + 1) || numbers[2] <= 0
            || !is_index(numbers[3] - 1, floor(room)))
            return FAIL(err, "its paths are damaged");
        if (!add_path(paths, (int)numbers[0], (enum path_role)numbers[1], numbers[2], err))
            return false;
        size_t point_count = (size_t)numbers[3];
        for (numbers += NUMBERS_PER_PATH; point_count > 0; point_count--, numbers += 2) {
            if (!paths_add_point(paths, numbers[0], numbers[1], err))
                return false;
        }
    }
    return true;
}

void paths_free(struct paths *paths)
{
    free(paths->items);
    free(paths->points);
    *paths = (struct paths){ 0 };
}
