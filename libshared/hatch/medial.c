#include "hatch/medial.h"

#define END_PRECISION 0.1
#define TRUNK_COSINE (-0.3)
#define DOT_LENGTH 1e-3
#define INSET 1e-4 /* at an edge's very end, the disc would not feel the next edge */

enum {
    MOST_HALVINGS = 24
};

struct search {
    const struct medial_job *job;
    double depth;
    double step;
    double most_radius;

    bool keeps_contour; /* these two are for the first contour */
    bool *is_served;

    struct edges *cover; /* and these for gaps */
    double covered;
    double reach;
    double most_cosine; /* between the directions to the two contacts */
};

struct sample {
    double share;
    struct xy point;
    bool is_drawn;
};

/* A wall this much wider than the tool on each side still gets one line, and not two on top. */
static double slack_for(double width)
{
    return MIN(0.6, width / 8);
}

static double step_for(double width)
{
    return CLAMP(width / 5, 0.25, 3);
}

double medial_seam(double width)
{
    return step_for(width) + 2 * slack_for(width);
}

/*
 * The outline between a disc's two contacts grows steadily from a branch's tip to its root, so a
 * limit on it prunes branches and never breaks a line (Ogniewicz's residual). This limit ends a
 * line half a width short of the tip, and leaves corners from about 65 degrees up without one.
 */
static bool is_feature(const struct search *search, const struct edge *edge, double position,
                       const struct inscribed *disc, double other_position)
{
    return edge->line != disc->edge->line
           || way_round(edge, position, other_position)
                  >= search->job->width + (M_PI - 2) * disc->radius;
}

static bool is_gap(const struct search *search, struct xy base, struct xy centre,
                   const struct inscribed *disc)
{
    if (xy_dot(xy_sub(base, centre), xy_sub(disc->contact, centre))
        > search->most_cosine * disc->radius * disc->radius)
        return false;
    double share = MIN(search->covered / disc->radius, 1);
    const struct xy ends[] = { xy_mix(base, centre, share), xy_mix(disc->contact, centre, share),
                               centre };
    for (size_t i = 0; i < COUNT_OF(ends); i++) {
        if (!edges_come_within(search->cover, ends[i], search->reach))
            return true;
    }
    return false;
}

static struct sample take_sample(const struct search *search, const struct piece *piece,
                                 double share)
{
    double inset = MIN(INSET / piece->edge->length, 0.5);
    double inner_share = CLAMP(share, inset, 1 - inset);
    struct xy base = xy_mix(piece->base[0], piece->base[1], inner_share);
    struct xy inward = xy_mix(piece->inward[0], piece->inward[1], inner_share);
    inward = xy_step((struct xy){ 0, 0 }, inward, 1 / sqrt(xy_dot(inward, inward)));
    struct inscribed disc = edges_inscribe(search->job->outline, base, inward, search->most_radius);
    struct sample sample = { share, xy_step(base, inward, MIN(disc.radius, search->depth)),
                             search->keeps_contour && disc.radius >= search->depth };
    if (!disc.edge)
        return sample;

    /* Both sides find the same line. The one that comes first in the outline draws it. */
    const struct edge *edge = piece->edge;
    bool is_first = edge < disc.edge;
    struct xy centre = xy_step(base, inward, disc.radius);
    if (search->cover)
        return (struct sample){ share, centre, is_first && is_gap(search, base, centre, &disc) };
    double position = piece->position[0] + (piece->position[1] - piece->position[0]) * inner_share;
    double other = disc.edge->position + sqrt(xy_squared_distance(disc.edge->from, disc.contact));
    if (!is_feature(search, edge, position, &disc, other))
        return sample;

    /* Where several edges touch the disc, as in a square, the other side may never draw. */
    search->is_served[edge->line] |= is_first;
    search->is_served[disc.edge->line] |= is_first;
    return (struct sample){ share, centre, is_first };
}

static void draw_sample(const struct search *search, const struct sample *sample)
{
    struct polylines *result = search->job->result;
    if (!sample->is_drawn)
        return;
    size_t count = result->count;
    polylines_continue(result, sample->point, search->step);

    /* Only what has a length becomes an edge, and so counts as cover. */
    if (search->cover && result->count > count)
        polylines_add(result, (struct xy){ sample->point.x + DOT_LENGTH, sample->point.y });
}

/* Halves the range until its samples are close together and the ends of lines are exact. */
static void follow_range(const struct search *search, const struct piece *piece, double from,
                         double to)
{
    if (to <= from)
        return;
    struct sample last = take_sample(search, piece, from);
    struct sample pending[MOST_HALVINGS];
    pending[0] = take_sample(search, piece, to);
    pending[1] = take_sample(search, piece, (from + to) / 2);
    draw_sample(search, &last);
    for (size_t count = 2; count > 0;) {
        const struct sample *next = &pending[count - 1];
        double most = last.is_drawn == next->is_drawn ? search->step : END_PRECISION;
        if (count < MOST_HALVINGS && next->share - last.share > 1e-7
            && !xy_is_within(last.point, next->point, most)) {
            pending[count++] = take_sample(search, piece, (last.share + next->share) / 2);
        } else {
            last = pending[--count];
            draw_sample(search, &last);
        }
    }
}

static void visit_first(void *context, const struct piece *piece, const struct remains *remains)
{
    const struct search *search = context;
    struct polylines *result = search->job->result;
    double done = 0;
    for (size_t i = 0; i < remains->count; i++) {
        struct share_range range = remains->ranges[i];
        if (remains->may_be_narrow)
            follow_range(search, piece, done, range.from);
        if (search->keeps_contour) {
            polylines_continue(result, piece_point(piece, search->depth, range.from), search->step);
            polylines_add(result, piece_point(piece, search->depth, range.to));
        }
        search->is_served[piece->edge->line] = true;
        done = range.to;
    }
    if (remains->may_be_narrow)
        follow_range(search, piece, done, 1);
}

/* A dot in the middle of each outer loop that has nothing else. */
static void add_dots(const struct search *search)
{
    const struct edges *outline = search->job->outline;
    struct xy sum = { 0, 0 };
    double area = 0;
    for (size_t i = 0; i < outline->count; i++) {
        const struct edge *edge = &outline->items[i];
        if (search->is_served[edge->line])
            continue;
        sum = xy_step(sum, xy_mix(edge->from, edge->to, 0.5), edge->length / edge->perimeter);
        area += xy_cross(edge->to, edge->from);
        if (edge->next > i)
            continue;
        if (area > -INSET)
            polylines_start(search->job->result, sum);
        sum = (struct xy){ 0, 0 };
        area = 0;
    }
}

void medial_first_contour(const struct medial_job *job, bool keeps_contour, bool *is_served)
{
    double slack = slack_for(job->width);
    struct search search = {
        .job = job,
        .depth = job->width / 2,
        .step = step_for(job->width),
        .most_radius = job->width / 2 + slack,
        .keeps_contour = keeps_contour,
        .is_served = is_served,
    };
    for (size_t i = 0; i < job->outline->count; i++)
        is_served[job->outline->items[i].line] = false;
    const struct offset offset = { search.depth, slack, visit_first, &search };
    offset_walk(job->outline, &offset, job->remains);
    add_dots(&search);
}

static bool is_short(const struct polylines *lines, const struct polyline *line, double most)
{
    const struct xy *points = lines->points + line->first;
    for (size_t i = 1; i < line->count && most >= 0; i++)
        most -= sqrt(xy_squared_distance(points[i - 1], points[i]));
    return most >= 0;
}

static bool is_beside_longer(struct edges *edges, struct xy point, double reach, double length)
{
    size_t count = edges_find(edges, point, point, reach, edges->found);
    for (size_t i = 0; i < count; i++) {
        if (edges->found[i].edge->perimeter > length + INSET
            && edge_squared_distance(edges->found[i].edge, point) <= reach * reach)
            return true;
    }
    return false;
}

bool medial_drop_crumbs(struct polylines *lines, double width, struct edges *scratch)
{
    double longest = medial_seam(width);
    bool is_built = false;
    size_t kept = 0;
    for (size_t i = 0; i < lines->count; i++) {
        struct polyline line = lines->items[i];
        bool is_crumb = is_short(lines, &line, longest);
        if (is_crumb && !is_built && !edges_build(scratch, lines))
            return false;
        is_built |= is_crumb;
        for (size_t k = line.first; is_crumb && k < line.first + line.count; k++)
            is_crumb = is_beside_longer(scratch, lines->points[k], 1.5 * slack_for(width), longest);
        if (!is_crumb)
            lines->items[kept++] = line;
    }
    lines->count = kept;
    return true;
}

/* Follows what is left of the piece where the cover ends, and gone at the next contour. */
static void visit_gap(void *context, const struct piece *piece, const struct remains *remains)
{
    const struct search *search = context;
    struct remains *deeper = search->job->remains + 1;
    if (remains->count == 0)
        return;
    offset_cut(search->job->outline, piece, search->depth, deeper);
    for (size_t i = 0; i < remains->count; i++) {
        struct share_range range = remains->ranges[i];
        for (size_t k = 0; k < deeper->count; k++) {
            follow_range(search, piece, range.from, MIN(range.to, deeper->ranges[k].from));
            range.from = MAX(range.from, deeper->ranges[k].to);
        }
        follow_range(search, piece, range.from, range.to);
    }
}

bool medial_fill_gaps(const struct medial_job *job, double covered, double depth,
                      struct edges *cover, double reach)
{
    struct search search = {
        .job = job,
        .depth = depth,
        .step = step_for(job->width),
        .most_radius = depth + OFFSET_SAG,
        .cover = cover,
        .covered = covered,
        .reach = reach,
    };
    const struct offset offset = { .depth = covered, .visit = visit_gap, .context = &search };

    /* The trunks go first, since they cover nearly all that their twigs would. */
    const double most_cosines[] = { TRUNK_COSINE, 1 };
    for (size_t i = 0; i < COUNT_OF(most_cosines); i++) {
        if (!edges_build(cover, job->result))
            return false;
        search.most_cosine = most_cosines[i];
        offset_walk(job->outline, &offset, job->remains);
    }
    return true;
}
