#include "octree/request.h"

#include <math.h>
#include <stddef.h>

#include "base/number.h"

static bool count_values(const char *text, int *count, struct error *err)
{
    *count = 1;
    for (; *text; text++)
        *count += *text == ',';
    return *count < OCTREE_MOST_LEVELS
           || FAIL(err, "give at most %d values, one for each level above level0",
                   OCTREE_MOST_LEVELS - 1);
}

bool octree_parse_depths(const char *text, void *target, struct error *err)
{
    struct octree_request *request = target;
    if (!count_values(text, &request->depth_count, err))
        return false;
    bool ok = length_parse_list(text, request->depths, request->depth_count);
    for (int i = 0; ok && i < request->depth_count; i++)
        ok = request->depths[i].value >= 0;
    return ok || FAIL(err, "'%s' is not a list of lengths from 0 up, such as 0.2,0.5,1mm", text);
}

/* Returns where the limit ends, or NULL. */
static const char *scan_limit(const char *text, struct octree_limit *limit)
{
    while (*text == ' ')
        text++;
    const char *end = number_scan(text, &limit->value);
    if (!end || !isfinite(limit->value) || limit->value < 0)
        return NULL;
    limit->is_percent = *end == '%';
    return end + limit->is_percent;
}

bool octree_parse_limits(const char *text, void *target, struct error *err)
{
    struct octree_request *request = target;
    if (!count_values(text, &request->limit_count, err))
        return false;
    const char *next = text;
    for (int i = 0; i < request->limit_count; i++) {
        const char *end = scan_limit(next, &request->limits[i]);
        if (!end || (*end != ',' && *end != '\0'))
            return FAIL(err, "'%s' is not a list of stresses from 0 up, such as 20,8 or 50%%,25%%",
                        text);
        next = end + 1;
    }
    return true;
}
