/* Machine profiles. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct profile_request request = { .name = fuzz_file(data, size) };
    struct machine machine = { 0 };
    struct error err;
    machine_load(&machine, &request, &err);
    machine_free(&machine);
    return 0;
}
