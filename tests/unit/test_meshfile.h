/* What the tests of the mesh readers share: a box of known volume, and ways to damage a file. */
#ifndef LITHOPIPE_TESTS_TEST_MESHFILE_H
#define LITHOPIPE_TESTS_TEST_MESHFILE_H

#include <string.h>

#include "base/array.h"
#include "check.h"
#include "mesh/vector.h"
#include "meshfile/meshfile.h"

#define BOX_VOLUME (1.5 * 2 * 3.25)

static const double box_points[8][3] = { { 0, 0, 0 },    { 1.5, 0, 0 },   { 0, 2, 0 },
                                         { 1.5, 2, 0 },  { 0, 0, 3.25 },  { 1.5, 0, 3.25 },
                                         { 0, 2, 3.25 }, { 1.5, 2, 3.25 } };
static const int box_quads[6][4] = { { 0, 2, 3, 1 }, { 4, 5, 7, 6 }, { 0, 1, 5, 4 },
                                     { 2, 6, 7, 3 }, { 0, 4, 6, 2 }, { 1, 3, 7, 5 } };

static inline int box_corner(int triangle, int corner)
{
    return box_quads[triangle / 2][corner == 0 ? 0 : corner + triangle % 2];
}

struct outcome {
    bool ok;
    struct meshfile file; /* its mesh is freed; the figures below describe it */
    struct error err;
    size_t triangles;
    double volume;
    double area;
    struct box bounds;
};

/* Parses a copy, and checks what must hold whatever the input. */
static inline struct outcome parse(const void *data, size_t size)
{
    struct bytes copy = { 0 };
    bytes_append(&copy, data, size);
    struct outcome got = { 0 };
    got.ok = meshfile_parse(&copy, &got.file, &got.err);
    const struct mesh *mesh = &got.file.mesh;
    CHECK(got.ok ? mesh->triangle_count > 0 : got.err.message[0] != '\0', "an empty answer");
    CHECK(!strpbrk(got.err.message, "\r\n"), "%s", got.err.message);
    for (size_t triangle = 0; got.ok && triangle < mesh->triangle_count; triangle++) {
        for (int corner = 0; corner < 3; corner++)
            CHECK(mesh->triangles[triangle][corner] < mesh->vertex_count, "a wild index");
        double area[3];
        mesh_area_vector(mesh, triangle, area);
        got.volume += vector_dot(area, mesh->vertices[mesh->triangles[triangle][0]]) / 6;
        got.area += vector_length(area) / 2;
    }
    if (got.ok) {
        CHECK(isfinite(got.volume), "a wild coordinate");
        got.triangles = mesh->triangle_count;
        got.bounds = mesh_bounds(mesh);
    }
    mesh_free(&got.file.mesh);
    bytes_free(&copy);
    return got;
}

static inline struct outcome parse_bytes(const struct bytes *content)
{
    return parse(content->data, content->size);
}

static inline struct outcome parse_text(const char *text)
{
    return parse(text, strlen(text));
}

/* Parses the text with every `old` in it replaced. */
static inline struct outcome parse_edited(struct bytes *text, const char *old, const char *new)
{
    struct bytes edited = { 0 };
    const char *at = bytes_text(text);
    CHECK(strstr(at, old), "no %s to replace", old);
    for (const char *found; (found = strstr(at, old)); at = found + strlen(old))
        bytes_printf(&edited, "%.*s%s", (int)(found - at), at, new);
    bytes_append_text(&edited, at);
    struct outcome got = parse_bytes(&edited);
    bytes_free(&edited);
    return got;
}

/* The doubt is a part of the expected one, or "" for none. */
static inline void expect_boxes(struct outcome got, int count, const char *doubt, int line)
{
    CHECK(got.ok, "line %d: %s", line, got.err.message);
    CHECK(got.triangles == 12 * (size_t)count, "line %d: %zu", line, got.triangles);
    CHECK(fabs(got.volume - count * BOX_VOLUME) < 1e-9, "line %d: %g", line, got.volume);
    CHECK(*doubt ? strstr(got.file.doubt, doubt) != NULL : !got.file.doubt[0], "line %d: \"%s\"",
          line, got.file.doubt);
}

static inline void expect_refusal(struct outcome got, const char *cause, int line)
{
    CHECK(!got.ok && strstr(got.err.message, cause), "line %d: \"%s\"", line, got.err.message);
}

#define EXPECT_BOXES(got, count, doubt) expect_boxes(got, count, doubt, __LINE__)
#define EXPECT_REFUSAL(got, cause) expect_refusal(got, cause, __LINE__)

/* How many cuts of the file lose some of the solid, and yet read with no doubt. */
static inline int count_unnoticed_cuts(const struct bytes *content)
{
    struct outcome whole = parse_bytes(content);
    CHECK_OK(whole.ok, whole.err);
    int unnoticed = 0;
    for (size_t size = 0; size < content->size; size++) {
        struct outcome got = parse(content->data, size);
        bool is_same = got.triangles == whole.triangles && got.volume == whole.volume;
        unnoticed += got.ok && !got.file.doubt[0] && !is_same;
    }
    return unnoticed;
}

static inline void mutate(struct bytes *content, uint64_t *seed)
{
    static const char likely[] = "0123456789 -.,e\n\\/#\"<";
    for (int edits = random_int(seed, 1, 3); edits > 0; edits--) {
        uint64_t choice = random_next(seed);
        content->data[random_next(seed) % content->size] =
            (uint8_t)(choice & 1 ? choice >> 8 : (uint8_t)likely[(choice >> 8) % sizeof likely]);
    }
}

/* Damaged copies must be read or refused in good order; parse holds them to that. */
static inline void check_mutations(const struct bytes *content)
{
    uint64_t seed = content->size;
    int refused = 0;
    for (int round = 0; round < 1000; round++) {
        struct bytes copy = { 0 };
        bytes_append(&copy, content->data, content->size);
        mutate(&copy, &seed);
        refused += !parse_bytes(&copy).ok;
        bytes_free(&copy);
    }
    CHECK(refused > 0, "no damage was noticed");
}

#endif
