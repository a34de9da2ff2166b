/* LaserShark, ILDA, CLI and a laser's G-code. */
#include "fuzz.h"
#include "scanread/scan.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct machine machine;
    const struct scan_request request = { .path = fuzz_file(data, size),
                                          .machine = fuzz_machine(&machine, "shaped-beam"),
                                          .tool_name = "small",
                                          .layer = 0.02 };
    struct scan *scan = NULL;
    struct scan_lines lines = { 0 };
    struct error err;
    bool ok = scan_open(&scan, &request, &err);
    while (ok)
        ok = scan_next(scan, &lines, &err) && lines.count > 0;
    free(lines.items);
    scan_free(scan);
    return 0;
}
