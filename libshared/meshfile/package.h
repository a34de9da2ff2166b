/* A ZIP archive of XML parts, as 3MF uses, read within limits. */
#ifndef LITHOPIPE_MESHFILE_PACKAGE_H
#define LITHOPIPE_MESHFILE_PACKAGE_H

#include "base/bytes.h"

struct package {
    struct zip *archive;
    size_t entry_count;
    uint64_t bytes_left; /* how much more may be unpacked */
};

struct xml_element {
    const char *space; /* the namespace's URI, which is not NUL-terminated */
    size_t space_size;
    const char *name; /* without its prefix */
    const char **attributes;
    int depth; /* 0 for the root */
};

/* A function that returns false ends the reading. Only `open` is required. */
struct xml_visitor {
    void *state;
    bool (*open)(void *state, const struct xml_element *element, struct error *err);
    bool (*close)(void *state, int depth, struct error *err);
    bool (*declare)(void *state, const char *prefix, const char *uri, struct error *err);
};

/* The content must outlive the package. Close it whether or not this succeeds. */
bool package_open(struct package *package, const struct bytes *content, struct error *err);
void package_close(struct package *package);

/* Looks up a part by its name, in any letter case, with or without percent escapes. */
bool package_find(const struct package *package, const char *name, size_t *entry);

/* Errors name the part and the line. */
bool package_read_xml(struct package *package, size_t entry, const struct xml_visitor *visitor,
                      struct error *err);

/* The attribute's value, or NULL. For one in a namespace, give XML_NAME(uri, name). */
const char *xml_attribute(const struct xml_element *element, const char *name);
#define XML_NAME(uri, name) uri "\n" name

/* Reads an attribute that must be there and hold a whole number below 2^31. */
bool xml_index(const struct xml_element *element, const char *name, uint32_t *index,
               struct error *err);

bool xml_is_in(const struct xml_element *element, const char *uri);

#endif
