#include "meshfile/meshfile.h"

#include <string.h>
#include <strings.h>

#include "base/array.h"
#include "base/input.h"
#include "base/text.h"
#include "meshfile/foreign.h"
#include "meshfile/readers.h"

/* Room for a binary STL with the most triangles that a mesh can have. */
#define LARGEST_FILE ((size_t)10 << 30)

enum {
    STL_FIRST_RECORD = 84,
    SAMPLE_SIZE = 1024
};

static size_t size_without_padding(const struct bytes *content)
{
    size_t size = content->size;
    while (size > 0 && content->data[size - 1] == 0)
        size--;
    return size;
}

/* The first word tells nothing, since many a binary STL begins with "solid" too. */
static bool is_text(const struct bytes *content)
{
    if (text_is_wide(content->data, content->size))
        return true;
    size_t sample = MIN(size_without_padding(content), SAMPLE_SIZE);
    for (size_t i = STL_FIRST_RECORD; i < sample; i++) {
        if (strncasecmp((const char *)content->data + i, "vertex", 6) == 0)
            return true;
    }
    for (size_t i = 0; i < sample; i++) {
        if (content->data[i] < '\t')
            return false;
    }
    return true;
}

static bool read_text(struct bytes *content, struct meshfile *file, struct error *err)
{
    if (!text_is_wide(content->data, content->size))
        stl_text_clean_names(content);
    if (!text_normalise(content, err))
        return false;
    char *text = (char *)content->data;
    if (ply_is_likely(content))
        return ply_read(content, file, err);
    if (stl_text_is_likely(text))
        return stl_text_read(text, file, err);
    if (obj_is_likely(text))
        return obj_read(text, file, err);
    foreign_describe(content, true, err);
    return false;
}

static bool read_any_format(struct bytes *content, struct meshfile *file, struct error *err)
{
    if (content->size == 0)
        return FAIL(err, "is empty");
    if (size_without_padding(content) == 0)
        return FAIL(err, "holds only zero bytes, as a failed copy or download may");
    if (stl_binary_fits_exactly(content))
        return stl_binary_read(content, file, err);
    if (strncmp((const char *)content->data, "PK\3\4", 4) == 0)
        return threemf_read(content, file, err);
    if (ply_is_likely(content))
        return ply_read(content, file, err);
    if (!foreign_has_signature(content)) {
        if (is_text(content))
            return read_text(content, file, err);
        if (stl_binary_is_likely(content))
            return stl_binary_read(content, file, err);
    }
    foreign_describe(content, false, err);
    return false;
}

bool meshfile_parse(struct bytes *content, struct meshfile *file, struct error *err)
{
    if (!bytes_reserve(content, 0))
        return FAIL_MEMORY(err);
    bytes_text(content);
    if (!read_any_format(content, file, err))
        return false;
    if (file->mesh.triangle_count > 0)
        return true;
    if (file->doubt[0])
        return FAIL(err, "holds no triangles and may be cut short: %s", file->doubt);
    if (file->remark[0])
        return FAIL(err, "holds no triangles to print: %s", file->remark);
    return FAIL(err, "holds no triangles");
}

bool meshfile_read(const char *path, struct meshfile *file, struct error *err)
{
    struct bytes content = { 0 };
    bool ok =
        input_read_all(path, LARGEST_FILE, &content, err) && meshfile_parse(&content, file, err);
    bytes_free(&content);
    if (!ok)
        error_name_file(err, input_name(path));
    return ok;
}
