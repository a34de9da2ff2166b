/* What the fuzz targets share. Each feeds one parser, and any refusal is a good answer. */
#ifndef LITHOPIPE_TESTS_FUZZ_H
#define LITHOPIPE_TESTS_FUZZ_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/output.h"
#include "machine/machine.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline struct bytes fuzz_bytes(const uint8_t *data, size_t size)
{
    struct bytes content = { 0 };
    bytes_append(&content, data, size);
    bytes_text(&content);
    return content;
}

/* Saves the input in the current folder, and gives its path. */
static inline const char *fuzz_file(const uint8_t *data, size_t size)
{
    static const char path[] = "./input";
    FILE *file = fopen(path, "wb");
    if (!file || fwrite(data, 1, size, file) != size || fclose(file) != 0)
        abort();
    return path;
}

/* Loads the machine the first time. */
static inline const struct machine *fuzz_machine(struct machine *machine, const char *name)
{
    struct profile_request request = { .name = name };
    struct error err;
    if (!machine->name[0] && !machine_load(machine, &request, &err))
        abort();
    return machine;
}

#endif
