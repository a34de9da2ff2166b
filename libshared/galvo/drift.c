#include "galvo/drift.h"

#include <stdlib.h>

#include "base/array.h"
#include "base/point.h"
#include "galvo/model.h"

/* These are shares of the area's diagonal. */
#define LEAST_WILD_MISS 0.002
#define SURELY_WILD_MISS 0.01
#define ODD_LONE_MOVE 0.01
#define WILD_LONE_MOVE 0.05
#define LARGE_MOVE 0.1
#define WILD_MOVE 0.5

/* How many times the corners' noise may be magnified, without a warning and at all. */
#define LARGE_GAIN 10
#define LARGEST_GAIN 300

enum {
    MOST_SEARCHED = 32 /* among more corners than this, no single one can bend the fit */
};

struct drift {
    const struct calibration *calibration;
    const struct galvo_points *corners;
    const struct galvo_doubts *doubts;
    struct point_pair *pairs; /* from the calibration's angles to those measured */
    int count;
    double ends[4][2]; /* the angles at the area's own corners */
    double diagonal;
    struct projective map;
};

struct misfit {
    int worst;
    double worst_miss;
    double rms;
};

struct suspect {
    int index;
    double miss;
    double others_rms;
};

bool galvo_doubt(const struct galvo_doubts *doubts, struct error *err)
{
    struct error doubt = *err;
    if (!doubts->keeps_wild)
        return FAIL(err, "%s; measure again, or give --keep-wild", doubt.message);
    report_warning(doubts->reporter, "%s: %s", doubts->file, doubt.message);
    return true;
}

static struct misfit measure(const struct drift *drift, const struct projective *map, int left_out)
{
    struct misfit misfit = { 0 };
    for (int i = 0; i < drift->count; i++) {
        double mapped[2];
        projective_apply(map, drift->pairs[i].from, mapped);
        double miss = i == left_out ? 0 : point_distance(mapped, drift->pairs[i].to);
        misfit.rms += miss * miss;
        if (miss > misfit.worst_miss) {
            misfit.worst_miss = miss;
            misfit.worst = i;
        }
    }
    misfit.rms = sqrt(misfit.rms / (drift->count - (left_out >= 0)));
    return misfit;
}

/* A triangle's height over its longest side. */
static double flatness(const double a[2], const double b[2], const double c[2])
{
    double longest = fmax(point_distance(a, b), fmax(point_distance(b, c), point_distance(a, c)));
    double cross = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
    return fabs(cross) / (longest * longest);
}

static bool fail_spread(const struct drift *drift, struct error *err)
{
    static const char remedy[] = "measure four points near the corners of the area";
    const struct galvo_point *points = drift->corners->items;
    int count = MIN(drift->count, MOST_SEARCHED);
    for (int b = 0; b < count; b++) {
        for (int a = 0; a < b; a++) {
            if (point_distance(points[a].place, points[b].place) == 0)
                return FAIL(err, "line %d: the point (%g, %g) is repeated from line %d; %s",
                            points[b].line, points[b].place[0], points[b].place[1], points[a].line,
                            remedy);
        }
    }
    for (int c = 0; c < count; c++) {
        for (int b = 0; b < c; b++) {
            for (int a = 0; a < b; a++) {
                if (flatness(points[a].place, points[b].place, points[c].place) < 0.02)
                    return FAIL(err, "lines %d, %d and %d: these points are collinear; %s",
                                points[a].line, points[b].line, points[c].line, remedy);
            }
        }
    }
    return FAIL(err, "the points are too close together; %s", remedy);
}

/* Judges the places and not their angles, in which distortion bends a straight row. */
static bool check_spread(struct drift *drift, struct error *err)
{
    for (int i = 0; i < drift->count; i++) {
        const double *place = drift->corners->items[i].place;
        drift->pairs[i] = (struct point_pair){ .from = { place[0], place[1] } };
    }
    double area[2][2];
    calibration_area(drift->calibration, area[0], area[1]);
    double gain = 0;
    for (int end = 0; end < 4; end++) {
        const double place[2] = { area[end % 2][0], area[end / 2][1] };
        gain = fmax(gain, projective_gain(drift->pairs, drift->count, place));
        calibration_extend(drift->calibration, place, drift->ends[end]);
    }
    drift->diagonal = point_distance(drift->ends[0], drift->ends[3]);
    if (gain > LARGEST_GAIN)
        return fail_spread(drift, err);
    if (gain > LARGE_GAIN)
        report_warning(drift->doubts->reporter,
                       "%s: an error in these points grows %.0f times at the edge of the area; "
                       "measure nearer to its corners",
                       drift->doubts->file, gain);
    return true;
}

/*
 * Finds the corner without which the others agree best, and accuses it. Few corners would agree
 * with any projective map, so they get a stiffer one.
 */
static struct suspect accuse(const struct drift *drift, int likeliest, struct error *err)
{
    enum projective_kind kind = (enum projective_kind)MIN(2 * drift->count - 4, PROJECTIVE_FULL);
    double expected[2] = { drift->pairs[likeliest].from[0], drift->pairs[likeliest].from[1] };
    struct suspect suspect = { .index = likeliest, .others_rms = INFINITY };
    double best_score = INFINITY;
    for (int i = 0; i < drift->count; i++) {
        struct projective map;
        struct projective similar;
        if ((drift->count > MOST_SEARCHED && i != likeliest)
            || !projective_fit(&map, kind, drift->pairs, drift->count, i)
            || !projective_fit(&similar, PROJECTIVE_SIMILAR, drift->pairs, drift->count, i))
            continue;

        /* With a point at the middle, opposite corners tie. The simpler drift is the likelier. */
        double rms = measure(drift, &map, i).rms;
        double score = rms + 0.2 * measure(drift, &similar, i).rms;
        if (score < best_score) {
            best_score = score;
            suspect = (struct suspect){ .index = i, .others_rms = rms };
            projective_apply(&map, drift->pairs[i].from, expected);
        }
    }
    galvo_point_accuse(&drift->corners->items[suspect.index], expected, err);
    suspect.miss = point_distance(expected, drift->pairs[suspect.index].to);
    return suspect;
}

static bool check_corners(const struct drift *drift, bool is_fitted, struct error *err)
{
    const struct reporter *reporter = drift->doubts->reporter;
    struct misfit misfit = measure(drift, &drift->map, -1);
    struct suspect suspect = accuse(drift, misfit.worst, err);
    bool stands_out = suspect.miss > 10 * suspect.others_rms;
    if (drift->count == 4 || !is_fitted) {
        if (stands_out && suspect.miss > WILD_LONE_MOVE * drift->diagonal)
            return galvo_doubt(drift->doubts, err);
        if (stands_out && suspect.miss > ODD_LONE_MOVE * drift->diagonal)
            report_warning(
                reporter,
                "%s: line %d: this corner has moved unlike the other three, by %.2g%% of "
                "the field; a fifth point would tell a wild one from a keystone",
                drift->doubts->file, drift->corners->items[suspect.index].line,
                100 * suspect.miss / drift->diagonal);
        return true;
    }
    if (misfit.worst_miss <= LEAST_WILD_MISS * drift->diagonal)
        return true;
    if (stands_out && suspect.miss > SURELY_WILD_MISS * drift->diagonal)
        return galvo_doubt(drift->doubts, err);
    error_set(err,
              "line %d: no projective drift fits the points, and this one is furthest off, by "
              "%.2g%% of the field",
              drift->corners->items[misfit.worst].line, 100 * misfit.worst_miss / drift->diagonal);
    if (misfit.worst_miss > SURELY_WILD_MISS * drift->diagonal)
        return galvo_doubt(drift->doubts, err);
    report_warning(reporter, "%s: %s", drift->doubts->file, err->message);
    return true;
}

static bool check_map(const struct drift *drift, bool is_fitted, struct error *err)
{
    double move = 0;
    int unturned_count = 0;
    for (int end = 0; end < 4; end++) {
        double moved[2];
        projective_apply(&drift->map, drift->ends[end], moved);
        move = fmax(move, point_distance(moved, drift->ends[end]) / drift->diagonal);
        double divisor = projective_divisor(&drift->map, drift->ends[end]);
        unturned_count += divisor * projective_determinant(&drift->map) > 0;
    }
    if (is_fitted && unturned_count == 0)
        return FAIL(err, "these angles mirror the field; are alpha and beta swapped?");
    if (!is_fitted || unturned_count < 4)
        return FAIL(err, "these angles fold the field; are they in the wrong rows?");
    error_set(err, "the angles have moved by %.0f%% of the field, as if in another unit",
              100 * move);
    if (move > WILD_MOVE)
        return galvo_doubt(drift->doubts, err);
    if (move > LARGE_MOVE)
        report_warning(drift->doubts->reporter, "%s: %s", drift->doubts->file, err->message);
    report_note(drift->doubts->reporter,
                "drift of up to %.3g%% of the field; its %d points miss it by %.2g%% at worst",
                100 * move, drift->count,
                round(1e6 * measure(drift, &drift->map, -1).worst_miss / drift->diagonal) / 1e4);
    return true;
}

static bool find_drift(struct drift *drift, struct error *err)
{
    if (!check_spread(drift, err))
        return false;
    for (int i = 0; i < drift->count; i++) {
        const struct galvo_point *point = &drift->corners->items[i];
        drift->pairs[i] = (struct point_pair){ .to = { point->angles[0], point->angles[1] } };
        calibration_extend(drift->calibration, point->place, drift->pairs[i].from);
    }
    bool is_fitted = projective_fit(&drift->map, PROJECTIVE_FULL, drift->pairs, drift->count, -1);
    return check_corners(drift, is_fitted, err) && check_map(drift, is_fitted, err);
}

bool galvo_drift(struct calibration *calibration, const struct galvo_points *corners,
                 const struct galvo_doubts *doubts, struct error *err)
{
    if (corners->count < 4)
        return FAIL(err, "a drift needs four points or more, and this has %d", corners->count);
    struct drift drift = {
        .calibration = calibration,
        .corners = corners,
        .doubts = doubts,
        .pairs = array_new((size_t)corners->count, sizeof *drift.pairs),
        .count = corners->count,
        .map = PROJECTIVE_IDENTITY,
    };
    bool ok = drift.pairs ? find_drift(&drift, err) : FAIL_MEMORY(err);
    free(drift.pairs);
    if (!ok)
        return false;
    calibration->drift = projective_compose(&calibration->drift, &drift.map);
    if (!calibration_drift_is_sound(calibration))
        return FAIL(err, "these angles fold the field");
    return calibration_prepare(calibration, err);
}
