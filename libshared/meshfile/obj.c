/* Wavefront OBJ: its vertices and faces. Materials, textures and normals have no part in a solid.
 */
#include <ctype.h>
#include <endian.h>
#include <stdio.h>
#include <string.h>

#include "base/array.h"
#include "meshfile/polygons.h"
#include "meshfile/readers.h"
#include "meshfile/scanner.h"

struct obj_reader {
    struct scanner scanner;
    const char *end;
    struct polygons polygons;
    struct meshfile *file;
    size_t highest_index;   /* counted from 1, as in the file */
    char *highest_index_at; /* for the message, should that vertex never come */
    bool vertices_are_last; /* no face, line or point has followed the last vertex */
};

static const char *const statements_without_shape[] = {
    "vn",     "vt",     "vp",  "g",     "o",        "s",        "mg",         "usemtl",    "mtllib",
    "usemap", "maplib", "lod", "bevel", "c_interp", "d_interp", "shadow_obj", "trace_obj", "ctech",
    "stech",  "cstype", "deg", "bmat",  "step",     "parm",     "end",
};

/* Lines, points and curves use vertices, but enclose nothing. */
static const char *const statements_without_area[] = { "l", "p", "curv", "curv2" };

static bool take_any(struct scanner *scanner, const char *const *words, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (scanner_take(scanner, words[i]))
            return true;
    }
    return false;
}

/* Skips blanks and continuations. False at the end of the statement. */
static inline bool has_more(struct scanner *scanner)
{
    scanner_skip_blanks(scanner);
    while (*scanner->at == '\\') {
        struct scanner ahead = *scanner;
        ahead.at++;
        scanner_skip_blanks(&ahead);
        if (*ahead.at != '\n')
            break;
        scanner->at = ahead.at + 1;
        scanner_skip_blanks(scanner);
    }
    return !scanner_at_line_end(scanner) && *scanner->at != '#';
}

/* A Windows path may end in a backslash too, and must not swallow a vertex or a face. */
static void skip_statement(struct scanner *scanner)
{
    for (;;) {
        scanner_skip_line(scanner);
        if (*scanner->at == '\0' || scanner->at[-1] != '\\')
            return;
        struct scanner ahead = *scanner;
        scanner_skip_space(&ahead);
        if (scanner_take(&ahead, "v") || scanner_take(&ahead, "f"))
            return;
        scanner->at++;
    }
}

bool obj_is_likely(char *text)
{
    struct scanner scanner = scanner_of(text);
    for (; *scanner.at; scanner_skip_line(&scanner)) {
        scanner_skip_space(&scanner);
        bool is_keyword = scanner_take(&scanner, "v") || scanner_take(&scanner, "f");
        if (is_keyword && has_more(&scanner) && strchr("+-.0123456789", *scanner.at))
            return true;
    }
    return false;
}

static bool read_vertex(struct obj_reader *reader, struct error *err)
{
    struct scanner *scanner = &reader->scanner;
    double point[3];
    for (int axis = 0; axis < 3; axis++) {
        has_more(scanner);
        if (!scanner_number(scanner, &point[axis], err))
            return false;
    }

    /* A colour, or a weight for free-form surfaces. Anything else could be a lost line end. */
    while (has_more(scanner)) {
        double unused;
        if (!scanner_number(scanner, &unused, err))
            return false;
    }
    reader->vertices_are_last = true;
    return mesh_add_vertex(&reader->file->mesh, point, err);
}

/* Those of the texture coordinate and the normal. */
static inline char *skip_other_indices(char *at)
{
    while ((*at >= '/' && *at <= '9') || *at == '-')
        at++;
    return at;
}

/* One of v, v/vt, v//vn and v/vt/vn. */
static bool read_corner(struct obj_reader *reader, struct error *err)
{
    struct scanner *scanner = &reader->scanner;
    bool counts_back = *scanner->at == '-';
    char *digits = scanner->at + (counts_back || *scanner->at == '+');
    char *end = digits;
    size_t index = 0;
    for (; *end >= '0' && *end <= '9'; end++)
        index = MIN(index * 10 + (size_t)(*end - '0'), UINT32_MAX);
    bool has_digits = end > digits;
    if (*end == '/')
        end = skip_other_indices(end);
    if (!has_digits || !(is_word_end(*end) || *end == '#' || *end == '\\'))
        return scanner_expected(scanner, "a vertex index", err);
    if (index == 0)
        return FAIL(err, "a face has the vertex index 0, but OBJ counts from 1");

    size_t known = reader->file->mesh.vertex_count;
    if (counts_back && index > known)
        return FAIL(err, "a face has the vertex index %s, but only %zu vertices come before it",
                    scanner_word(scanner).text, known);
    if (counts_back)
        index = known + 1 - index;
    if (index > reader->highest_index) {
        reader->highest_index = index;
        reader->highest_index_at = scanner->at;
    }
    scanner->at = end;
    return polygons_add_corner(&reader->polygons, (uint32_t)(index - 1), err);
}

/* The number of digits, up to eight, that begin the eight bytes at text, and their value. */
static inline int scan_short_index(const char *text, uint32_t *value)
{
    uint64_t bytes;
    memcpy(&bytes, text, sizeof bytes);
    uint64_t digits = le64toh(bytes) ^ 0x3030303030303030U;
    uint64_t others = ((digits + 0x7676767676767676U) | digits) & 0x8080808080808080U;
    int count = others ? __builtin_ctzll(others) / 8 : 8;
    if (count == 0)
        return 0;

    /* Join neighbours into pairs, then fours, then all eight: no branch depends on the length. */
    digits <<= 8 * (8 - count);
    digits = (digits * 10 + (digits >> 8)) & 0x00ff00ff00ff00ffU;
    digits = (digits * 100 + (digits >> 16)) & 0x0000ffff0000ffffU;
    *value = (uint32_t)(digits * 10000 + (digits >> 32));
    return count;
}

/* The usual face: three known vertices and a line end. Anything else is left for read_face. */
static inline bool take_plain_triangle(struct obj_reader *reader, uint32_t corners[3])
{
    char *at = reader->scanner.at;
    size_t highest = reader->highest_index;
    for (int corner = 0; corner < 3; corner++) {
        if (*at != ' ' || reader->end - at <= (ptrdiff_t)sizeof(uint64_t))
            return false;
        uint32_t index = 0;
        at += 1 + scan_short_index(at + 1, &index);
        if (index == 0 || index > reader->file->mesh.vertex_count)
            return false;
        if (*at == '/')
            at = skip_other_indices(at);
        corners[corner] = index - 1;
        highest = MAX(highest, index);
    }
    at += *at == ' ';
    if (*at != '\n')
        return false;
    reader->scanner.at = at;
    reader->highest_index = highest;
    return true;
}

static bool read_face(struct obj_reader *reader, struct error *err)
{
    reader->vertices_are_last = false;
    uint32_t corners[3];
    if (take_plain_triangle(reader, corners))
        return mesh_add_triangle(&reader->file->mesh, corners[0], corners[1], corners[2], err);
    while (has_more(&reader->scanner)) {
        if (!read_corner(reader, err))
            return false;
    }
    if (reader->polygons.open_corners < 3)
        return scanner_expected(&reader->scanner, "the rest of a face's three corners", err);
    return polygons_end_face(&reader->polygons, &reader->file->mesh, err);
}

static bool read_other_statement(struct obj_reader *reader, struct error *err)
{
    struct scanner *scanner = &reader->scanner;
    if (scanner_take(scanner, "surf"))
        return FAIL(err, "free-form surfaces (NURBS) are not read; export the part as polygons");
    if (scanner_take(scanner, "call"))
        return FAIL(err, "\"call\" includes another file, which is not read; export a single file");

    if (take_any(scanner, statements_without_area, COUNT_OF(statements_without_area))) {
        reader->vertices_are_last = false;
    } else if (!take_any(scanner, statements_without_shape, COUNT_OF(statements_without_shape))) {
        /* A plain word is some program's extension. Anything else may be a damaged vertex. */
        const char *end = scanner->at;
        while (isalpha((unsigned char)*end) || *end == '_')
            end++;
        if (!is_word_end(*end))
            return scanner_expected(scanner, "an OBJ statement such as v or f", err);
        if (!reader->file->remark[0])
            snprintf(reader->file->remark, sizeof reader->file->remark,
                     "ignored the unknown OBJ statement \"%s\"", scanner_word(scanner).text);
    }
    skip_statement(scanner);
    return true;
}

/* OBJ has no count and no end mark, so only the way that it ends can betray a cut. */
static void judge_ending(const struct obj_reader *reader, bool last_line_is_open)
{
    struct meshfile *file = reader->file;
    if (reader->vertices_are_last && reader->highest_index < file->mesh.vertex_count) {
        snprintf(file->doubt, sizeof file->doubt, "it ends with vertices that no face uses");
    } else if (last_line_is_open) {
        snprintf(file->doubt, sizeof file->doubt, OPEN_LAST_LINE_DOUBT);

        /* A cut face leaves the mesh open, but a cut coordinate does not. */
        file->doubt_is_slight = !reader->vertices_are_last;
    }
}

static bool read_statements(struct obj_reader *reader, struct error *err)
{
    struct scanner *scanner = &reader->scanner;
    bool last_line_is_open = false;
    for (scanner_skip_space(scanner); *scanner->at; scanner_skip_space(scanner)) {
        if (*scanner->at == '#') {
            scanner_skip_line(scanner);
            continue;
        }
        bool ok;
        if (scanner_take(scanner, "v"))
            ok = read_vertex(reader, err);
        else if (scanner_take(scanner, "f") || scanner_take(scanner, "fo"))
            ok = read_face(reader, err);
        else
            ok = read_other_statement(reader, err);
        if (!ok)
            return false;
        last_line_is_open = *scanner->at == '\0';
    }

    size_t vertex_count = reader->file->mesh.vertex_count;
    if (reader->highest_index > vertex_count) {
        scanner->at = reader->highest_index_at;
        return FAIL(err, "a face has the vertex index %s, but the file has only %zu vertices",
                    scanner_word(scanner).text, vertex_count);
    }
    judge_ending(reader, last_line_is_open);
    return true;
}

bool obj_read(char *text, struct meshfile *file, struct error *err)
{
    struct obj_reader reader = { .scanner = scanner_of(text),
                                 .end = text + strlen(text),
                                 .file = file };
    bool ok = read_statements(&reader, err);
    if (!ok)
        scanner_name_line(&reader.scanner, err);
    else if (reader.highest_index == 0)
        ok = FAIL(err, "has vertices but no faces: it is a point cloud, or is cut short");
    ok = ok && polygons_triangulate(&reader.polygons, &file->mesh, err);
    polygons_free(&reader.polygons);
    return ok;
}
