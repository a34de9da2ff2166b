/* Reading a mesh from binary or ASCII STL, OBJ, PLY or 3MF. The content tells which it is. */
#ifndef LITHOPIPE_MESHFILE_MESHFILE_H
#define LITHOPIPE_MESHFILE_MESHFILE_H

#include "base/bytes.h"
#include "mesh/mesh.h"

/* Zero-initialise it, and free its mesh whether or not the read succeeded. */
struct meshfile {
    struct mesh mesh; /* at least one triangle, all indices valid; vertices may repeat */

    double microns_per_unit; /* what the numbers mean, if the file says (3MF); else 0 */

    /*
     * Why the file may have been cut short, such as "endsolid is missing"; else empty. The caller
     * decides: a closed mesh deserves a warning, an open one a refusal.
     */
    char doubt[160];

    /* Sound files often give this doubt too, so a closed mesh settles it and needs no warning. */
    bool doubt_is_slight;

    /* Anything else the user should hear, such as parts that were left out; else empty. */
    char remark[160];
};

/* The path "-" is standard input. Errors name the file. */
bool meshfile_read(const char *path, struct meshfile *file, struct error *err);

/* The same from memory. It may rewrite the content. */
bool meshfile_parse(struct bytes *content, struct meshfile *file, struct error *err);

#endif
