/* 3MF: finding the root model, and expanding its build items into one mesh in the root's unit. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "meshfile/readers.h"
#include "meshfile/scanner.h"
#include "meshfile/threemf_extension.h"
#include "meshfile/threemf_slicer.h"

enum {
    MOST_NESTING = 32,
    MOST_USES = 10000000
};

struct assembly {
    struct package package;
    struct threemf_part *parts; /* one for each entry of the archive, read when first needed */
    size_t root;
    bool has_root;
    bool left_out[THREEMF_ROLE_COUNT];
    struct mesh *mesh;
};

static bool on_relationship(void *state, const struct xml_element *element, struct error *err)
{
    struct assembly *assembly = state;
    const char *type = xml_attribute(element, "Type");
    const char *target = xml_attribute(element, "Target");
    if (!type || !target || strcmp(type, THREEMF_SCHEMAS "2013/01/3dmodel") != 0)
        return true;
    size_t entry;
    if (!package_find(&assembly->package, target, &entry))
        return FAIL(err, "the model %s is missing", excerpt_of(target).text);
    if (assembly->has_root && entry != assembly->root)
        return FAIL(err, "there is more than one root model");
    assembly->root = entry;
    assembly->has_root = true;
    return true;
}

static bool find_root(struct assembly *assembly, struct error *err)
{
    struct xml_visitor visitor = { .state = assembly, .open = on_relationship };
    size_t entry;
    if (package_find(&assembly->package, "_rels/.rels", &entry)
        && !package_read_xml(&assembly->package, entry, &visitor, err))
        return false;
    return assembly->has_root
           || package_find(&assembly->package, "3D/3dmodel.model", &assembly->root)
           || FAIL(err, "is a ZIP archive with no 3MF model; if it holds a mesh, unpack it first");
}

static bool find_object(struct assembly *assembly, const struct threemf_use *use,
                        struct threemf_object **object, struct error *err)
{
    struct threemf_part *part = &assembly->parts[use->entry];
    if (part->microns_per_unit == 0
        && !threemf_part_read(&assembly->package, use->entry, part, err))
        return false;
    *object = threemf_part_find(part, use->id);
    return *object || FAIL(err, "object %u is used but not defined", use->id);
}

static enum threemf_role role_of(const struct threemf_use *use, const struct threemf_object *object)
{
    return use->role != THREEMF_SOLID ? use->role : object->role;
}

/* Visits each object once, so that a file which would expand hugely is refused at once. */
static bool measure(struct assembly *assembly, struct threemf_object *object, int depth,
                    struct error *err)
{
    if (object->is_being_measured)
        return FAIL(err, "object %u is a component of itself", object->id);
    if (depth + MAX(object->height - 1, 0) > MOST_NESTING)
        return FAIL(err, "its components are nested deeper than the limit of %d", MOST_NESTING);
    if (object->height > 0)
        return true;
    if (object->unsupported)
        return FAIL(err, "object %u uses " THREEMF_EXTENSION_REFUSAL, object->id,
                    object->unsupported);
    if (object->has_modifier)
        assembly->left_out[THREEMF_MODIFIER] = true;

    object->is_being_measured = true;
    object->height = 1;
    object->total_triangles = (double)object->mesh.triangle_count;
    object->total_vertices = (double)object->mesh.vertex_count;
    object->total_uses = (double)object->use_count;
    for (size_t i = 0; i < object->use_count; i++) {
        struct threemf_object *used;
        if (!find_object(assembly, &object->uses[i], &used, err))
            return false;
        enum threemf_role role = role_of(&object->uses[i], used);
        if (role == THREEMF_NEGATIVE)
            return FAIL(err, "is a slicer project with a negative volume, which is not subtracted "
                             "here; subtract it in the slicer or in CAD, and export the result");
        if (role != THREEMF_SOLID) {
            assembly->left_out[role] = true;
            continue;
        }
        if (!measure(assembly, used, depth + 1, err))
            return false;
        object->height = MAX(object->height, used->height + 1);
        object->total_triangles += used->total_triangles;
        object->total_vertices += used->total_vertices;
        object->total_uses += used->total_uses;
    }
    object->is_being_measured = false;
    return true;
}

static bool reserve(struct mesh *mesh, const struct threemf_object *build, struct error *err)
{
    if (build->total_triangles > MESH_MOST_TRIANGLES)
        return FAIL(err, "expands to more than the limit of %d triangles", MESH_MOST_TRIANGLES);
    if (build->total_vertices > MESH_MOST_VERTICES)
        return FAIL(err, "expands to more than the limit of %d vertices", MESH_MOST_VERTICES);
    if (build->total_uses > MOST_USES)
        return FAIL(err, "expands to more than the limit of %d components", MOST_USES);
    if (!ARRAY_RESERVE(mesh->vertices, mesh->vertex_capacity, (size_t)build->total_vertices)
        || !ARRAY_RESERVE(mesh->triangles, mesh->triangle_capacity, (size_t)build->total_triangles))
        return FAIL_MEMORY(err);
    return true;
}

static bool append(struct mesh *mesh, const struct mesh *piece, const struct transform *transform,
                   struct error *err)
{
    uint32_t first = (uint32_t)mesh->vertex_count;
    for (size_t vertex = 0; vertex < piece->vertex_count; vertex++) {
        double point[3];
        transform_point(transform, piece->vertices[vertex], point);
        if (!mesh_add_vertex(mesh, point, err))
            return false;
    }
    bool mirrors = transform_mirrors(transform);
    for (size_t triangle = 0; triangle < piece->triangle_count; triangle++) {
        const uint32_t *corners = piece->triangles[triangle];
        if (!mesh_add_triangle(mesh, first + corners[0], first + corners[1], first + corners[2],
                               err))
            return false;
        if (mirrors)
            mesh_flip_triangle(mesh, mesh->triangle_count - 1);
    }
    return true;
}

/* The transform leads from the unit of the object's part to the finished mesh. */
static bool place(struct assembly *assembly, const struct threemf_object *object, size_t entry,
                  const struct transform *transform, struct error *err)
{
    if (!append(assembly->mesh, &object->mesh, transform, err))
        return false;
    for (size_t i = 0; i < object->use_count; i++) {
        const struct threemf_use *use = &object->uses[i];
        struct threemf_object *used;
        if (!find_object(assembly, use, &used, err))
            return false;
        if (role_of(use, used) != THREEMF_SOLID)
            continue;
        double scale =
            assembly->parts[use->entry].microns_per_unit / assembly->parts[entry].microns_per_unit;
        struct transform to_our_unit = transform_scaling(scale, scale, scale);
        struct transform to_object = transform_then(&to_our_unit, &use->transform);
        struct transform to_mesh = transform_then(&to_object, transform);
        if (!place(assembly, used, use->entry, &to_mesh, err))
            return false;
    }
    return true;
}

static void remark_on(struct meshfile *file, bool applies, const char *what)
{
    size_t used = strlen(file->remark);
    if (applies)
        snprintf(file->remark + used, sizeof file->remark - used, "%s%s", used ? "; " : "left out ",
                 what);
}

static bool assemble(struct assembly *assembly, struct meshfile *file, struct error *err)
{
    struct threemf_part *root = &assembly->parts[assembly->root];
    if (!threemf_part_read(&assembly->package, assembly->root, root, err)
        || !threemf_slicer_apply(&assembly->package, root, err))
        return false;
    if (root->build.use_count == 0)
        return FAIL(err, "its 3MF model has no build items, so there is nothing to print");
    struct transform identity = transform_scaling(1, 1, 1);
    if (!measure(assembly, &root->build, 0, err) || !reserve(&file->mesh, &root->build, err)
        || !place(assembly, &root->build, assembly->root, &identity, err))
        return false;

    file->microns_per_unit = root->microns_per_unit;
    remark_on(file, assembly->left_out[THREEMF_NOT_SOLID], "support, surface or \"other\" objects");
    remark_on(file, assembly->left_out[THREEMF_NOT_PRINTABLE], "unprintable items");
    remark_on(file, assembly->left_out[THREEMF_MODIFIER],
              "modifiers or support blockers/enforcers");
    remark_on(file, threemf_slicer_has_resin_work(&assembly->package),
              "the slicer's resin supports or drain holes");
    return true;
}

bool threemf_read(const struct bytes *content, struct meshfile *file, struct error *err)
{
    struct assembly assembly = { .mesh = &file->mesh };
    bool ok = package_open(&assembly.package, content, err) && find_root(&assembly, err);
    if (ok) {
        assembly.parts = array_new(assembly.package.entry_count, sizeof *assembly.parts);
        ok = assembly.parts ? assemble(&assembly, file, err) : FAIL_MEMORY(err);
    }
    for (size_t entry = 0; assembly.parts && entry < assembly.package.entry_count; entry++)
        threemf_part_free(&assembly.parts[entry]);
    free(assembly.parts);
    package_close(&assembly.package);
    return ok;
}
