/* The namespaces of 3MF: which we read, which we can ignore, and which we must refuse. */
#ifndef LITHOPIPE_MESHFILE_THREEMF_EXTENSION_H
#define LITHOPIPE_MESHFILE_THREEMF_EXTENSION_H

#include "mesh/mesh.h"
#include "meshfile/package.h"

#define THREEMF_SCHEMAS "http://schemas.microsoft.com/3dmanufacturing/"
#define THREEMF_CORE THREEMF_SCHEMAS "core/2015/02"
#define THREEMF_PRODUCTION THREEMF_SCHEMAS "production/2015/06"

#define THREEMF_EXTENSION_REFUSAL                                                                  \
    "the 3MF extension \"%s\", which is not read; export the part as a plain mesh"

bool threemf_is_core(const struct xml_element *element);

/* Refuses a required extension, unless we read it or it has no bearing on the shape. */
bool threemf_extension_check(const char *uri, struct error *err);

/* For a foreign element in an object: its extension's name if the mesh is not the whole shape. */
const char *threemf_extension_shaping(const struct xml_element *element, const struct mesh *mesh);

#endif
