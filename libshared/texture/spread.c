#include "texture/spread.h"

#include <stdlib.h>

#include "texture/darts.h"

#define SAMPLES_PER_TEXTURE 16
#define MOST_TEXTURES 5e6
#define MOST_SPACING_RATIO 10

/* In pixels. Beyond these limits, a length was surely meant in another unit. */
#define LEAST_LENGTH 0.25
#define LEAST_SPACING 1
#define MOST_LENGTH 1e5

enum {
    MOST_OTHER_SPOTS = 16
};

/* Lengths are in the surface's frame. */
struct spreading {
    struct planter *planter;
    double lengths[2];
    double spacings[2];
    struct samples samples;
    struct samples sites;
    struct samples spots; /* the sites, moved onto the surface; a few have none */
    struct plot {
        const struct sample *spot;
        enum obstacle obstacle;
        bool is_planted;
        uint32_t first_sample; /* each names the next of the same cell as its `site` */
    } * plots;                 /* one for each site */
};

static bool take_lengths(struct spreading *job, struct error *err)
{
    const struct texture_request *request = job->planter->request;
    const struct sliced_surface *surface = job->planter->surface;
    enum unit unit = surface->first.unit;
    for (int end = 0; end < 2; end++) {
        double length = length_in(request->length[end], unit);
        double spacing = length_in(request->spacing[end], unit);
        job->lengths[end] = length / surface->pixel;
        job->spacings[end] = spacing / surface->pixel;
        if (job->lengths[end] < LEAST_LENGTH || job->spacings[end] < LEAST_SPACING
            || MAX(job->lengths[end], job->spacings[end]) > MOST_LENGTH)
            return FAIL(err,
                        "a length of %g and a spacing of %g do not suit pixels of %g %s; check the "
                        "units",
                        length, spacing, surface->pixel, unit_name(unit));
    }
    double finest = MIN(job->spacings[0], job->spacings[1]);
    if (MAX(job->spacings[0], job->spacings[1]) > MOST_SPACING_RATIO * finest * (1 + 1e-9))
        return FAIL_MISUSE(err, "one spacing may be at most %d times the other",
                           MOST_SPACING_RATIO);
    double count = surface->perimeter / finest * MIN(surface->rise / finest / HONEYCOMB, 1);
    return count <= MOST_TEXTURES
           || FAIL(err,
                   "it has room for %.0f textures, and the limit is %.0f; give a wider --spacing",
                   count, MOST_TEXTURES);
}

static bool sample_surface(struct spreading *job, struct choice *choice, struct error *err)
{
    double finest = MIN(job->spacings[0], job->spacings[1]);
    double slope = job->planter->request->least_slope;
    if (!samples_collect(job->planter->surface, HONEYCOMB * finest * finest / SAMPLES_PER_TEXTURE,
                         slope, &job->samples, err))
        return false;
    if (job->samples.count == 0)
        return FAIL(err, "has no surface that is %g degrees steep or more, so none takes textures",
                    slope);
    return choice_apply(choice, &job->samples, err)
           && (job->samples.count > 0
               || FAIL(err, "--box, --facing and --in leave none of its surface but level faces, "
                            "which take no textures"));
}

static bool find_spots(struct spreading *job, struct choice *choice, struct error *err)
{
    struct planter *planter = job->planter;
    job->plots = array_new(job->sites.count, sizeof *job->plots);
    if (!job->plots || !ARRAY_RESERVE(job->spots.items, job->spots.capacity, job->sites.count))
        return FAIL_MEMORY(err);
    for (size_t i = 0; i < job->sites.count; i++) {
        const struct sample *site = &job->sites.items[i];
        int layer = sample_layer(planter->surface, site);
        struct contact contact =
            wall_nearest(walls_layer(&planter->walls, layer), sample_xy(site), sample_outward(site),
                         graded(job->spacings, site->grade) / 3 + planter->surface->rise);
        struct sample *spot = &job->spots.items[job->spots.count];
        if (contact.edge
            && sample_take(&planter->walls, layer, contact, planter->request->least_slope, spot)) {
            spot->site = site->site;
            job->spots.count++;
        }
        job->plots[i].first_sample = NO_INDEX;
    }
    if (!choice_apply(choice, &job->spots, err))
        return false;
    for (size_t i = 0; i < job->spots.count; i++)
        job->plots[job->spots.items[i].site].spot = &job->spots.items[i];
    for (uint32_t i = 0; i < job->samples.count; i++) {
        struct plot *plot = &job->plots[job->samples.items[i].site];
        job->samples.items[i].site = plot->first_sample;
        plot->first_sample = i;
    }
    return true;
}

static enum obstacle try_spot(const struct spreading *job, const struct sample *spot,
                              bool is_shorter)
{
    struct planter *planter = job->planter;
    const struct texture_request *request = planter->request;
    struct texture texture = {
        .type = request->shape_path ? TEXTURE_OWN : (enum texture_type)request->type,
        .direction = NAN,
        .length =
            planter_round(planter, graded(job->lengths, spot->grade) * planter->surface->pixel),
        .angle = request->angle,
        .depth = NAN,
    };
    int layer = sample_layer(planter->surface, spot);
    struct contact contact = wall_nearest(walls_layer(&planter->walls, layer), sample_xy(spot),
                                          sample_outward(spot), planter->surface->grain);
    if (!contact.edge)
        return OBSTACLE_WALL;
    planter_aim(planter, layer, contact, &texture);

    /* A spacing below the gap is the user's choice, and gets a warning instead. */
    double gap = graded(job->spacings, spot->grade) >= planter->gap ? planter->gap : 0;
    if (!is_shorter)
        return planter_try(planter, &texture, layer, gap);
    return planter_try_shorter(planter, texture, layer, gap) ? OBSTACLE_NONE : OBSTACLE_WALL;
}

/* The samples of a cell that are nearest to its site, but not so near each other as to be alike. */
static int list_other_spots(const struct spreading *job, size_t index, struct sample *spots)
{
    const struct sample *site = &job->sites.items[index];
    double alike = graded(job->spacings, site->grade) / 8;
    for (int count = 0; count < MOST_OTHER_SPOTS; count++) {
        float least = INFINITY;
        for (uint32_t i = job->plots[index].first_sample; i != NO_INDEX;
             i = job->samples.items[i].site) {
            const struct sample *sample = &job->samples.items[i];
            float squared = straight_squared_distance(site->at, sample->at);
            bool is_best = squared < least;
            for (int k = 0; is_best && k < count; k++)
                is_best = straight_squared_distance(spots[k].at, sample->at) > alike * alike;
            if (is_best) {
                least = squared;
                spots[count] = *sample;
            }
        }
        if (isinf(least))
            return count;
    }
    return MOST_OTHER_SPOTS;
}

static void plant_elsewhere(struct spreading *job, size_t index, bool is_shorter)
{
    struct plot *plot = &job->plots[index];
    struct sample spots[1 + MOST_OTHER_SPOTS] = { 0 };
    int count = 0;
    if (is_shorter && plot->spot)
        spots[count++] = *plot->spot;
    count += list_other_spots(job, index, spots + count);
    for (int i = 0; i < count && !plot->is_planted; i++) {
        enum obstacle obstacle = try_spot(job, &spots[i], is_shorter);
        plot->is_planted = obstacle == OBSTACLE_NONE;
        if (plot->obstacle == OBSTACLE_NONE)
            plot->obstacle = obstacle;
    }
    if (is_shorter)
        (plot->is_planted ? job->planter->shortened : job->planter->left_out)[plot->obstacle]++;
}

/* All that fit at their sites come first, so that one that moves does not push the next. */
static void plant_all(struct spreading *job)
{
    for (size_t i = 0; i < job->sites.count; i++) {
        struct plot *plot = &job->plots[i];
        if (plot->spot) {
            plot->obstacle = try_spot(job, plot->spot, false);
            plot->is_planted = plot->obstacle == OBSTACLE_NONE;
        }
    }
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < job->sites.count; i++) {
            if (!job->plots[i].is_planted)
                plant_elsewhere(job, i, pass == 1);
        }
    }
}

bool spread_textures(struct planter *planter, struct choice *choice, struct error *err)
{
    struct spreading job = { .planter = planter };
    bool ok = take_lengths(&job, err) && sample_surface(&job, choice, err)
              && voronoi_spread(&job.samples, job.spacings, planter->surface->page,
                                (uint64_t)planter->request->seed, &job.sites, err)
              && find_spots(&job, choice, err);
    double reach = MAX(job.lengths[0], job.lengths[1])
                   + fmin(MAX(planter->gap, planter->clearance), job.spacings[0]);
    ok = ok && crowd_start(&planter->crowd, &planter->walls, job.sites.count, reach, err);
    if (ok)
        plant_all(&job);
    free(job.samples.items);
    free(job.sites.items);
    free(job.spots.items);
    free(job.plots);
    return ok;
}
