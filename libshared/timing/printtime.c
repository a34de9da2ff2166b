#include "timing/printtime.h"

#include "base/output.h"
#include "stack/layering.h"
#include "timing/focus.h"
#include "timing/laser.h"
#include "timing/nozzles.h"
#include "timing/projector.h"

typedef bool timer(struct stack_reader *reader, const struct machine *machine,
                   const struct timing_request *request, const struct reporter *reporter,
                   struct bytes *text, struct error *err);

static timer *timer_of(const struct machine *machine)
{
    static timer *const timers[] = {
        [PROCESS_MASK] = projector_time,  [PROCESS_TWO_PHOTON] = focus_time,
        [PROCESS_AXIAL] = projector_time, [PROCESS_LASER] = laser_time,
        [PROCESS_HYBRID] = laser_time,    [PROCESS_NOZZLES] = nozzles_time,
    };
    return machine ? timers[machine->process] : focus_time;
}

static bool check_masks(const struct stack_reader *reader, const struct machine *machine,
                        const struct reporter *reporter, struct error *err)
{
    if (!stack_is_hybrid(reader) || (machine && machine->process == PROCESS_HYBRID))
        return true;
    if (machine)
        return FAIL(err, "its pages have masks, and %s has no projector; give a hybrid --machine",
                    machine->profile.name);
    report_warning(reporter, "%s: only the laser is timed; give a hybrid --machine for the masks",
                   stack_name(reader));
    return true;
}

static bool time_stack(struct stack_reader *reader, const struct machine *machine,
                       const struct timing_request *request, const struct destination *destination,
                       struct error *err)
{
    const struct reporter *reporter = destination->reporter;
    struct output *output = NULL;
    struct bytes text = { 0 };
    bool ok = check_masks(reader, machine, reporter, err)
              && output_open(&output, destination->path, OUTPUT_TEXT, err)
              && (request->skips_gain || stack_allow_rewind(reader, err))
              && timer_of(machine)(reader, machine, request, reporter, &text, err)
              && output_write_bytes(output, &text, err) && output_commit(output, err);
    if (!ok && !err->is_misuse)
        error_name_file(err, stack_name(reader));
    bytes_free(&text);
    output_free(output);
    return ok;
}

bool print_time(const char *stack_path, const struct timing_request *request,
                const struct destination *destination, struct error *err)
{
    struct machine loaded = { 0 };
    const struct machine *machine = request->machine->name ? &loaded : NULL;
    struct stack_reader *reader = NULL;
    bool ok = (!machine || machine_load(&loaded, request->machine, err))
              && stack_open(&reader, stack_path, err) && stack_require_whole(reader, err)
              && time_stack(reader, machine, request, destination, err);
    stack_reader_free(reader);
    machine_free(&loaded);
    return ok;
}
