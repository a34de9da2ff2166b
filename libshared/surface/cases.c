#include "surface/cases.h"

#include <stdbool.h>

static int edge_between(int a, int b)
{
    int axis = (a ^ b) >> 1;
    return 4 * axis + (a >> (axis + 1) % 3 & 1) + 2 * (a >> (axis + 2) % 3 & 1);
}

/* Going round a face anticlockwise, links where the solid is entered to where it is next left. */
static void link_face(int solid, int axis, int side, int next[CUBE_EDGES])
{
    int u = 1 << (axis + (side ? 1 : 2)) % 3;
    int v = 1 << (axis + (side ? 2 : 1)) % 3;
    int base = side << axis;
    const int ring[4] = { base, base + u, base + u + v, base + v };
    for (int i = 0; i < 4; i++) {
        int last = (i + 1) % 4;
        if (solid >> ring[i] & 1 || !(solid >> ring[last] & 1))
            continue;
        while (solid >> ring[(last + 1) % 4] & 1)
            last = (last + 1) % 4;
        next[edge_between(ring[i], ring[(i + 1) % 4])] =
            edge_between(ring[last], ring[(last + 1) % 4]);
    }
}

static bool share_a_face(int a, int b)
{
    int alike = ~(edge_corner(a) ^ edge_corner(b));
    return alike & 7 & ~(1 << edge_axis(a) | 1 << edge_axis(b));
}

/* A diagonal that lay in a face could be the next cube's too, and then join four triangles. */
static bool is_fit_apex(int apex, const int next[CUBE_EDGES])
{
    for (int edge = next[next[apex]]; next[edge] != apex; edge = next[edge]) {
        if (share_a_face(apex, edge))
            return false;
    }
    return true;
}

static void build_case(int solid, struct cube_case *result)
{
    int next[CUBE_EDGES];
    for (int edge = 0; edge < CUBE_EDGES; edge++)
        next[edge] = -1;
    for (int face = 0; face < 6; face++)
        link_face(solid, face / 2, face % 2, next);
    *result = (struct cube_case){ .prism_axes = 7 };
    for (int apex = 0; apex < CUBE_EDGES; apex++) {
        if (next[apex] < 0 || !is_fit_apex(apex, next))
            continue;
        for (int edge = apex; next[edge] >= 0;) {
            int following = next[edge];
            result->edges[result->edge_count++] = (uint8_t)edge;
            result->loop_sizes[result->loop_count]++;
            result->prism_axes &= (uint8_t) ~(1 << edge_axis(edge));
            next[edge] = -1;
            edge = following;
        }
        result->loop_count++;
    }
}

void cube_cases_build(struct cube_case cases[CUBE_CASES])
{
    for (int solid = 0; solid < CUBE_CASES; solid++)
        build_case(solid, &cases[solid]);
}
