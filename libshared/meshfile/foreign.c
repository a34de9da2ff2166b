#include "meshfile/foreign.h"

#include <string.h>

#include "base/array.h"

#define EXPORT "export the part as STL, OBJ, PLY or 3MF"
#define UNPACK "unpack it first"
#define NEEDED "an STL, OBJ, PLY or 3MF mesh is needed"
#define MAGIC(text) text, sizeof(text) - 1

struct signature {
    const char *magic;
    size_t size;
    const char *description;
};

static const struct signature signatures[] = {
    { MAGIC("\x89PNG"), "a PNG image; " NEEDED },
    { MAGIC("\xff\xd8\xff"), "a JPEG image; " NEEDED },
    { MAGIC("II*\0"), "a TIFF image or stack; " NEEDED },
    { MAGIC("II+\0"), "a TIFF image or stack; " NEEDED },
    { MAGIC("MM\0*"), "a TIFF image or stack; " NEEDED },
    { MAGIC("MM\0+"), "a TIFF image or stack; " NEEDED },
    { MAGIC("%PDF-"), "a PDF document; " NEEDED },
    { MAGIC("\x1f\x8b\x08"), "compressed with gzip; unpack it first, or pipe it through zcat" },
    { MAGIC("\xfd\x37zXZ"), "compressed with xz; " UNPACK },
    { MAGIC("\x28\xb5\x2f\xfd"), "compressed with zstd; " UNPACK },
    { MAGIC("BZh9"), "compressed with bzip2; " UNPACK },
    { MAGIC("7z\xbc\xaf"), "a 7-Zip archive; " UNPACK },
    { MAGIC("Rar!\x1a"), "a RAR archive; " UNPACK },
    { MAGIC("ISO-10303-21"), "a STEP model, which has no triangles; " EXPORT },
    { MAGIC("glTF\x02"), "a glTF model; " EXPORT },
    { MAGIC("Kaydara FBX"), "an FBX model; " EXPORT },
    { MAGIC("BLENDER-v"), "a Blender project; " EXPORT },
    { MAGIC("3D Geometry File Format"), "a Rhino model; " EXPORT },
    { MAGIC("OFF\n"), "an OFF mesh; " EXPORT },
    { MAGIC("version https://git-lfs"), "a Git LFS pointer; fetch the mesh with git lfs pull" },
};

/* Text formats that show themselves somewhere near the start. */
static const struct signature marks[] = {
    { MAGIC("\"asset\""), "a glTF model; " EXPORT },
    { MAGIC("\"accessors\""), "a glTF model; " EXPORT },
    { MAGIC("<amf"), "an AMF model; " EXPORT },
    { MAGIC("<COLLADA"), "a COLLADA model; " EXPORT },
    { MAGIC("<model"), "a model part taken out of a 3MF file; give the whole 3MF file" },
    { MAGIC("<html"), "a web page, perhaps from a failed download; " NEEDED },
};

static const char *described_by_signature(const struct bytes *content)
{
    for (size_t i = 0; i < COUNT_OF(signatures); i++) {
        const struct signature *known = &signatures[i];
        if (content->size >= known->size && memcmp(content->data, known->magic, known->size) == 0)
            return known->description;
    }
    return NULL;
}

static const char *described_as_text(const struct bytes *content)
{
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        if (memmem(content->data, MIN(content->size, 4096), marks[i].magic, marks[i].size))
            return marks[i].description;
    }
    if (strspn((const char *)content->data, " \t\n") == content->size)
        return "blank; " NEEDED;
    return "text, but not an STL, OBJ or PLY mesh";
}

bool foreign_has_signature(const struct bytes *content)
{
    return described_by_signature(content) != NULL;
}

void foreign_describe(const struct bytes *content, bool is_text, struct error *err)
{
    const char *description = described_by_signature(content);
    if (!description && is_text)
        description = described_as_text(content);
    if (!description)
        description = "not an STL, OBJ, PLY or 3MF mesh, or is cut before its first triangle";
    error_set(err, "is %s", description);
}
