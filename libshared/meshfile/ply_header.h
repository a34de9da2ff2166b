/* The header of a PLY file: which elements follow, and what we take from each. */
#ifndef LITHOPIPE_MESHFILE_PLY_HEADER_H
#define LITHOPIPE_MESHFILE_PLY_HEADER_H

#include "base/bytes.h"

enum ply_encoding {
    PLY_UNSTATED,
    PLY_ASCII,
    PLY_LITTLE_ENDIAN,
    PLY_BIG_ENDIAN
};

struct ply_type {
    const char *name;
    const char *sized_name;
    int size;
    bool is_signed;
    bool is_real;
};

enum ply_use {
    PLY_X,
    PLY_Y,
    PLY_Z,
    PLY_CORNERS,
    PLY_UNUSED
};

struct ply_property {
    const struct ply_type *type;
    const struct ply_type *length_type; /* NULL unless it is a list */
    enum ply_use use;
};

enum ply_kind {
    PLY_OTHER,
    PLY_VERTICES,
    PLY_FACES,
    PLY_STRIPS
};

struct ply_element {
    enum ply_kind kind;
    size_t count;
    size_t first_property;
    size_t property_count;
    unsigned uses; /* a bit for each ply_use among its properties */
};

/* Zero-initialise it, and free it whether or not the read succeeded. */
struct ply_header {
    enum ply_encoding encoding;
    struct ply_element *elements;
    size_t element_count;
    size_t element_capacity;
    struct ply_property *properties;
    size_t property_count;
    size_t property_capacity;
    size_t vertex_count;
};

/* Refuses a header that describes no surface. */
bool ply_header_read(const struct bytes *content, struct ply_header *header, struct error *err);

/* Where the data begin, or 0 if the header has no end. The content needs a NUL after it. */
size_t ply_header_size(const struct bytes *content);

void ply_header_free(struct ply_header *header);

#endif
