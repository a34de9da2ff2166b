#include "timing/projector.h"

#include "base/array.h"
#include "base/json.h"
#include "base/number.h"
#include "base/text.h"
#include "gwl/cost.h"
#include "mask/placement.h"
#include "mask/print.h"
#include "stack/layering.h"
#include "stack/sinogram.h"

struct projection {
    int layers;
    double lit_seconds;
    double seconds;
};

static bool count_layers(struct stack_reader *reader, const struct reporter *reporter, int *count,
                         struct error *err)
{
    struct page page = { 0 };
    bool is_end = false;
    bool ok = true;
    while (ok && (ok = stack_skip(reader, &page, &is_end, err)) && !is_end)
        report_progress(reporter, ++*count, stack_header(reader)->most_pages);
    page_free(&page);
    return ok;
}

static bool time_masks(struct stack_reader *reader, const struct machine *machine,
                       struct projection *timed, struct error *err)
{
    /* emit-mask leaves out the pages that lie under the plate. */
    const struct layer *first = stack_first_layer(reader);
    const struct placement placement = { .bottom = stack_header(reader)->bounds.low[2],
                                         .dz = first->dz };
    timed->layers -= (int)CLAMP(-placement_layer(&placement, first->z), 0, timed->layers);
    const struct print print = { .machine = machine,
                                 .lifts = machine->mask.format != MASK_SL1,
                                 .layer_count = timed->layers };
    for (int layer = 0; layer < timed->layers; layer++)
        timed->lit_seconds += print_recipe(&print, layer).exposure;
    timed->seconds = print_seconds(&print);
    return stack_require_solid(reader, false, err);
}

static bool time_turns(struct stack_reader *reader, const struct machine *machine,
                       struct projection *timed, struct error *err)
{
    struct sinogram keys;
    struct axial_exposure exposure;
    if (!sinogram_from_page(stack_first_keys(reader), &keys, err))
        return false;
    if (keys.threshold == 0 || keys.full == 0)
        return FAIL(err, "is not a printer's light; make it with calopt, not radon");
    if (!axial_plan_exposure(&machine->axial, keys.threshold, keys.full, &exposure, err))
        return false;
    timed->seconds = timed->lit_seconds = exposure.seconds;
    return true;
}

static void put_json(const struct projection *timed, const struct machine *machine, enum unit unit,
                     struct bytes *out)
{
    struct json json = { .out = out };
    json_open_object(&json, NULL);
    json_string(&json, "machine", machine->name);
    json_string(&json, "unit", unit_name(unit));
    json_number(&json, "gain", NAN);
    json_number(&json, "seconds", number_tidy(timed->seconds));
    json_number(&json, "masks", timed->layers);
    json_number(&json, "mask_seconds", number_tidy(timed->lit_seconds));
    json_open_array(&json, "tools");
    json_close_array(&json);
    json_string(&json, "baseline", NULL);
    json_close_object(&json);
}

bool projector_time(struct stack_reader *reader, const struct machine *machine,
                    const struct timing_request *request, const struct reporter *reporter,
                    struct bytes *text, struct error *err)
{
    if (request->forced_tool || request->speed.is_given)
        return FAIL_MISUSE(err, "--tool and --speed are for paths, and %s has none",
                           machine->profile.name);
    struct projection timed = { 0 };
    if (!count_layers(reader, reporter, &timed.layers, err)
        || !(machine->process == PROCESS_MASK ? time_masks : time_turns)(reader, machine, &timed,
                                                                         err))
        return false;
    if (request->wants_json) {
        put_json(&timed, machine, stack_first_layer(reader)->unit, text);
        return true;
    }
    bytes_append_text(text, "machine             ");
    text_append_printable(text, machine->name, PROFILE_TEXT_SIZE);
    bytes_printf(text, "\nlayers              %d\n", timed.layers);
    bytes_printf(text, "lit                 %s\n", duration_format(timed.lit_seconds).text);
    bytes_printf(text, "total               %s\n", duration_format(timed.seconds).text);
    return true;
}
