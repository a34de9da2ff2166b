#include "expose/axial_fans.h"

#include <math.h>
#include <stdlib.h>

#define STEEPEST_BEND (85 * M_PI / 180)

enum {
    HALF_RAY_COUNT = 2048, /* on each side of the axis */
    RAY_COUNT = 2 * HALF_RAY_COUNT + 1,
    SPARE_CELLS = 3 /* around the resin */
};

/* In the resin it is the line: across cos(bend) + along sin(bend) = offset. */
struct ray {
    double u;
    double bend;
    double cosine;
    double sine;
    double offset;
    double transmission;
    double column; /* where it crosses the row at hand */
};

/* Fresnel's mean of both polarisations, for a ray whose index times sine is `invariant`. */
static double cross_face(double invariant, double from, double to, double *bend)
{
    double incidence = asin(CLAMP(invariant / from, -1, 1));
    double refraction = asin(CLAMP(invariant / to, -1, 1));
    *bend += incidence - refraction;
    if (from == to)
        return 1;
    double before = cos(incidence);
    double after = cos(refraction);
    double s = (from * before - to * after) / (from * before + to * after);
    double p = (from * after - to * before) / (from * after + to * before);
    return 1 - (s * s + p * p) / 2;
}

/* In round media, the index times the ray's distance from the axis never changes. */
static struct ray trace(const struct optics *optics, double u)
{
    double radius = optics->vial / 2;
    double moment = u * optics->bath_index;
    double index = optics->bath_index;
    struct ray ray = { .u = u, .offset = moment / optics->resin_index, .transmission = 1 };
    if (optics->wall > 0) {
        ray.transmission =
            cross_face(moment / (radius + optics->wall), index, optics->wall_index, &ray.bend);
        index = optics->wall_index;
    }
    ray.transmission *= cross_face(moment / radius, index, optics->resin_index, &ray.bend);
    if (fabs(ray.bend) > STEEPEST_BEND) {
        ray.bend = copysign(STEEPEST_BEND, ray.bend);
        ray.transmission = 0;
    }
    ray.cosine = cos(ray.bend);
    ray.sine = sin(ray.bend);
    return ray;
}

/* Rays further out miss the resin, or are reflected whole. */
static double last_ray(const struct fans *fans, const struct optics *optics)
{
    if (!optics_refracts(optics))
        return FAN_CELLS / 2.0 / fans->cells_a_mm;
    double index = optics->resin_index;
    if (optics->wall > 0)
        index = fmin(index, optics->wall_index);
    return fmin(optics->vial / 2 + optics->wall, optics->vial / 2 * index / optics->bath_index);
}

static arrival arrival_of(const struct ray *ray)
{
    return (arrival){ (float)ray->u, 0, (float)ray->bend, 0 };
}

/* Spreads the light between two rays over the nodes, each of which stands for a cell's width. */
static void deposit(const struct fans *fans, const struct ray *from, const struct ray *to,
                    arrival *nodes)
{
    double width = fmax(to->column - from->column, 1e-9);
    double gain = fabs(to->u - from->u) * fans->cells_a_mm / width
                  * (from->transmission + to->transmission) / (from->cosine + to->cosine);
    int last = (int)fmin(floor(to->column + 0.5), FAN_CELLS);
    for (int node = (int)fmax(from->column + 0.5, 0); node <= last; node++) {
        double share = fmin(from->column + width, node + 0.5) - fmax(from->column, node - 0.5);
        nodes[node][ARRIVAL_GAIN] += (float)(gain * fmax(share, 0));
        if (node < from->column || node > to->column)
            continue;
        double part = (node - from->column) / width;
        nodes[node][ARRIVAL_U] = (float)(from->u + part * (to->u - from->u));
        nodes[node][ARRIVAL_BEND] = (float)(from->bend + part * (to->bend - from->bend));
    }
}

/* Dark nodes beyond the fan's edge take the nearest ray, so that they can be interpolated. */
static void fill_row(const struct fans *fans, const struct ray *first, const struct ray *last,
                     arrival *nodes)
{
    int step = last->column >= first->column ? 1 : -1;
    const struct ray *left = step > 0 ? first : last;
    const struct ray *right = step > 0 ? last : first;
    for (int node = 0; node < FAN_NODES; node++)
        nodes[node] = arrival_of(node <= left->column ? left : right);
    for (const struct ray *ray = left; ray != right; ray += step)
        deposit(fans, ray, ray + step, nodes);
}

/* The last ray, going from this one to the right, before they turn back. */
static int find_fold(const struct ray *all, int first)
{
    bool rises = all[first + 1].column > all[first].column;
    int last = first + 1;
    while (last + 1 < RAY_COUNT && (all[last + 1].column > all[last].column) == rises)
        last++;
    return last;
}

static bool add_fan(struct fans *fans, struct error *err)
{
    if (fans->count == MOST_FANS)
        return FAIL(err, "rays cross too often in this vial to be traced; check its indices");
    struct fan *fan = fans->items[fans->count++] = array_new(1, sizeof *fan);
    return fan || FAIL_MEMORY(err);
}

/* The fans after the first come in pairs, one on each side of the axis. */
static bool trace_row(struct fans *fans, struct ray *all, int row, struct error *err)
{
    double along = (row - FAN_CELLS / 2.0) / fans->cells_a_mm;
    for (int i = 0; i < RAY_COUNT; i++) {
        double across = (all[i].offset - along * all[i].sine) / all[i].cosine;
        all[i].column = across * fans->cells_a_mm + FAN_CELLS / 2.0;
    }
    const int end = RAY_COUNT - 1;
    int first = find_fold(all, HALF_RAY_COUNT);
    fill_row(fans, &all[end - first], &all[first], fans->items[0]->nodes[row]);
    for (int fan = 1; first < end; fan += 2) {
        while (fans->count < fan + 2) {
            if (!add_fan(fans, err))
                return false;
        }
        int last = find_fold(all, first);
        fill_row(fans, &all[first], &all[last], fans->items[fan]->nodes[row]);
        fill_row(fans, &all[end - last], &all[end - first], fans->items[fan + 1]->nodes[row]);
        first = last;
    }
    return true;
}

static void unite(struct ray_span *span, struct ray_span other)
{
    if (other.most_gain == 0)
        return;
    span->low_u = MIN(span->low_u, other.low_u);
    span->high_u = MAX(span->high_u, other.high_u);
    span->most_gain = MAX(span->most_gain, other.most_gain);
}

static struct ray_span span_block(const struct fan *fan, int top, int left)
{
    struct ray_span span = { INFINITY, -INFINITY, 0 };
    for (int row = top; row <= top + FAN_BLOCK; row++) {
        for (int column = left; column <= left + FAN_BLOCK; column++) {
            arrival node = fan->nodes[row][column];
            span.low_u = MIN(span.low_u, node[ARRIVAL_U]);
            span.high_u = MAX(span.high_u, node[ARRIVAL_U]);
            span.most_gain = MAX(span.most_gain, node[ARRIVAL_GAIN]);
        }
    }
    return span;
}

/* Attenuates a node's ray. Places beyond the resin are dark, but for those next to it. */
static void finish_node(const struct fans *fans, const struct optics *optics, int row, int column,
                        arrival *node)
{
    double across = (column - FAN_CELLS / 2.0) / fans->cells_a_mm;
    double along = (row - FAN_CELLS / 2.0) / fans->cells_a_mm;
    double radius = optics->vial / 2;
    if (hypot(across, along) > radius + 1.5 / fans->cells_a_mm)
        (*node)[ARRIVAL_GAIN] = 0;
    if ((*node)[ARRIVAL_GAIN] == 0 || optics->attenuation == 0)
        return;
    double offset = (*node)[ARRIVAL_U] * optics->bath_index / optics->resin_index;
    double bend = (*node)[ARRIVAL_BEND];
    double path =
        sqrt(fmax(radius * radius - offset * offset, 0)) + along * cos(bend) - across * sin(bend);
    (*node)[ARRIVAL_GAIN] *= (float)exp(fmin(-optics->attenuation * path, 1));
}

/* Rows that a fan does not reach take the rays of the row next to them, still dark. */
static void extend_fan(struct fan *fan)
{
    for (int step = -1; step <= 1; step += 2) {
        for (int row = step > 0 ? 1 : FAN_CELLS - 1; row >= 0 && row <= FAN_CELLS; row += step) {
            if (fan->nodes[row][0][ARRIVAL_U] != 0)
                continue;
            for (int column = 0; column < FAN_NODES; column++)
                fan->nodes[row][column] = fan->nodes[row - step][column] * (arrival){ 1, 0, 1, 0 };
        }
    }
}

static void finish_fan(const struct fans *fans, const struct optics *optics, struct fan *fan)
{
    for (int row = 0; row < FAN_NODES; row++) {
        for (int column = 0; column < FAN_NODES; column++)
            finish_node(fans, optics, row, column, &fan->nodes[row][column]);
    }
    extend_fan(fan);
    for (int row = 0; row < FAN_BLOCKS; row++) {
        for (int column = 0; column < FAN_BLOCKS; column++)
            fan->blocks[row][column] = span_block(fan, row * FAN_BLOCK, column * FAN_BLOCK);
    }
}

bool fans_trace(struct fans *fans, const struct optics *optics, struct error *err)
{
    fans->cells_a_mm = (float)((FAN_CELLS - 2 * SPARE_CELLS) / optics->vial);
    if (!optics_refracts(optics) && optics->attenuation == 0) {
        fans->count = 1;
        return true;
    }
    struct ray *all = array_new(RAY_COUNT, sizeof *all);
    bool ok = (all || FAIL_MEMORY(err)) && add_fan(fans, err);
    /* They lie closer towards the edge, where they graze the vial and bend fastest. */
    for (int i = 0; ok && i < RAY_COUNT; i++) {
        double angle = (i - HALF_RAY_COUNT) * M_PI / RAY_COUNT;
        all[i] = trace(optics, last_ray(fans, optics) * sin(angle));
    }
    for (int row = 0; ok && row < FAN_NODES; row++)
        ok = trace_row(fans, all, row, err);
    for (int fan = 0; ok && fan < fans->count; fan++)
        finish_fan(fans, optics, fans->items[fan]);
    free(all);
    return ok;
}

struct ray_span fans_span(const struct fans *fans, int fan, float across, float along, float reach)
{
    if (!fans->items[fan])
        return (struct ray_span){ across - reach, across + reach, 1 };
    struct ray_span span = { INFINITY, -INFINITY, 0 };
    int left = (int)fans_place(fans, across - reach) / FAN_BLOCK;
    int right = (int)fans_place(fans, across + reach) / FAN_BLOCK;
    int last_row = (int)fans_place(fans, along + reach) / FAN_BLOCK;
    for (int row = (int)fans_place(fans, along - reach) / FAN_BLOCK; row <= last_row; row++) {
        for (int column = left; column <= right; column++)
            unite(&span, fans->items[fan]->blocks[row][column]);
    }
    return span;
}

void fans_free(struct fans *fans)
{
    for (int fan = 0; fan < fans->count; fan++)
        free(fans->items[fan]);
}
