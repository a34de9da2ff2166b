/* Sets textures on a surface one by one, where they meet no wall and no other texture. */
#ifndef LITHOPIPE_TEXTURE_PLANTER_H
#define LITHOPIPE_TEXTURE_PLANTER_H

#include "texture/crowd.h"
#include "texture/request.h"

enum obstacle {
    OBSTACLE_NONE,
    OBSTACLE_WALL,
    OBSTACLE_TEXTURE,
    OBSTACLE_KINDS
};

/* Zero-initialise it. Lengths are in the surface's frame. */
struct planter {
    const struct texture_request *request;
    const struct sliced_surface *surface;
    struct shape shapes[TEXTURE_TYPES];
    double gap;       /* below which textures fuse */
    double clearance; /* below which they touch each other, or a wall */
    double depth;     /* of a root */
    struct walls walls;
    struct crowd crowd;
    struct cloud cloud; /* those planted, which are the crowd's last members in the same order */
    bool may_fuse;      /* one was planted with less than the gap asked of it */
    bool has_failed;    /* memory ran out */

    /* By what was in the way. */
    size_t shortened[OBSTACLE_KINDS];
    size_t left_out[OBSTACLE_KINDS];
};

/* `width` is the line's, in the stack's unit. */
void planter_start(struct planter *planter, const struct texture_request *request,
                   const struct sliced_surface *surface, double width);

/* Rounds a length in the stack's unit to digits that survive a spreadsheet. */
double planter_round(const struct planter *planter, double length);

/* Sets the texture's root, and its direction and depth unless it has them. */
void planter_aim(struct planter *planter, int layer, struct contact contact,
                 struct texture *texture);

/* Plants it if it keeps `gap` from the others, or else says what is in the way. */
enum obstacle planter_try(struct planter *planter, const struct texture *texture, int layer,
                          double gap);

/* The same for the longest shorter one that fits. False if none does. */
bool planter_try_shorter(struct planter *planter, struct texture texture, int layer, double gap);

static inline size_t planter_member(const struct planter *planter, size_t texture)
{
    return planter->crowd.count - planter->cloud.count + texture;
}

/* Fails if memory ran out at any time. */
bool planter_check(const struct planter *planter, struct error *err);

void planter_free(struct planter *planter);

#endif
