#include "timing/printtime.h"

#include "base/output.h"
#include "timing/baseline.h"

/* In microns a second: the galvo's in "Multiresolution Layered Manufacturing". */
#define ASSUMED_SPEED 10000.0

struct timing {
    const struct timing_request *request;
    const struct reporter *reporter;
    const struct machine *machine; /* NULL for none */
    struct stack_reader *reader;
    struct tool_request tools;
    struct timed_job timed;
    struct timed_job baseline;
};

static struct tool_request request_tools(const struct timing *timing)
{
    const struct timing_request *request = timing->request;
    struct tool_request tools = { .forced = request->forced_tool };
    enum unit unit = stack_first_layer(timing->reader)->unit;
    if (request->speed.is_given)
        tools.speeds.items[tools.speeds.count++].value =
            unit_convert(length_in(request->speed, unit), unit, UNIT_MICRON);
    else if (!timing->machine)
        tools.speeds.items[tools.speeds.count++].value = ASSUMED_SPEED;
    return tools;
}

static bool time_stack(struct timing *timing, struct error *err)
{
    struct gwl_job *job = &timing->timed.job;
    return gwl_job_start(job, timing->machine, &timing->tools, timing->reader, timing->reporter,
                         err)
           && gwl_job_read(job, timing->reader, err) && gwl_job_finish(job, err)
           && job_cost_measure(job, &timing->timed.cost, err);
}

/* The time stands without a gain, so a failure here is only warned of. */
static const struct timed_job *find_baseline(struct timing *timing)
{
    struct error err = { 0 };
    if (timing->request->skips_gain)
        return NULL;
    if (baseline_is_itself(&timing->timed, timing->reader))
        return &timing->timed;
    if (baseline_time(&timing->timed, &timing->tools, timing->reader, &timing->baseline, &err))
        return &timing->baseline;
    report_warning(timing->reporter, "%s: no gain is given, since with the finest tool alone: %s",
                   stack_name(timing->reader), err.message);
    return NULL;
}

static bool write_report(struct timing *timing, struct output *output, struct error *err)
{
    const struct timed_job *baseline = find_baseline(timing);
    struct bytes text = { 0 };
    if (timing->request->wants_json)
        timing_report_as_json(&timing->timed, baseline, stack_first_layer(timing->reader)->unit,
                              &text);
    else
        timing_report_plainly(&timing->timed, baseline, &text);
    bool ok = output_write_bytes(output, &text, err) && output_commit(output, err);
    bytes_free(&text);
    return ok;
}

bool print_time(const char *stack_path, const struct timing_request *request,
                const struct destination *destination, struct error *err)
{
    struct machine machine = { 0 };
    struct output *output = NULL;
    struct timing timing = {
        .request = request,
        .reporter = destination->reporter,
        .machine = request->machine->name ? &machine : NULL,
    };
    bool ok = (!timing.machine
               || (machine_load(&machine, request->machine, err)
                   && machine_require(&machine, PROCESS_TWO_PHOTON, err)))
              && stack_open(&timing.reader, stack_path, err);
    if (ok) {
        timing.tools = request_tools(&timing);
        ok = output_open(&output, destination->path, OUTPUT_TEXT, err)
             && (request->skips_gain || stack_allow_rewind(timing.reader, err))
             && time_stack(&timing, err) && write_report(&timing, output, err);
        if (!ok && !err->is_misuse)
            error_name_file(err, stack_name(timing.reader));
    }
    output_free(output);
    gwl_job_free(&timing.timed.job);
    gwl_job_free(&timing.baseline.job);
    stack_reader_free(timing.reader);
    machine_free(&machine);
    return ok;
}
