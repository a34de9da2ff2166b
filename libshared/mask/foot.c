#include "mask/foot.h"

#include <math.h>

#include "raster/combine.h"

enum {
    GREY_LEVELS = 16
};

struct work {
    struct disc_workspace disc;
    struct runs level;
    struct runs kept;
    struct runs a;
    struct runs b;
};

static bool unite_into(struct runs *sum, const struct runs *more, struct runs *scratch)
{
    if (!runs_combine(sum, more, COMBINE_OR, scratch))
        return false;
    runs_swap(sum, scratch);
    return true;
}

/*
 * Thin features are what lies far from any core that is wide enough to shrink. "Far" is 1.5 times
 * the core's depth, which leaves out the square corners of wide features. Then the thin ones grow
 * back across that distance, to meet the shrunken body.
 */
static bool find_thin_features(const struct runs *image, const struct disc *disc,
                               double least_width, struct work *work)
{
    double pixel = fmax(disc->dx, disc->dy);
    struct disc core = { disc->radius + least_width / 2, disc->dx, disc->dy };
    struct disc far = { 1.5 * core.radius + pixel, disc->dx, disc->dy };
    struct disc back = { far.radius + pixel, disc->dx, disc->dy };
    return runs_threshold(image, 0, SOLID, &work->level)
           && disc_erode(&work->level, &core, &work->disc, &work->a)
           && disc_dilate(&work->a, &far, &work->disc, &work->a)
           && runs_combine(&work->level, &work->a, COMBINE_SUB, &work->b)
           && disc_dilate(&work->b, &back, &work->disc, &work->kept);
}

/* Each band of grey is eroded as a mask, which keeps the edge anti-aliased. */
static bool add_eroded_levels(const struct runs *image, const struct disc *disc, struct work *work)
{
    for (int level = 1; level <= GREY_LEVELS; level++) {
        int value = SOLID * level / GREY_LEVELS;
        if (!runs_threshold(image, value - SOLID / GREY_LEVELS / 2, SOLID, &work->level)
            || !disc_erode(&work->level, disc, &work->disc, &work->a)
            || !runs_threshold(&work->a, 0, value, &work->b)
            || !unite_into(&work->kept, &work->b, &work->a))
            return false;
    }
    return true;
}

bool foot_has_effect(const struct disc *disc)
{
    return radius_in_steps(disc->radius, fmin(disc->dx, disc->dy)) > 0;
}

bool foot_compensate(struct runs *image, const struct disc *disc, double least_width)
{
    if (!foot_has_effect(disc))
        return true;
    struct work work = { 0 };
    bool ok = find_thin_features(image, disc, least_width, &work)
              && add_eroded_levels(image, disc, &work)
              && runs_combine(image, &work.kept, COMBINE_AND, &work.a);
    if (ok)
        runs_swap(image, &work.a);
    disc_workspace_free(&work.disc);
    runs_free(&work.level);
    runs_free(&work.kept);
    runs_free(&work.a);
    runs_free(&work.b);
    return ok;
}
