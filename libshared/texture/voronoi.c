#include "texture/voronoi.h"

#include <stdlib.h>

#include "base/hot.h"
#include "mesh/vector.h"
#include "texture/buckets.h"
#include "texture/darts.h"

#define NEIGHBOUR_REACH 1.8 /* of the spacing */
#define STRIP_SHARE 0.4 /* of a full cell: a smaller one is on a narrow strip or a small patch */
#define OVERSHOOT 1.6   /* going past the centroid gets there in about half the rounds */

enum {
    ROUNDS = 14,
    ROUNDS_PER_SEARCH = 7,
    MOST_NEIGHBOURS = 11,
    SAMPLES_PER_CHUNK = 16384
};

struct cell {
    int neighbour_count;
    bool is_removed;
    bool is_kept; /* because it takes over from one that is removed */
    struct neighbour {
        uint32_t site;
        float squared_distance;
    } neighbours[MOST_NEIGHBOURS]; /* the nearest first */
};

struct moments {
    double weight;
    double at[3];
    double normal[3];
    double grade;
};

struct tessellation {
    struct samples *samples;
    struct samples *sites;
    const double *spacings;
    struct xy page;
    struct cell *cells;
    struct moments *moments;
    struct buckets buckets;
};

static void offer_neighbour(struct cell *cell, struct neighbour neighbour)
{
    int place = cell->neighbour_count;
    cell->neighbour_count = MIN(place + 1, MOST_NEIGHBOURS);
    for (; place > 0 && cell->neighbours[place - 1].squared_distance > neighbour.squared_distance;
         place--) {
        if (place < MOST_NEIGHBOURS)
            cell->neighbours[place] = cell->neighbours[place - 1];
    }
    if (place < MOST_NEIGHBOURS)
        cell->neighbours[place] = neighbour;
}

static bool find_neighbours(struct tessellation *mesh)
{
    const struct sample *sites = mesh->sites->items;
    double side = NEIGHBOUR_REACH * MIN(mesh->spacings[0], mesh->spacings[1]);
    if (!buckets_reset(&mesh->buckets, side, mesh->page, mesh->sites->count))
        return false;
    for (size_t i = 0; i < mesh->sites->count; i++)
        buckets_add(&mesh->buckets, sites[i].at);
    for (size_t i = 0; i < mesh->sites->count; i++) {
        double reach = NEIGHBOUR_REACH * graded(mesh->spacings, sites[i].grade);
        size_t count = buckets_find(&mesh->buckets, sites[i].at, reach);
        mesh->cells[i].neighbour_count = 0;
        for (size_t k = 0; k < count; k++) {
            uint32_t other = mesh->buckets.found[k];
            float squared = straight_squared_distance(sites[i].at, sites[other].at);
            if (other != i && !are_opposed(sites[i].normal, sites[other].normal))
                offer_neighbour(&mesh->cells[i], (struct neighbour){ other, squared });
        }
    }
    return true;
}

static void measure_neighbours(struct tessellation *mesh)
{
    const struct sample *sites = mesh->sites->items;
    for (size_t i = 0; i < mesh->sites->count; i++) {
        struct cell *cell = &mesh->cells[i];
        int count = cell->neighbour_count;
        cell->neighbour_count = 0;
        for (int k = 0; k < count; k++) {
            uint32_t other = cell->neighbours[k].site;
            float squared = straight_squared_distance(sites[i].at, sites[other].at);
            offer_neighbour(cell, (struct neighbour){ other, squared });
        }
    }
}

/* A site that is over twice as far from the sample's own as the sample is cannot be nearer. */
HOT_LOOP static void assign_some(const struct tessellation *mesh, struct sample *samples,
                                 size_t count)
{
    const struct sample *sites = mesh->sites->items;
    for (struct sample *sample = samples; sample < samples + count; sample++) {
        const struct cell *cell = &mesh->cells[sample->site];
        float least =
            cell->is_removed ? INFINITY : surface_squared_distance(&sites[sample->site], sample);
        float limit = 4 * least;
        for (int k = 0; k < cell->neighbour_count && cell->neighbours[k].squared_distance < limit;
             k++) {
            uint32_t other = cell->neighbours[k].site;
            float squared = surface_squared_distance(&sites[other], sample);
            if (squared < least && !mesh->cells[other].is_removed) {
                least = squared;
                sample->site = other;
            }
        }
    }
}

static void assign_samples(const struct tessellation *mesh)
{
    size_t count = mesh->samples->count;
#pragma omp parallel for schedule(dynamic) if (count > 8 * (size_t)SAMPLES_PER_CHUNK)
    for (size_t i = 0; i < count; i += SAMPLES_PER_CHUNK)
        assign_some(mesh, mesh->samples->items + i, MIN(count - i, (size_t)SAMPLES_PER_CHUNK));
}

/* Sites settle at a density of the weight's square root, so the weight is spacing^-4. */
HOT_LOOP static void move_sites(struct tessellation *mesh, double overshoot)
{
    float first = (float)mesh->spacings[0];
    float growth = (float)(mesh->spacings[1] - mesh->spacings[0]);
    for (size_t i = 0; i < mesh->sites->count; i++)
        mesh->moments[i] = (struct moments){ 0 };
    for (size_t i = 0; i < mesh->samples->count; i++) {
        const struct sample *sample = &mesh->samples->items[i];
        struct moments *sums = &mesh->moments[sample->site];
        float spacing = first + growth * sample->grade;
        float weight = sample->area / (spacing * spacing * spacing * spacing);
        sums->weight += weight;
        sums->grade += weight * sample->grade;
        for (int axis = 0; axis < 3; axis++) {
            sums->at[axis] += weight * sample->at[axis];
            sums->normal[axis] += weight * sample->normal[axis];
        }
    }
    for (size_t i = 0; i < mesh->sites->count; i++) {
        struct sample *site = &mesh->sites->items[i];
        struct moments *sums = &mesh->moments[i];
        if (sums->weight == 0 || vector_normalise(sums->normal) == 0)
            continue;
        site->grade = (float)(sums->grade / sums->weight);
        for (int axis = 0; axis < 3; axis++) {
            site->at[axis] += (float)(overshoot * (sums->at[axis] / sums->weight - site->at[axis]));
            site->normal[axis] = (float)sums->normal[axis];
        }
    }
}

/* Brings the count down to what the area asks for. Strips and patches keep what they have. */
static void thin_out(struct tessellation *mesh)
{
    for (size_t i = 0; i < mesh->samples->count; i++) {
        const struct sample *sample = &mesh->samples->items[i];
        double spacing = graded(mesh->spacings, sample->grade);
        mesh->moments[sample->site].weight += sample->area / (HONEYCOMB * spacing * spacing);
    }
    double surplus = 0;
    for (size_t i = 0; i < mesh->sites->count; i++)
        surplus += mesh->moments[i].weight < STRIP_SHARE ? 0 : 1 - mesh->moments[i].weight;
    for (size_t i = mesh->sites->count; i-- > 0 && surplus > 0.5;) {
        struct cell *cell = &mesh->cells[i];
        if (cell->is_kept || cell->neighbour_count < 3 || mesh->moments[i].weight < STRIP_SHARE)
            continue;
        cell->is_removed = true;
        surplus--;
        for (int k = 0; k < 3; k++)
            mesh->cells[cell->neighbours[k].site].is_kept = true;
    }
}

static int compare_heights(const void *a, const void *b)
{
    const struct sample *first = a;
    const struct sample *second = b;
    if (first->at[2] != second->at[2])
        return first->at[2] < second->at[2] ? -1 : 1;
    return first->site < second->site ? -1 : 1;
}

/* Leaves out the sites that have no samples, and sorts the rest by height. */
static bool renumber_sites(struct tessellation *mesh)
{
    struct samples *sites = mesh->sites;
    uint32_t *numbers = array_new(sites->count, sizeof *numbers);
    if (!numbers)
        return false;
    size_t kept = 0;
    for (size_t i = 0; i < sites->count; i++) {
        mesh->cells[i] = (struct cell){ 0 };
        if (mesh->moments[i].weight > 0)
            sites->items[kept++] = sites->items[i];
    }
    sites->count = kept;
    qsort(sites->items, kept, sizeof *sites->items, compare_heights);
    for (uint32_t i = 0; i < kept; i++) {
        numbers[sites->items[i].site] = i;
        sites->items[i].site = i;
    }
    for (size_t i = 0; i < mesh->samples->count; i++)
        mesh->samples->items[i].site = numbers[mesh->samples->items[i].site];
    free(numbers);
    return true;
}

/* Lloyd's method. */
static bool relax(struct tessellation *mesh)
{
    if (!find_neighbours(mesh))
        return false;
    thin_out(mesh);
    assign_samples(mesh);
    move_sites(mesh, 1);
    if (!renumber_sites(mesh))
        return false;
    for (int round = 0; round < ROUNDS; round++) {
        if (round % ROUNDS_PER_SEARCH > 0)
            measure_neighbours(mesh);
        else if (!find_neighbours(mesh))
            return false;
        assign_samples(mesh);
        move_sites(mesh, round < ROUNDS - 2 ? OVERSHOOT : 1);
    }
    return renumber_sites(mesh);
}

bool voronoi_spread(struct samples *samples, const double spacings[2], struct xy page,
                    uint64_t seed, struct samples *sites, struct error *err)
{
    if (!darts_throw(samples, spacings, page, seed, sites))
        return FAIL_MEMORY(err);
    struct tessellation mesh = {
        .samples = samples,
        .sites = sites,
        .spacings = spacings,
        .page = page,
        .cells = array_new(sites->count, sizeof *mesh.cells),
        .moments = array_new(sites->count, sizeof *mesh.moments),
    };
    bool ok = mesh.cells && mesh.moments && relax(&mesh);
    free(mesh.cells);
    free(mesh.moments);
    buckets_free(&mesh.buckets);
    return ok || FAIL_MEMORY(err);
}
