#include "infill/request.h"

#include <string.h>
#include <strings.h>

#include "base/number.h"

const char *const surface_type_names[] = { "P", "D", "G", "IWP", NULL };

static bool is_word(const char *text, size_t size, const char *word)
{
    return strlen(word) == size && strncasecmp(text, word, size) == 0;
}

static bool find_type(const char *text, size_t size, enum surface_type *type)
{
    for (int i = 0; surface_type_names[i]; i++) {
        *type = (enum surface_type)i;
        if (is_word(text, size, surface_type_names[i]))
            return true;
    }
    *type = SURFACE_IWP;
    return is_word(text, size, "I-WP");
}

static int count_values(const char *text)
{
    return strchr(text, ',') ? 2 : 1;
}

bool infill_parse_types(const char *text, void *target, struct error *err)
{
    struct infill_request *request = target;
    size_t first_size = strcspn(text, ",");
    const char *second = text[first_size] ? text + first_size + 1 : text;
    return (find_type(text, first_size, &request->types[0])
            && find_type(second, strlen(second), &request->types[1]))
           || FAIL(err, "'%s' is not P, D, G or IWP, or two of them", text);
}

bool infill_parse_cells(const char *text, void *target, struct error *err)
{
    struct length *cells = ((struct infill_request *)target)->cells;
    int count = count_values(text);
    if (!length_parse_list(text, cells, count) || cells[0].value <= 0
        || cells[count - 1].value <= 0)
        return FAIL(err, "'%s' is not a length above 0, or two of them", text);
    cells[1] = cells[count - 1];
    return true;
}

static bool is_share(double value)
{
    return value > 0 && value <= 1;
}

bool infill_parse_densities(const char *text, void *target, struct error *err)
{
    double *densities = ((struct infill_request *)target)->densities;
    int count = count_values(text);
    if (!number_parse_list(text, densities, count) || !is_share(densities[0])
        || !is_share(densities[count - 1]))
        return FAIL(err, "'%s' is not a share above 0 and up to 1, such as 0.3, or two of them",
                    text);
    densities[1] = densities[count - 1];
    return true;
}

bool infill_parse_range(const char *text, void *target, struct error *err)
{
    struct infill_request *request = target;
    return length_parse_list(text, request->range, 2)
           || FAIL(err, "'%s' is not two numbers, such as 0,15", text);
}

int infill_grade_axis(const struct infill_request *request)
{
    const char *grade = request->grade;
    bool is_axis = grade && grade[0] >= 'x' && grade[0] <= 'z' && !grade[1];
    return is_axis ? grade[0] - 'x' : -1;
}

bool infill_follows_levels(const struct infill_request *request)
{
    return request->grade && strcmp(request->grade, "levels") == 0;
}

const char *infill_field_path(const struct infill_request *request)
{
    return infill_grade_axis(request) < 0 && !infill_follows_levels(request) ? request->grade
                                                                             : NULL;
}

bool infill_check_request(const struct infill_request *request, struct error *err)
{
    bool varies = request->types[0] != request->types[1]
                  || request->densities[0] != request->densities[1]
                  || length_in(request->cells[0], UNIT_MM) != length_in(request->cells[1], UNIT_MM);
    if (varies && !request->grade)
        return FAIL_MISUSE(err, "two values need something to follow; give --grade");
    if (!varies && request->grade)
        return FAIL_MISUSE(err, "--grade has nothing to vary; give two densities, cells or types");
    if (request->range[0].is_given && !request->grade)
        return FAIL_MISUSE(err, "--range is that of the grade; give --grade");
    if (infill_follows_levels(request) && request->from_level < 0)
        return FAIL_MISUSE(err, "--grade levels needs an octree; give --from-level");
    bool has_unit =
        request->range[0].microns_per_unit != 0 || request->range[1].microns_per_unit != 0;
    if (infill_follows_levels(request) && has_unit)
        return FAIL_MISUSE(err, "levels are not lengths; give --range without a unit");
    return true;
}
