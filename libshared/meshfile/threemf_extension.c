#include "meshfile/threemf_extension.h"

#include <string.h>

#include "base/array.h"
#include "meshfile/scanner.h"

static const char *const harmless_uris[] = {
    THREEMF_CORE,
    THREEMF_PRODUCTION,
    THREEMF_SCHEMAS "material/2015/02",
    THREEMF_SCHEMAS "trianglesets/2021/07",
};

static const struct extension {
    const char *name;
    const char *in_uri;
    const char *element;    /* what it puts into an object to give it its shape, or NULL */
    bool mesh_may_stand_in; /* the object's own triangles, if any, are the same shape */
} extensions[] = {
    { "beam lattice", "/beamlattice/", "beamlattice", false },
    { "boolean operations", "/booleanoperations/", "booleanshape", false },
    { "displacement", "/displacement/", "displacementmesh", false },
    { "volumetric", "/volumetric/", "levelset", false },
    { "mirroring", "/mirroring/", "mirrormesh", true },
    { "implicit", "/implicit/", NULL, false },
    { "slice", "/slice/", NULL, false },
    { "secure content", "/securecontent/", NULL, false },
    { "production alternatives", "/alternatives/", NULL, false },
};

/* Early files use a draft's namespace, and home-made ones may have none. */
bool threemf_is_core(const struct xml_element *element)
{
    return xml_is_in(element, THREEMF_CORE) || xml_is_in(element, THREEMF_SCHEMAS "2013/01")
           || xml_is_in(element, "");
}

bool threemf_extension_check(const char *uri, struct error *err)
{
    for (size_t i = 0; i < COUNT_OF(harmless_uris); i++) {
        if (strcmp(uri, harmless_uris[i]) == 0)
            return true;
    }
    for (size_t i = 0; i < COUNT_OF(extensions); i++) {
        if (strstr(uri, extensions[i].in_uri))
            return FAIL(err, "requires " THREEMF_EXTENSION_REFUSAL, extensions[i].name);
    }
    return FAIL(err, "requires " THREEMF_EXTENSION_REFUSAL, excerpt_of(uri).text);
}

const char *threemf_extension_shaping(const struct xml_element *element, const struct mesh *mesh)
{
    for (size_t i = 0; i < COUNT_OF(extensions); i++) {
        const struct extension *extension = &extensions[i];
        if (extension->element && strcmp(element->name, extension->element) == 0)
            return extension->mesh_may_stand_in && mesh->triangle_count ? NULL : extension->name;
    }
    return NULL;
}
