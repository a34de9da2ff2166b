/* What a carved job is compared with: its solid, hatched with the finest tool alone. */
#ifndef LITHOPIPE_TIMING_BASELINE_H
#define LITHOPIPE_TIMING_BASELINE_H

#include "hatch/hatch.h"
#include "stack/reader.h"

/* The finest plain tool that the carver had on offer. This and the next rewind the reader. */
bool baseline_find_finest(struct stack_reader *reader, struct tool *finest, struct error *err);

struct section_sink {
    void *context;
    bool (*add)(void *context, struct page *section, struct error *err);
    const struct reporter *reporter;
};

/* Gives the sink each section that has paths, as a page carved for the tool. */
bool baseline_hatch(struct stack_reader *reader, const struct tool *finest,
                    const struct hatch_request *recipe, const struct section_sink *sink,
                    struct error *err);

/* The time stands without a gain, so a failure is only warned of. */
void baseline_warn_of_failure(const struct stack_reader *reader, const struct error *err,
                              const struct reporter *reporter);

#endif
