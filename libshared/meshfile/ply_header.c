#include "meshfile/ply_header.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/array.h"
#include "base/text.h"
#include "mesh/mesh.h"
#include "meshfile/scanner.h"

static const struct ply_type types[] = {
    { "char", "int8", 1, true, false },    { "uchar", "uint8", 1, false, false },
    { "short", "int16", 2, true, false },  { "ushort", "uint16", 2, false, false },
    { "int", "int32", 4, true, false },    { "uint", "uint32", 4, false, false },
    { "int64", "int64", 8, true, false },  { "uint64", "uint64", 8, false, false },
    { "float", "float32", 4, true, true }, { "double", "float64", 8, true, true },
};

size_t ply_header_size(const struct bytes *content)
{
    const char *text = (const char *)content->data;
    const char *first_end = text + strcspn(text, "\r\n");
    bool lines_end_in_cr = first_end[0] == '\r' && first_end[1] != '\n';
    for (const char *at = first_end; *at; at += strcspn(at, "\r\n")) {
        at += strspn(at, " \t\r\n");
        if (strncasecmp(at, "end_header", strlen("end_header")) != 0)
            continue;

        /* Exactly one line end: the first byte of binary data may look like another. */
        at += strcspn(at, "\r\n");
        if (*at == '\0')
            return 0;
        bool is_pair = at[0] == '\r' && at[1] == '\n' && !lines_end_in_cr;
        return (size_t)(at - text) + (is_pair ? 2 : 1);
    }
    return 0;
}

static bool take(struct scanner *scanner, const char *word)
{
    scanner_skip_blanks(scanner);
    return scanner_take(scanner, word);
}

static bool read_format(struct scanner *scanner, struct ply_header *header, struct error *err)
{
    if (take(scanner, "ascii"))
        header->encoding = PLY_ASCII;
    else if (take(scanner, "binary_little_endian"))
        header->encoding = PLY_LITTLE_ENDIAN;
    else if (take(scanner, "binary_big_endian"))
        header->encoding = PLY_BIG_ENDIAN;
    else
        return scanner_expected(scanner, "ascii, binary_little_endian or binary_big_endian", err);
    return true;
}

static bool read_element(struct scanner *scanner, struct ply_header *header, struct error *err)
{
    struct ply_element element = { .first_property = header->property_count };
    if (take(scanner, "vertex"))
        element.kind = PLY_VERTICES;
    else if (take(scanner, "face"))
        element.kind = PLY_FACES;
    else if (take(scanner, "tristrips"))
        element.kind = PLY_STRIPS;
    else
        scanner_skip_word(scanner);

    scanner_skip_blanks(scanner);
    size_t digits = strspn(scanner->at, "0123456789");
    if (digits == 0 || digits > 18 || !is_word_end(scanner->at[digits]))
        return scanner_expected(scanner, "the element's count", err);
    element.count = strtoull(scanner->at, NULL, 10);
    if (element.kind == PLY_VERTICES) {
        if (header->vertex_count > 0)
            return FAIL(err, "the header has a second vertex element");
        if (element.count > (size_t)MESH_MOST_VERTICES)
            return FAIL(err, "has more than the limit of %d vertices", MESH_MOST_VERTICES);
        header->vertex_count = element.count;
    }
    if (!ARRAY_RESERVE(header->elements, header->element_capacity, header->element_count + 1))
        return FAIL_MEMORY(err);
    header->elements[header->element_count++] = element;
    return true;
}

static bool read_type(struct scanner *scanner, const struct ply_type **type, struct error *err)
{
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        *type = &types[i];
        if (take(scanner, types[i].name) || take(scanner, types[i].sized_name))
            return true;
    }
    return scanner_expected(scanner, "a PLY type such as float or int", err);
}

static enum ply_use read_use(struct scanner *scanner, enum ply_kind kind, bool is_list)
{
    static const char *const axis_names[] = { "x", "y", "z" };
    for (enum ply_use axis = PLY_X; axis <= PLY_Z; axis++) {
        if (kind == PLY_VERTICES && !is_list && take(scanner, axis_names[axis]))
            return axis;
    }
    if ((kind == PLY_FACES || kind == PLY_STRIPS) && is_list
        && (take(scanner, "vertex_indices") || take(scanner, "vertex_index")))
        return PLY_CORNERS;
    return PLY_UNUSED;
}

static bool read_property(struct scanner *scanner, struct ply_header *header, struct error *err)
{
    if (header->element_count == 0)
        return FAIL(err, "a property comes before any element");
    struct ply_element *element = &header->elements[header->element_count - 1];
    struct ply_property property = { 0 };
    bool is_list = take(scanner, "list");
    if ((is_list && !read_type(scanner, &property.length_type, err))
        || !read_type(scanner, &property.type, err))
        return false;
    property.use = read_use(scanner, element->kind, is_list);
    if (property.use != PLY_UNUSED && element->uses & 1U << property.use)
        return FAIL(err, "the element has this property twice");
    if (!ARRAY_RESERVE(header->properties, header->property_capacity, header->property_count + 1))
        return FAIL_MEMORY(err);
    header->properties[header->property_count++] = property;
    element->uses |= 1U << property.use;
    element->property_count++;
    return true;
}

/* Other lines are comments, which some writers leave unmarked. */
static bool read_lines(char *text, struct ply_header *header, struct error *err)
{
    struct scanner scanner = scanner_of(text);
    for (; *scanner.at; scanner_skip_line(&scanner)) {
        scanner_skip_space(&scanner);
        bool ok = true;
        if (take(&scanner, "format"))
            ok = read_format(&scanner, header, err);
        else if (take(&scanner, "element"))
            ok = read_element(&scanner, header, err);
        else if (take(&scanner, "property"))
            ok = read_property(&scanner, header, err);
        if (!ok) {
            scanner_name_line(&scanner, err);
            return false;
        }
    }
    return true;
}

static bool check_surface(const struct ply_header *header, struct error *err)
{
    const unsigned all_axes = 1U << PLY_X | 1U << PLY_Y | 1U << PLY_Z;
    if (header->encoding == PLY_UNSTATED)
        return FAIL(err, "its PLY header has no format line");
    bool has_faces = false;
    for (size_t i = 0; i < header->element_count; i++) {
        const struct ply_element *element = &header->elements[i];
        if (element->count == 0 || element->kind == PLY_OTHER)
            continue;
        if (element->kind == PLY_VERTICES && (element->uses & all_axes) != all_axes)
            return FAIL(err, "its vertices lack one of the properties x, y and z");
        if (element->kind != PLY_VERTICES && !(element->uses & 1U << PLY_CORNERS))
            return FAIL(err, "its faces have no list called vertex_indices or vertex_index");
        has_faces = has_faces || element->kind != PLY_VERTICES;
    }
    if (!has_faces && header->vertex_count > 0)
        return FAIL(err, "is a point cloud: it has no faces; reconstruct a surface from it first");
    return true;
}

bool ply_header_read(const struct bytes *content, struct ply_header *header, struct error *err)
{
    size_t size = ply_header_size(content);
    if (size == 0 && memmem(content->data, content->size, "end_header", strlen("end_header"))
        && !strcasestr((const char *)content->data, "end_header"))
        return FAIL(err, "its PLY header is damaged: it holds a NUL byte");
    if (size == 0)
        return FAIL(err, "is cut short: its PLY header has no end_header line");
    struct bytes text = { 0 };
    bytes_append(&text, content->data, size);
    bool ok = text_normalise(&text, err) && read_lines((char *)text.data, header, err)
              && check_surface(header, err);
    bytes_free(&text);
    return ok;
}

void ply_header_free(struct ply_header *header)
{
    free(header->elements);
    free(header->properties);
    *header = (struct ply_header){ 0 };
}
