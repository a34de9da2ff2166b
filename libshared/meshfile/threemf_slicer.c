#include "meshfile/threemf_slicer.h"

#include <string.h>

#include "base/array.h"
#include "meshfile/scanner.h"

#define DROPPED UINT32_MAX

enum {
    MOST_SEARCH_STEPS = 200000000
};

/* PrusaSlicer's <volume> is a run of triangles. Bambu Studio's and Orca's <part> is a component. */
struct volume {
    bool is_open;
    bool is_run;
    uint32_t id;
    uint32_t first, last;
    enum threemf_role role;
};

struct settings_reader {
    struct threemf_part *root;
    struct threemf_object *object; /* NULL if the model has no object for these settings */
    bool is_in_object;
    struct volume volume;
    size_t search_steps;
};

static bool read_role(const char *type, enum threemf_role *role, struct error *err)
{
    static const struct {
        const char *prusa;
        const char *bambu;
        enum threemf_role role;
    } types[] = {
        { "ModelPart", "normal_part", THREEMF_SOLID },
        { "NegativeVolume", "negative_part", THREEMF_NEGATIVE },
        { "ParameterModifier", "modifier_part", THREEMF_MODIFIER },
        { "SupportBlocker", "support_blocker", THREEMF_MODIFIER },
        { "SupportEnforcer", "support_enforcer", THREEMF_MODIFIER },
    };
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        if (strcmp(type, types[i].prusa) == 0 || strcmp(type, types[i].bambu) == 0) {
            *role = types[i].role;
            return true;
        }
    }
    return FAIL(err, "the volume type \"%s\" is unknown; export the part from the slicer as STL",
                excerpt_of(type).text);
}

static bool open_volume(struct volume *volume, const struct xml_element *element, struct error *err)
{
    *volume = (struct volume){ .is_open = true, .is_run = xml_attribute(element, "firstid") };
    const char *type = xml_attribute(element, "subtype");
    if (type && !read_role(type, &volume->role, err))
        return false;
    if (!volume->is_run)
        return xml_index(element, "id", &volume->id, err);
    return xml_index(element, "firstid", &volume->first, err)
           && xml_index(element, "lastid", &volume->last, err);
}

static bool read_metadata(struct volume *volume, const struct xml_element *element,
                          struct error *err)
{
    const char *key = xml_attribute(element, "key");
    const char *value = xml_attribute(element, "value");
    if (!key || !value)
        return true;
    if (strcmp(key, "volume_type") == 0 || strcmp(key, "part_type") == 0)
        return read_role(value, &volume->role, err);
    if (strcmp(key, "modifier") == 0 && strcmp(value, "1") == 0 && volume->role == THREEMF_SOLID)
        volume->role = THREEMF_MODIFIER;
    return true;
}

static bool on_open(void *state, const struct xml_element *element, struct error *err)
{
    struct settings_reader *reader = state;
    if (element->depth == 1) {
        reader->is_in_object = strcmp(element->name, "object") == 0;
        if (!reader->is_in_object)
            return true;
        uint32_t id;
        if (!xml_index(element, "id", &id, err))
            return false;
        reader->object = threemf_part_find(reader->root, id);
    }
    bool is_volume = strcmp(element->name, "volume") == 0 || strcmp(element->name, "part") == 0;
    if (element->depth == 2 && reader->is_in_object && is_volume)
        return open_volume(&reader->volume, element, err);
    if (element->depth == 3 && reader->volume.is_open && strcmp(element->name, "metadata") == 0)
        return read_metadata(&reader->volume, element, err);
    return true;
}

static bool apply_to_run(const struct volume *volume, struct threemf_object *object)
{
    if (volume->first < object->triangles_with_settings || volume->first > volume->last
        || volume->last >= object->mesh.triangle_count)
        return false;
    object->triangles_with_settings = (size_t)volume->last + 1;
    if (volume->role == THREEMF_NEGATIVE)
        object->role = THREEMF_NEGATIVE;
    if (volume->role == THREEMF_MODIFIER) {
        object->has_modifier = true;
        for (size_t triangle = volume->first; triangle <= volume->last; triangle++)
            object->mesh.triangles[triangle][0] = DROPPED;
    }
    return true;
}

/* Components that share a mesh share an id too, and their settings come in their order. */
static bool apply_to_component(struct settings_reader *reader)
{
    struct threemf_object *object = reader->object;
    if (object->use_count == 0 && object->id == reader->volume.id) {
        if (reader->volume.role != THREEMF_SOLID)
            object->role = reader->volume.role;
        return true;
    }
    for (size_t i = 0; i < object->use_count && reader->search_steps++ < MOST_SEARCH_STEPS; i++) {
        struct threemf_use *use = &object->uses[i];
        if (use->id == reader->volume.id && !use->has_settings) {
            use->has_settings = true;
            use->role = reader->volume.role;
            return true;
        }
    }
    return false;
}

static bool on_close(void *state, int depth, struct error *err)
{
    struct settings_reader *reader = state;
    struct volume *volume = &reader->volume;
    if (depth != 2 || !volume->is_open)
        return true;
    volume->is_open = false;
    bool is_matched =
        reader->object
        && (volume->is_run ? apply_to_run(volume, reader->object) : apply_to_component(reader));
    return is_matched || volume->role == THREEMF_SOLID
           || FAIL(err, "a modifier or negative volume does not match the model; export the part "
                        "from the slicer as STL");
}

static void remove_dropped(struct mesh *mesh)
{
    size_t kept = 0;
    for (size_t triangle = 0; triangle < mesh->triangle_count; triangle++) {
        if (mesh->triangles[triangle][0] != DROPPED)
            memmove(mesh->triangles[kept++], mesh->triangles[triangle], sizeof *mesh->triangles);
    }
    mesh->triangle_count = kept;
}

bool threemf_slicer_apply(struct package *package, struct threemf_part *root, struct error *err)
{
    static const char *const names[] = { "Metadata/Slic3r_PE_model.config",
                                         "Metadata/model_settings.config" };
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        struct settings_reader reader = { .root = root };
        struct xml_visitor visitor = { .state = &reader, .open = on_open, .close = on_close };
        size_t entry;
        if (package_find(package, names[i], &entry)
            && !package_read_xml(package, entry, &visitor, err))
            return false;
    }
    for (size_t i = 0; i < root->object_count; i++) {
        if (root->objects[i].has_modifier)
            remove_dropped(&root->objects[i].mesh);
    }
    return true;
}

bool threemf_slicer_has_resin_work(const struct package *package)
{
    size_t entry;
    return package_find(package, "Metadata/Slic3r_PE_sla_support_points.txt", &entry)
           || package_find(package, "Metadata/Slic3r_PE_sla_drain_holes.txt", &entry);
}
