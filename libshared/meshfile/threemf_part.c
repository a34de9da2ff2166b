#include "meshfile/threemf_part.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/array.h"
#include "base/number.h"
#include "meshfile/scanner.h"
#include "meshfile/threemf_extension.h"

struct part_reader {
    const struct package *package;
    size_t entry;
    struct threemf_part *part;
    struct bytes prefixes;         /* prefix, NUL, URI, NUL for each of the root's namespaces */
    struct threemf_object *object; /* the one that is open, or NULL */
};

static bool is_named(const struct xml_element *element, const char *name)
{
    return strcmp(element->name, name) == 0;
}

static bool read_unit(const char *name, struct threemf_part *part, struct error *err)
{
    static const struct {
        const char *name;
        double microns;
    } units[] = { { "micron", 1 },   { "millimeter", 1e3 }, { "centimeter", 1e4 },
                  { "inch", 25400 }, { "foot", 304800 },    { "meter", 1e6 } };
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        if (strcasecmp(name, units[i].name) == 0) {
            part->microns_per_unit = units[i].microns;
            return true;
        }
    }
    return FAIL(err, "\"%s\" is not a 3MF unit", excerpt_of(name).text);
}

static bool check_required_prefix(const struct bytes *prefixes, const char *wanted, size_t size,
                                  struct error *err)
{
    for (size_t at = 0; at < prefixes->size;) {
        const char *prefix = (const char *)prefixes->data + at;
        const char *uri = prefix + strlen(prefix) + 1;
        if (strlen(prefix) == size && memcmp(prefix, wanted, size) == 0)
            return threemf_extension_check(uri, err);
        at += strlen(prefix) + strlen(uri) + 2;
    }
    return FAIL(err, "requires an extension that it does not declare (%s)",
                excerpt_of(wanted).text);
}

static bool open_model(struct part_reader *reader, const struct xml_element *element,
                       struct error *err)
{
    if (!is_named(element, "model") || !threemf_is_core(element))
        return FAIL(err, "this is not a 3MF model");
    const char *required = xml_attribute(element, "requiredextensions");
    while (required && *required) {
        size_t size = strcspn(required, " ");
        if (size > 0 && !check_required_prefix(&reader->prefixes, required, size, err))
            return false;
        required += MAX(size, 1);
    }
    const char *unit = xml_attribute(element, "unit");
    return read_unit(unit ? unit : "millimeter", reader->part, err);
}

static bool open_object(struct part_reader *reader, const struct xml_element *element,
                        struct error *err)
{
    struct threemf_object object = { 0 };
    if (!xml_index(element, "id", &object.id, err))
        return false;
    const char *type = xml_attribute(element, "type");
    if (type && strcasecmp(type, "model") != 0 && strcasecmp(type, "solidsupport") != 0) {
        if (strcasecmp(type, "support") != 0 && strcasecmp(type, "surface") != 0
            && strcasecmp(type, "other") != 0)
            return FAIL(err, "\"%s\" is not a 3MF object type", excerpt_of(type).text);
        object.role = THREEMF_NOT_SOLID;
    }
    struct threemf_part *part = reader->part;
    if (!ARRAY_RESERVE(part->objects, part->object_capacity, part->object_count + 1))
        return FAIL_MEMORY(err);
    reader->object = &part->objects[part->object_count++];
    *reader->object = object;
    return true;
}

static bool read_numbers(const char *name, const char *text, double *values, int count,
                         struct error *err)
{
    if (strchr(text, ','))
        return FAIL(err, "%s=\"%s\" has a decimal comma, which 3MF forbids; export it with points",
                    name, excerpt_of(text).text);
    if (number_parse_list(text, values, count))
        return true;
    return FAIL(err, "%s=\"%s\" is not %s", name, excerpt_of(text).text,
                count == 1 ? "a finite number" : "twelve finite numbers");
}

static bool read_vertex(const struct xml_element *element, struct mesh *mesh, struct error *err)
{
    static const char *const names[] = { "x", "y", "z" };
    double point[3];
    for (int axis = 0; axis < 3; axis++) {
        const char *text = xml_attribute(element, names[axis]);
        if (!text)
            return FAIL(err, "<vertex> lacks the attribute %s", names[axis]);
        if (!read_numbers(names[axis], text, &point[axis], 1, err))
            return false;
    }
    return mesh_add_vertex(mesh, point, err);
}

static bool read_triangle(const struct xml_element *element, struct mesh *mesh, struct error *err)
{
    static const char *const names[] = { "v1", "v2", "v3" };
    uint32_t corners[3];
    for (int corner = 0; corner < 3; corner++) {
        if (!xml_index(element, names[corner], &corners[corner], err))
            return false;
        if (corners[corner] >= mesh->vertex_count)
            return FAIL(err,
                        "a triangle has the vertex index %u, but there are %zu vertices, from 0",
                        corners[corner], mesh->vertex_count);
    }
    return mesh_add_triangle(mesh, corners[0], corners[1], corners[2], err);
}

static bool read_use(const struct part_reader *reader, const struct xml_element *element,
                     struct threemf_object *user, struct error *err)
{
    struct threemf_use use = { .entry = reader->entry, .transform = transform_scaling(1, 1, 1) };
    if (!xml_index(element, "objectid", &use.id, err))
        return false;
    const char *path = xml_attribute(element, XML_NAME(THREEMF_PRODUCTION, "path"));
    if (path && *path && !package_find(reader->package, path, &use.entry))
        return FAIL(err, "the part %s is missing", excerpt_of(path).text);

    const char *matrix = xml_attribute(element, "transform");
    if (matrix && *matrix) {
        double values[12];
        if (!read_numbers("transform", matrix, values, 12, err))
            return false;

        /* 3MF multiplies row vectors, so its rows are our columns. */
        for (int i = 0; i < 12; i++)
            use.transform.row[i % 3][i / 3] = values[i];
    }
    const char *printable = xml_attribute(element, "printable");
    if (printable && (strcmp(printable, "0") == 0 || strcmp(printable, "false") == 0))
        use.role = THREEMF_NOT_PRINTABLE;

    if (!ARRAY_RESERVE(user->uses, user->use_capacity, user->use_count + 1))
        return FAIL_MEMORY(err);
    user->uses[user->use_count++] = use;
    return true;
}

static bool open_in_object(struct part_reader *reader, const struct xml_element *element,
                           struct error *err)
{
    struct threemf_object *object = reader->object;
    if (!threemf_is_core(element)) {
        if (!object->unsupported)
            object->unsupported = threemf_extension_shaping(element, &object->mesh);
        return true;
    }
    if (is_named(element, "triangle"))
        return read_triangle(element, &object->mesh, err);
    if (is_named(element, "vertex"))
        return read_vertex(element, &object->mesh, err);
    if (is_named(element, "component"))
        return read_use(reader, element, object, err);
    if (is_named(element, "mesh") && object->mesh.vertex_count > 0)
        return FAIL(err, "object %u has a second mesh", object->id);
    return true;
}

static bool on_open(void *state, const struct xml_element *element, struct error *err)
{
    struct part_reader *reader = state;
    if (element->depth == 0)
        return open_model(reader, element, err);
    if (element->depth > 2)
        return !reader->object || open_in_object(reader, element, err);
    reader->object = NULL;
    if (is_named(element, "object") && threemf_is_core(element))
        return open_object(reader, element, err);
    if (is_named(element, "item") && threemf_is_core(element))
        return read_use(reader, element, &reader->part->build, err);
    return true;
}

static bool on_declare(void *state, const char *prefix, const char *uri, struct error *err)
{
    struct part_reader *reader = state;
    if (reader->prefixes.size > 16384)
        return FAIL(err, "declares absurdly many namespaces");
    bytes_append(&reader->prefixes, prefix, strlen(prefix) + 1);
    bytes_append(&reader->prefixes, uri, strlen(uri) + 1);
    return bytes_check(&reader->prefixes, err);
}

static int compare_ids(const void *a, const void *b)
{
    uint32_t first = ((const struct threemf_object *)a)->id;
    uint32_t second = ((const struct threemf_object *)b)->id;
    return (first > second) - (first < second);
}

bool threemf_part_read(struct package *package, size_t entry, struct threemf_part *part,
                       struct error *err)
{
    struct part_reader reader = { .package = package, .entry = entry, .part = part };
    struct xml_visitor visitor = { .state = &reader, .open = on_open, .declare = on_declare };
    bool ok = package_read_xml(package, entry, &visitor, err);
    bytes_free(&reader.prefixes);
    if (!ok || part->object_count == 0)
        return ok;
    qsort(part->objects, part->object_count, sizeof *part->objects, compare_ids);
    for (size_t i = 1; i < part->object_count; i++) {
        if (part->objects[i].id == part->objects[i - 1].id)
            return FAIL(err, "two objects have the id %u", part->objects[i].id);
    }
    return true;
}

struct threemf_object *threemf_part_find(const struct threemf_part *part, uint32_t id)
{
    struct threemf_object key = { .id = id };
    if (part->object_count == 0)
        return NULL;
    return bsearch(&key, part->objects, part->object_count, sizeof key, compare_ids);
}

void threemf_part_free(struct threemf_part *part)
{
    for (size_t i = 0; i < part->object_count; i++) {
        mesh_free(&part->objects[i].mesh);
        free(part->objects[i].uses);
    }
    free(part->objects);
    free(part->build.uses);
    *part = (struct threemf_part){ 0 };
}
