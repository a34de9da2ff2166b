/* GWL. The job is also a file, so that it can include itself. */
#include "base/text.h"
#include "expose/gwl_run.h"
#include "fuzz.h"

/* A mutated include must not wander out of the scratch folder. */
static bool may_leave_folder(struct bytes *content)
{
    struct error err;
    if (!text_normalise(content, &err))
        return false;
    for (const char *at = bytes_text(content); (at = strcasestr(at, "include")); at++) {
        if (strcspn(at, "/\\") < strcspn(at, "\n"))
            return true;
    }
    return false;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct machine machine;
    struct bytes copy = fuzz_bytes(data, size);
    struct bytes content = fuzz_bytes(data, size);
    struct gwl_result result = { 0 };
    struct error err;
    if (!may_leave_folder(&copy))
        gwl_run(fuzz_file(data, size), &content, fuzz_machine(&machine, "nanoscribe-gt-63x"), NULL,
                &result, &err);
    free(result.strokes.items);
    bytes_free(&content);
    bytes_free(&copy);
    return 0;
}
