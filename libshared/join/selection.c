#include "join/selection.h"

#include <ctype.h>
#include <limits.h>
#include <stdlib.h>

#include "base/array.h"

/* Leaves *count as it is if there is no number at *at. */
static bool scan_count(const char **at, int *count)
{
    if (!isdigit((unsigned char)**at))
        return false;
    char *end;
    long value = strtol(*at, &end, 10);
    *count = (int)MIN(value, INT_MAX);
    *at = end;
    return true;
}

static bool scan_range(const char **at, struct page_range *range)
{
    *range = (struct page_range){ .first = 1, .last = INT_MAX, .step = 1 };
    bool has_first = scan_count(at, &range->first);
    if (**at != '-') {
        range->last = range->first;
        return has_first;
    }
    ++*at;
    bool has_last = scan_count(at, &range->last);
    if (**at != ':')
        return has_first || has_last;
    ++*at;
    return scan_count(at, &range->step);
}

bool selection_add_pages(struct selection *selection, const char *text, struct error *err)
{
    const char *at = text;
    do {
        struct page_range range;
        if (!scan_range(&at, &range) || (*at && *at != ','))
            return FAIL(err, "'%s' is not a list of pages, such as 1,5-20,100- or 1-100:5", text);
        if (range.first < 1 || range.step < 1)
            return FAIL(err, "in '%s', pages and steps count from 1", text);
        if (range.last < range.first)
            return FAIL(err, "the range %d-%d runs backwards", range.first, range.last);
        if (!ARRAY_RESERVE(selection->ranges, selection->range_capacity,
                           selection->range_count + 1))
            return FAIL_MEMORY(err);
        selection->ranges[selection->range_count++] = range;
    } while (*at++);
    return true;
}

bool selection_set_z(struct selection *selection, const char *text, struct error *err)
{
    struct length *z = selection->z;
    const char *comma = length_scan(text, &z[0]);
    if (!comma || *comma != ',' || !length_parse(comma + 1, &z[1]))
        return FAIL(err, "'%s' is not two heights, such as 0,2.5 or 10um,40um", text);

    /* "10,40um" could start at 10 mm or at 10 um. Zero is the same in any unit. */
    bool is_mixed = (z[0].microns_per_unit == 0) != (z[1].microns_per_unit == 0);
    if (is_mixed && z[z[0].microns_per_unit == 0 ? 0 : 1].value != 0)
        return FAIL(err, "in '%s', give a unit on both heights or on neither", text);
    return length_in(z[0], UNIT_MM) <= length_in(z[1], UNIT_MM)
           || FAIL(err, "in '%s', the lower height must come first", text);
}

bool selection_is_everything(const struct selection *selection)
{
    return selection->range_count == 0 && !selection->z[0].is_given;
}

static bool has_number(const struct selection *selection, int number)
{
    for (size_t i = 0; i < selection->range_count; i++) {
        const struct page_range *range = &selection->ranges[i];
        if (number >= range->first && number <= range->last
            && (number - range->first) % range->step == 0)
            return true;
    }
    return selection->range_count == 0;
}

static bool has_height(const struct selection *selection, const struct layer *layer)
{
    double slack = GRID_TOLERANCE * layer->dz;
    return !selection->z[0].is_given
           || (layer->z >= length_in(selection->z[0], layer->unit) - slack
               && layer->z <= length_in(selection->z[1], layer->unit) + slack);
}

bool selection_has(const struct selection *selection, int number, const struct layer *layer)
{
    return has_number(selection, number) && has_height(selection, layer);
}

bool selection_check_count(const struct selection *selection, int pages, struct error *err)
{
    for (size_t i = 0; i < selection->range_count; i++) {
        if (selection->ranges[i].first > pages)
            return FAIL(err, "there is no page %d; the last is %d", selection->ranges[i].first,
                        pages);
    }
    return true;
}

void selection_free(struct selection *selection)
{
    free(selection->ranges);
}
