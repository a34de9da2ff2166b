#include "gwl/emit.h"

#include "base/array.h"
#include "base/text.h"
#include "gwl/writer.h"
#include "stack/layering.h"

/* A slip of the hand must not replace the input, or give a text the name of something else. */
static bool check_name(const char *path, struct error *err)
{
    static const char *const foreign[] = { ".tif", ".tiff", ".stl", ".obj",  ".ply", ".3mf",
                                           ".ini", ".gwlb", ".sl1", ".sl1s", ".goo" };
    for (size_t i = 0; i < COUNT_OF(foreign); i++) {
        if (text_has_extension(path, foreign[i]))
            return FAIL_MISUSE(err, "%s: a job is a .gwl file, not %s", path, foreign[i]);
    }
    return true;
}

static bool write_job(struct gwl_job *job, const struct stack_reader *reader, const char *command,
                      struct output *output, struct error *err)
{
    const struct bytes *earlier = &stack_header(reader)->history;
    struct bytes history = { 0 };
    struct job_cost cost;
    if (earlier->size > 0)
        bytes_append(&history, earlier->data, earlier->size);
    bytes_append_text(&history, command ? command : "");
    bool ok = bytes_check(&history, err) && job_cost_measure(job, &cost, err)
              && gwl_write(job, &cost, bytes_text(&history), output, err)
              && output_commit(output, err);
    bytes_free(&history);
    return ok;
}

bool gwl_emit(const char *stack_path, const struct gwl_request *request,
              const struct destination *destination, struct error *err)
{
    struct machine machine = { 0 };
    struct stack_reader *reader = NULL;
    struct output *output = NULL;
    struct gwl_job job = { .keeps_position = request->keeps_position };
    bool ok = check_name(destination->path, err) && machine_load(&machine, request->machine, err)
              && machine_require(&machine, PROCESS_TWO_PHOTON, err)
              && stack_open(&reader, stack_path, err) && stack_refuse_hybrid(reader, err);
    if (ok) {
        ok = gwl_job_start(&job, &machine, &request->tools, reader, destination->reporter, err)
             && output_open(&output, destination->path, OUTPUT_TEXT, err)
             && gwl_job_read(&job, reader, err) && gwl_job_finish(&job, err)
             && write_job(&job, reader, destination->command, output, err);
        if (!ok && !err->is_misuse)
            error_name_file(err, stack_name(reader));
    }
    output_free(output);
    gwl_job_free(&job);
    stack_reader_free(reader);
    machine_free(&machine);
    return ok;
}
