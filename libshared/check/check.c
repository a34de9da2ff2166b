#include "check/check.h"

#include <inttypes.h>

#include "base/output.h"
#include "check/report.h"
#include "check/rewrite.h"
#include "stack/layering.h"

struct checking {
    const struct check_request *request;
    const struct destination *destination;
    struct stack_reader *reader;
    struct output *report;
    struct stack_writer *marks;
    struct stack_writer *writer;
    struct survey survey;
    struct mended mended;
    struct bytes text;
};

static bool check_usage(const struct check_request *request, struct error *err)
{
    bool is_narrow = request->check == CHECK_THIN || request->check == CHECK_GAPS;
    if (is_narrow && request->fixes)
        return FAIL_MISUSE(err,
                           "--fix cannot mend thin features or gaps; see morph open and close");
    if (request->report_path && !request->fixes)
        return FAIL_MISUSE(err, "--report goes with --fix; without it, -o takes the report");
    if (request->fixes && request->is_json && !request->report_path)
        return FAIL_MISUSE(err,
                           "with --fix the output is the stack; give --report FILE for --json");
    if (request->is_3d && !request->size.is_given)
        return FAIL_MISUSE(err, "--3d is for thin features and gaps, which need a size");
    return true;
}

/* Before the work, so that a wrong path is refused at once. */
static bool open_outputs(struct checking *checking, struct error *err)
{
    const struct check_request *request = checking->request;
    const struct stack_header *header = stack_header(checking->reader);
    const char *report_path = request->fixes ? request->report_path : checking->destination->path;
    struct destination marks = *checking->destination;
    marks.path = request->marks_path;
    return (!report_path || output_open(&checking->report, report_path, OUTPUT_TEXT, err))
           && (!marks.path || stack_create(&checking->marks, &marks, header, err))
           && (!request->fixes
               || (stack_create(&checking->writer, checking->destination, header, err)
                   && stack_allow_rewind(checking->reader, err)));
}

static bool write_findings(struct checking *checking, struct error *err)
{
    if (checking->marks && !write_marks(&checking->survey, checking->marks, err))
        return false;
    if (!checking->report)
        return true;
    if (checking->request->is_json)
        report_as_json(&checking->survey, &checking->text);
    else
        report_as_text(&checking->survey, &checking->text);
    return output_finish(checking->report, &checking->text, err);
}

static const char *counts_text(struct checking *checking, enum check first, enum check end)
{
    bytes_clear(&checking->text);
    report_counts(&checking->survey, first, end, &checking->text);
    return bytes_text(&checking->text);
}

/* What --fix mends does not count against --strict. */
static bool passes(const struct checking *checking)
{
    size_t left = 0;
    for (enum check check = checking->request->fixes ? CHECK_THIN : 0; check < CHECK_ALL; check++)
        left += checking->survey.searches[check].found;
    return !checking->request->is_strict || left == 0;
}

static void warn(struct checking *checking)
{
    const struct survey *survey = &checking->survey;
    const struct reporter *reporter = checking->destination->reporter;
    const char *name = stack_name(checking->reader);
    if (!survey->has_solid)
        report_warning(reporter, "%s: it has no solid, so there was nothing to check", name);
    if (survey->is_plate_bare
        && survey->searches[CHECK_ISLANDS].found + survey->searches[CHECK_LOOSE].found > 0)
        report_warning(reporter, "%s: the layer on the plate is empty, so nothing is held", name);
    const struct mended *mended = &checking->mended;
    double percent = 100 * (double)mended->removed / fmax((double)mended->before, 1);
    if (checking->request->fixes)
        report_warning(
            reporter,
            "%s: found %s; removed %" PRIu64 " voxels (%.1f%% of the solid) and filled %" PRIu64,
            name, counts_text(checking, 0, CHECK_ALL), mended->removed, percent, mended->filled);
}

static bool finish(struct checking *checking, struct error *err)
{
    bool mends = checking->request->fixes && passes(checking);
    if (mends
        && !(mend_masks(&checking->survey, &checking->mended, err)
             && write_mended(&checking->mended, checking->reader, checking->writer, err)))
        return false;
    if (!write_findings(checking, err) || (checking->marks && !stack_finish(checking->marks, err))
        || (mends && !stack_commit(checking->writer, err))
        || (checking->marks && !stack_commit(checking->marks, err))
        || (checking->report && !output_commit(checking->report, err)))
        return false;
    if (!passes(checking))
        return FAIL_IN(err, stack_name(checking->reader), "found %s",
                       counts_text(checking, checking->request->fixes ? CHECK_THIN : 0, CHECK_ALL));
    warn(checking);
    return true;
}

bool check_run(const char *stack_path, const struct check_request *request,
               const struct destination *destination, struct error *err)
{
    struct checking checking = { .request = request, .destination = destination };
    bool ok = check_usage(request, err) && stack_open(&checking.reader, stack_path, err)
              && stack_refuse_hybrid(checking.reader, err) && open_outputs(&checking, err)
              && survey_run(&checking.survey, checking.reader, request, destination->reporter, err)
              && finish(&checking, err);
    if (ok && request->fixes)
        stack_warn_of_lost_textures(checking.reader, destination->reporter);
    bytes_free(&checking.text);
    tape_free(&checking.mended.solid);
    survey_free(&checking.survey);
    stack_writer_free(checking.writer);
    stack_writer_free(checking.marks);
    output_free(checking.report);
    stack_reader_free(checking.reader);
    return ok;
}
