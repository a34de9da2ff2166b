/* The data of a PLY file, as text or in either byte order. */
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "meshfile/ply_header.h"
#include "meshfile/polygons.h"
#include "meshfile/readers.h"
#include "meshfile/scanner.h"

struct ply_reader {
    struct ply_header header;
    struct scanner scanner; /* its place serves binary data too */
    const char *end;
    struct polygons polygons;
    struct mesh *mesh;
    bool last_face_is_empty;
};

bool ply_is_likely(const struct bytes *content)
{
    struct scanner scanner = scanner_of((char *)content->data);
    if (strncmp(scanner.at, "\xef\xbb\xbf", 3) == 0)
        scanner.at += 3;
    scanner_skip_space(&scanner);
    if (!scanner_take(&scanner, "ply"))
        return false;
    scanner.at += strspn(scanner.at, " \t");
    return *scanner.at == '\n' || *scanner.at == '\r';
}

static double decode(uint64_t bits, const struct ply_type *type)
{
    if (type->is_real && type->size == sizeof(double)) {
        double value;
        memcpy(&value, &bits, sizeof value);
        return value;
    }
    if (type->is_real) {
        uint32_t word = (uint32_t)bits;
        float value;
        memcpy(&value, &word, sizeof value);
        return value;
    }
    uint64_t sign = (uint64_t)1 << (8 * type->size - 1);
    return type->is_signed ? (double)(int64_t)((bits ^ sign) - sign) : (double)bits;
}

static bool read_value(struct ply_reader *reader, const struct ply_type *type, double *value,
                       struct error *err)
{
    struct scanner *scanner = &reader->scanner;
    if (reader->header.encoding == PLY_ASCII) {
        scanner_skip_blanks(scanner);
        return scanner_number(scanner, value, err);
    }
    if (reader->end - scanner->at < type->size)
        return FAIL(err, "the file is cut short");
    bool is_big_endian = reader->header.encoding == PLY_BIG_ENDIAN;
    uint64_t bits = 0;
    for (int i = 0; i < type->size; i++)
        bits = bits << 8 | (uint8_t)scanner->at[is_big_endian ? i : type->size - 1 - i];
    scanner->at += type->size;
    *value = decode(bits, type);
    return true;
}

/* What we do not use may be anything, such as a normal that is NaN. */
static bool skip_value(struct ply_reader *reader, const struct ply_type *type, struct error *err)
{
    double unused;
    if (reader->header.encoding != PLY_ASCII)
        return read_value(reader, type, &unused, err);
    scanner_skip_blanks(&reader->scanner);
    if (scanner_at_line_end(&reader->scanner))
        return scanner_expected(&reader->scanner, "another value", err);
    scanner_skip_word(&reader->scanner);
    return true;
}

static bool is_whole_below(double value, double limit)
{
    return value >= 0 && value < limit && value == (uint32_t)value;
}

static bool check_index(const struct ply_reader *reader, double index, struct error *err)
{
    size_t count = reader->header.vertex_count;
    return is_whole_below(index, (double)count)
           || FAIL(err, "a face has the vertex index %.15g, but there are %zu vertices, from 0",
                   index, count);
}

static bool read_face(struct ply_reader *reader, const struct ply_type *type, size_t length,
                      struct error *err)
{
    for (size_t i = 0; i < length; i++) {
        double index;
        if (!read_value(reader, type, &index, err) || !check_index(reader, index, err)
            || !polygons_add_corner(&reader->polygons, (uint32_t)index, err))
            return false;
    }
    reader->last_face_is_empty = length == 0;
    return polygons_end_face(&reader->polygons, reader->mesh, err);
}

/* Each index makes a triangle with the two before it, and -1 begins a new strip. */
static bool read_strips(struct ply_reader *reader, const struct ply_type *type, size_t length,
                        struct error *err)
{
    uint32_t edge[2] = { 0 };
    size_t run = 0;
    for (size_t i = 0; i < length; i++) {
        double index;
        if (!read_value(reader, type, &index, err))
            return false;
        if (index == -1) {
            run = 0;
            continue;
        }
        if (!check_index(reader, index, err))
            return false;
        uint32_t next = (uint32_t)index;
        bool has_area = run >= 2 && edge[0] != edge[1] && edge[0] != next && edge[1] != next;
        if (has_area && !mesh_add_triangle(reader->mesh, edge[0], edge[1], next, err))
            return false;

        /* Replacing the ends in turn keeps every triangle facing the same way. */
        edge[run++ % 2] = next;
    }
    return true;
}

static bool read_list(struct ply_reader *reader, enum ply_kind kind,
                      const struct ply_property *property, struct error *err)
{
    double stated;
    if (!read_value(reader, property->length_type, &stated, err))
        return false;
    if (!is_whole_below(stated, UINT32_MAX))
        return FAIL(err, "a list has the impossible length %g", stated);
    size_t length = (size_t)stated;
    if (property->use == PLY_CORNERS && kind == PLY_STRIPS)
        return read_strips(reader, property->type, length, err);
    if (property->use == PLY_CORNERS)
        return read_face(reader, property->type, length, err);
    for (size_t i = 0; i < length; i++) {
        if (!skip_value(reader, property->type, err))
            return false;
    }
    return true;
}

static bool read_record(struct ply_reader *reader, const struct ply_element *element,
                        struct error *err)
{
    bool is_text = reader->header.encoding == PLY_ASCII;
    if (is_text)
        scanner_skip_space(&reader->scanner);
    double point[3] = { 0 };
    for (size_t i = 0; i < element->property_count; i++) {
        const struct ply_property *property =
            &reader->header.properties[element->first_property + i];
        bool ok;
        if (property->length_type)
            ok = read_list(reader, element->kind, property, err);
        else if (property->use <= PLY_Z)
            ok = read_value(reader, property->type, &point[property->use], err);
        else
            ok = skip_value(reader, property->type, err);
        if (!ok)
            return false;
    }

    /* Holding each record to one line is what shows up a wrong count in the header. */
    if (is_text) {
        scanner_skip_blanks(&reader->scanner);
        if (!scanner_at_line_end(&reader->scanner))
            return FAIL(err, "there are more values than the header describes");
    }
    return element->kind != PLY_VERTICES || mesh_add_vertex(reader->mesh, point, err);
}

static bool read_element(struct ply_reader *reader, const struct ply_element *element,
                         struct error *err)
{
    static const char *const kind_names[] = { "record", "vertex", "face", "strip" };
    for (size_t i = 0; i < element->count && element->property_count > 0; i++) {
        if (read_record(reader, element, err))
            continue;
        if (reader->header.encoding == PLY_ASCII)
            scanner_name_line(&reader->scanner, err);
        else
            error_prefix(err, "%s %zu of %zu", kind_names[element->kind], i + 1, element->count);
        return false;
    }
    return true;
}

static void judge_ending(const struct ply_reader *reader, bool vertices_are_last,
                         struct meshfile *file)
{
    const char *at = reader->scanner.at;
    if (reader->header.encoding == PLY_ASCII && at == reader->end) {
        snprintf(file->doubt, sizeof file->doubt, OPEN_LAST_LINE_DOUBT);
        file->doubt_is_slight = !vertices_are_last;
    }

    /* An interrupted download can have its full size, with zeros for what never came. */
    if (reader->last_face_is_empty && reader->header.encoding != PLY_ASCII)
        snprintf(file->doubt, sizeof file->doubt, "its last faces are all zero bytes");
    while (at < reader->end && is_word_end(*at) && (*at == '\0' || *at >= '\t'))
        at++;
    if (at < reader->end)
        snprintf(file->doubt, sizeof file->doubt, "it holds more data than its header counts");
}

static bool read_data(struct ply_reader *reader, struct bytes *content, struct meshfile *file,
                      struct error *err)
{
    if (reader->header.encoding == PLY_ASCII && !text_normalise(content, err))
        return false;
    reader->scanner = scanner_of((char *)content->data);
    reader->scanner.at += ply_header_size(content);
    reader->end = reader->scanner.start + content->size;
    bool vertices_are_last = false;
    for (size_t i = 0; i < reader->header.element_count; i++) {
        const struct ply_element *element = &reader->header.elements[i];
        if (!read_element(reader, element, err))
            return false;
        if (element->count > 0)
            vertices_are_last = element->kind == PLY_VERTICES;
    }
    judge_ending(reader, vertices_are_last, file);
    return true;
}

bool ply_read(struct bytes *content, struct meshfile *file, struct error *err)
{
    struct ply_reader reader = { .mesh = &file->mesh };
    bool ok = ply_header_read(content, &reader.header, err)
              && read_data(&reader, content, file, err)
              && polygons_triangulate(&reader.polygons, &file->mesh, err);
    ply_header_free(&reader.header);
    polygons_free(&reader.polygons);
    return ok;
}
