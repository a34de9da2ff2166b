/* ASCII STL: solids of facets, each a loop of vertices. */
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/array.h"
#include "meshfile/polygons.h"
#include "meshfile/readers.h"
#include "meshfile/scanner.h"

enum {
    LONGEST_NAME_LINE = 256
};

void stl_text_clean_names(struct bytes *content)
{
    char *text = (char *)content->data;
    for (size_t at = strlen(text); at < content->size; at += strlen(text + at)) {
        size_t start = at;
        while (start > 0 && text[start - 1] != '\n' && text[start - 1] != '\r')
            start--;
        if (!strcasestr(text + start, "solid"))
            return;
        for (; at < content->size && text[at] != '\n' && text[at] != '\r'; at++) {
            if (at - start > LONGEST_NAME_LINE)
                return;
            if (text[at] == '\0')
                text[at] = ' ';
        }
    }
}

/* Passes over space, the byte-order marks of joined files, and comment lines. */
static void skip_filler(struct scanner *scanner)
{
    for (;;) {
        scanner_skip_space(scanner);
        if (*scanner->at == '\xef' && strncmp(scanner->at, "\xef\xbb\xbf", 3) == 0)
            scanner->at += 3;
        else if (*scanner->at == '#' || *scanner->at == ';')
            scanner_skip_line(scanner);
        else
            return;
    }
}

static bool take(struct scanner *scanner, const char *word)
{
    scanner_skip_space(scanner);
    return scanner_take(scanner, word);
}

/* Takes "endloop" or "end loop", given "endloop". */
static bool take_end(struct scanner *scanner, const char *word)
{
    if (take(scanner, word))
        return true;
    struct scanner ahead = *scanner;
    if (!scanner_take(&ahead, "end") || !take(&ahead, word + strlen("end")))
        return false;
    *scanner = ahead;
    return true;
}

/* Some writers put words of their own after endloop and endfacet. */
static void skip_trailing_words(struct scanner *scanner)
{
    static const char *const keywords[] = { "end", "facet", "solid", "vertex" };
    for (scanner_skip_blanks(scanner); !scanner_at_line_end(scanner);
         scanner_skip_blanks(scanner)) {
        for (size_t i = 0; i < COUNT_OF(keywords); i++) {
            if (strncasecmp(scanner->at, keywords[i], strlen(keywords[i])) == 0)
                return;
        }
        scanner_skip_word(scanner);
    }
}

/* A name may follow with no blank. */
static bool is_at(const struct scanner *scanner, const char *word)
{
    return strncasecmp(scanner->at, word, strlen(word)) == 0;
}

/* A name runs to the end of its line, unless the facets are on that line too. */
static void skip_name(struct scanner *scanner)
{
    char *facet = NULL;
    while (!scanner_at_line_end(scanner)) {
        char *word = scanner->at;
        if (scanner_take(scanner, "facet")) {
            facet = word;
        } else if (facet && scanner_take(scanner, "endloop")) {
            scanner->at = facet;
            return;
        }
        scanner_skip_word(scanner);
        scanner_skip_blanks(scanner);
    }
}

bool stl_text_is_likely(char *text)
{
    struct scanner scanner = scanner_of(text);
    skip_filler(&scanner);
    return is_at(&scanner, "solid") || (take(&scanner, "facet") && take(&scanner, "normal"));
}

/* The order of the corners tells the side, so the normal may be anything. */
static bool skip_to_first_vertex(struct scanner *scanner, struct error *err)
{
    while (!take(scanner, "vertex")) {
        struct scanner ahead = *scanner;
        if (*scanner->at == '\0' || scanner_take(&ahead, "endloop")
            || scanner_take(&ahead, "facet"))
            return scanner_expected(scanner, "a facet's first vertex", err);
        scanner_skip_word(scanner);
    }
    return true;
}

static bool read_facet(struct scanner *scanner, struct polygons *polygons, struct mesh *mesh,
                       struct error *err)
{
    if (!skip_to_first_vertex(scanner, err))
        return false;
    do {
        double point[3];
        for (int axis = 0; axis < 3; axis++) {
            scanner_skip_space(scanner);
            if (!scanner_number(scanner, &point[axis], err))
                return false;
        }
        if (!polygons_add_corner(polygons, (uint32_t)mesh->vertex_count, err)
            || !mesh_add_vertex(mesh, point, err))
            return false;
    } while (take(scanner, "vertex"));

    if (polygons->open_corners < 3)
        return scanner_expected(scanner, "another vertex", err);
    if (!take_end(scanner, "endloop"))
        return scanner_expected(scanner, "endloop", err);
    skip_trailing_words(scanner);
    if (!take_end(scanner, "endfacet"))
        return scanner_expected(scanner, "endfacet", err);
    skip_trailing_words(scanner);
    return polygons_end_face(polygons, mesh, err);
}

/* Whether all that is left is the beginning of the word. */
static bool is_stump_of(const struct scanner *scanner, const char *word)
{
    return strncasecmp(scanner->at, word, strlen(scanner->at)) == 0;
}

/* Judges what follows the last word that we know. */
static bool read_tail(struct scanner *scanner, bool is_in_solid, struct meshfile *file,
                      struct error *err)
{
    bool is_at_end = *scanner->at == '\0';
    if (is_in_solid && is_stump_of(scanner, "endsolid"))
        snprintf(file->doubt, sizeof file->doubt, "endsolid is missing");
    else if (!is_at_end && is_stump_of(scanner, "solid"))
        snprintf(file->doubt, sizeof file->doubt, "it ends where another solid begins");
    else if (is_in_solid || strcasestr(scanner->at, "vertex"))
        return scanner_expected(scanner, is_in_solid ? "facet or endsolid" : "solid", err);
    else if (!is_at_end)
        snprintf(file->remark, sizeof file->remark, "ignored the text after the last endsolid");
    return true;
}

static bool read_solids(struct scanner *scanner, struct polygons *polygons, struct meshfile *file,
                        struct error *err)
{
    bool is_in_solid = false;
    for (;;) {
        skip_filler(scanner);
        if (scanner_take(scanner, "facet")) {
            is_in_solid = true;
            if (!read_facet(scanner, polygons, &file->mesh, err))
                return false;
        } else if (is_at(scanner, "solid")) {
            if (is_in_solid)
                snprintf(file->doubt, sizeof file->doubt, "endsolid is missing between two solids");
            is_in_solid = true;
            skip_name(scanner);
        } else if (is_at(scanner, "endsolid") || is_at(scanner, "end solid")) {
            is_in_solid = false;
            skip_name(scanner);
        } else if (scanner_take(scanner, "color")) {
            skip_name(scanner);
        } else {
            return read_tail(scanner, is_in_solid, file, err);
        }
    }
}

bool stl_text_read(char *text, struct meshfile *file, struct error *err)
{
    struct scanner scanner = scanner_of(text);
    struct polygons polygons = { 0 };
    bool ok = read_solids(&scanner, &polygons, file, err);
    if (!ok)
        scanner_name_line(&scanner, err);
    ok = ok && polygons_triangulate(&polygons, &file->mesh, err);
    polygons_free(&polygons);
    return ok;
}
