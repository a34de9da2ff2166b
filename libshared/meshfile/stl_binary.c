/* Binary STL: an 80-byte header, a count, and a 50-byte record for each triangle. */
#include <ctype.h>
#include <endian.h>
#include <stdio.h>
#include <string.h>

#include "base/array.h"
#include "meshfile/readers.h"

enum {
    COUNT_AT = 80,
    FIRST_RECORD = 84,
    POINT_SIZE = 12,    /* the normal, which we ignore, and then three corners */
    TRIANGLE_SIZE = 48, /* two bytes of colour or other attributes follow */
    RECORD_SIZE = 50,
    SAMPLED_RECORDS = 64
};

static uint32_t word_at(const uint8_t *data)
{
    uint32_t word;
    memcpy(&word, data, sizeof word);
    return le32toh(word);
}

static const uint8_t *record_at(const struct bytes *content, size_t record)
{
    return content->data + FIRST_RECORD + record * RECORD_SIZE;
}

static void corner_of(const uint8_t *record, int corner, double point[3])
{
    for (int axis = 0; axis < 3; axis++) {
        uint32_t word = word_at(record + POINT_SIZE * (corner + 1) + 4 * axis);
        float value;
        memcpy(&value, &word, sizeof value);
        point[axis] = value;
    }
}

static size_t whole_triangles(const struct bytes *content)
{
    if (content->size < FIRST_RECORD)
        return 0;
    return (content->size - FIRST_RECORD + RECORD_SIZE - TRIANGLE_SIZE) / RECORD_SIZE;
}

/* Random bytes pass about one time in 400. */
static bool has_sane_coordinates(const uint8_t *record)
{
    for (int corner = 0; corner < 3; corner++) {
        double point[3];
        corner_of(record, corner, point);
        for (int axis = 0; axis < 3; axis++) {
            double size = fabs(point[axis]);
            if (size != 0 && !(size > 1e-30 && size < 1e10))
                return false;
        }
    }
    return true;
}

static bool is_all(const uint8_t *data, size_t size, uint8_t value)
{
    return data[0] == value && memcmp(data, data + 1, size - 1) == 0;
}

/* One byte repeated, or text and then one byte repeated. */
static bool is_padding(const uint8_t *record)
{
    size_t text = 0;
    while (text < TRIANGLE_SIZE - 1 && (isprint(record[text]) || isspace(record[text])))
        text++;
    return is_all(record + text, TRIANGLE_SIZE - text, record[text]);
}

static bool are_mostly_triangles(const struct bytes *content, size_t first, size_t end)
{
    size_t sane = 0;
    size_t insane = 0;
    for (size_t record = first; record < end; record++) {
        if (!has_sane_coordinates(record_at(content, record)))
            insane++;
        else if (!is_padding(record_at(content, record)))
            sane++;
    }
    return sane > 0 && sane >= 3 * insane;
}

bool stl_binary_fits_exactly(const struct bytes *content)
{
    return content->size >= FIRST_RECORD
           && content->size - FIRST_RECORD
                  == (size_t)word_at(content->data + COUNT_AT) * RECORD_SIZE;
}

bool stl_binary_is_likely(const struct bytes *content)
{
    size_t sampled = MIN(whole_triangles(content), SAMPLED_RECORDS);
    if (sampled == 0)
        return false;

    /* Whatever follows the counted triangles is no evidence against them. */
    size_t counted = word_at(content->data + COUNT_AT);
    return are_mostly_triangles(content, 0, counted > 0 ? MIN(counted, sampled) : sampled);
}

/* How many records are triangles. Sets the doubt unless the header says just that. */
static size_t settle_count(const struct bytes *content, struct meshfile *file)
{
    size_t counted = word_at(content->data + COUNT_AT);
    size_t held = whole_triangles(content);
    while (held > counted && is_padding(record_at(content, held - 1)))
        held--;
    if (held > counted && !are_mostly_triangles(content, counted, held)) {
        snprintf(file->doubt, sizeof file->doubt,
                 "%zu bytes of unknown data follow the %zu triangles that its header counts",
                 content->size - FIRST_RECORD - counted * RECORD_SIZE, counted);
        return counted;
    }

    /* An interrupted download can have its full size, with zeros for what never came. */
    while (held > 0 && is_all(record_at(content, held - 1), TRIANGLE_SIZE, 0))
        held--;
    if (held != counted)
        snprintf(file->doubt, sizeof file->doubt,
                 "its header counts %zu triangles, but it holds %zu", counted, held);
    else if (content->size < FIRST_RECORD + counted * RECORD_SIZE)
        snprintf(file->doubt, sizeof file->doubt, "its last record is incomplete");
    return held;
}

bool stl_binary_read(const struct bytes *content, struct meshfile *file, struct error *err)
{
    struct mesh *mesh = &file->mesh;
    size_t count = settle_count(content, file);
    if (count > MESH_MOST_TRIANGLES)
        return FAIL(err, "has more than the limit of %d triangles", MESH_MOST_TRIANGLES);
    if (!ARRAY_RESERVE(mesh->vertices, mesh->vertex_capacity, 3 * count)
        || !ARRAY_RESERVE(mesh->triangles, mesh->triangle_capacity, count))
        return FAIL_MEMORY(err);

    for (size_t triangle = 0; triangle < count; triangle++) {
        uint32_t first = (uint32_t)mesh->vertex_count;
        for (int corner = 0; corner < 3; corner++) {
            double point[3];
            corner_of(record_at(content, triangle), corner, point);
            if (!mesh_add_vertex(mesh, point, err)) {
                error_prefix(err, "triangle %zu", triangle + 1);
                return false;
            }
        }
        if (!mesh_add_triangle(mesh, first, first + 1, first + 2, err))
            return false;
    }
    return true;
}
