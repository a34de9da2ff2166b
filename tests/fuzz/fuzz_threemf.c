/* 3MF. A zip's checksums would stop every mutation, so the input is its parts, between form feeds.
 */
#include "base/array.h"
#include "codec/zipstream.h"
#include "fuzz.h"
#include "meshfile/meshfile.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const names[] = { "3D/3dmodel.model", "_rels/.rels", "3D/other.model",
                                         "Metadata/Slic3r_PE_model.config",
                                         "Metadata/model_settings.config" };
    struct zipstream zip = { .time = { .tm_year = 100, .tm_mday = 1 } };
    struct meshfile file = { 0 };
    struct error err;
    bool ok = output_open(&zip.output, "input", OUTPUT_WHOLE, &err);
    for (size_t i = 0, start = 0; ok && i < COUNT_OF(names) && start < size; i++) {
        const uint8_t *end = memchr(data + start, '\f', size - start);
        struct bytes part =
            fuzz_bytes(data + start, end ? (size_t)(end - data) - start : size - start);
        ok = part.size == 0 || zipstream_add(&zip, names[i], &part, &err);
        start += part.size + 1;
        bytes_free(&part);
    }
    if (!ok || !zipstream_finish(&zip, &err) || !output_commit(zip.output, &err))
        abort();
    meshfile_read("input", &file, &err);
    mesh_free(&file.mesh);
    output_free(zip.output);
    zipstream_free(&zip);
    return 0;
}
