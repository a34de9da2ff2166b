#include "solid/weld.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "solid/hash.h"

static uint64_t hash_point(const double point[3])
{
    uint64_t hash = 0;
    for (int axis = 0; axis < 3; axis++) {
        double value = point[axis] + 0.0; /* -0 becomes 0 */
        uint64_t bits;
        memcpy(&bits, &value, sizeof bits);
        hash = hash_mix(hash, bits);
    }
    return hash;
}

static bool points_equal(const double a[3], const double b[3])
{
    return a[0] == b[0] && a[1] == b[1] && a[2] == b[2];
}

bool weld_equal_vertices(struct mesh *mesh, struct error *err)
{
    size_t table_size = hash_table_size(mesh->vertex_count);
    uint32_t *table = array_new(table_size, sizeof *table); /* a new index plus one, or 0 */
    uint32_t *replacement = array_new(mesh->vertex_count, sizeof *replacement);
    bool ok = (table && replacement) || FAIL_MEMORY(err);
    uint32_t kept = 0;
    for (size_t vertex = 0; ok && vertex < mesh->vertex_count; vertex++) {
        const double *point = mesh->vertices[vertex];
        size_t slot = hash_point(point) & (table_size - 1);
        while (table[slot] && !points_equal(mesh->vertices[table[slot] - 1], point))
            slot = (slot + 1) & (table_size - 1);
        if (!table[slot]) {
            memmove(mesh->vertices[kept], point, sizeof *mesh->vertices);
            table[slot] = ++kept;
        }
        replacement[vertex] = table[slot] - 1;
    }
    if (ok) {
        mesh->vertex_count = kept;
        weld_renumber(mesh, replacement);
    }
    free(replacement);
    free(table);
    return ok;
}

void weld_renumber(struct mesh *mesh, const uint32_t *replacement)
{
    size_t kept = 0;
    for (size_t triangle = 0; triangle < mesh->triangle_count; triangle++) {
        uint32_t *corners = mesh->triangles[kept];
        for (int corner = 0; corner < 3; corner++)
            corners[corner] = replacement[mesh->triangles[triangle][corner]];
        kept += corners[0] != corners[1] && corners[1] != corners[2] && corners[2] != corners[0];
    }
    mesh->triangle_count = kept;
}
