#include "infill/infill.h"

#include <stdlib.h>

#include "base/input.h"
#include "base/output.h"
#include "infill/outcome.h"
#include "stack/layering.h"

struct infill {
    struct stack_reader *reader;
    struct stack_writer *writer;
    struct output *report;
    struct infill_part part;
    struct blend blend;
    struct grade grade;
    struct pattern pattern;
    struct filling filling;
    struct page source;
    struct page page;
    struct runs scratch;
};

/* An octree's pages are not layers, and their keys are a carver's. */
static bool start_page(struct infill *job, int index, struct error *err)
{
    struct layer layer = layer_stepped(&job->part.first, index);
    if (stack_is_carved(job->reader))
        return page_reset(&job->page, &layer, err);
    bool is_end = false;
    return (index > 0 || stack_rewind(job->reader, err))
           && stack_skip(job->reader, &job->source, &is_end, err)
           && (!is_end || FAIL(err, "it changed while it was being read"))
           && page_derive(&job->page, &layer, &job->source, err);
}

static bool write_page(struct infill *job, int index, struct error *err)
{
    struct filling *filling = &job->filling;
    if (!start_page(job, index, err) || !tape_read(&filling->filled, index, &job->scratch, err))
        return false;
    if (filling->keeps_loose || !filling->sieve.loose_pages[index])
        runs_swap(&job->scratch, &job->page.runs);
    else if (!components_replay(&filling->sieve.pieces, index, &job->scratch, &job->page.runs))
        return FAIL_MEMORY(err);
    return stack_write(job->writer, &job->page, err);
}

static bool write_stack(struct infill *job, const struct destination *destination,
                        struct error *err)
{
    struct stack_header header = *stack_header(job->reader);
    header.most_pages = job->part.solid.count;
    bool ok = stack_create(&job->writer, destination, &header, err);
    for (int index = 0; ok && index < header.most_pages; index++)
        ok = write_page(job, index, err);
    return ok;
}

static bool write_report(struct infill *job, struct error *err)
{
    struct bytes text = { 0 };
    outcome_report(&job->filling, &text);
    bool ok = output_finish(job->report, &text, err);
    bytes_free(&text);
    return ok;
}

static bool run(struct infill *job, const struct infill_request *request,
                const struct destination *destination, struct error *err)
{
    job->filling = (struct filling){ .part = &job->part,
                                     .pattern = &job->pattern,
                                     .reporter = destination->reporter,
                                     .keeps_loose = request->keeps_loose };
    return (!request->report_path
            || output_open(&job->report, request->report_path, OUTPUT_TEXT, err))
           && stack_allow_rewind(job->reader, err)
           && infill_part_read(&job->part, job->reader, request, err)
           && blend_plan(&job->blend, request, &job->part.first, err)
           && grade_open(&job->grade, request, &job->part, &stack_header(job->reader)->bounds, err)
           && (pattern_start(&job->pattern, &job->blend, &job->grade, &job->part.first)
               || FAIL_MEMORY(err))
           && filling_run(&job->filling, err) && outcome_check(&job->filling, err)
           && write_stack(job, destination, err) && (!job->report || write_report(job, err))
           && stack_commit(job->writer, err) && (!job->report || output_commit(job->report, err));
}

bool infill_stack(const char *path, const struct infill_request *request,
                  const struct destination *destination, struct error *err)
{
    if (!infill_check_request(request, err))
        return false;
    struct infill *job = calloc(1, sizeof *job);
    if (!job)
        return FAIL_MEMORY(err);
    bool ok = stack_open(&job->reader, path, err) && run(job, request, destination, err);
    if (ok) {
        stack_warn_of_lost_textures(job->reader, destination->reporter);
        outcome_tell(&job->filling, request, stack_name(job->reader));
    } else if (!err->is_misuse) {
        error_name_file(err, input_name(path));
    }
    stack_writer_free(job->writer);
    output_free(job->report);
    stack_reader_free(job->reader);
    infill_part_free(&job->part);
    blend_free(&job->blend);
    grade_free(&job->grade);
    filling_free(&job->filling);
    page_free(&job->source);
    page_free(&job->page);
    runs_free(&job->scratch);
    free(job);
    return ok;
}
