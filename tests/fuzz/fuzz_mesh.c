/* STL of both kinds, OBJ and PLY. */
#include "fuzz.h"
#include "meshfile/meshfile.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct bytes content = fuzz_bytes(data, size);
    struct meshfile file = { 0 };
    struct error err;
    if (meshfile_parse(&content, &file, &err)) {
        for (size_t i = 0; i < 3 * file.mesh.triangle_count; i++) {
            if (file.mesh.triangles[i / 3][i % 3] >= file.mesh.vertex_count)
                abort();
        }
    }
    mesh_free(&file.mesh);
    bytes_free(&content);
    return 0;
}
