/* One model part of a 3MF file: its objects, and the items that it asks to have built. */
#ifndef LITHOPIPE_MESHFILE_THREEMF_PART_H
#define LITHOPIPE_MESHFILE_THREEMF_PART_H

#include "mesh/mesh.h"
#include "meshfile/package.h"

/* What an object, or one use of it, is for. */
enum threemf_role {
    THREEMF_SOLID,
    THREEMF_NOT_SOLID, /* of type support, surface or other */
    THREEMF_NOT_PRINTABLE,
    THREEMF_MODIFIER, /* a slicer's modifier, support blocker or support enforcer */
    THREEMF_NEGATIVE,
    THREEMF_ROLE_COUNT
};

/* A component or a build item. */
struct threemf_use {
    size_t entry; /* the part that holds the object */
    uint32_t id;
    struct transform transform;
    enum threemf_role role;
    bool has_settings; /* a slicer's settings have been matched with it */
};

struct threemf_object {
    uint32_t id;
    enum threemf_role role;
    const char *unsupported; /* the name of an extension that shapes it, or NULL */
    struct mesh mesh;
    struct threemf_use *uses;
    size_t use_count;
    size_t use_capacity;

    /* For a slicer's volumes, which are runs of the triangles. */
    size_t triangles_with_settings;
    bool has_modifier;

    /* Its size with all components expanded. Doubles cannot overflow within the nesting limit. */
    bool is_being_measured;
    int height; /* 0 until it is measured */
    double total_triangles;
    double total_vertices;
    double total_uses;
};

struct threemf_part {
    double microns_per_unit;
    struct threemf_object *objects; /* sorted by id */
    size_t object_count;
    size_t object_capacity;
    struct threemf_object build; /* its uses are the build items */
};

/* Zero-initialise the part, and free it whether or not the read succeeded. */
bool threemf_part_read(struct package *package, size_t entry, struct threemf_part *part,
                       struct error *err);

/* NULL if there is no such object. */
struct threemf_object *threemf_part_find(const struct threemf_part *part, uint32_t id);

void threemf_part_free(struct threemf_part *part);

#endif
