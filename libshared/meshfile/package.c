#include "meshfile/package.h"

#include <ctype.h>
#include <expat.h>
#include <stdlib.h>
#include <string.h>
#include <zip.h>

#include "meshfile/scanner.h"

enum {
    /* Meshes deflate to between a fifth and a thirtieth; a ZIP bomb does to a thousandth. */
    FREE_EXPANSION = 64 << 20,
    MOST_EXPANSION_RATIO = 100,

    MOST_XML_DEPTH = 64,
    MOST_BYTES_BETWEEN_TAGS = 16 << 20, /* expat scans an unfinished tag anew for each chunk */
    CHUNK_SIZE = 1 << 20
};

struct xml_reading {
    XML_Parser parser;
    const struct xml_visitor *visitor;
    struct error *err;
    int depth;
    size_t bytes_since_tag;
    bool failed;
};

bool package_open(struct package *package, const struct bytes *content, struct error *err)
{
    *package = (struct package){ .bytes_left = FREE_EXPANSION
                                               + (uint64_t)content->size * MOST_EXPANSION_RATIO };
    zip_source_t *source = zip_source_buffer_create(content->data, content->size, 0, NULL);
    if (!source)
        return FAIL_MEMORY(err);
    zip_error_t cause;
    zip_error_init(&cause);
    package->archive = zip_open_from_source(source, ZIP_RDONLY, &cause);
    if (package->archive) {
        package->entry_count = (size_t)zip_get_num_entries(package->archive, 0);
    } else {
        error_set(err, "is a 3MF or ZIP file that is cut short or damaged (%s)",
                  cause.zip_err == ZIP_ER_NOZIP ? "its directory is missing"
                                                : zip_error_strerror(&cause));
        zip_source_free(source);
    }
    zip_error_fini(&cause);
    return package->archive != NULL;
}

void package_close(struct package *package)
{
    if (package->archive)
        zip_discard(package->archive);
    *package = (struct package){ 0 };
}

static bool locate(const struct package *package, const char *name, size_t *entry)
{
    /* Only the exact search is hashed. */
    zip_int64_t found = zip_name_locate(package->archive, name, 0);
    if (found < 0)
        found = zip_name_locate(package->archive, name, ZIP_FL_NOCASE);
    *entry = (size_t)found;
    return found >= 0;
}

bool package_find(const struct package *package, const char *name, size_t *entry)
{
    if (strncmp(name, "./", 2) == 0)
        name++;
    name += *name == '/';
    if (locate(package, name, entry))
        return true;
    struct bytes plain = { 0 };
    for (const char *at = name; *at; at++) {
        char letter = *at;
        if (letter == '%' && isxdigit((unsigned char)at[1]) && isxdigit((unsigned char)at[2])) {
            letter = (char)strtol((char[]){ at[1], at[2], '\0' }, NULL, 16);
            at += 2;
        }
        bytes_append(&plain, &letter, 1);
    }
    bool found = !plain.failed && locate(package, bytes_text(&plain), entry);
    bytes_free(&plain);
    return found;
}

static void stop(struct xml_reading *reading)
{
    error_prefix(reading->err, "line %lu", XML_GetCurrentLineNumber(reading->parser));
    reading->failed = true;
    XML_StopParser(reading->parser, XML_FALSE);
}

static void on_open(void *data, const char *name, const char **attributes)
{
    struct xml_reading *reading = data;
    if (reading->failed)
        return;
    const char *divider = strrchr(name, '\n');
    struct xml_element element = { .space = name,
                                   .space_size = divider ? (size_t)(divider - name) : 0,
                                   .name = divider ? divider + 1 : name,
                                   .attributes = attributes,
                                   .depth = reading->depth++ };
    reading->bytes_since_tag = 0;
    if (reading->depth > MOST_XML_DEPTH) {
        error_set(reading->err, "the XML is nested deeper than the limit of %d", MOST_XML_DEPTH);
        stop(reading);
    } else if (!reading->visitor->open(reading->visitor->state, &element, reading->err)) {
        stop(reading);
    }
}

static void on_close(void *data, const char *name)
{
    (void)name;
    struct xml_reading *reading = data;
    const struct xml_visitor *visitor = reading->visitor;
    reading->depth--;
    if (!reading->failed && visitor->close
        && !visitor->close(visitor->state, reading->depth, reading->err))
        stop(reading);
}

static void on_namespace(void *data, const char *prefix, const char *uri)
{
    struct xml_reading *reading = data;
    const struct xml_visitor *visitor = reading->visitor;
    if (!reading->failed && visitor->declare && prefix && uri && reading->depth == 0
        && !visitor->declare(visitor->state, prefix, uri, reading->err))
        stop(reading);
}

/* Without a document type there can be no entities to expand or to fetch. */
static void on_doctype(void *data, const char *name, const char *system, const char *public,
                       int has_subset)
{
    (void)name, (void)system, (void)public, (void)has_subset;
    struct xml_reading *reading = data;
    error_set(reading->err, "3MF does not allow a DOCTYPE or XML entities");
    stop(reading);
}

static bool feed(struct xml_reading *reading, zip_file_t *part, uint64_t size, struct error *err)
{
    for (zip_int64_t count = 1; count > 0;) {
        void *chunk = XML_GetBuffer(reading->parser, CHUNK_SIZE);
        if (!chunk)
            return FAIL_MEMORY(err);
        count = zip_fread(part, chunk, CHUNK_SIZE);
        if (count < 0)
            return FAIL(err, "is damaged (%s)", zip_file_strerror(part));
        if ((uint64_t)count > size)
            return FAIL(err, "is damaged (it unpacks to more than its stated size)");
        size -= (uint64_t)count;
        reading->bytes_since_tag += (size_t)count;
        if (reading->bytes_since_tag > MOST_BYTES_BETWEEN_TAGS)
            return FAIL(err, "has more than the limit of %d MiB between two XML tags",
                        MOST_BYTES_BETWEEN_TAGS >> 20);
        if (XML_ParseBuffer(reading->parser, (int)count, count == 0) == XML_STATUS_OK)
            continue;
        if (!reading->failed)
            error_set(err, "line %lu: the XML is cut short or damaged (%s)",
                      XML_GetCurrentLineNumber(reading->parser),
                      XML_ErrorString(XML_GetErrorCode(reading->parser)));
        return false;
    }
    return true;
}

static bool parse(zip_file_t *part, uint64_t size, const struct xml_visitor *visitor,
                  struct error *err)
{
    XML_Parser parser = XML_ParserCreateNS(NULL, '\n');
    if (!parser)
        return FAIL_MEMORY(err);
    struct xml_reading reading = { .parser = parser, .visitor = visitor, .err = err };
    XML_SetUserData(parser, &reading);
    XML_SetElementHandler(parser, on_open, on_close);
    XML_SetStartNamespaceDeclHandler(parser, on_namespace);
    XML_SetStartDoctypeDeclHandler(parser, on_doctype);
    bool ok = feed(&reading, part, size, err);
    XML_ParserFree(parser);
    return ok;
}

static bool unpack(struct package *package, size_t entry, const struct xml_visitor *visitor,
                   struct error *err)
{
    zip_stat_t status;
    if (zip_stat_index(package->archive, entry, 0, &status) != 0)
        return FAIL(err, "is damaged (%s)", zip_strerror(package->archive));
    if (status.size > package->bytes_left)
        return FAIL(err, "unpacks to more than the limit of %d MiB plus %d times the file's size",
                    FREE_EXPANSION >> 20, MOST_EXPANSION_RATIO);
    package->bytes_left -= status.size;
    zip_file_t *part = zip_fopen_index(package->archive, entry, 0);
    if (!part)
        return FAIL(err, "cannot be unpacked (%s)", zip_strerror(package->archive));
    bool ok = parse(part, status.size, visitor, err);
    zip_fclose(part);
    return ok;
}

bool package_read_xml(struct package *package, size_t entry, const struct xml_visitor *visitor,
                      struct error *err)
{
    if (unpack(package, entry, visitor, err))
        return true;
    const char *name = zip_get_name(package->archive, entry, 0);
    error_prefix(err, "%s", excerpt_of(name ? name : "a part").text);
    return false;
}

const char *xml_attribute(const struct xml_element *element, const char *name)
{
    for (const char **pair = element->attributes; *pair; pair += 2) {
        if (pair[0][0] == name[0] && strcmp(pair[0], name) == 0)
            return pair[1];
    }
    return NULL;
}

bool xml_index(const struct xml_element *element, const char *name, uint32_t *index,
               struct error *err)
{
    const char *text = xml_attribute(element, name);
    if (!text)
        return FAIL(err, "<%s> lacks the attribute %s", element->name, name);
    char *end;
    long long value = strtoll(text, &end, 10);
    if (end == text || end[strspn(end, " ")] != '\0' || value < 0 || value > INT32_MAX)
        return FAIL(err, "%s=\"%s\" is not a valid index", name, excerpt_of(text).text);
    *index = (uint32_t)value;
    return true;
}

bool xml_is_in(const struct xml_element *element, const char *uri)
{
    return element->space_size == strlen(uri)
           && memcmp(element->space, uri, element->space_size) == 0;
}
