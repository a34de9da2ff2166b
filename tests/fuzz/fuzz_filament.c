/* A filament printer's G-code. */
#include "fuzz.h"
#include "scanread/filament.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct machine machine;
    struct filament_job *job = NULL;
    struct scan_lines lines = { 0 };
    struct error err;
    bool ok = filament_open(&job, fuzz_file(data, size), fuzz_machine(&machine, "../small-bed.ini"),
                            &err);
    while (ok)
        ok = filament_next(job, &lines, &err) && lines.count > 0;
    free(lines.items);
    filament_free(job);
    return 0;
}
