#include "stress/pieces.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/array.h"
#include "regions/components.h"

enum {
    RIGID_MOTIONS = 6 /* a slide along each axis, then a turn about each */
};

struct grip {
    /* The motions that the supports so far prevent, as an orthonormal basis. */
    double stopped[RIGID_MOTIONS][RIGID_MOTIONS];
    int stopped_count;
    const struct condition *load; /* one that touches the piece */
};

struct survey {
    struct body *body;
    struct components components;
    struct grip **grips; /* for each component that a condition touches */
    struct regions regions;
    int regions_page;
    const struct stress_request *request;
    const struct condition *condition;
    size_t touch_count;
    bool has_failed;
};

/* Takes away what the supports prevent of a motion. Returns the length of what is left. */
static double unresisted(const struct grip *grip, double motion[RIGID_MOTIONS])
{
    for (int i = 0; i < grip->stopped_count; i++) {
        double along = 0;
        for (int j = 0; j < RIGID_MOTIONS; j++)
            along += grip->stopped[i][j] * motion[j];
        for (int j = 0; j < RIGID_MOTIONS; j++)
            motion[j] -= along * grip->stopped[i][j];
    }
    double squares = 0;
    for (int j = 0; j < RIGID_MOTIONS; j++)
        squares += motion[j] * motion[j];
    return sqrt(squares);
}

static void hold_corner(struct grip *grip, const struct index_box *box, const int corner[3],
                        int axis)
{
    double size = MAX(box->high[0] - box->low[0],
                      MAX(box->high[1] - box->low[1], box->high[2] - box->low[2]));
    int next = (axis + 1) % 3;
    int last = (axis + 2) % 3;
    double motion[RIGID_MOTIONS] = { 0 };
    motion[axis] = 1;
    motion[3 + next] = (corner[last] - box->low[last]) / size;
    motion[3 + last] = -(corner[next] - box->low[next]) / size;
    double left = unresisted(grip, motion);
    if (left < 0.01 / size)
        return;
    for (int j = 0; j < RIGID_MOTIONS; j++)
        grip->stopped[grip->stopped_count][j] = motion[j] / left;
    grip->stopped_count++;
}

static void note_touch(void *context, const struct touch *touch)
{
    struct survey *survey = context;
    const struct runs *mask = &survey->body->pages[touch->voxel[2]].runs;
    survey->touch_count++;
    if (survey->regions_page != touch->voxel[2])
        survey->has_failed |= !regions_find(&survey->regions, mask, survey->components.rule);
    survey->regions_page = touch->voxel[2];
    if (survey->has_failed)
        return;
    uint32_t region = survey->regions.labels[(touch->span - mask->steps) / 2];
    struct component *piece = components_of(&survey->components, touch->voxel[2], region);
    struct grip **grip = &survey->grips[piece - survey->components.items];
    if (!*grip)
        *grip = array_new(1, sizeof **grip);
    survey->has_failed = !*grip;
    if (*grip && survey->condition->is_load)
        (*grip)->load = survey->condition;

    /* A support acts at the nearest node of the bricks, where a small one may be only a pin. */
    int side = survey->request->coarsening;
    const int *low = survey->body->corners.low;
    int node[3];
    for (int axis = 0; axis < 3; axis++)
        node[axis] = low[axis] + (touch->corner[axis] - low[axis] + (side - 1) / 2) / side * side;
    for (int axis = 0; *grip && axis < 3 && (*grip)->stopped_count < RIGID_MOTIONS; axis++) {
        if (survey->condition->moves[axis].is_given)
            hold_corner(*grip, &survey->body->corners, node, axis);
    }
}

static bool find_grips(struct survey *survey, struct error *err)
{
    const struct stress_request *request = survey->request;
    const struct body *body = survey->body;
    for (int page = 0; page < body->page_count; page++) {
        if (!components_add(&survey->components, &body->pages[page].runs))
            return FAIL_MEMORY(err);
    }
    survey->grips = array_new(survey->components.count, sizeof(struct grip *));
    if (!survey->grips)
        return FAIL_MEMORY(err);
    for (int i = 0; i < request->condition_count; i++) {
        const struct condition *condition = survey->condition = &request->conditions[i];
        struct index_box box = body_select(body, condition);
        survey->touch_count = 0;
        body_visit(body, &box, note_touch, survey);
        if (survey->has_failed)
            return FAIL_MEMORY(err);
        if (survey->touch_count == 0)
            return FAIL(err, "--%s %s touches nothing solid; stackinfo gives the part's extent",
                        condition->option, condition->text);
    }
    return true;
}

struct piece_text {
    char text[128];
};

static struct piece_text describe(const struct body *body, const struct component *piece)
{
    struct piece_text words;
    double at[3];
    body_position(
        body, (double[3]){ piece->inside[0] + 0.5, piece->inside[1] + 0.5, piece->inside[2] + 0.5 },
        at);
    snprintf(words.text, sizeof words.text, "of %llu voxel%s at %g, %g, %g",
             (unsigned long long)piece->voxels, piece->voxels == 1 ? "" : "s", at[0], at[1], at[2]);
    return words;
}

static const char *freest_motion(const struct grip *grip)
{
    static const char *const names[] = { "slide along x", "slide along y", "slide along z",
                                         "turn about x",  "turn about y",  "turn about z" };
    int freest = 0;
    double most = 0;
    /* A slide is named only if it is wholly free, since a turn about any other point has one too.
     */
    for (int i = 0; i < RIGID_MOTIONS; i++) {
        double motion[RIGID_MOTIONS] = { 0 };
        motion[i] = 1;
        double left = unresisted(grip, motion);
        if (i < 3 && left > 0.999999)
            return names[i];
        freest = i >= 3 && left > most ? i : freest;
        most = i >= 3 ? fmax(most, left) : most;
    }
    return names[freest];
}

static bool check_grips(const struct survey *survey, struct error *err)
{
    const struct components *components = &survey->components;
    const char *remedy =
        survey->request->coarsening > 1 ? "add a --fix, or give less --coarsen" : "add a --fix";
    size_t count = 0;
    for (size_t i = 0; i < components->count; i++)
        count += components_is_whole(components, i);
    for (size_t i = 0; i < components->count; i++) {
        const struct grip *grip = survey->grips[i];
        if (!grip || grip->stopped_count == RIGID_MOTIONS)
            continue;
        struct piece_text words = describe(survey->body, &components->items[i]);
        if (count == 1)
            return FAIL(err, "the part is not held: it can %s; %s", freest_motion(grip), remedy);
        if (grip->stopped_count == 0 && grip->load)
            return FAIL(err, "--load %s pushes a loose piece, %s, that nothing holds",
                        grip->load->text, words.text);
        return FAIL(err, "the piece %s is not held: it can %s; %s", words.text, freest_motion(grip),
                    remedy);
    }
    return true;
}

static bool drop_loose(struct survey *survey, const char *name, const struct reporter *reporter,
                       struct error *err)
{
    struct components *components = &survey->components;
    const struct component *largest = NULL;
    uint64_t most_held = 0;
    size_t count = 0;
    for (size_t i = 0; i < components->count; i++) {
        struct component *piece = &components->items[i];
        piece->is_chosen = survey->grips[i] != NULL;
        most_held = piece->is_chosen ? MAX(most_held, piece->voxels) : most_held;
        if (piece->is_chosen || !components_is_whole(components, i))
            continue;
        count++;
        largest = !largest || piece->voxels > largest->voxels ? piece : largest;
    }
    if (!largest)
        return true;
    if (!isnan(survey->request->density) && largest->voxels >= most_held)
        return FAIL(err,
                    "the largest piece, %s, is loose and would fall; add a --fix that touches it",
                    describe(survey->body, largest).text);
    report_warning(reporter, "%s: %zu loose piece%s left out, with a field of 0: %s %s", name,
                   count, count == 1 ? " is" : "s are", count == 1 ? "that" : "the largest is",
                   describe(survey->body, largest).text);
    struct runs kept = { 0 };
    bool ok = true;
    for (int page = 0; ok && page < survey->body->page_count; page++) {
        ok = components_replay(components, page, &survey->body->pages[page].runs, &kept);
        runs_swap(&kept, &survey->body->pages[page].runs);
    }
    runs_free(&kept);
    return ok || FAIL_MEMORY(err);
}

bool pieces_check(struct body *body, const struct stress_request *request, const char *name,
                  const struct reporter *reporter, struct error *err)
{
    struct survey survey = { .body = body, .regions_page = -1, .request = request };
    bool ok = find_grips(&survey, err) && check_grips(&survey, err)
              && drop_loose(&survey, name, reporter, err);
    for (size_t i = 0; survey.grips && i < survey.components.count; i++)
        free(survey.grips[i]);
    free(survey.grips);
    regions_free(&survey.regions);
    components_free(&survey.components);
    return ok;
}
