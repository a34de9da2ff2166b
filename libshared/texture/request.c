#include "texture/request.h"

#include <ctype.h>
#include <string.h>

#include "base/array.h"
#include "base/number.h"
#include "mesh/vector.h"

struct texture_request texture_defaults(void)
{
    /* The limits are those that Jia et al. found, in section 3.1. */
    return (struct texture_request){
        .type = -1,
        .seed = 1,
        .within = 45,
        .least_slope = 20,
        .range = { NAN, NAN },
        .gap = { .value = 0.4, .microns_per_unit = 1000 },
        .collapse = { .value = 0.85, .microns_per_unit = 1000 },
    };
}

bool texture_parse_box(const char *text, void *untyped, struct error *err)
{
    struct texture_request *request = untyped;
    if (request->box_count == TEXTURE_MOST_CHOICES)
        return FAIL(err, "there may be no more than %d", TEXTURE_MOST_CHOICES);
    return length_parse_list(text, request->boxes[request->box_count++], 6)
           || FAIL(err, "'%s' is not two corners, such as 0,0,0,10,10,5", text);
}

bool texture_parse_facing(const char *text, void *untyped, struct error *err)
{
    struct texture_request *request = untyped;
    if (request->facing_count == TEXTURE_MOST_CHOICES)
        return FAIL(err, "there may be no more than %d", TEXTURE_MOST_CHOICES);
    double *facing = request->facings[request->facing_count++];
    const char *letter = text + (*text == '+' || *text == '-');
    int axis = tolower((unsigned char)*letter) - 'x';
    if (axis >= 0 && axis < 3 && !letter[1]) {
        facing[axis] = *text == '-' ? -1 : 1;
        return true;
    }
    return (number_parse_list(text, facing, 3) && isnormal(vector_normalise(facing)))
           || FAIL(err, "'%s' is not a direction, such as -y or 1,1,0", text);
}

bool texture_parse_range(const char *text, void *untyped, struct error *err)
{
    double *range = ((struct texture_request *)untyped)->range;
    return (number_parse_list(text, range, 2) && range[0] != range[1])
           || FAIL(err, "'%s' is not two different numbers, such as 0,2.5", text);
}

static bool is_graded(const struct length pair[2])
{
    return length_in(pair[0], UNIT_MM) != length_in(pair[1], UNIT_MM);
}

static bool check_spreading(const struct texture_request *request, struct error *err)
{
    bool has_grades = is_graded(request->length) || is_graded(request->spacing);
    if (request->type < 0 && !request->shape_path)
        return FAIL_MISUSE(err, "give --type, --shape or --load; see --help");
    if (request->type >= 0 && request->shape_path)
        return FAIL_MISUSE(err, "give --type or --shape, not both");
    if (!request->length[0].is_given || !request->spacing[0].is_given)
        return FAIL_MISUSE(err, "give both --length and --spacing; see --help");
    if (has_grades && !request->field_path)
        return FAIL_MISUSE(err, "two lengths or spacings need a --field to choose between them");
    if (!has_grades && request->field_path)
        return FAIL_MISUSE(err, "--field needs two lengths or spacings, as in --spacing 0.8,2");
    if (!isnan(request->range[0]) && !request->field_path)
        return FAIL_MISUSE(err, "--range needs --field");
    if (request->is_inverted && !request->box_count && !request->facing_count
        && !request->inside_path)
        return FAIL_MISUSE(err, "--invert needs --box, --facing or --in");
    return !request->skips_strays || FAIL_MISUSE(err, "--skip-strays needs --load");
}

bool texture_request_check(const struct texture_request *request, const char *input_path,
                           struct error *err)
{
    const char *inputs[] = { input_path, request->shape_path, request->inside_path,
                             request->field_path, request->load_path };
    int piped_count = 0;
    for (size_t i = 0; i < COUNT_OF(inputs); i++)
        piped_count += inputs[i] && strcmp(inputs[i], "-") == 0;
    if (piped_count > 1)
        return FAIL_MISUSE(err, "only one input can come from standard input");
    return request->load_path || check_spreading(request, err);
}
