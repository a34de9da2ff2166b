#include "solid/bodies.h"

enum {
    LARGEST_RING = 256,  /* keeps an absurd junction from taking quadratic time */
    LEAST_TRIANGLES = 8, /* fewer can be the two sides of one face */
    NOT_PLAIN = -1
};

/* How many half-edges of the ring lie from `first` up to this one, or NOT_PLAIN if a twin does. */
static int count_earlier(const struct surface *surface, const uint32_t *rings, uint32_t first,
                         uint32_t edge)
{
    int count = 0;
    int walked = 0;
    for (uint32_t other = rings[edge]; other != edge; other = rings[other]) {
        bool is_earlier = other >= first && other < edge;
        if (++walked > LARGEST_RING || (is_earlier && edges_are_twins(surface, edge, other)))
            return NOT_PLAIN;
        count += is_earlier;
    }
    return count;
}

/* Each ring has two half-edges from `first` up to `end`, which become a ring of their own. */
static bool detach_run(uint32_t *rings, uint32_t first, uint32_t end)
{
    bool has_changed = false;
    for (uint32_t edge = first; edge < end; edge++) {
        if (rings[rings[edge]] == edge)
            continue;
        uint32_t mate = edge;
        uint32_t rest = NO_INDEX;
        uint32_t *link = &rest;
        for (uint32_t other = rings[edge]; other != edge; other = rings[other]) {
            if (other >= first && other < end) {
                mate = other;
            } else {
                *link = other;
                link = &rings[other];
            }
        }
        *link = rest;
        rings[edge] = mate;
        rings[mate] = edge;
        has_changed = true;
    }
    return has_changed;
}

bool bodies_detach(const struct surface *surface, uint32_t *rings)
{
    bool has_changed = false;
    uint32_t first = 0;
    size_t open_count = 0;
    for (uint32_t edge = 0; edge < 3 * surface->triangle_count; edge++) {
        int earlier = count_earlier(surface, rings, first, edge);
        if (earlier != 0 && earlier != 1)
            break; /* there is no telling where the next body begins */
        open_count = earlier == 0 ? open_count + 1 : open_count - 1;
        if (open_count > 0)
            continue;
        if (edge + 1 - first >= 3 * LEAST_TRIANGLES)
            has_changed |= detach_run(rings, first, edge + 1);
        first = edge + 1;
    }
    return has_changed;
}
