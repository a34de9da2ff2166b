#include "stress/request.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/number.h"

const char *const stress_field_names[] = { "mises", "ux", "uy", "uz", "u", NULL };

struct stress_request stress_defaults(void)
{
    return (struct stress_request){ .young = NAN,
                                    .poisson = 0.3,
                                    .density = NAN,
                                    .gravity = { 0, 0, -9.81 },
                                    .coarsening = 1,
                                    .tolerance = 1e-6,
                                    .most_iterations = 2000 };
}

/* Sets *rest to what follows the colon, or NULL. */
static bool add_condition(struct stress_request *request, const char *option, const char *text,
                          struct condition **added, const char **rest, struct error *err)
{
    static const char *const faces[] = { "xmin", "xmax", "ymin", "ymax", "zmin", "zmax" };
    if (request->condition_count == MOST_CONDITIONS)
        return FAIL(err, "there may be no more than %d supports and loads", MOST_CONDITIONS);
    struct condition *condition = *added = &request->conditions[request->condition_count++];
    *condition = (struct condition){ .option = option, .text = text, .face = NO_FACE };
    char where[256];
    size_t size = strcspn(text, ":");
    snprintf(where, sizeof where, "%.*s", (int)size, text);
    *rest = text[size] ? text + size + 1 : NULL;
    for (int face = 0; face < 6; face++)
        condition->face = strcasecmp(where, faces[face]) == 0 ? face : condition->face;
    return condition->face != NO_FACE || length_parse_list(where, condition->box, 6)
           || FAIL(err, "'%s' is neither a face, such as xmin, nor a box X0,Y0,Z0,X1,Y1,Z1", where);
}

bool stress_parse_fix(const char *text, void *request, struct error *err)
{
    struct condition *condition;
    const char *axes;
    if (!add_condition(request, "fix", text, &condition, &axes, err))
        return false;
    if (axes && (!strpbrk(axes, "xyzXYZ") || axes[strspn(axes, "xyzXYZ,")]))
        return FAIL(err, "'%s' is not some of x, y and z", axes);
    for (axes = axes ? axes : "xyz"; *axes; axes++) {
        if (*axes != ',')
            condition->moves[tolower(*axes) - 'x'].is_given = true;
    }
    return true;
}

bool stress_parse_move(const char *text, void *request, struct error *err)
{
    struct condition *condition;
    const char *rest;
    if (!add_condition(request, "move", text, &condition, &rest, err))
        return false;
    bool has_move = false;
    for (int axis = 0; rest && axis < 3; axis++) {
        if (*rest && *rest != ',')
            rest = length_scan(rest, &condition->moves[axis]);
        has_move |= condition->moves[axis].is_given;
        rest = rest && isfinite(condition->moves[axis].value) && *rest == (axis < 2 ? ',' : '\0')
                   ? rest + 1
                   : NULL;
    }
    return (rest && has_move)
           || FAIL(err, "'%s' is not WHERE:UX,UY,UZ, in which an empty place leaves that axis free",
                   text);
}

bool stress_parse_load(const char *text, void *request, struct error *err)
{
    struct condition *condition;
    const char *rest;
    if (!add_condition(request, "load", text, &condition, &rest, err))
        return false;
    condition->is_load = true;
    return (rest && number_parse_list(rest, condition->force, 3))
           || FAIL(err, "'%s' is not WHERE:FX,FY,FZ, in newtons", text);
}
