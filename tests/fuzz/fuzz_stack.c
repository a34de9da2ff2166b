/* The stream: its keys, PackBits, samples and paths. */
#include "fuzz.h"
#include "stack/reader.h"
#include "stack/sinogram.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct stack_reader *reader = NULL;
    struct page page = { 0 };
    struct error err;
    bool is_end = false;
    bool ok = stack_open(&reader, fuzz_file(data, size), &err);
    while (ok && (ok = stack_read(reader, &page, &is_end, &err)) && !is_end) {
        struct sinogram sinogram;
        struct tool tool;
        sinogram_from_page(&page, &sinogram, &err);
        if (page_is_carved(&page))
            tool_from_page(&page, &tool, &err);
    }
    page_free(&page);
    stack_reader_free(reader);
    return 0;
}
