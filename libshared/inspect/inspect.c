#include "inspect/inspect.h"

#include "inspect/describe.h"
#include "inspect/tables.h"

/* The samples can be too many to hold, so they are listed in a second pass. */
static bool prepare_for_samples(struct stack_reader *reader, struct error *err)
{
    enum page_kind kind = stack_first_layer(reader)->kind;
    if (kind != KIND_LDNI)
        return FAIL_IN(err, stack_name(reader),
                       "a %s stack has no surface samples; make one with stl2ldni --ldni",
                       page_kind_names[kind]);
    return stack_allow_rewind(reader, err);
}

static bool write_findings(struct stack_reader *reader, const struct summary *summary,
                           enum inspection inspection, struct output *output, struct error *err)
{
    if (inspection == INSPECT_LAYERS)
        return table_of_layers(summary, stack_first_layer(reader)->kind, output, err);
    if (inspection == INSPECT_SAMPLES)
        return stack_rewind(reader, err) && table_of_samples(reader, output, err);
    if (inspection == INSPECT_PATHS && summary->path_count == 0)
        return FAIL_IN(err, stack_name(reader), "it has no paths; make them with hatch");
    if (inspection == INSPECT_PATHS)
        return stack_rewind(reader, err) && table_of_paths(reader, output, err);
    struct bytes text = { 0 };
    if (inspection == INSPECT_JSON)
        describe_as_json(reader, summary, &text);
    else
        describe_plainly(reader, summary, &text);
    bool ok = output_write_bytes(output, &text, err);
    bytes_free(&text);
    return ok;
}

bool inspect_stack(const char *input_path, enum inspection inspection, const char *output_path,
                   const struct reporter *reporter, struct error *err)
{
    struct stack_reader *reader = NULL;
    struct output *output = NULL;
    struct summary summary = { .keeps_layers = inspection == INSPECT_LAYERS };
    bool ok =
        stack_open(&reader, input_path, err) && output_open(&output, output_path, OUTPUT_TEXT, err)
        && (inspection != INSPECT_SAMPLES || prepare_for_samples(reader, err))
        && (inspection != INSPECT_PATHS || stack_allow_rewind(reader, err))
        && summary_measure(&summary, reader, reporter, err)
        && write_findings(reader, &summary, inspection, output, err) && output_commit(output, err);
    summary_free(&summary);
    output_free(output);
    stack_reader_free(reader);
    return ok;
}
