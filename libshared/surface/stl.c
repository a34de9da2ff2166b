#include "surface/stl.h"

#include <endian.h>
#include <math.h>
#include <string.h>

enum {
    HEADER_SIZE = 80,
    COUNT_SIZE = 4,
    TRIANGLE_SIZE = 50
};

bool stl_open(struct stl_writer *stl, const char *path, enum unit unit, struct error *err)
{
    bytes_printf(&stl->pending, "lithopipe emit-stl, unit %s", unit_name(unit));
    bytes_append_zeros(&stl->pending, HEADER_SIZE + COUNT_SIZE - stl->pending.size);
    return output_open(&stl->output, path, OUTPUT_WHOLE, err);
}

static uint8_t *put_vector(uint8_t *at, const float vector[3])
{
    for (int axis = 0; axis < 3; axis++) {
        uint32_t bits;
        memcpy(&bits, &vector[axis], sizeof bits);
        bits = htole32(bits);
        at = mempcpy(at, &bits, sizeof bits);
    }
    return at;
}

void stl_add(struct stl_writer *stl, const float a[3], const float b[3], const float c[3])
{
    uint8_t *at = bytes_reserve(&stl->pending, TRIANGLE_SIZE);
    if (!at)
        return;
    const double u[3] = { (double)b[0] - a[0], (double)b[1] - a[1], (double)b[2] - a[2] };
    const double v[3] = { (double)c[0] - a[0], (double)c[1] - a[1], (double)c[2] - a[2] };
    const double cross[3] = { u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2],
                              u[0] * v[1] - u[1] * v[0] };
    double size = sqrt(cross[0] * cross[0] + cross[1] * cross[1] + cross[2] * cross[2]);
    double scale = size > 0 ? 1 / size : 0;
    const float normal[3] = { (float)(cross[0] * scale), (float)(cross[1] * scale),
                              (float)(cross[2] * scale) };
    at = put_vector(put_vector(put_vector(put_vector(at, normal), a), b), c);
    at[0] = at[1] = 0;
    stl->pending.size += TRIANGLE_SIZE;
    stl->count++;
}

bool stl_flush(struct stl_writer *stl, struct error *err)
{
    if (stl->count > UINT32_MAX)
        return FAIL(err, "its mesh has more triangles than an STL can count; use larger voxels");
    bool ok = output_write_bytes(stl->output, &stl->pending, err);
    bytes_clear(&stl->pending);
    return ok;
}

bool stl_commit(struct stl_writer *stl, struct error *err)
{
    if (!stl_flush(stl, err))
        return false;
    bytes_append_little_endian(&stl->pending, stl->count, COUNT_SIZE);
    return output_patch(stl->output, HEADER_SIZE, &stl->pending, err)
           && output_commit(stl->output, err);
}

void stl_free(struct stl_writer *stl)
{
    output_free(stl->output);
    bytes_free(&stl->pending);
}
